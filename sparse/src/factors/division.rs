//! Takes the factors out of a black box's values.

use std::collections::BTreeMap;

use ffield::{Field, Probes, Values, Zp};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::{Factors, image};

/// The points are taken in runs of this many, which stay in the cache and pay for waking a thread.
const RUN: usize = 2048;

/// What the values at a run of points are multiplied by.
struct Powers {
    /// In the order of the powers that were asked for.
    columns: Vec<Vec<u64>>,
    /// The points of the run at which a factor vanishes.
    zeros: Vec<usize>,
}

impl Factors {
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
        // Outputs share their factors, and most of the powers too.
        let mut indices: FxHashMap<(usize, i32), usize> = FxHashMap::default();
        let mut distinct = Vec::new();
        for &power in outputs.iter().flat_map(|&output| self.exponents_of(output)) {
            indices.entry(power).or_insert_with(|| {
                distinct.push(power);
                distinct.len() - 1
            });
        }
        if distinct.is_empty() {
            return;
        }
        assert!(values.outputs() >= outputs.len(), "each output needs a column");
        assert_eq!(values.len(), probes.len(), "the values must be at these points");

        let of_run = |run: usize| {
            let points = probes.slice(run * RUN..probes.len().min((run + 1) * RUN));
            self.powers(&points, &distinct)
        };
        let runs: Vec<Powers> =
            (0..probes.len().div_ceil(RUN)).into_par_iter().map(of_run).collect();
        let mut pieces = Vec::new();
        for (column, &output) in values.columns_mut().zip(outputs) {
            pieces
                .extend(column.chunks_mut(RUN).zip(&runs).map(|(piece, run)| (piece, run, output)));
        }
        let fewest = RUN / probes.len().clamp(1, RUN);
        pieces.into_par_iter().with_min_len(fewest).for_each(|(piece, run, output)| {
            for power in self.exponents_of(output) {
                probes.field().mul_assign(piece, &run.columns[indices[power]]);
            }
        });
        for (index, run) in runs.iter().enumerate() {
            run.zeros.iter().for_each(|point| values.set(index * RUN + point, None));
        }
    }

    /// One over each of these `powers` of the factors, at all points.
    fn powers(&self, probes: &Probes, powers: &[(usize, i32)]) -> Powers {
        let zp = probes.field();
        let mut bases: BTreeMap<(usize, bool), Vec<u64>> = BTreeMap::new();
        let column = |&(factor, exponent): &(usize, i32)| {
            let inverts = exponent > 0;
            let base = bases.entry((factor, inverts));
            let base = base.or_insert_with(|| self.evaluate(factor, inverts, probes));
            raised(zp, base, exponent.unsigned_abs())
        };
        let columns = powers.iter().map(column).collect();
        let zeros =
            bases.values().flat_map(|base| (0..base.len()).filter(|&point| base[point] == 0));
        Powers { columns, zeros: zeros.collect() }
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

#[cfg(test)]
mod tests {
    use ffield::{Q, Sampler};
    use multivariate::Polynomial;

    use super::*;

    #[test]
    fn every_run_of_points_is_divided_and_fails_where_a_factor_vanishes() {
        let mut sampler = Sampler::new(1);
        let zp = sampler.prime(50);
        let x = Polynomial::variable(Q, 1, 0);
        let shifted = &x + &Polynomial::constant(Q, 1, Q.integer(3));
        let exponents = vec![vec![(0, 2), (1, -3)], Vec::new(), vec![(1, 1)]];
        let factors = Factors { pool: vec![x, shifted], exponents };
        let mut points = sampler.units(&zp, 2 * RUN + 5);
        points[RUN + 7] = zp.neg(3);
        let probes = Probes::from_columns(zp, points.len(), vec![points.clone()]);
        let mut values = Values::new(points.len(), 2);
        values.columns_mut().for_each(|column| column.fill(5));

        factors.divide_some(&probes, &[0, 2], &mut values);
        for (index, &x) in points.iter().enumerate() {
            let first = zp.div(zp.mul(5, zp.pow(zp.add(x, 3), 3)), zp.mul(x, x));
            let second = zp.div(5, zp.add(x, 3));
            assert_eq!(values.point(index), [first, second].into_iter().collect());
        }
    }
}
