//! The powers of a pool's factors at a batch of points.

use std::sync::OnceLock;

use ffield::{Field, Probes, Zp};
use multivariate::Polynomial;

use crate::pool::Pool;

/// Exponents have at most this many bits.
const BITS: usize = 12;
/// The highest degree on a line, and so the highest exponent, that interpolation takes on.
pub(super) const HIGHEST_DEGREE: usize = (1 << BITS) - 1;

/// A factor to the powers 2ᵏ, and then to the powers −2ᵏ.
type Squares = [[OnceLock<Vec<u64>>; BITS]; 2];

/// Each column is computed when it is first needed. Where a factor vanishes, so do all its powers.
pub(super) struct Table<'a> {
    pool: &'a Pool,
    pub(super) points: &'a Probes,
    squares: Vec<OnceLock<Box<Squares>>>,
}

pub(super) fn image(pool: &Pool, factor: usize, zp: Zp) -> Polynomial<Zp> {
    let factor = pool.get(factor);
    factor.with_coefficients(zp, factor.coefficients().iter().map(|c| zp.big_integer(c.numer())))
}

/// The contents of a cell, which are made outside its lock. Work on a long polynomial is shared
/// among the threads, and a thread that waits for its share may take up a task that needs this cell.
pub(super) fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let made = make();
        cell.get_or_init(|| made)
    })
}

impl<'a> Table<'a> {
    pub(super) fn new(pool: &'a Pool, points: &'a Probes) -> Self {
        Self { pool, points, squares: vec![OnceLock::new(); pool.len()] }
    }

    fn square(&self, factor: usize, is_inverse: bool, bit: usize) -> &Vec<u64> {
        let zp = self.points.field();
        let squares = self.squares[factor].get_or_init(Box::default);
        cached(&squares[usize::from(is_inverse)][bit], || {
            if bit > 0 {
                let root = self.square(factor, is_inverse, bit - 1);
                let mut square = root.to_vec();
                zp.mul_assign(&mut square, root);
                square
            } else if is_inverse {
                let mut inverses = self.square(factor, false, 0).to_vec();
                zp.invert_all(&mut inverses);
                inverses
            } else {
                image(self.pool, factor, *zp).eval_all(self.points)
            }
        })
    }

    fn scale(&self, values: &mut [u64], start: usize, powers: &[(usize, i32)], sign: i32) {
        let zp = self.points.field();
        for &(factor, exponent) in powers {
            let mut bits = exponent.unsigned_abs();
            while bits != 0 {
                let column =
                    self.square(factor, sign * exponent < 0, bits.trailing_zeros() as usize);
                match values {
                    [value] => *value = zp.mul(*value, column[start]),
                    _ => zp.mul_assign(values, &column[start..]),
                }
                bits &= bits - 1;
            }
        }
    }

    /// Multiplies values at the points from `start` on by a product.
    pub(super) fn multiply(&self, values: &mut [u64], start: usize, powers: &[(usize, i32)]) {
        self.scale(values, start, powers, 1);
    }

    /// Divides values at the first points by a product.
    pub(super) fn divide(&self, values: &mut [u64], powers: &[(usize, i32)]) {
        self.scale(values, 0, powers, -1);
    }
}

/// A batch of one point.
pub(super) fn only(zp: Zp, point: &[u64]) -> Probes {
    let mut probes = Probes::new(zp, point.len());
    probes.push(point);
    probes
}
