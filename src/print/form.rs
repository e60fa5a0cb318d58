//! What FORM needs to load a result. It keeps a denominator, or both arguments of `rat`, inside one
//! term, so no way of writing a large one avoids its limit on a term's size.

use ffield::Q;
use multivariate::Polynomial;

use super::Format;
use crate::results::{Part, Value};

/// FORM 4's default `MaxTermSize`, in words of 32 bits.
const DEFAULT_TERM_SIZE: usize = 40_000;
/// FORM 4's default `SubTermsInSmall`: the terms that it sorts at once in a function's argument.
const DEFAULT_SORTED_TERMS: usize = 10_000;
/// The fewest words of a term.
const SHORTEST_TERM: usize = 4;

/// An upper bound on the words of the largest term that FORM makes of a value.
pub(super) fn term_size(value: &Value, format: Format) -> usize {
    let size = |part: &Part| {
        let below = expanded_size(part, part.denominator(), -1);
        match format {
            Format::FormTable => below.saturating_add(expanded_size(part, part.numerator(), 1)),
            _ => below.max(2 * words(part.numerator())),
        }
    };
    value.parts.iter().map(size).max().unwrap_or(0)
}

/// The advice for a result whose largest term has this size, if FORM needs any.
pub(super) fn advice(size: usize) -> Option<String> {
    (size > DEFAULT_TERM_SIZE).then(|| {
        let setting = size.saturating_mul(2).next_multiple_of(10_000);
        let sorted = (setting / SHORTEST_TERM).max(DEFAULT_SORTED_TERMS);
        format!(
            "FORM's default settings may be too small for this result: start the program with the lines `#: MaxTermSize {setting}` and `#: SubTermsInSmall {sorted}`, or shorten the result with --apart"
        )
    })
}

/// The words of the longest coefficient.
fn words(polynomial: &Polynomial<Q>) -> usize {
    let bits = polynomial.coefficients().iter().map(|c| c.numer().bits().max(c.denom().bits()));
    bits.max().unwrap_or(0).div_ceil(32) as usize
}

/// The words of `rest` times the factors whose exponents have this sign, once FORM has expanded them.
fn expanded_size(part: &Part, rest: &Polynomial<Q>, sign: i32) -> usize {
    let variables = rest.variables();
    let mut terms = rest.len() as f64;
    let mut degree = rest.degree() as f64;
    let mut degrees: Vec<f64> = (0..variables).map(|v| rest.degree_in(v).into()).collect();
    let mut number = words(rest) as f64;
    for (factor, exponent) in part.factors.iter().filter(|factor| factor.1.signum() == sign) {
        let exponent = f64::from(exponent.unsigned_abs());
        terms *= monomials(factor.len().saturating_sub(1), exponent);
        degree += exponent * factor.degree() as f64;
        for (variable, degree) in degrees.iter_mut().enumerate() {
            *degree += exponent * f64::from(factor.degree_in(variable));
        }
        let norm: f64 =
            factor.coefficients().iter().map(|c| (c.numer().bits() as f64).exp2()).sum();
        number += exponent * norm.log2().min(32.0 * words(factor) as f64 + 32.0) / 32.0;
    }
    let occurring = degrees.iter().filter(|&&degree| degree > 0.0).count();
    let in_box: f64 = degrees.iter().map(|degree| degree + 1.0).product();
    let terms = terms.min(in_box).min(monomials(occurring, degree));
    // A term is its length, a header and two words for each symbol, and a fraction with its length.
    let each = 4.0 + 2.0 * degree.min(occurring as f64) + 2.0 * number.ceil();
    (terms * each) as usize
}

/// The number of monomials of at most this degree.
fn monomials(variables: usize, degree: f64) -> f64 {
    (1..=variables).map(|k| (degree + k as f64) / k as f64).product()
}
