use std::fmt;

use univariate::{Field, Poly};

/// A polynomial as a constant times powers of pairwise coprime polynomials.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Factorization<F: Field> {
    /// The constant. It is zero for the zero polynomial.
    pub unit: F::Elem,
    /// The factors and their multiplicities, by degree and then by coefficients from the highest.
    /// They are monic over Zp, and primitive with a positive leading coefficient over Q.
    pub factors: Vec<(Poly<F>, usize)>,
}

impl<F: Field<Elem: Ord>> Factorization<F> {
    pub(crate) fn sorted(unit: F::Elem, mut factors: Vec<(Poly<F>, usize)>) -> Self {
        factors.sort_by(|(a, _), (b, _)| {
            let by_coefficients =
                || a.coefficients().iter().rev().cmp(b.coefficients().iter().rev());
            a.degree().cmp(&b.degree()).then_with(by_coefficients)
        });
        Self { unit, factors }
    }
}

/// One product in `x`, such as `3*(-3+x)*(3+x)^2`.
impl<F: Field<Elem: fmt::Display>> fmt::Display for Factorization<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_product(f, &self.unit, &self.factors)
    }
}

pub(crate) fn write_product(
    f: &mut fmt::Formatter<'_>,
    unit: &impl fmt::Display,
    factors: &[(impl fmt::Display, usize)],
) -> fmt::Result {
    match unit.to_string().as_str() {
        unit if factors.is_empty() => f.write_str(unit)?,
        "1" => {}
        "-1" => f.write_str("-")?,
        unit => write!(f, "{unit}*")?,
    }
    for (index, (factor, multiplicity)) in factors.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { "*" })?;
        match factor.to_string() {
            variable if variable.chars().all(char::is_alphanumeric) => f.write_str(&variable)?,
            sum => write!(f, "({sum})")?,
        }
        if *multiplicity > 1 {
            write!(f, "^{multiplicity}")?;
        }
    }
    Ok(())
}
