//! The expanded and the factored form, from partial fractions. It takes no probe.

use apart::{PartialFractions, Rows};
use ffield::{BigInt, BigRational, Q};
use multivariate::{Polynomial, RationalFunction};
use num_traits::{One, Signed};

use super::factored::with_positive_start;
use crate::run::{assemble, reconstruct_within};
use crate::{Method, Options, Output};

/// Fewer terms than this are added up sooner than a run is set up, however they swell.
const FEWEST_FOR_ROWS: usize = 24;
/// A round of the rows costs about as much as this many of their points.
const POINTS_A_ROUND: usize = 64;

/// An output in the forms that `options` ask for. `denominator` is that of the function in lowest terms.
pub(super) fn output(
    index: usize,
    sum: PartialFractions,
    denominator: &[(&Polynomial<Q>, u32)],
    options: &Options,
) -> Option<Output> {
    let mut output = Output { index, function: None, factored: None, apart: None };
    if options.apart.is_none() || options.expanded || options.factored {
        let [mut above, below] = numerator(&sum, denominator, options)?.into_parts();
        let mut factors = Vec::new();
        let mut is_negated = false;
        for &(factor, exponent) in denominator {
            let (sign, factor) = with_positive_start(factor.clone());
            is_negated ^= sign.is_negative() && exponent % 2 == 1;
            factors.push((factor, -(exponent as i32)));
        }
        if is_negated {
            above = -&above;
        }
        let factors = factors.iter().map(|(factor, exponent)| (factor, *exponent));
        output = assemble(index, RationalFunction::new(above, below)?, factors, options)?;
    }
    if options.apart.is_some() {
        output.apart = Some(sum);
        output.function = output.function.filter(|_| options.expanded);
    }
    Some(output)
}

/// The function times its denominator's factors, as a polynomial over a positive integer.
fn numerator(
    sum: &PartialFractions,
    denominator: &[(&Polynomial<Q>, u32)],
    options: &Options,
) -> Option<RationalFunction<Q>> {
    let terms: usize = sum.terms().iter().map(|term| term.numerator().len()).sum();
    if terms < FEWEST_FOR_ROWS || !sum.has_foreign_factors(denominator) {
        return sum.times(denominator);
    }
    let inner = Options {
        method: Method::Zippel,
        seed: Some(0),
        batch: POINTS_A_ROUND,
        cancel: options.cancel.clone(),
        max_probes: u64::MAX,
        ..Options::default()
    };
    let rows = reconstruct_within(&Rows::new(sum, denominator)?, &inner).ok()?;
    join(rows, sum.variables(), *sum.order().first()?)
}

/// The polynomial with these coefficients of the powers of `variable`, over their common denominator.
fn join(
    rows: Vec<RationalFunction<Q>>,
    variables: usize,
    variable: usize,
) -> Option<RationalFunction<Q>> {
    let divisor = |row: &RationalFunction<Q>| {
        row.denominator().is_constant().then(|| row.denominator().coefficients()[0].to_integer())
    };
    let divisors: Vec<BigInt> = rows.iter().map(divisor).collect::<Option<_>>()?;
    let common = divisors.iter().fold(BigInt::one(), |lcm, own| own / crt::gcd(&lcm, own) * lcm);
    let mut exponents: Vec<u32> = Vec::new();
    let mut coefficients: Vec<BigRational> = Vec::new();
    for ((row, divisor), power) in rows.into_iter().zip(divisors).zip(0..) {
        let multiplier = &common / divisor;
        for (monomial, coefficient) in row.numerator().terms() {
            let first = exponents.len();
            exponents.extend_from_slice(monomial);
            exponents[first + variable] = power;
            coefficients.push((coefficient.numer() * &multiplier).into());
        }
    }
    let numerator = Polynomial::new(Q, variables, exponents.chunks(variables).zip(coefficients));
    RationalFunction::new(numerator, Polynomial::constant(Q, variables, common.into()))
}
