//! Factors with small integer coefficients, shared among the outputs.

mod relation;
mod search;

use ffield::{Field, Probes, Q, Values, Zp};
use multivariate::{Polynomial, RationalFunction};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Primitive integer polynomials, each with a positive first term, and their exponents in each output.
#[derive(Clone, Debug, Default)]
pub struct Factors {
    pool: Vec<Polynomial<Q>>,
    exponents: Vec<Vec<(usize, i32)>>,
}

fn image(zp: Zp, factor: &Polynomial<Q>) -> Polynomial<Zp> {
    factor.with_coefficients(zp, factor.coefficients().iter().map(|c| zp.big_integer(c.numer())))
}

impl Factors {
    /// The factors of one output, with negative exponents in its denominator.
    pub fn of(&self, output: usize) -> impl Iterator<Item = (&Polynomial<Q>, i32)> {
        self.exponents
            .get(output)
            .into_iter()
            .flatten()
            .map(|&(factor, exponent)| (&self.pool[factor], exponent))
    }

    /// The factors of some of the outputs, numbered anew.
    pub fn select(&self, outputs: &[usize]) -> Self {
        let exponents =
            outputs.iter().map(|&output| self.exponents.get(output).cloned().unwrap_or_default());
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
        let columns = || {
            outputs.iter().map(|&output| self.exponents.get(output).map_or(&[][..], Vec::as_slice))
        };
        let mut distinct: FxHashSet<(usize, i32)> = FxHashSet::default();
        columns().for_each(|exponents| distinct.extend(exponents));
        let mut wanted = Vec::from_iter(distinct);
        wanted.sort_unstable();
        let mut powers: Vec<Vec<u64>> = Vec::with_capacity(wanted.len());
        for uses in wanted.chunk_by(|a, b| a.0 == b.0 && a.1.signum() == b.1.signum()) {
            let mut base = image(zp, &self.pool[uses[0].0]).eval_all(probes);
            (0..base.len())
                .filter(|&point| base[point] == 0)
                .for_each(|point| values.set(point, None));
            if uses[0].1 > 0 {
                zp.invert_all(&mut base);
            }
            for &(_, exponent) in uses {
                let (exponent, mut power) = (exponent.unsigned_abs(), base.clone());
                for bit in (0..exponent.ilog2()).rev() {
                    let root = power.clone();
                    zp.mul_assign(&mut power, &root);
                    if exponent >> bit & 1 == 1 {
                        zp.mul_assign(&mut power, &base);
                    }
                }
                powers.push(power);
            }
        }
        for (output, exponents) in columns().enumerate() {
            for index in exponents.iter().filter_map(|used| wanted.binary_search(used).ok()) {
                zp.mul_assign(values.column_mut(output), &powers[index]);
            }
        }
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
