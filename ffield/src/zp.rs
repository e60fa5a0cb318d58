use std::fmt;
use std::ops::Range;

use num_bigint::{BigInt, Sign};

use crate::kernel::{Kernel, dispatch, slices};
use crate::{Field, convolution};

/// The modulus is not a prime below 2^63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{modulus} is not a prime below 2^63")]
#[non_exhaustive]
pub struct NotPrime {
    /// The number that was refused.
    pub modulus: u64,
}

/// The integers modulo a prime p < 2^63. Elements are `u64` values below p; arithmetic on larger
/// values gives meaningless results, so pass those through [`Zp::reduce`] first.
///
/// ```
/// let zp = ffield::Zp::new(101)?;
/// assert_eq!(zp.mul(zp.reduce(1000), 2), 81);
/// assert_eq!(zp.signed(zp.sub(3, 5)), -2);
/// assert_eq!(zp.div(1, 0), None);
/// assert!(ffield::Zp::new(100).is_err());
/// # Ok::<(), ffield::NotPrime>(())
/// ```
#[derive(Clone, Copy)]
pub struct Zp {
    p: u64,
    /// The reciprocal of `p << shift` for Möller and Granlund's division by an invariant integer.
    reciprocal: u64,
    shift: u32,
    kernel: Kernel,
    /// 1/p, for the floating-point kernel.
    pub(crate) float_inverse: f64,
    /// 1/p modulo 2^64, for Montgomery's reduction.
    pub(crate) word_inverse: u64,
    /// ⌊2^(50 + bits of p) / p⌋, for Barrett's reduction on 52-bit lanes.
    pub(crate) barrett: u64,
}

impl Zp {
    pub(crate) const LIMIT: u64 = 1 << 63;

    /// The field of `p` elements.
    pub fn new(p: u64) -> Result<Self, NotPrime> {
        if p < Self::LIMIT && primal::is_prime(p) {
            Ok(Self::of_prime(p, Kernel::active()))
        } else {
            Err(NotPrime { modulus: p })
        }
    }

    pub(crate) fn of_prime(p: u64, kernel: Kernel) -> Self {
        let shift = p.leading_zeros();
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x)));
        Self {
            p,
            reciprocal: (u128::MAX / u128::from(p << shift)) as u64,
            shift,
            kernel: if (3..1 << Kernel::PRIME_BITS).contains(&p) {
                kernel
            } else {
                Kernel::Portable
            },
            float_inverse: 1.0 / p as f64,
            word_inverse: if p == 2 { 1 } else { (0..5).fold(p, newton) },
            barrett: ((1u128 << (114 - shift)) / u128::from(p)) as u64,
        }
    }

    /// The same field on another kernel, or `None` if this processor lacks it. A prime of more than
    /// 50 bits stays on the portable kernel.
    pub fn with_kernel(&self, kernel: Kernel) -> Option<Self> {
        kernel.is_available().then(|| Self::of_prime(self.p, kernel))
    }

    /// The prime.
    #[inline]
    pub fn modulus(&self) -> u64 {
        self.p
    }

    /// The kernel behind this field's operations on slices.
    #[inline]
    pub fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// `n` modulo p.
    #[inline]
    pub fn reduce(&self, n: u64) -> u64 {
        self.reduce_shifted(u128::from(n) << self.shift)
    }

    /// The integer of least absolute value that is congruent to `a`.
    #[inline]
    pub fn signed(&self, a: u64) -> i64 {
        if a > self.p / 2 { a as i64 - self.p as i64 } else { a as i64 }
    }

    /// `n >> shift` modulo p, for `n >> shift` below 2^64·p.
    #[inline]
    fn reduce_shifted(&self, n: u128) -> u64 {
        let divisor = self.p << self.shift;
        let estimate = (u128::from(self.reciprocal) * (n >> 64)).wrapping_add(n);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (n as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = std::hint::select_unpredictable(
            rest > estimate as u64,
            rest.wrapping_add(divisor),
            rest,
        );
        rest.min(rest.wrapping_sub(divisor)) >> self.shift
    }

    /// The number with these words, the highest first, modulo p.
    #[inline]
    fn reduce_words(&self, words: impl IntoIterator<Item = u64>) -> u64 {
        words.into_iter().fold(0, |rest, word| {
            self.reduce_shifted((u128::from(rest) << 64 | u128::from(word)) << self.shift)
        })
    }

    /// A dot product that is summed in three words, so that only the sum is reduced.
    pub(crate) fn wide_dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let (sum, carries) = a.iter().zip(b).fold((0u128, 0), |(sum, carries), (&a, &b)| {
            let (sum, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            (sum, carries + u64::from(carry))
        });
        self.reduce_words([carries, (sum >> 64) as u64, sum as u64])
    }

    /// `a + b`.
    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        let sum = a.wrapping_add(b);
        sum.min(sum.wrapping_sub(self.p))
    }

    /// `a - b`.
    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.p))
    }

    /// `-a`.
    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    /// `a * b`.
    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce_shifted(u128::from(a) * u128::from(b << self.shift))
    }

    /// `1 / a`, or `None` for zero.
    pub fn inv(&self, a: u64) -> Option<u64> {
        let (mut r0, mut r1, mut t0, mut t1) = (self.p, a, 0i64, 1i64);
        while r1 > 1 {
            let quotient = r0 / r1;
            (r0, r1) = (r1, r0 - quotient * r1);
            (t0, t1) = (t1, t0.wrapping_sub((quotient as i64).wrapping_mul(t1)));
        }
        (r1 == 1).then(|| if t1 < 0 { self.p - t1.unsigned_abs() } else { t1 as u64 })
    }

    /// `a / b`, or `None` if `b` is zero.
    pub fn div(&self, a: u64, b: u64) -> Option<u64> {
        Some(self.mul(a, self.inv(b)?))
    }

    /// `base` to the power `exponent`, with 0^0 = 1.
    #[inline]
    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        Field::pow(self, &base, exponent)
    }

    /// Montgomery's trick: one inversion and three products an element. Long slices are halved by
    /// multiplying their halves, which runs on the vector unit.
    fn invert_units(&self, values: &mut [u64]) {
        if values.len() >= 32 {
            let (low, high) = values.split_at_mut(values.len().div_ceil(2));
            let mut inverses = low.to_vec();
            self.mul_assign(&mut inverses, high);
            self.invert_units(&mut inverses);
            let paired = high.len();
            low[..paired].swap_with_slice(high);
            low[paired..].fill(1);
            self.mul_assign(low, &inverses);
            self.mul_assign(high, &inverses);
        } else if !values.is_empty() {
            let (mut prefixes, mut product) = ([0; 32], 1);
            for (prefix, &value) in prefixes.iter_mut().zip(&*values) {
                (*prefix, product) = (product, self.mul(product, value));
            }
            let mut inverse = self.inv(product).unwrap_or(0);
            for (value, prefix) in values.iter_mut().zip(prefixes).rev() {
                (*value, inverse) = (self.mul(inverse, prefix), self.mul(inverse, *value));
            }
        }
    }
}

impl PartialEq for Zp {
    fn eq(&self, other: &Self) -> bool {
        self.p == other.p
    }
}

impl Eq for Zp {}

impl fmt::Debug for Zp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Zp({})", self.p)
    }
}

impl Field for Zp {
    type Elem = u64;

    fn characteristic(&self) -> u64 {
        self.p
    }

    #[inline]
    fn zero(&self) -> u64 {
        0
    }

    #[inline]
    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn integer(&self, n: i64) -> u64 {
        let magnitude = self.reduce(n.unsigned_abs());
        if n < 0 { self.neg(magnitude) } else { magnitude }
    }

    fn big_integer(&self, n: &BigInt) -> u64 {
        let magnitude = self.reduce_words(n.iter_u64_digits().rev());
        if n.sign() == Sign::Minus { self.neg(magnitude) } else { magnitude }
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.add(*a, *b)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.sub(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.mul(*a, *b)
    }

    fn inv(&self, a: &u64) -> Option<u64> {
        self.inv(*a)
    }

    fn add_assign(&self, into: &mut [u64], from: &[u64]) {
        dispatch!(self, slices::add_assign(self, into, from))
    }

    fn sub_assign(&self, into: &mut [u64], from: &[u64]) {
        dispatch!(self, slices::sub_assign(self, into, from))
    }

    fn mul_assign(&self, into: &mut [u64], from: &[u64]) {
        dispatch!(self, slices::mul_assign(self, into, from))
    }

    fn scale(&self, values: &mut [u64], factor: &u64) {
        dispatch!(self, slices::scale(self, values, *factor))
    }

    fn add_scaled(&self, into: &mut [u64], factor: &u64, from: &[u64]) {
        dispatch!(self, slices::add_scaled(self, into, *factor, from))
    }

    fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        dispatch!(self, slices::dot(self, a, b))
    }

    fn horner(&self, coefficients: &[u64], points: &[u64]) -> Vec<u64> {
        dispatch!(self, slices::horner(coefficients, points))
    }

    fn invert_all(&self, values: &mut [u64]) {
        let zeros: Vec<usize> = (0..values.len()).filter(|&i| values[i] == 0).collect();
        zeros.iter().for_each(|&i| values[i] = 1);
        self.invert_units(values);
        zeros.iter().for_each(|&i| values[i] = 0);
    }

    fn convolve_sums(
        &self,
        inputs: &[&[u64]],
        sums: &[&[(usize, usize)]],
        range: Range<usize>,
    ) -> Vec<Vec<u64>> {
        convolution::convolve_sums(self, inputs, sums, range)
    }
}
