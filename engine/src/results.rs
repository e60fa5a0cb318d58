//! What a run gives.

use apart::PartialFractions;
use ffield::{Field, Q};
use multivariate::{Polynomial, RationalFunction};

use crate::Statistics;

/// The checked outputs of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reconstruction<F: Field = Q> {
    /// Each output, expanded and in lowest terms. Over Q the coefficients are coprime integers and
    /// the denominator's first is positive; over Zp that one is 1.
    pub functions: Vec<RationalFunction<F>>,
    /// Each output with the factors that were found, if there were any and
    /// [`Options::factored`](crate::Options::factored) asked for them.
    pub factored: Vec<Option<Factored<F>>>,
    /// Each output in partial fractions if [`Options::apart`](crate::Options::apart) asked for them,
    /// and otherwise none.
    pub apart: Vec<PartialFractions>,
    /// What it took.
    pub statistics: Statistics,
}

/// A function as a product. Which factors are found can depend on the seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factored<F: Field = Q> {
    /// Small polynomials and their exponents, which are negative in the denominator.
    pub factors: Vec<(Polynomial<F>, i32)>,
    /// What is left.
    pub rest: RationalFunction<F>,
}

/// One output of [`reconstruct_each`](crate::reconstruct_each). It has at least one form, and each
/// form has passed the check.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Output {
    /// Its place among the black box's outputs.
    pub index: usize,
    /// Expanded, as in [`Reconstruction::functions`]. It is missing only if there is another form and
    /// [`Options::expanded`](crate::Options::expanded) is off.
    pub function: Option<RationalFunction<Q>>,
    /// As in [`Reconstruction::factored`].
    pub factored: Option<Factored>,
    /// In partial fractions, if [`Options::apart`](crate::Options::apart) asked for them.
    pub apart: Option<PartialFractions>,
}
