//! Pieces of formulas as text.

use ffield::{BigInt, BigRational, Q};
use multivariate::Notation;
use num_integer::Integer;
use num_traits::{One, Signed};
use univariate::Poly;

/// The text of a polynomial over one denominator, and whether it is a sum at its outermost level.
fn spelled(poly: &Poly<Q>, name: &str) -> (String, bool) {
    let below = poly.coefficients().iter().fold(BigInt::one(), |below, c| below.lcm(c.denom()));
    let above = (&poly.scaled(&below.clone().into())).into();
    let text = Notation::with_names([name]).polynomial(&above);
    match (below.is_one(), above.len() > 1) {
        (true, is_sum) => (text, is_sum),
        (false, true) => (format!("({text})/{below}"), false),
        (false, false) => (format!("{text}/{below}"), false),
    }
}

/// A polynomial in `name`, such as `(n+n^2)/2`.
pub(crate) fn polynomial(poly: &Poly<Q>, name: &str) -> String {
    spelled(poly, name).0
}

/// The same, in parentheses unless it is the bare name.
pub(crate) fn operand(poly: &Poly<Q>, name: &str) -> String {
    let text = polynomial(poly, name);
    if text == name { text } else { format!("({text})") }
}

/// A polynomial times `factor`.
pub(crate) fn times(poly: &Poly<Q>, name: &str, factor: &str) -> String {
    match spelled(poly, name) {
        (text, true) => format!("({text})*{factor}"),
        (text, _) if text == "1" => factor.into(),
        (text, _) if text == "-1" => format!("-{factor}"),
        (text, _) => format!("{text}*{factor}"),
    }
}

/// A number to the power of an operand.
pub(crate) fn power(base: &BigRational, exponent: &str) -> String {
    match base.is_integer() && base.is_positive() {
        true => format!("{base}^{exponent}"),
        false => format!("({base})^{exponent}"),
    }
}

/// The terms with their signs between them, or 0.
pub(crate) fn sum(terms: impl Iterator<Item = String>) -> String {
    let join = |sum: String, term: String| match term.strip_prefix('-') {
        Some(rest) => sum + " - " + rest,
        None => sum + " + " + &term,
    };
    terms.reduce(join).unwrap_or_else(|| "0".into())
}
