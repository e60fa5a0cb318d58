use std::fmt;

use univariate::{Field, Poly};

/// A quotient of polynomials in lowest terms, whose denominator's lowest term has coefficient 1.
#[derive(Clone, Debug, PartialEq)]
pub struct RationalFunction<F: Field> {
    numerator: Poly<F>,
    denominator: Poly<F>,
}

impl<F: Field> RationalFunction<F> {
    /// The canonical form of a quotient, or `None` if the denominator is zero.
    pub fn new(numerator: &Poly<F>, denominator: &Poly<F>) -> Option<Self> {
        let common = numerator.gcd(denominator);
        Self::of_coprime(&numerator.div_exact(&common)?, &denominator.div_exact(&common)?)
    }

    pub(crate) fn of_coprime(numerator: &Poly<F>, denominator: &Poly<F>) -> Option<Self> {
        let scale = denominator.field().inv(&denominator.coefficient(denominator.order()?))?;
        Some(Self { numerator: numerator.scaled(&scale), denominator: denominator.scaled(&scale) })
    }

    /// The numerator.
    pub fn numerator(&self) -> &Poly<F> {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Poly<F> {
        &self.denominator
    }

    /// The value at `x`, or `None` at a pole.
    pub fn eval(&self, x: &F::Elem) -> Option<F::Elem> {
        self.numerator.field().div(&self.numerator.eval(x), &self.denominator.eval(x))
    }

    /// How many values fix a function of these degrees: their sum plus one.
    pub fn unknowns(&self) -> usize {
        self.numerator.degree().unwrap_or(0) + self.denominator.coefficients().len()
    }
}

impl<F: Field<Elem: fmt::Display>> fmt::Display for RationalFunction<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.denominator.is_constant() {
            self.numerator.fmt(f)
        } else {
            write!(f, "({})/({})", self.numerator, self.denominator)
        }
    }
}
