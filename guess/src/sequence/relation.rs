//! The equation of a recurrence, in exact arithmetic.

use ffield::{BigRational, Field, Q};
use univariate::Poly;

use crate::exact::Sum;

/// The sum over i of `coefficients[i]`(n) · a(n − i·`step`) is zero. Terms are known by their index,
/// which counts steps from `start`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Relation {
    pub(super) coefficients: Vec<Poly<Q>>,
    pub(super) start: BigRational,
    pub(super) step: BigRational,
}

impl Relation {
    pub(super) fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    pub(super) fn node(&self, index: i64) -> BigRational {
        Q.add(&self.start, &Q.mul(&self.step, &Q.integer(index)))
    }

    /// The part of the equation at `index` that these terms make, from the lag `first_lag` on.
    pub(super) fn sum<'a>(
        &self,
        index: i64,
        first_lag: usize,
        terms: impl Iterator<Item = &'a BigRational>,
    ) -> Sum {
        let node = self.node(index);
        let mut sum = Sum::new();
        for (coefficient, term) in self.coefficients[first_lag..].iter().zip(terms) {
            match coefficient.coefficients() {
                [] => {}
                [constant] => sum.add_product(constant, term),
                _ => sum.add_product(&coefficient.eval(&node), term),
            }
        }
        sum
    }

    /// Whether the equation holds for the term at `index` and those before it, latest first.
    pub(super) fn holds<'a>(
        &self,
        index: usize,
        terms: impl Iterator<Item = &'a BigRational>,
    ) -> bool {
        self.sum(index as i64, 0, terms).is_zero()
    }

    /// Whether the equation at `index` says nothing of the term there.
    pub(super) fn is_singular(&self, index: usize) -> bool {
        Q.is_zero(&self.coefficients[0].eval(&self.node(index as i64)))
    }

    /// The term at `index` from those before it, latest first.
    pub(super) fn forward<'a>(
        &self,
        index: i64,
        earlier: impl Iterator<Item = &'a BigRational>,
    ) -> Option<BigRational> {
        self.sum(index, 1, earlier).over(&-self.coefficients[0].eval(&self.node(index)))
    }

    /// The term at `index` from the `order` terms after it, latest first.
    pub(super) fn backward<'a>(
        &self,
        index: i64,
        later: impl Iterator<Item = &'a BigRational>,
    ) -> Option<BigRational> {
        let top = index + self.order() as i64;
        self.sum(top, 0, later).over(&-self.coefficients[self.order()].eval(&self.node(top)))
    }
}
