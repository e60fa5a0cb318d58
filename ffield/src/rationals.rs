use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use crate::Field;

/// The field of rational numbers, with [`BigRational`] elements.
///
/// ```
/// use ffield::{Field, Q};
///
/// assert_eq!(Q.add(&Q.fraction(1, 2), &Q.fraction(1, 3)).to_string(), "5/6");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Q;

impl Q {
    /// The fraction `numerator / denominator`.
    ///
    /// # Panics
    /// If the denominator is zero.
    pub fn fraction(self, numerator: i64, denominator: i64) -> BigRational {
        BigRational::new(numerator.into(), denominator.into())
    }
}

/// `BigRational` takes a gcd after every operation, even on integers, where it is the whole cost.
fn integers<'a>(a: &'a BigRational, b: &'a BigRational) -> Option<(&'a BigInt, &'a BigInt)> {
    (a.is_integer() && b.is_integer()).then(|| (a.numer(), b.numer()))
}

impl Field for Q {
    type Elem = BigRational;

    fn characteristic(&self) -> u64 {
        0
    }

    #[inline]
    fn short_integer(&self, a: &BigRational) -> Option<i128> {
        a.is_integer().then(|| a.numer().to_i128()).flatten()
    }

    fn integer(&self, n: i64) -> BigRational {
        BigInt::from(n).into()
    }

    fn big_integer(&self, n: &BigInt) -> BigRational {
        n.clone().into()
    }

    fn rational(&self, q: &BigRational) -> Option<BigRational> {
        Some(q.clone())
    }

    fn is_zero(&self, a: &BigRational) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &BigRational, b: &BigRational) -> BigRational {
        integers(a, b).map_or_else(|| a + b, |(a, b)| (a + b).into())
    }

    fn sub(&self, a: &BigRational, b: &BigRational) -> BigRational {
        integers(a, b).map_or_else(|| a - b, |(a, b)| (a - b).into())
    }

    fn mul(&self, a: &BigRational, b: &BigRational) -> BigRational {
        integers(a, b).map_or_else(|| a * b, |(a, b)| (a * b).into())
    }

    fn neg(&self, a: &BigRational) -> BigRational {
        -a
    }

    fn inv(&self, a: &BigRational) -> Option<BigRational> {
        (!a.is_zero()).then(|| a.recip())
    }
}
