//! Polynomials over Q with integer coefficients. They stay packed through a whole chain of products
//! or quotients, with coefficients in two words where those are enough.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::{AddAssign, Mul, Neg};

use ffield::{BigInt, BigRational, Field, Q, Zp};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::Polynomial;
use crate::packed::{self, Integers, Key, Packing, Terms};

/// Two numbers of this many bits can be added in an `i128`.
const WORD_PAIR_BITS: u64 = 126;

impl Polynomial<Q> {
    /// The image modulo a prime, or `None` if the prime divides a denominator.
    pub fn modulo(&self, zp: Zp) -> Option<Polynomial<Zp>> {
        let image = |c: &BigRational| {
            if c.is_integer() { Some(zp.big_integer(c.numer())) } else { zp.rational(c) }
        };
        let images: Vec<u64> = self.coefficients().iter().map(image).collect::<Option<_>>()?;
        Some(self.with_coefficients(zp, images))
    }

    /// The polynomial times all `factors`. With integer coefficients this is many times faster than
    /// `*` for each. A power is a factor that is listed again.
    ///
    /// ```
    /// use multivariate::{Polynomial, Q};
    ///
    /// let [x, y] = [0, 1].map(|index| Polynomial::variable(Q, 2, index));
    /// let product = x.clone().times_all(&[&(&x + &y), &(&x - &y)]);
    /// assert_eq!(product.to_string(), "x1^3-x1*x2^2");
    /// assert_eq!(product.over_all(&[&(&x - &y), &x]), Some(&x + &y));
    /// ```
    ///
    /// # Panics
    /// As `*` does.
    pub fn times_all(self, factors: &[&Self]) -> Self {
        factors.iter().for_each(|factor| self.assert_same_ring(factor));
        if factors.is_empty() || self.is_empty() {
            return self;
        }
        let all = || factors.iter().copied().chain([&self]);
        if !all().all(Self::is_integral) {
            return factors.iter().fold(self, |product, factor| &product * factor);
        }
        let packing = Packing::new(self.variables(), all().map(Self::degree).sum());
        // No coefficient of a product exceeds the product of the 1-norms.
        let norms = all().map(|part| part.norm().max(BigInt::one()));
        let is_short = norms.product::<BigInt>().bits() <= WORD_PAIR_BITS;
        match (packing.is_narrow(), is_short) {
            (true, true) => product::<i128, i128>(packing, self, factors, short),
            (true, false) => product::<i128, BigInt>(packing, self, factors, long),
            (false, _) => product::<BigInt, BigInt>(packing, self, factors, long),
        }
    }

    /// The polynomial over the product of `divisors`, if none is zero and nothing remains. With
    /// integer coefficients and primitive divisors this is many times faster than
    /// [`div_exact`](Self::div_exact).
    ///
    /// # Panics
    /// If the numbers of variables differ.
    pub fn over_all(&self, divisors: &[&Self]) -> Option<Self> {
        divisors.iter().for_each(|divisor| self.assert_same_ring(divisor));
        // By Gauss's lemma, only then must the quotient have integer coefficients.
        if !self.is_integral() || !divisors.iter().all(|divisor| divisor.is_primitive()) {
            return divisors.iter().try_fold(self.clone(), |rest, divisor| rest.div_exact(divisor));
        }
        let degree = divisors.iter().map(|divisor| divisor.degree()).fold(self.degree(), u64::max);
        let packing = Packing::new(self.variables(), degree);
        if !packing.is_narrow() {
            return self.long_quotient::<BigInt>(packing, divisors);
        }
        let overflowed = Cell::new(false);
        let quotient = self.short_quotient(packing, divisors, &overflowed);
        if overflowed.get() { self.long_quotient::<i128>(packing, divisors) } else { quotient }
    }

    fn short_quotient(
        &self,
        packing: Packing,
        divisors: &[&Self],
        overflowed: &Cell<bool>,
    ) -> Option<Self> {
        let is_long = |c: &BigRational| c.numer().bits() > WORD_PAIR_BITS;
        overflowed.set(self.coefficients().iter().any(is_long));
        let mut rest: Terms<i128, i128> = packing.pack(self, short);
        for divisor in divisors {
            // Quotients within this limit keep every sum of products in range.
            let limit = WORD_PAIR_BITS.checked_sub(divisor.norm().bits()).map(|bits| 1 << bits);
            let Some(limit) = limit.filter(|_| !overflowed.get()) else {
                overflowed.set(true);
                return None;
            };
            let divisor: Terms<i128, i128> = packing.pack(divisor, short);
            let leading = divisor[0].1;
            let over_leading = |c: i128| {
                let quotient = if leading.abs() == 1 { c * leading } else { c / leading };
                overflowed.set(quotient.unsigned_abs() >= limit);
                (quotient * leading == c && !overflowed.get()).then_some(quotient)
            };
            rest = packed::quotient(&Integers(PhantomData), packing, rest, &divisor, over_leading)?;
        }
        Some(packing.unpack(Q, rest, |c| BigInt::from(c).into()))
    }

    fn long_quotient<K: Key>(&self, packing: Packing, divisors: &[&Self]) -> Option<Self> {
        let mut rest: Terms<K, BigInt> = packing.pack(self, long);
        for divisor in divisors {
            let divisor: Terms<K, BigInt> = packing.pack(divisor, long);
            let over_leading = |c: BigInt| {
                let (quotient, misfit) = c.div_rem(&divisor[0].1);
                misfit.is_zero().then_some(quotient)
            };
            let ring = Integers::<BigInt>(PhantomData);
            rest = packed::quotient(&ring, packing, rest, &divisor, over_leading)?;
        }
        Some(packing.unpack(Q, rest, BigRational::from))
    }

    fn is_integral(&self) -> bool {
        self.coefficients().iter().all(BigRational::is_integer)
    }

    fn is_primitive(&self) -> bool {
        let mut gcd = BigInt::zero();
        let reaches_one = |c: &BigRational| {
            gcd = gcd.gcd(c.numer());
            gcd.is_one()
        };
        self.is_integral() && self.coefficients().iter().any(reaches_one)
    }

    fn norm(&self) -> BigInt {
        self.coefficients().iter().map(|c| c.numer().abs()).sum()
    }
}

/// An integer in two words. The caller makes no use of one that does not fit.
fn short(c: &BigRational) -> i128 {
    c.numer().to_i128().unwrap_or_default()
}

fn long(c: &BigRational) -> BigInt {
    c.numer().clone()
}

fn product<K: Key, N>(
    packing: Packing,
    base: Polynomial<Q>,
    factors: &[&Polynomial<Q>],
    convert: fn(&BigRational) -> N,
) -> Polynomial<Q>
where
    N: Clone + Zero + AddAssign + Neg<Output = N> + Into<BigInt>,
    for<'a> &'a N: Mul<&'a N, Output = N>,
{
    let mut product: Terms<K, N> = packing.pack(&base, convert);
    drop(base);
    let mut factors = factors.to_vec();
    // Factors in few variables first keep the partial products short.
    factors.sort_by_cached_key(|factor| factor.degrees().iter().filter(|&&d| d > 0).count());
    for factor in factors {
        let factor: Terms<K, N> = packing.pack(factor, convert);
        product = packed::product(&Integers::<N>(PhantomData), &product, &factor);
    }
    packing.unpack(Q, product, |c| c.into().into())
}
