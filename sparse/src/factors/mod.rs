//! Factors with small integer coefficients, shared among the outputs.
//!
//! The search works on the axes through the anchor, which the first scans have given. A factor counts
//! as found when it divides a numerator or a denominator on every axis that it depends on.
//!
//! | way | finds | probes |
//! | --- | --- | --- |
//! | [`linear`] | Linear factors, from their roots on all axes | none |
//! | [`classes`] | What is left with one multiplicity, from all axes together | none |
//! | [`pairs`] | Quadratic factors of the largest parts, from two roots | none |
//! | [`pieces`] | Factors of few monomials, from one irreducible piece of an axis. The first plan has only this. | none |
//! | [`interpolated`] | Any factor of a denominator | a few |
//!
//! A factor that is missed only costs probes, as it stays in the rest that is interpolated.

mod classes;
mod division;
mod interpolated;
mod linear;
mod pairs;
mod part;
mod pieces;
mod relation;
mod search;

use ffield::{Field, Q, Zp};
use multivariate::{Polynomial, RationalFunction};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Primitive integer polynomials, each with a positive first term, and their exponents in each output.
/// [`hybrid`](crate::hybrid) finds them.
#[derive(Clone, Debug, Default)]
pub struct Factors {
    pool: Vec<Polynomial<Q>>,
    /// For each output, indices into the pool with their exponents.
    exponents: Vec<Vec<(usize, i32)>>,
}

fn image(zp: Zp, factor: &Polynomial<Q>) -> Polynomial<Zp> {
    factor.with_coefficients(zp, factor.coefficients().iter().map(|c| zp.big_integer(c.numer())))
}

fn with_positive_start(factor: Polynomial<Q>) -> Polynomial<Q> {
    let is_negative = factor.coefficients().first().is_some_and(|first| *first < Q.zero());
    if is_negative { -&factor } else { factor }
}

impl Factors {
    fn exponents_of(&self, output: usize) -> &[(usize, i32)] {
        self.exponents.get(output).map_or(&[], Vec::as_slice)
    }

    /// The factors of one output, with negative exponents in its denominator.
    pub fn of(&self, output: usize) -> impl Iterator<Item = (&Polynomial<Q>, i32)> {
        self.exponents_of(output).iter().map(|&(factor, exponent)| (&self.pool[factor], exponent))
    }

    /// The factors of some of the outputs, numbered anew.
    pub fn select(&self, outputs: &[usize]) -> Self {
        let exponents = outputs.iter().map(|&output| self.exponents_of(output).to_vec());
        Self { pool: self.pool.clone(), exponents: exponents.collect() }
    }

    /// A factor that divided an axis only by chance would be back in the rest, on the other side,
    /// and the result would not be in lowest terms. Axes through another `point` show that.
    pub(crate) fn are_genuine(&self, rests: &[RationalFunction<Zp>], point: &[u64]) -> bool {
        let Some(&zp) = rests.first().map(|rest| rest.numerator().field()) else { return true };
        let on_first_axis = |factor: &Polynomial<Q>| {
            let variable =
                (0..point.len()).find(|&variable| factor.degree_in(variable) > 0).unwrap_or(0);
            (variable, image(zp, factor).along(variable, point))
        };
        let pool: Vec<_> = self.pool.iter().map(on_first_axis).collect();
        rests.par_iter().zip(&self.exponents).all(|(rest, exponents)| {
            let mut axes = FxHashMap::default();
            exponents.iter().all(|&(factor, exponent)| {
                let (variable, factor) = &pool[factor];
                let other = if exponent < 0 { rest.numerator() } else { rest.denominator() };
                let axis = axes
                    .entry((*variable, exponent < 0))
                    .or_insert_with(|| other.along(*variable, point));
                match factor::linear_root(factor) {
                    Some(root) => axis.eval(&root) != 0,
                    None => axis.gcd(factor).is_constant(),
                }
            })
        })
    }
}
