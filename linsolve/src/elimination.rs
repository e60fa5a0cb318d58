//! Sparse Gauss–Jordan elimination, written once for numbers and for expressions.
//!
//! Each solved unknown has a rule in terms of lower ones. A rule is brought up to date only when it
//! is used, and then stays so, as in path compression. So an equation costs its length times that of
//! a rule, not a long chain of substitutions.

use expr::{Graph, Node};
use ffield::Zp;

pub(crate) trait Arithmetic {
    type Value: Copy;
    const ZERO: Self::Value;
    const ONE: Self::Value;

    fn is_zero(&self, a: Self::Value) -> bool;
    /// `sum + a·b`.
    fn add_product(&mut self, sum: Self::Value, a: Self::Value, b: Self::Value) -> Self::Value;
    /// `-1/a`, for `a` not zero.
    fn minus_inverse(&mut self, a: Self::Value) -> Self::Value;
}

impl Arithmetic for Zp {
    type Value = u64;
    const ZERO: u64 = 0;
    const ONE: u64 = 1;

    fn is_zero(&self, a: u64) -> bool {
        a == 0
    }

    #[inline]
    fn add_product(&mut self, sum: u64, a: u64, b: u64) -> u64 {
        self.add(sum, self.mul(a, b))
    }

    fn minus_inverse(&mut self, a: u64) -> u64 {
        self.inv(self.neg(a)).unwrap_or(0)
    }
}

impl Arithmetic for &mut Graph {
    type Value = Node;
    const ZERO: Node = Node::ZERO;
    const ONE: Node = Node::ONE;

    fn is_zero(&self, a: Node) -> bool {
        Graph::is_zero(self, a)
    }

    fn add_product(&mut self, sum: Node, a: Node, b: Node) -> Node {
        let product = self.mul(a, b);
        self.add(sum, product)
    }

    fn minus_inverse(&mut self, a: Node) -> Node {
        let negated = self.sub(Node::ZERO, a);
        self.invert(negated).unwrap_or(Node::ZERO)
    }
}

/// Unknowns, by rank, with their coefficients.
pub(crate) type Terms<V> = Vec<(u32, V)>;

#[derive(Clone)]
struct Solved<V> {
    terms: Terms<V>,
    equation: usize,
    /// The solved unknowns whose rules went into this one.
    used: Vec<u32>,
}

pub(crate) struct Elimination<A: Arithmetic> {
    arithmetic: A,
    rules: Vec<Option<Solved<A::Value>>>,
    /// What `rules` says, compactly, as it is asked for every term.
    is_solved: Vec<bool>,
    /// A dense row, all `None` between uses, and where it is not.
    sums: Vec<Option<A::Value>>,
    touched: Vec<u32>,
}

impl<A: Arithmetic> Elimination<A> {
    pub(crate) fn new(arithmetic: A, unknowns: usize) -> Self {
        Self {
            arithmetic,
            rules: vec![None; unknowns],
            is_solved: vec![false; unknowns],
            sums: vec![None; unknowns],
            touched: Vec::new(),
        }
    }

    /// Solves an equation for its highest open unknown, and returns that. `None` if it is redundant.
    pub(crate) fn add(&mut self, terms: &[(u32, A::Value)], equation: usize) -> Option<u32> {
        terms.iter().for_each(|&(unknown, _)| self.update(unknown));
        let mut used = Vec::new();
        let mut terms = self.substitute(terms, &mut used);
        let highest = (0..terms.len()).max_by_key(|&position| terms[position].0)?;
        let (pivot, coefficient) = terms.swap_remove(highest);
        if !terms.is_empty() {
            let scale = self.arithmetic.minus_inverse(coefficient);
            terms
                .iter_mut()
                .for_each(|(_, c)| *c = self.arithmetic.add_product(A::ZERO, *c, scale));
        }
        self.rules[pivot as usize] = Some(Solved { terms, equation, used });
        self.is_solved[pivot as usize] = true;
        Some(pivot)
    }

    /// A sum in terms of open unknowns, highest first.
    pub(crate) fn solution(&mut self, sum: &[(u32, A::Value)]) -> Terms<A::Value> {
        sum.iter().for_each(|&(unknown, _)| self.update(unknown));
        let mut terms = self.substitute(sum, &mut Vec::new());
        terms.sort_unstable_by_key(|&(unknown, _)| std::cmp::Reverse(unknown));
        terms
    }

    /// The equations behind the present rules of `unknowns`, in the order that they were added.
    pub(crate) fn equations_behind(&self, unknowns: &[u32]) -> Vec<usize> {
        let mut pending = unknowns.to_vec();
        let mut seen = vec![false; self.rules.len()];
        let mut equations = Vec::new();
        while let Some(unknown) = pending.pop() {
            if let Some(rule) = self.rules[unknown as usize]
                .as_ref()
                .filter(|_| !std::mem::replace(&mut seen[unknown as usize], true))
            {
                equations.push(rule.equation);
                pending.extend(&rule.used);
            }
        }
        equations.sort_unstable();
        equations
    }

    /// Frees an unknown's rule of solved unknowns, and first theirs.
    fn update(&mut self, unknown: u32) {
        if !self.is_stale(unknown) {
            return;
        }
        let mut pending = vec![(unknown, false)];
        while let Some((unknown, is_ready)) = pending.pop() {
            if !self.is_stale(unknown) {
                continue;
            }
            let Some(mut rule) = self.rules[unknown as usize].take() else { continue };
            if is_ready {
                rule.terms = self.substitute(&rule.terms, &mut rule.used);
            } else {
                pending.push((unknown, true));
                pending.extend(
                    rule.terms
                        .iter()
                        .filter(|term| self.is_solved[term.0 as usize])
                        .map(|term| (term.0, false)),
                );
            }
            self.rules[unknown as usize] = Some(rule);
        }
    }

    fn is_stale(&self, unknown: u32) -> bool {
        self.rules[unknown as usize]
            .as_ref()
            .is_some_and(|rule| rule.terms.iter().any(|term| self.is_solved[term.0 as usize]))
    }

    /// Replaces each solved unknown by its rule, which must be up to date, and notes it in `used`.
    fn substitute(&mut self, terms: &[(u32, A::Value)], used: &mut Vec<u32>) -> Terms<A::Value> {
        for &(unknown, coefficient) in terms {
            let itself = [(unknown, A::ONE)];
            let rule = self.rules[unknown as usize].as_ref().inspect(|_| used.push(unknown));
            for &(lower, factor) in rule.map_or(&itself[..], |rule| &rule.terms) {
                let sum = &mut self.sums[lower as usize];
                self.touched.extend(sum.is_none().then_some(lower));
                *sum =
                    Some(self.arithmetic.add_product(sum.unwrap_or(A::ZERO), coefficient, factor));
            }
        }
        let mut terms = Vec::with_capacity(self.touched.len());
        let sums = self
            .touched
            .drain(..)
            .filter_map(|unknown| Some((unknown, self.sums[unknown as usize].take()?)));
        terms.extend(sums.filter(|&(_, sum)| !self.arithmetic.is_zero(sum)));
        terms
    }
}
