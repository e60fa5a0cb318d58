//! The factored form, which does not depend on the factors that a run happened to find.

use factor::several::{self, Coefficients};
use ffield::{BigRational, Q, Zp};
use multivariate::{Polynomial, RationalFunction};
use num_traits::Signed;

use crate::Factored;

/// The full factorisation of `rest` times the `found` factors, which is in lowest terms. `None` if it
/// has nothing to show beyond the expanded form.
///
/// `normal` splits a factor into a number and the multiple that results have: that of a denominator.
pub(crate) fn complete<F: Coefficients>(
    rest: &RationalFunction<F>,
    found: &[(&Polynomial<F>, i32)],
    normal: impl Fn(Polynomial<F>) -> (F::Elem, Polynomial<F>),
) -> Option<Factored<F>> {
    let field = rest.numerator().field();
    let mut units = [field.one(), field.one()];
    let mut factors: Vec<(Polynomial<F>, i32)> = Vec::new();
    let sides = [(rest.numerator(), 1), (rest.denominator(), -1)];
    for &(polynomial, exponent) in found.iter().chain(&sides) {
        let unit = &mut units[usize::from(exponent < 0)];
        let times = u64::from(exponent.unsigned_abs());
        let irreducible = several::factor(polynomial);
        *unit = field.mul(unit, &field.pow(&irreducible.unit, times));
        for (factor, multiplicity) in irreducible.factors {
            let (number, factor) = normal(factor);
            *unit = field.mul(unit, &field.pow(&number, times * multiplicity as u64));
            match factors.iter_mut().find(|known| known.0 == factor) {
                Some(known) => known.1 += exponent * multiplicity as i32,
                None => factors.push((factor, exponent * multiplicity as i32)),
            }
        }
    }
    // Variables stand first, as they do in a monomial.
    let is_sum = |factor: &Polynomial<F>| factor.len() > 1;
    factors
        .sort_by(|a, b| is_sum(&a.0).cmp(&is_sum(&b.0)).then_with(|| several::order(&a.0, &b.0)));

    // The numerator's longest factor takes the number, unless it is linear or repeated.
    let variables = rest.numerator().variables();
    let [above, below] = units;
    let is_plain = |&place: &usize| factors[place].1 == 1 && factors[place].0.degree() > 1;
    let longest = (0..factors.len()).filter(is_plain).max_by_key(|&place| factors[place].0.len());
    let numerator = match longest {
        Some(place) => factors.remove(place).0.scaled(&above),
        None => Polynomial::constant(field.clone(), variables, above),
    };
    let rest =
        RationalFunction::new(numerator, Polynomial::constant(field.clone(), variables, below))?;
    let is_one_factor = rest.numerator().is_constant() && matches!(factors[..], [(_, 1)]);
    (!factors.is_empty() && !is_one_factor).then_some(Factored { factors, rest })
}

/// An integer polynomial as a sign times the multiple whose first coefficient is positive.
pub(crate) fn with_positive_start(factor: Polynomial<Q>) -> (BigRational, Polynomial<Q>) {
    let sign = factor.coefficients()[0].signum();
    let is_negative = sign.is_negative();
    (sign, if is_negative { -&factor } else { factor })
}

/// The factored form of a function modulo a prime. Each factor's first coefficient is 1.
pub(crate) fn modular(function: &RationalFunction<Zp>) -> Option<Factored<Zp>> {
    complete(function, &[], |factor| {
        let first = factor.coefficients()[0];
        (first, factor.scaled(&factor.field().inv(first).unwrap_or(1)))
    })
}
