use ffield::Field;

use crate::Polynomial;

/// A quotient of polynomials. It compares term by term, which compares the functions if both are
/// in lowest terms and scaled alike, as the results of one interpolation method are.
#[derive(Clone, Debug, PartialEq)]
pub struct RationalFunction<F: Field> {
    numerator: Polynomial<F>,
    denominator: Polynomial<F>,
}

impl<F: Field> RationalFunction<F> {
    /// The quotient as given, or `None` if the denominator is zero or has other variables.
    pub fn new(numerator: Polynomial<F>, denominator: Polynomial<F>) -> Option<Self> {
        let fits = !denominator.is_empty() && numerator.variables() == denominator.variables();
        fits.then_some(Self { numerator, denominator })
    }

    /// The numerator.
    pub fn numerator(&self) -> &Polynomial<F> {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Polynomial<F> {
        &self.denominator
    }

    /// The numerator and the denominator.
    pub fn into_parts(self) -> [Polynomial<F>; 2] {
        [self.numerator, self.denominator]
    }

    /// The value at `point`, or `None` at a pole.
    ///
    /// # Panics
    /// If the point does not have one value for each variable.
    pub fn eval(&self, point: &[F::Elem]) -> Option<F::Elem> {
        self.numerator.field().div(&self.numerator.eval(point), &self.denominator.eval(point))
    }

    /// The same function, with the coefficient of the denominator's first term 1.
    pub fn normalized(self) -> Self {
        match self.denominator.field().inv(&self.denominator.coefficients()[0]) {
            Some(scale) if scale != self.denominator.field().one() => Self {
                numerator: self.numerator.scaled(&scale),
                denominator: self.denominator.scaled(&scale),
            },
            _ => self,
        }
    }
}

impl<F: Field> From<Polynomial<F>> for RationalFunction<F> {
    fn from(numerator: Polynomial<F>) -> Self {
        let field = numerator.field();
        Self {
            denominator: Polynomial::constant(field.clone(), numerator.variables(), field.one()),
            numerator,
        }
    }
}
