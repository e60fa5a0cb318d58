use std::fmt;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use ffield::{BigInt, Field, Zp};

/// An element of a prime field that knows its field, so that formulas read as usual. Operators also
/// take references, and `i64` on either side.
///
/// A division by zero gives an undefined element, which spreads as NaN does and makes the point fail.
///
/// ```
/// use ratrec::{Fp, Zp};
///
/// let x = Fp::new(Zp::new(7)?, 3);
/// assert_eq!([x, x + 1].iter().sum::<Fp>().to_string(), "0");
/// assert!((2 * &x + 1).is_zero());
/// assert_eq!((1 / (x - 3)).to_string(), "undefined");
/// # Ok::<(), ratrec::BoxError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fp(Element);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Element {
    /// `None` is undefined.
    In(Zp, Option<u64>),
    /// An empty sum or product has no operand to take a field from. It, and what integers make of it,
    /// stays a fraction until it meets an element. The denominator 0 is undefined.
    Fraction(i128, i128),
}

impl Fp {
    /// `value` modulo the field's prime.
    pub fn new(field: Zp, value: u64) -> Self {
        Self(Element::In(field, Some(field.reduce(value))))
    }

    /// The field.
    ///
    /// # Panics
    /// For an empty sum or product that has met no other element.
    pub fn field(self) -> Zp {
        match self.0 {
            Element::In(field, _) => field,
            Element::Fraction(..) => panic!("an empty sum or product has no field yet"),
        }
    }

    /// The least non-negative representative, or `None` if it is undefined.
    pub fn value(self) -> Option<u64> {
        match self.0 {
            Element::In(_, value) => value,
            Element::Fraction(above, 1) => above.try_into().ok(),
            Element::Fraction(..) => None,
        }
    }

    /// Whether it is zero. An undefined element is not.
    pub fn is_zero(self) -> bool {
        self.value() == Some(0)
    }

    /// An integer of any size in the same field.
    pub fn constant(self, n: impl Into<BigInt>) -> Self {
        match self.0 {
            Element::In(field, _) => Self(Element::In(field, Some(field.big_integer(&n.into())))),
            Element::Fraction(..) => Self::fraction(n.into().try_into().ok(), Some(1)),
        }
    }

    /// The power, with 0^0 = 1.
    pub fn pow(self, exponent: i64) -> Self {
        let size = exponent.unsigned_abs();
        let power = match self.0 {
            Element::In(field, value) => {
                Self(Element::In(field, value.map(|base| field.pow(base, size))))
            }
            Element::Fraction(above, below) => {
                let raise = |n: i128| n.checked_pow(size.try_into().ok()?);
                Self::fraction(raise(above), raise(below).filter(|_| below != 0))
            }
        };
        if exponent < 0 { 1 / power } else { power }
    }

    /// The representative in `field`, which an element of another field does not have.
    #[inline]
    pub(crate) fn value_in(self, field: Zp) -> Option<u64> {
        match self.0 {
            Element::In(own, value) => value.filter(|_| own == field),
            Element::Fraction(above, below) => {
                let reduce = |n: i128| n.rem_euclid(field.modulus().into()) as u64;
                field.div(reduce(above), reduce(below))
            }
        }
    }

    #[inline]
    fn integer(self, n: i64) -> Self {
        match self.0 {
            Element::In(field, _) => Self(Element::In(field, Some(field.integer(n)))),
            Element::Fraction(..) => Self(Element::Fraction(n.into(), 1)),
        }
    }

    /// An overflow gives the undefined fraction.
    fn fraction(above: Option<i128>, below: Option<i128>) -> Self {
        let (above, below) = above.zip(below).unwrap_or((0, 0));
        Self(Element::Fraction(above, below))
    }
}

impl fmt::Display for Fp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Element::In(_, Some(value)) => value.fmt(f),
            Element::In(_, None) | Element::Fraction(_, 0) => f.pad("undefined"),
            Element::Fraction(above, below) => {
                ffield::BigRational::new(above.into(), below.into()).fmt(f)
            }
        }
    }
}

impl Neg for Fp {
    type Output = Self;

    fn neg(self) -> Self {
        0 - self
    }
}

impl Neg for &Fp {
    type Output = Fp;

    fn neg(self) -> Fp {
        -*self
    }
}

/// Forwards an operator to its operands as `Fp`.
macro_rules! forward {
    ($operator:ident $method:ident: $left:ty, $right:ty, |$a:ident, $b:ident| $body:expr) => {
        impl $operator<$right> for $left {
            type Output = Fp;

            #[inline]
            fn $method(self, $b: $right) -> Fp {
                let $a = self;
                $body
            }
        }
    };
}

/// Each line ends with the numerator and the denominator that the operator makes of a/b and c/d.
macro_rules! operators {
    ($($operator:ident $method:ident $assigning:ident $assign:ident $above:expr, $below:expr;)*) => {$(
        impl $operator for Fp {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                match (self.0, other.0) {
                    (Element::In(field, _), _) | (_, Element::In(field, _)) => {
                        let operands = self.value_in(field).zip(other.value_in(field));
                        Self(Element::In(field, operands.and_then(|(a, b)| field.$method(a, b).into())))
                    }
                    (Element::Fraction(a, b), Element::Fraction(c, d)) => {
                        let [above, below]: [fn([i128; 4]) -> Option<i128>; 2] = [$above, $below];
                        let is_defined = b != 0 && d != 0;
                        Self::fraction(above([a, b, c, d]), below([a, b, c, d]).filter(|_| is_defined))
                    }
                }
            }
        }

        forward!($operator $method: Fp, &Fp, |a, b| a.$method(*b));
        forward!($operator $method: &Fp, Fp, |a, b| (*a).$method(b));
        forward!($operator $method: &Fp, &Fp, |a, b| (*a).$method(*b));
        forward!($operator $method: Fp, i64, |a, b| a.$method(a.integer(b)));
        forward!($operator $method: &Fp, i64, |a, b| (*a).$method(a.integer(b)));
        forward!($operator $method: i64, Fp, |a, b| b.integer(a).$method(b));
        forward!($operator $method: i64, &Fp, |a, b| b.integer(a).$method(*b));

        impl<T> $assigning<T> for Fp where Self: $operator<T, Output = Self> {
            #[inline]
            fn $assign(&mut self, other: T) {
                *self = (*self).$method(other);
            }
        }
    )*};
}

operators! {
    Add add AddAssign add_assign
        |[a, b, c, d]| a.checked_mul(d)?.checked_add(b.checked_mul(c)?), |[_, b, _, d]| b.checked_mul(d);
    Sub sub SubAssign sub_assign
        |[a, b, c, d]| a.checked_mul(d)?.checked_sub(b.checked_mul(c)?), |[_, b, _, d]| b.checked_mul(d);
    Mul mul MulAssign mul_assign |[a, _, c, _]| a.checked_mul(c), |[_, b, _, d]| b.checked_mul(d);
    Div div DivAssign div_assign |[a, _, _, d]| a.checked_mul(d), |[_, b, c, _]| b.checked_mul(c);
}

macro_rules! folds {
    ($($fold:ident $method:ident $operation:path, $neutral:literal;)*) => {$(
        impl $fold for Fp {
            fn $method<I: Iterator<Item = Self>>(elements: I) -> Self {
                elements.reduce($operation).unwrap_or(Self(Element::Fraction($neutral, 1)))
            }
        }

        impl<'a> $fold<&'a Fp> for Fp {
            fn $method<I: Iterator<Item = &'a Self>>(elements: I) -> Self {
                elements.copied().$method()
            }
        }
    )*};
}

folds! {
    Sum sum Add::add, 0;
    Product product Mul::mul, 1;
}
