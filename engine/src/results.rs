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
    /// Each output as a product, if [`Options::factored`](crate::Options::factored) asked for that
    /// and it has factors to show.
    pub factored: Vec<Option<Factored<F>>>,
    /// Each output in partial fractions if [`Options::apart`](crate::Options::apart) asked for them,
    /// and otherwise none.
    pub apart: Vec<PartialFractions>,
    /// What it took.
    pub statistics: Statistics,
}

/// A function as a product of irreducible factors, the same for any seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factored<F: Field = Q> {
    /// The factors and their exponents, which are negative in the denominator. Each is scaled as a
    /// denominator is.
    pub factors: Vec<(Polynomial<F>, i32)>,
    /// What is left: a number, times the numerator's longest factor that is neither linear nor
    /// repeated, if it has one.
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
