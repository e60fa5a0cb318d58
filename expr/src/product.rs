//! Products and sums as the parser collects them, before they become nodes.

use smallvec::SmallVec;

use crate::fraction::Fraction;
use crate::graph::{Graph, Id};

/// A coefficient is computed exactly up to this size. Beyond, the tape computes it modulo p.
const EXACT_BITS: u64 = 1 << 14;
/// How many leading factors a sum's terms are grouped by.
const GROUPING_DEPTH: usize = 24;

/// A constant times powers of nodes. Only nodes that are not zero have negative exponents.
pub(crate) struct Product {
    pub(crate) coefficient: Fraction,
    pub(crate) factors: SmallVec<[(Id, i32); 4]>,
}

impl Product {
    pub(crate) fn constant(coefficient: Fraction) -> Self {
        Self { coefficient, factors: SmallVec::new() }
    }

    pub(crate) fn of(graph: &Graph, node: Id) -> Self {
        match graph.value_of(node).filter(|value| value.bits() <= EXACT_BITS) {
            Some(value) => Self::constant(value.clone()),
            None => Self { coefficient: 1.into(), factors: [(node, 1)].into_iter().collect() },
        }
    }

    pub(crate) fn negated(self) -> Self {
        Self { coefficient: self.coefficient.negated(), factors: self.factors }
    }

    pub(crate) fn times(mut self, graph: &mut Graph, mut other: Self) -> Self {
        if self.factors.len() < other.factors.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.factors.extend(other.factors);
        if self.coefficient.is_one() {
            self.coefficient = other.coefficient;
        } else if self.coefficient.bits() + other.coefficient.bits() > EXACT_BITS {
            self.factors.push((graph.constant(other.coefficient), 1));
        } else if !other.coefficient.is_one() {
            self.coefficient = self.coefficient.times(&other.coefficient);
        }
        self
    }

    /// `None` for a negative power of zero.
    pub(crate) fn pow(mut self, graph: &mut Graph, exponent: i32) -> Option<Self> {
        if exponent < 0
            && (self.coefficient.is_zero()
                || self.factors.iter().any(|&(node, _)| graph.vanishes(node)))
        {
            return None;
        }
        if self.factors.len() > GROUPING_DEPTH
            || self.factors.iter().any(|(_, e)| e.checked_mul(exponent).is_none())
        {
            let node = sum(graph, vec![self]);
            self = Self::of(graph, node);
        }
        if (self.coefficient.bits() - 2.min(self.coefficient.bits()))
            * u64::from(exponent.unsigned_abs())
            > EXACT_BITS
        {
            self.factors
                .push((graph.constant(std::mem::replace(&mut self.coefficient, 1.into())), 1));
        } else if !self.coefficient.is_one() {
            self.coefficient = self.coefficient.pow(exponent);
        }
        self.factors.iter_mut().for_each(|(_, e)| *e *= exponent);
        self.factors.retain(|(_, e)| *e != 0);
        Some(self)
    }
}

/// The node of a sum. Terms with the same first factor share it, and so on down, which makes an
/// expanded polynomial cost one multiplication a term.
pub(crate) fn sum(graph: &mut Graph, mut terms: Vec<Product>) -> Id {
    terms.iter_mut().for_each(|term| term.factors.sort_unstable());
    terms.sort_unstable_by(|a, b| a.factors.cmp(&b.factors));
    terms.dedup_by(|next, kept| {
        let merges = next.factors == kept.factors
            && next.coefficient.bits() + kept.coefficient.bits() <= EXACT_BITS;
        if merges {
            kept.coefficient = kept.coefficient.plus(&next.coefficient);
        }
        merges
    });
    sum_after(graph, &mut terms, 0)
}

/// The sum of sorted terms without their first `shared` factors.
fn sum_after(graph: &mut Graph, terms: &mut [Product], shared: usize) -> Id {
    let mut total = Id::ZERO;
    let same_next = |a: &Product, b: &Product| {
        shared < GROUPING_DEPTH
            && a.factors.get(shared).is_some_and(|next| b.factors.get(shared) == Some(next))
    };
    for group in terms.chunk_by_mut(same_next) {
        let (mut factors, rest) = match group {
            [term] => (
                &term.factors[shared..],
                graph.constant(std::mem::replace(&mut term.coefficient, 0.into())),
            ),
            _ => {
                let rest = sum_after(graph, group, shared + 1);
                (&group[0].factors[shared..=shared], rest)
            }
        };
        let mut monomial = Id::ONE;
        while let Some(&(base, exponent)) = factors.split_off_last() {
            let base = if exponent < 0 { graph.inverse(base).unwrap_or(Id::ZERO) } else { base };
            let power = graph.pow(base, exponent.unsigned_abs().into());
            monomial = graph.times(monomial, power);
        }
        let term = graph.times(monomial, rest);
        total = graph.plus(total, term);
    }
    total
}
