//! Integers that need no allocation up to two words, as most coefficients are.

use ffield::{BigInt, Field, Zp};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Integer {
    /// The halves of an `i128`, whose alignment would add a third to every coefficient.
    Short {
        high: i64,
        low: u64,
    },
    Long(Box<BigInt>),
}

impl Integer {
    fn short(&self) -> Result<i128, &BigInt> {
        match self {
            &Self::Short { high, low } => Ok(i128::from(high) << 64 | i128::from(low)),
            Self::Long(long) => Err(long),
        }
    }

    /// The bits of its absolute value.
    pub(super) fn bits(&self) -> u64 {
        match self.short() {
            Ok(short) => u64::from(u128::BITS - short.unsigned_abs().leading_zeros()),
            Err(long) => long.bits(),
        }
    }

    pub(super) fn to_big(&self) -> BigInt {
        self.short().map_or_else(BigInt::clone, BigInt::from)
    }

    /// Its residue. `word` is 2^64 modulo the prime.
    #[inline]
    pub(super) fn modulo(&self, zp: &Zp, word: u64) -> u64 {
        match self {
            &Self::Short { high, low } if high == low as i64 >> 63 => zp.integer(low as i64),
            &Self::Short { high, low } => zp.add(zp.mul(zp.integer(high), word), zp.reduce(low)),
            Self::Long(long) => zp.big_integer(long),
        }
    }
}

impl From<i128> for Integer {
    #[inline]
    fn from(short: i128) -> Self {
        Self::Short { high: (short >> 64) as i64, low: short as u64 }
    }
}

impl From<BigInt> for Integer {
    fn from(integer: BigInt) -> Self {
        i128::try_from(&integer).map_or_else(|_| Self::Long(Box::new(integer)), Self::from)
    }
}
