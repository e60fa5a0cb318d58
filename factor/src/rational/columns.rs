//! The data of the knapsack: coefficients of f·g′/g for each local factor g of f.
//!
//! They add up when factors multiply, and for a true factor they are integers of known size. The
//! smallest are at both ends, and each follows from those nearer to its end by a recurrence.

use num_bigint::BigInt;
use univariate::Field;

use super::hensel::PrimePower;
use crate::integer::{IntPoly, least_log, log2};

/// One coefficient, for every local factor.
pub(super) struct Column {
    pub(super) residues: Vec<BigInt>,
    /// A true factor's coefficient, over the modulus, is at most 2 to minus this.
    pub(super) spare_bits: u64,
}

/// log₂ of a bound on the coefficient of x^`power` in f·g′/g, for any factor g of f, given log₂ of
/// each coefficient of f.
///
/// That coefficient sums, over the roots α of g, the one of f/(x − α). This is Σ aᵢ·α^(i − power − 1)
/// over the i above `power`, and also minus that sum over the others. One sum rises with |α| and the
/// other falls, so the larger of them at any one radius is a bound.
pub(super) fn log_bound(logs: &[f64], power: usize) -> f64 {
    let sides = [0..power + 1, power + 1..logs.len()];
    let term = |i: usize, radius: f64| logs[i] + (i as f64 - power as f64 - 1.0) * radius;
    let largest = |side: usize, radius: f64| {
        sides[side].clone().map(|i| term(i, radius)).fold(f64::NEG_INFINITY, f64::max)
    };
    let reach = logs.iter().copied().fold(0.0, f64::max) + 2.0;
    let radius = least_log(reach, |radius| largest(1, radius) >= largest(0, radius));
    let top = largest(0, radius).max(largest(1, radius));
    let sums = sides.clone().map(|side| side.map(|i| (term(i, radius) - top).exp2()).sum::<f64>());
    top + (sums[0].max(sums[1]) * logs.len() as f64).log2()
}

/// The power series f·g′/g from one end, for one local factor g.
struct Series {
    divisor: Vec<BigInt>,
    derivative: Vec<BigInt>,
    /// The inverse of the divisor's first coefficient.
    inverse: BigInt,
    terms: Vec<BigInt>,
}

/// All series from one end.
struct End {
    is_top: bool,
    poly: Vec<BigInt>,
    series: Vec<Series>,
    done: usize,
    /// [`log_bound`] for the next coefficient.
    log_bound: f64,
}

/// The columns that a precision offers, with the most spare bits first.
pub(super) struct Columns<'a> {
    ring: &'a PrimePower,
    logs: Vec<f64>,
    ends: [End; 2],
}

impl<'a> Columns<'a> {
    /// The prime must not divide the constant term.
    pub(super) fn new(poly: &IntPoly, factors: &[&IntPoly], ring: &'a PrimePower) -> Self {
        let logs: Vec<f64> = poly.0.iter().map(log2).collect();
        let end = |is_top: bool| {
            let oriented = |poly: &IntPoly| {
                let mut coefficients = poly.0.clone();
                if is_top {
                    coefficients.reverse();
                }
                coefficients
            };
            let series = |&factor: &&IntPoly| {
                let divisor = oriented(factor);
                let inverse = ring.inv(&divisor[0]).unwrap_or_default();
                let derivative = oriented(&factor.derivative());
                Series { divisor, derivative, inverse, terms: Vec::new() }
            };
            End {
                is_top,
                poly: oriented(poly),
                series: factors.iter().map(series).collect(),
                done: 0,
                log_bound: log_bound(&logs, if is_top { poly.degree() - 1 } else { 0 }),
            }
        };
        let ends = [end(true), end(false)];
        Self { ring, logs, ends }
    }
}

impl Iterator for Columns<'_> {
    type Item = Column;

    fn next(&mut self) -> Option<Column> {
        let degree = self.logs.len() - 1;
        if self.ends[0].done + self.ends[1].done == degree {
            return None;
        }
        let end = self.ends.iter_mut().min_by(|a, b| a.log_bound.total_cmp(&b.log_bound))?;
        let spare_bits = (log2(&self.ring.modulus) - end.log_bound - 0.01).max(0.0) as u64;
        let with_reversed = |a: &[BigInt], b: &[BigInt]| -> BigInt {
            a.iter().zip(b.iter().rev()).map(|(a, b)| a * b).sum()
        };
        let mut residues = Vec::new();
        for Series { divisor, derivative, inverse, terms } in &mut end.series {
            let dividend = with_reversed(derivative, &end.poly[..=end.done]);
            let term = (dividend - with_reversed(&divisor[1..], terms)) * &*inverse;
            terms.push(self.ring.big_integer(&term));
            residues.extend(terms.last().cloned());
        }
        end.done += 1;
        let next = end.done.min(degree - 1);
        end.log_bound = log_bound(&self.logs, if end.is_top { degree - 1 - next } else { next });
        Some(Column { residues, spare_bits })
    }
}
