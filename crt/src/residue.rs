use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::euclid::{Euclid, gcd};

/// Why congruences could not be formed or combined.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A modulus is zero or negative.
    #[error("the modulus {0} is not positive")]
    Modulus(BigInt),
    /// Two residues differ modulo this common factor of their moduli.
    #[error("the residues differ modulo {0}, which divides both moduli")]
    Contradiction(BigInt),
    /// This prime was used before.
    #[error("the prime {0} was used before")]
    RepeatedPrime(u64),
    /// A vector of residues has the wrong length.
    #[error("{found} residues were given for {expected} numbers")]
    Length {
        /// How many numbers are being lifted.
        expected: usize,
        /// How many residues there were.
        found: usize,
    },
}

/// An integer known modulo a positive integer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Residue {
    value: BigInt,
    modulus: BigInt,
}

impl Residue {
    /// `value` modulo `modulus`.
    pub fn new(value: impl Into<BigInt>, modulus: impl Into<BigInt>) -> Result<Self, Error> {
        let modulus = modulus.into();
        if modulus.is_positive() {
            Ok(Self::reduced(&value.into(), modulus))
        } else {
            Err(Error::Modulus(modulus))
        }
    }

    pub(crate) fn reduced(value: &BigInt, modulus: BigInt) -> Self {
        Self { value: value.mod_floor(&modulus), modulus }
    }

    /// The least non-negative representative.
    pub fn value(&self) -> &BigInt {
        &self.value
    }

    /// The modulus.
    pub fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    /// The representative of least absolute value.
    pub fn signed(&self) -> BigInt {
        if &self.value * 2 > self.modulus {
            &self.value - &self.modulus
        } else {
            self.value.clone()
        }
    }

    /// Whether `fraction` has this residue.
    pub fn matches(&self, fraction: &BigRational) -> bool {
        (fraction.denom() * &self.value - fraction.numer()).is_multiple_of(&self.modulus)
    }

    /// The residue modulo the least common multiple that satisfies both congruences.
    pub fn combine(&self, other: &Self) -> Result<Self, Error> {
        let mut euclid = Euclid::new(&other.modulus, &(&self.modulus % &other.modulus));
        while !euclid.remainders[1].is_zero() {
            if !euclid.leap(i64::MAX, 1) {
                euclid.step();
            }
        }
        let common = &euclid.remainders[0];
        let inverse = &euclid.cofactors[0];
        let (steps, misfit) = (&other.value - &self.value).div_rem(common);
        if !misfit.is_zero() {
            return Err(Error::Contradiction(common.clone()));
        }
        let growth = &other.modulus / common;
        let value = &self.value + &self.modulus * (steps * inverse).mod_floor(&growth);
        Ok(Self { value, modulus: &self.modulus * growth })
    }

    /// The one fraction r/s with this residue and 2r², 2s² below the modulus, if there is one.
    ///
    /// About six in ten random residues have such a fraction, so it is no proof of anything.
    pub fn wang(&self) -> Option<BigRational> {
        let bound = ((&self.modulus - 1u8) / 2u8).sqrt();
        self.wang_within(&bound, &bound.clone().max(BigInt::one()))
    }

    /// The fraction with this residue, |r| ≤ `numerator` and 0 < s ≤ `denominator`. It is unique,
    /// and sure to be found, if twice the product of the bounds is below the modulus.
    pub fn wang_within(&self, numerator: &BigInt, denominator: &BigInt) -> Option<BigRational> {
        if numerator.is_negative() {
            return None;
        }
        let mut euclid = Euclid::new(&self.modulus, &self.value);
        while euclid.remainders[1] > *numerator {
            // A run of steps must not pass the first remainder within the bound.
            if !euclid.leap(i64::MAX, numerator.bits() + 64) {
                euclid.step();
            }
        }
        let r = &euclid.remainders[1];
        let s = &euclid.cofactors[1];
        (s.abs() <= *denominator).then(|| in_lowest_terms(r, s)).flatten()
    }

    /// The fraction before the largest quotient of Euclid's algorithm, if that quotient is so large
    /// that only about one random residue in 2^`confidence` has one like it (Monagan's method).
    ///
    /// It needs a modulus a little above |r|·s, however unlike their sizes are.
    pub fn max_quotient(&self, confidence: u32) -> Option<BigRational> {
        let (r, s) = self.before_largest_quotient(confidence)?;
        in_lowest_terms(&r, &s)
    }

    pub(crate) fn before_largest_quotient(&self, confidence: u32) -> Option<(BigInt, BigInt)> {
        let mut largest = BigInt::from(self.modulus.bits()) << confidence;
        if self.value.is_zero() {
            return (self.modulus > largest).then(|| (BigInt::zero(), BigInt::one()));
        }
        let limit = i64::try_from(&largest).unwrap_or(i64::MAX);
        let mut euclid = Euclid::new(&self.modulus, &self.value);
        let mut best = None;
        while !euclid.remainders[1].is_zero() && euclid.remainders[0] > largest {
            if !euclid.leap(limit, 1) {
                let quotient = euclid.step();
                if quotient > largest {
                    best = Some((euclid.remainders[0].clone(), euclid.cofactors[0].clone()));
                    largest = quotient;
                }
            }
        }
        best
    }
}

/// r/s, unless they share a factor: s is then no unit, and the fraction has another residue.
fn in_lowest_terms(r: &BigInt, s: &BigInt) -> Option<BigRational> {
    gcd(r, s).is_one().then(|| BigRational::new_raw(r * s.signum(), s.abs()))
}

impl fmt::Display for Residue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} mod {}", self.value, self.modulus)
    }
}
