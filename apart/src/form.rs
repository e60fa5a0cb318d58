//! The result: a sum of terms, each a polynomial over powers of irreducible factors.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use factor::several;
use ffield::{BigInt, Field, Q, Zp};
use multivariate::{Notation, Polynomial};
use rustc_hash::FxHashMap;

use crate::plain::Fraction;
use crate::pool::Pool;

/// A rational function over Q in nested partial fractions.
///
/// A function and a list of variables determine every detail of it, down to the order of the terms.
/// So two of them in the same variables are equal exactly if their functions are.
#[derive(Clone, Debug, PartialEq)]
pub struct PartialFractions {
    variables: usize,
    order: Vec<usize>,
    terms: Vec<Term>,
}

/// A polynomial over a positive integer and powers of irreducible factors, in lowest terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    numerator: Polynomial<Q>,
    divisor: BigInt,
    factors: Vec<(Arc<Polynomial<Q>>, u32)>,
}

impl Term {
    /// The numerator. It has integer coefficients, and is not zero.
    pub fn numerator(&self) -> &Polynomial<Q> {
        &self.numerator
    }

    /// The positive integer in the denominator.
    pub fn divisor(&self) -> &BigInt {
        &self.divisor
    }

    /// The factors of the denominator, with their positive exponents. Each is irreducible, with
    /// coprime integer coefficients, and its leading term is positive: `-3+x`, `x-y`.
    pub fn factors(&self) -> impl ExactSizeIterator<Item = (&Polynomial<Q>, u32)> + Clone {
        self.factors.iter().map(|(factor, exponent)| (&**factor, *exponent))
    }

    fn text(&self, notation: &Notation) -> String {
        let enclosed = |polynomial: &Polynomial<Q>| {
            let text = notation.polynomial(polynomial);
            if polynomial.len() > 1 { format!("({text})") } else { text }
        };
        let power = |(factor, exponent): (&Polynomial<Q>, u32)| match exponent {
            1 => enclosed(factor),
            _ => format!("{}^{exponent}", enclosed(factor)),
        };
        let divisor = (self.divisor != BigInt::from(1)).then(|| self.divisor.to_string());
        let below: Vec<String> = divisor.into_iter().chain(self.factors().map(power)).collect();
        match &below[..] {
            [] => notation.polynomial(&self.numerator),
            [one] => format!("{}/{one}", enclosed(&self.numerator)),
            _ => format!("{}/({})", enclosed(&self.numerator), below.join("*")),
        }
    }
}

impl PartialFractions {
    /// Puts fractions that are in lowest terms, and are coefficients of distinct partial fractions, in
    /// the canonical form.
    pub(crate) fn from_fractions(pool: &Pool, order: Vec<usize>, fractions: Vec<Fraction>) -> Self {
        // Factors stand by the outermost variable that they depend on, and that variable first.
        let mut used: Vec<usize> =
            fractions.iter().flat_map(|part| &part.powers).map(|p| p.0).collect();
        used.sort_unstable();
        used.dedup();
        let depth =
            |factor: usize| order.iter().take_while(|&&v| pool.degree_in(factor, v) == 0).count();
        let key = |factor: usize| (depth(factor), factor >= pool.variables());
        used.sort_by(|&a, &b| {
            key(a).cmp(&key(b)).then_with(|| several::order(pool.get(a), pool.get(b)))
        });
        let ranks: FxHashMap<usize, usize> = used.iter().copied().zip(0..).collect();

        let mut by_denominator: BTreeMap<Vec<(usize, u32)>, Vec<Fraction>> = BTreeMap::new();
        for mut part in fractions {
            let below = part.powers.iter().filter(|power| power.1 < 0);
            let mut below: Vec<_> =
                below.map(|power| (ranks[&power.0], power.1.unsigned_abs())).collect();
            below.sort_unstable();
            part.numerator = pool.multiply(part.numerator, &std::mem::take(&mut part.powers));
            by_denominator.entry(below).or_default().push(part);
        }
        let term = |(below, parts): (Vec<(usize, u32)>, Vec<Fraction>)| {
            let [numerator, divisor] = Fraction::gather(parts)?.into_sides();
            let factors =
                below.into_iter().map(|(rank, power)| (pool.get(used[rank]).clone(), power));
            Some(Term {
                numerator,
                divisor: divisor.coefficients()[0].to_integer(),
                factors: factors.collect(),
            })
        };
        let terms = by_denominator.into_iter().filter_map(term).collect();
        Self { variables: pool.variables(), order, terms }
    }

    /// The number of variables, used or not.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The variables of the partial fractions, the outermost first.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// The terms. No two have the same factors with the same exponents, and zero has none.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The value modulo a prime, or `None` where the denominator of a term vanishes.
    ///
    /// # Panics
    /// If the point does not have one value for each variable.
    pub fn eval_modulo(&self, zp: &Zp, point: &[u64]) -> Option<u64> {
        let value = |polynomial: &Polynomial<Q>| {
            let reduced = polynomial.coefficients().iter().map(|c| zp.big_integer(c.numer()));
            zp.dot(&reduced.collect::<Vec<u64>>(), &polynomial.monomials_at(zp, point))
        };
        let mut known = FxHashMap::default();
        // The sum is kept as a fraction, so that it takes one inversion.
        let mut sum_above = 0;
        let mut sum_below = 1;
        for term in &self.terms {
            let mut below = zp.big_integer(&term.divisor);
            for (factor, exponent) in &term.factors {
                let base = *known.entry(Arc::as_ptr(factor)).or_insert_with(|| value(factor));
                below = zp.mul(below, zp.pow(base, (*exponent).into()));
            }
            let above = zp.mul(value(&term.numerator), sum_below);
            sum_above = zp.add(zp.mul(sum_above, below), above);
            sum_below = zp.mul(sum_below, below);
        }
        zp.div(sum_above, sum_below)
    }

    /// The sum as text, with these names for the variables.
    pub fn text<S: ToString>(&self, names: impl IntoIterator<Item = S>) -> String {
        let notation = Notation::with_names(names);
        let mut text = String::from(if self.terms.is_empty() { "0" } else { "" });
        for term in &self.terms {
            let term = term.text(&notation);
            if !text.is_empty() && !term.starts_with('-') {
                text.push('+');
            }
            text.push_str(&term);
        }
        text
    }
}

/// The sum in the variables `x1`, `x2`, and so on.
impl fmt::Display for PartialFractions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text((1..=self.variables).map(|number| format!("x{number}"))))
    }
}

/// Which variables to take partial fractions in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Apart {
    /// Those that give a short result. The choice depends on the functions alone.
    Auto,
    /// The first of these indices, the coefficients in the second, and so on. None may be repeated.
    In(Vec<usize>),
}

impl Apart {
    /// Whether this makes sense for a function of so many variables.
    pub fn check(&self, variables: usize) -> Result<(), OrderError> {
        let Self::In(order) = self else { return Ok(()) };
        for (place, &index) in order.iter().enumerate() {
            if index >= variables {
                return Err(OrderError::Unknown { index, variables });
            }
            if order[..place].contains(&index) {
                return Err(OrderError::Repeated(index));
            }
        }
        Ok(())
    }
}

/// Why there are no partial fractions in a list of variables.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OrderError {
    /// An index is too high.
    #[error(
        "partial fractions are asked for in the variable of index {index}, of only {variables}"
    )]
    Unknown {
        /// The index.
        index: usize,
        /// The number of variables.
        variables: usize,
    },
    /// This index stands twice.
    #[error("partial fractions are asked for twice in the variable of index {0}")]
    Repeated(usize),
}
