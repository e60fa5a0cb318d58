//! A rational function as it is printed: a sum of parts, each a quotient times powers of factors.

use engine::{Output, PartialFractions, Term};
use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Polynomial, RationalFunction};

use crate::Normalization;

/// The number of terms above and below the line.
pub(super) fn size<F: Field>(function: &RationalFunction<F>) -> usize {
    function.numerator().len() + function.denominator().len()
}

/// A field whose polynomials can be results. Residues are kept as integers.
pub(crate) trait Coefficients: Field {
    fn over_q(polynomial: Polynomial<Self>) -> Polynomial<Q>;
}

impl Coefficients for Q {
    fn over_q(polynomial: Polynomial<Q>) -> Polynomial<Q> {
        polynomial
    }
}

impl Coefficients for Zp {
    fn over_q(polynomial: Polynomial<Zp>) -> Polynomial<Q> {
        let integer =
            |(exponents, &residue)| (exponents, BigRational::from_integer(u64::into(residue)));
        Polynomial::new::<&[u32]>(Q, polynomial.variables(), polynomial.terms().map(integer))
    }
}

/// A quotient times powers of factors. An expanded function is one part with no factors, and partial
/// fractions are a sum of parts.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    pub(crate) quotient: RationalFunction<Q>,
    pub(crate) factors: Vec<(Polynomial<Q>, i32)>,
}

impl Part {
    pub(crate) fn new<F: Coefficients>(
        quotient: RationalFunction<F>,
        factors: Vec<(Polynomial<F>, i32)>,
    ) -> Self {
        let [numerator, denominator] = quotient.into_parts().map(F::over_q);
        let quotient = RationalFunction::new(numerator, denominator)
            .expect("a denominator that is not zero stays so over Q");
        let factors = factors.into_iter().map(|(factor, power)| (F::over_q(factor), power));
        Self { quotient, factors: factors.collect() }
    }

    /// The numerator, less the factors.
    pub fn numerator(&self) -> &Polynomial<Q> {
        self.quotient.numerator()
    }

    /// The denominator, less the factors.
    pub fn denominator(&self) -> &Polynomial<Q> {
        self.quotient.denominator()
    }

    /// The factors with their exponents, which are negative below the line.
    pub fn factors(&self) -> &[(Polynomial<Q>, i32)] {
        &self.factors
    }

    /// The value at a point, or `None` at a pole.
    pub(crate) fn eval(&self, point: &[BigRational]) -> Option<BigRational> {
        let mut value = self.quotient.eval(point)?;
        for (factor, exponent) in &self.factors {
            let power = Q.pow(&factor.eval(point), exponent.unsigned_abs().into());
            value = if *exponent < 0 { Q.div(&value, &power)? } else { value * power };
        }
        Some(value)
    }
}

/// A sum of one or more parts.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Value {
    pub(crate) parts: Vec<Part>,
}

impl Value {
    /// Its coefficient stays a fraction, so that it prints as `1/3`.
    pub(crate) fn constant(variables: usize, value: BigRational) -> Self {
        RationalFunction::from(Polynomial::constant(Q, variables, value)).into()
    }

    /// The most structured form of an output, and the number of terms that statistics count for it:
    /// those of its expanded form, if that was made.
    pub(crate) fn of_output(output: Output) -> (Self, usize) {
        let expanded_size = output.function.as_ref().map(size);
        let value: Self = match (output.apart, output.factored, output.function) {
            (Some(sum), ..) => Self::from(&sum),
            (None, Some(factored), _) => Part::new(factored.rest, factored.factors).into(),
            (None, None, Some(function)) => function.into(),
            (None, None, None) => unreachable!("an output has at least one form"),
        };
        let own_size = value.parts.iter().map(|part| size(&part.quotient)).sum();
        (value, expanded_size.unwrap_or(own_size))
    }

    /// The terms of all polynomials in it.
    pub(crate) fn terms(&self) -> usize {
        let factors =
            self.parts.iter().flat_map(|part| &part.factors).map(|(factor, _)| factor.len());
        self.parts.iter().map(|part| size(&part.quotient)).chain(factors).sum()
    }

    /// Values are found with coprime integer coefficients.
    pub(crate) fn scaled(self, normalization: Normalization) -> Self {
        let lowest = |part: Part| Part { quotient: part.quotient.normalized(), ..part };
        match normalization {
            Normalization::Integer => self,
            Normalization::Lowest => Self { parts: self.parts.into_iter().map(lowest).collect() },
        }
    }
}

impl From<&PartialFractions> for Value {
    fn from(sum: &PartialFractions) -> Self {
        let part = |term: &Term| {
            let divisor = Polynomial::constant(Q, sum.variables(), term.divisor().clone().into());
            let quotient = RationalFunction::new(term.numerator().clone(), divisor);
            let factors = term.factors().map(|(factor, power)| (factor.clone(), -(power as i32)));
            Part { quotient: quotient.expect("a divisor is positive"), factors: factors.collect() }
        };
        match sum.terms() {
            [] => Self::constant(sum.variables(), Q.zero()),
            terms => Self { parts: terms.iter().map(part).collect() },
        }
    }
}

impl From<Part> for Value {
    fn from(part: Part) -> Self {
        Self { parts: vec![part] }
    }
}

impl<F: Coefficients> From<RationalFunction<F>> for Value {
    fn from(function: RationalFunction<F>) -> Self {
        Part::new(function, Vec::new()).into()
    }
}
