use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// A rational constant with a positive denominator. Only short ones are reduced: a gcd of long
/// numbers would cost more than all that is done with them modulo primes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fraction {
    pub(crate) above: BigInt,
    pub(crate) below: BigInt,
}

impl Fraction {
    /// `below` must not be zero.
    pub(crate) fn new(above: BigInt, below: BigInt) -> Self {
        let (above, below) = if below.is_negative() { (-above, -below) } else { (above, below) };
        match (above.to_i128(), below.to_i128()) {
            (_, Some(1)) => Self { above, below },
            (Some(0), _) => 0.into(),
            (Some(a), Some(b)) if a != i128::MIN => {
                let gcd = a.gcd(&b);
                Self { above: (a / gcd).into(), below: (b / gcd).into() }
            }
            _ => Self { above, below },
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.above.is_zero()
    }

    pub(crate) fn is_one(&self) -> bool {
        self.above == self.below
    }

    pub(crate) fn bits(&self) -> u64 {
        self.above.bits() + self.below.bits()
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self::new(
            &self.above * &other.below + &other.above * &self.below,
            &self.below * &other.below,
        )
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self::new(&self.above * &other.above, &self.below * &other.below)
    }

    pub(crate) fn negated(self) -> Self {
        Self { above: -self.above, below: self.below }
    }

    /// Zero has no negative power.
    pub(crate) fn pow(&self, exponent: i32) -> Self {
        let [above, below] = [&self.above, &self.below].map(|n| n.pow(exponent.unsigned_abs()));
        if exponent < 0 { Self::new(below, above) } else { Self { above, below } }
    }

    pub(crate) fn integer(&self) -> Option<BigInt> {
        self.above.is_multiple_of(&self.below).then(|| &self.above / &self.below)
    }
}

impl<N: Into<BigInt>> From<N> for Fraction {
    fn from(n: N) -> Self {
        Self { above: n.into(), below: BigInt::one() }
    }
}

/// The number with these ASCII digits. Halving makes it subquadratic.
pub(crate) fn from_digits(digits: &[u8]) -> BigInt {
    let word =
        |digits: &[u8]| digits.iter().fold(0u64, |n, digit| n * 10 + u64::from(digit - b'0'));
    match digits.len() {
        0..=19 => word(digits).into(),
        20..=4000 => digits
            .chunks(19)
            .fold(BigInt::zero(), |n, chunk| n * 10u64.pow(chunk.len() as u32) + word(chunk)),
        length => {
            let (high, low) = digits.split_at(length / 2);
            from_digits(high) * BigInt::from(10).pow(low.len() as u32) + from_digits(low)
        }
    }
}
