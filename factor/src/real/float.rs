//! Values of a polynomial in floating point, with as much precision as makes their sign certain.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Zero};

use crate::integer::{IntPoly, log2};

/// `mantissa`·2^`exponent`. Operations cut their result to a given number of bits.
#[derive(Clone, Debug)]
pub(super) struct Float {
    pub(super) mantissa: BigInt,
    pub(super) exponent: i64,
}

impl Float {
    pub(super) fn new(mantissa: BigInt, exponent: i64) -> Self {
        Self { mantissa, exponent }
    }

    pub(super) fn sign(&self) -> Sign {
        self.mantissa.sign()
    }

    pub(super) fn log2(&self) -> f64 {
        log2(&self.mantissa) + self.exponent as f64
    }

    /// The least power of two above the absolute value.
    fn top(&self) -> i64 {
        if self.mantissa.is_zero() {
            i64::MIN / 2
        } else {
            self.mantissa.bits() as i64 + self.exponent
        }
    }

    /// The number in units of 2^`exponent`, rounded down.
    pub(super) fn in_units(self, exponent: i64) -> BigInt {
        match self.exponent - exponent {
            shift @ 0.. => self.mantissa << shift,
            shift => self.mantissa >> -shift,
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }

    fn cut(self, precision: u64) -> Self {
        let exponent = self.exponent.max(self.top() - precision as i64);
        Self::new(self.in_units(exponent), exponent)
    }

    pub(super) fn plus(self, other: Self, precision: u64) -> Self {
        let finest = self.exponent.min(other.exponent);
        let exponent = finest.max(self.top().max(other.top()) - precision as i64);
        Self::new(self.in_units(exponent) + other.in_units(exponent), exponent)
    }

    fn pow(&self, exponent: usize, precision: u64) -> Self {
        if exponent == 0 {
            return Self::new(BigInt::one(), 0);
        }
        (0..exponent.ilog2()).rev().fold(self.clone(), |power, bit| {
            let square = power.times(&power).cut(precision);
            if exponent >> bit & 1 == 1 { square.times(self).cut(precision) } else { square }
        })
    }
}

/// A polynomial with no rational root, so that its value at a float is never zero.
#[derive(Debug)]
pub(super) struct Evaluator {
    pub(super) poly: IntPoly,
    /// The powers that occur, highest first, with log₂ of their coefficients.
    terms: Vec<(usize, f64)>,
}

/// The bits that a first evaluation allows for cancellation.
pub(super) const FIRST_GUARD: u64 = 64;

impl Evaluator {
    pub(super) fn new(poly: IntPoly) -> Self {
        let terms = poly.terms().rev().map(|(power, c)| (power, log2(c))).collect();
        Self { poly, terms }
    }

    /// The value at `x`, with its sign and `accuracy` more bits right. `guard` is doubled until it
    /// covers the cancellation, and is worth keeping for points nearby.
    pub(super) fn value(&self, x: &Float, accuracy: u64, guard: &mut u64) -> Float {
        if x.mantissa.is_zero() {
            return Float::new(self.poly.0[0].clone(), 0);
        }
        // For degree n, a term passes through at most 4n operations. Each is off by at most 4 units in
        // the last place of a sum of at most n + 1 terms. The rest of the 8 bits is margin.
        let log_x = x.log2();
        let sizes = self.terms.iter().map(|&(power, log)| log + power as f64 * log_x);
        let largest = sizes.fold(f64::NEG_INFINITY, f64::max);
        let log_errors = largest + 2.0 * (self.poly.0.len() as f64).log2() + 8.0;
        loop {
            let precision = x.mantissa.bits() + accuracy + *guard;
            let value = self.horner(x, precision);
            if value.log2() - accuracy as f64 > log_errors - precision as f64 {
                return value;
            }
            *guard *= 2;
        }
    }

    /// Horner's rule, leaping over the powers that do not occur.
    fn horner(&self, x: &Float, precision: u64) -> Float {
        let mut sum = Float::new(self.poly.leading(), 0);
        let mut gap = 1;
        let mut leap = x.clone();
        for pair in self.terms.windows(2) {
            let power = pair[1].0;
            if pair[0].0 - power != gap {
                gap = pair[0].0 - power;
                leap = x.pow(gap, precision);
            }
            sum = sum.times(&leap).plus(Float::new(self.poly.0[power].clone(), 0), precision);
        }
        sum
    }
}
