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
mod interpolated;
mod linear;
mod pairs;
mod part;
mod pieces;
mod relation;
mod search;

use ffield::{Field, Probes, Q, Values, Zp};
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

/// Each of `bases` to a power above 0.
fn raised(zp: &Zp, bases: &[u64], exponent: u32) -> Vec<u64> {
    let mut powers = bases.to_vec();
    for bit in (0..exponent.ilog2()).rev() {
        let roots = powers.clone();
        zp.mul_assign(&mut powers, &roots);
        if exponent >> bit & 1 == 1 {
            zp.mul_assign(&mut powers, bases);
        }
    }
    powers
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

    /// Divides each output's values by its factors, modulo any prime. A point where one of them
    /// vanishes fails.
    ///
    /// # Panics
    /// If `values` has fewer outputs than the factors were found for, or other points.
    pub fn divide(&self, probes: &Probes, values: &mut Values) {
        self.divide_some(probes, &Vec::from_iter(0..self.exponents.len()), values);
    }

    /// [`Factors::divide`] for `values` that have one column for each of `outputs`.
    ///
    /// # Panics
    /// If `values` has fewer columns, or other points.
    pub fn divide_some(&self, probes: &Probes, outputs: &[usize], values: &mut Values) {
        let zp = *probes.field();
        // Outputs share their factors, and most of the powers too.
        let mut bases: FxHashMap<(usize, bool), Vec<u64>> = FxHashMap::default();
        let mut powers: FxHashMap<(usize, i32), Vec<u64>> = FxHashMap::default();
        for (column, &output) in outputs.iter().enumerate() {
            for &(factor, exponent) in self.exponents_of(output) {
                let power = powers.entry((factor, exponent)).or_insert_with(|| {
                    let inverts = exponent > 0;
                    let base = bases.entry((factor, inverts));
                    let base = base.or_insert_with(|| self.evaluate(factor, inverts, probes));
                    raised(&zp, base, exponent.unsigned_abs())
                });
                zp.mul_assign(values.column_mut(column), power);
            }
        }
        for base in bases.values() {
            (0..base.len())
                .filter(|&point| base[point] == 0)
                .for_each(|point| values.set(point, None));
        }
    }

    /// A factor at all points, or its inverse. Zeros stay zero.
    fn evaluate(&self, factor: usize, inverts: bool, probes: &Probes) -> Vec<u64> {
        let zp = *probes.field();
        let mut values = image(zp, &self.pool[factor]).eval_all(probes);
        if inverts {
            zp.invert_all(&mut values);
        }
        values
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
