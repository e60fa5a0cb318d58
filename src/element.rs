use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use ffield::{BigInt, Field, Zp};

/// An element of a prime field that knows its field, so that formulas read as usual. Operators also
/// take `i64` on either side.
///
/// A division by zero gives an undefined element, which spreads as NaN does and makes the point fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fp {
    field: Zp,
    value: Option<u64>,
}

impl Fp {
    /// `value` modulo the field's prime.
    pub fn new(field: Zp, value: u64) -> Self {
        Self { field, value: Some(field.reduce(value)) }
    }

    /// The field.
    pub fn field(self) -> Zp {
        self.field
    }

    /// The least non-negative representative, or `None` if it is undefined.
    pub fn value(self) -> Option<u64> {
        self.value
    }

    /// An integer of any size in the same field.
    pub fn constant(self, n: impl Into<BigInt>) -> Self {
        Self { value: Some(self.field.big_integer(&n.into())), ..self }
    }

    /// The power, with 0^0 = 1.
    pub fn pow(self, exponent: i64) -> Self {
        let power = Self {
            value: self.value.map(|base| self.field.pow(base, exponent.unsigned_abs())),
            ..self
        };
        if exponent < 0 { 1 / power } else { power }
    }

    #[inline]
    fn integer(self, n: i64) -> Self {
        Self { value: Some(self.field.integer(n)), ..self }
    }
}

impl Neg for Fp {
    type Output = Self;

    fn neg(self) -> Self {
        0 - self
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $assigning:ident $assign:ident;)*) => {$(
        impl $operator for Fp {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                // Elements of two fields have no sum or product either.
                let operands = self.value.zip(other.value).filter(|_| self.field == other.field);
                Self { value: operands.and_then(|(a, b)| self.field.$method(a, b).into()), ..self }
            }
        }

        impl $operator<i64> for Fp {
            type Output = Self;

            #[inline]
            fn $method(self, other: i64) -> Self {
                self.$method(self.integer(other))
            }
        }

        impl $operator<Fp> for i64 {
            type Output = Fp;

            #[inline]
            fn $method(self, other: Fp) -> Fp {
                other.integer(self).$method(other)
            }
        }

        impl<T> $assigning<T> for Fp where Self: $operator<T, Output = Self> {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign;
    Sub sub SubAssign sub_assign;
    Mul mul MulAssign mul_assign;
    Div div DivAssign div_assign;
}
