//! Partial fractions of a known function, by exact algebra alone. It is sure to finish, and it is
//! what interpolation is tested against.

mod fraction;

use ffield::Q;
use multivariate::{Polynomial, RationalFunction};

pub(crate) use self::fraction::Fraction;
use crate::pool::{Pool, Powers, raise};
use crate::{Apart, OrderError, PartialFractions};

impl PartialFractions {
    /// A function in partial fractions in the first variable of `order`, their coefficients in the
    /// second, and so on. The function need not be in lowest terms.
    ///
    /// ```
    /// use apart::{PartialFractions, Polynomial, Q, RationalFunction};
    ///
    /// let [x, y] = [0, 1].map(|index| Polynomial::variable(Q, 2, index));
    /// let function = RationalFunction::new(x.pow(2), &x.pow(2) - &y.pow(2)).unwrap();
    /// let sum = PartialFractions::of(&function, &[0])?;
    /// assert_eq!(sum.text(["x", "y"]), "1+y/(2*(x-y))-y/(2*(x+y))");
    /// # Ok::<(), apart::OrderError>(())
    /// ```
    pub fn of(function: &RationalFunction<Q>, order: &[usize]) -> Result<Self, OrderError> {
        let variables = function.numerator().variables();
        Apart::In(order.to_vec()).check(variables)?;
        let mut pool = Pool::new(variables);
        let whole = factored(function, &mut pool);
        let mut terms = Vec::new();
        split(whole, &Powers::new(), order, &mut pool, &mut terms);
        Ok(Self::from_fractions(&pool, order.to_vec(), terms))
    }
}

/// A function in lowest terms, with its denominator factored.
pub(crate) fn factored(function: &RationalFunction<Q>, pool: &mut Pool) -> Fraction {
    let (unit, powers) = pool.factorize(function.denominator());
    let mut whole = Fraction::of(function.numerator());
    whole.scale /= unit;
    whole.powers = powers.into_iter().map(|(factor, exponent)| (factor, -exponent)).collect();
    whole.cancelled(pool)
}

/// Adds to `terms` the partial fractions of `coefficient`, each times `basis`.
fn split(
    mut coefficient: Fraction,
    basis: &Powers,
    order: &[usize],
    pool: &mut Pool,
    terms: &mut Vec<Fraction>,
) {
    if coefficient.is_zero() {
        return;
    }
    let Some((&variable, later)) = order.split_first() else {
        for &(factor, exponent) in basis {
            raise(&mut coefficient.powers, factor, exponent);
        }
        return terms.push(coefficient);
    };
    for (numerator, pole) in in_one_variable(coefficient, variable, pool) {
        for (part, power) in numerator.numerator.coefficients_in(variable).into_iter().zip(0..) {
            let mut basis = basis.clone();
            raise(&mut basis, variable, power);
            if let Some((factor, exponent)) = pole {
                raise(&mut basis, factor, -(exponent as i32));
            }
            split(numerator.with_numerator(part).cancelled(pool), &basis, later, pool, terms);
        }
    }
}

/// The polynomial part, and the numerator over each power of each factor.
fn in_one_variable(
    mut whole: Fraction,
    variable: usize,
    pool: &mut Pool,
) -> Vec<(Fraction, Option<(usize, u32)>)> {
    // From here on `whole` is the numerator: a polynomial in the variable, over the others.
    let poles = pool.poles(&whole.powers, variable);
    let above: Powers = whole
        .powers
        .extract_if(.., |&mut (factor, _)| pool.degree_in(factor, variable) > 0)
        .collect();
    whole.numerator = pool.multiply(whole.numerator, &above);
    let factors: Vec<Polynomial<Q>> =
        poles.iter().map(|&(factor, _)| Polynomial::clone(pool.get(factor))).collect();
    let power = |pole: usize, exponent: u32| Fraction::integral(factors[pole].pow(exponent));

    let mut polynomial = whole.clone();
    for (pole, &(_, exponent)) in poles.iter().enumerate() {
        polynomial = polynomial.quotient(&power(pole, exponent), variable, pool);
    }
    let mut parts = vec![(polynomial, None)];

    for (pole, &(factor, highest)) in poles.iter().enumerate() {
        // Near this factor F the function is rest/(others·Fᵉ), and only classes modulo Fᵉ matter.
        let base = power(pole, 1);
        let modulus = power(pole, highest);
        let mut rest = whole.remainder(&modulus, variable, pool);
        let mut others = Fraction::constant(pool.variables(), 1);
        let mut inverse = others.clone();
        for (other, &(_, exponent)) in poles.iter().enumerate().filter(|(other, _)| *other != pole)
        {
            let other = power(other, 1);
            let inverse_of_other = other.inverse_modulo(&base, variable, pool);
            for _ in 0..exponent {
                inverse = inverse.times(&inverse_of_other).remainder(&base, variable, pool);
                if highest > 1 {
                    others = others.times(&other).remainder(&modulus, variable, pool);
                }
            }
        }

        // The highest pole's numerator is rest/others modulo F. Without it, F divides the rest.
        for exponent in (1..=highest).rev() {
            let lowest = rest.remainder(&base, variable, pool);
            let numerator = lowest.times(&inverse).remainder(&base, variable, pool);
            if exponent > 1 {
                let lower = rest.minus(numerator.times(&others), pool);
                rest = lower.quotient(&base, variable, pool);
            }
            parts.push((numerator, Some((factor, exponent))));
        }
    }
    parts
}
