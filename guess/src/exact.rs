//! Arithmetic on long fractions. `BigRational` reduces after every operation, with a binary gcd
//! that takes milliseconds on the terms of a long sequence.

use ffield::{BigInt, BigRational};
use num_traits::{One, Signed, Zero};

/// The quotient in lowest terms, or `None` if the denominator is zero.
pub(crate) fn fraction(numerator: BigInt, denominator: BigInt) -> Option<BigRational> {
    if denominator.is_zero() {
        return None;
    }
    if denominator.is_one() {
        return Some(numerator.into());
    }
    let common = crt::gcd(&numerator, &denominator) * denominator.signum();
    Some(BigRational::new_raw(numerator / &common, denominator / common))
}

/// Equality of fractions in lowest terms. `==` expands both as continued fractions, by recursion.
pub(crate) fn same(a: &BigRational, b: &BigRational) -> bool {
    a.numer() == b.numer() && a.denom() == b.denom()
}

/// The bits of numerator and denominator together.
pub(crate) fn bits(number: &BigRational) -> u64 {
    number.numer().bits() + number.denom().bits() - 1
}

/// A sum of products that is not yet in lowest terms.
pub(crate) struct Sum {
    numerator: BigInt,
    denominator: BigInt,
}

impl Sum {
    pub(crate) fn new() -> Self {
        Self { numerator: BigInt::zero(), denominator: BigInt::one() }
    }

    pub(crate) fn add_product(&mut self, a: &BigRational, b: &BigRational) {
        if a.is_zero() || b.is_zero() {
            return;
        }
        let numerator = a.numer() * b.numer();
        let denominator = a.denom() * b.denom();
        if denominator == self.denominator {
            self.numerator += numerator;
            return;
        }
        // Neighbouring terms share most of their denominators, so this gcd takes few steps.
        let common = crt::gcd(&denominator, &self.denominator);
        let missing = denominator / &common;
        self.numerator = &self.numerator * &missing + numerator * (&self.denominator / common);
        self.denominator *= missing;
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    /// The sum divided by `divisor`, or `None` if that is zero.
    pub(crate) fn over(self, divisor: &BigRational) -> Option<BigRational> {
        fraction(self.numerator * divisor.denom(), self.denominator * divisor.numer())
    }
}
