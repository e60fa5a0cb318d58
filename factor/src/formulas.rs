//! Closed formulas that hold over any field.

use univariate::{Field, Poly};

/// The root −b/a of a·x + b, or `None` if the degree is not 1.
pub fn linear_root<F: Field>(poly: &Poly<F>) -> Option<F::Elem> {
    let [b, a] = poly.coefficients() else { return None };
    poly.field().div(&poly.field().neg(b), a)
}

/// The discriminant, b² − 4ac for a quadratic. It is zero exactly if there is a repeated factor.
/// `None` for a constant.
pub fn discriminant<F: Field>(poly: &Poly<F>) -> Option<F::Elem> {
    let f = poly.field();
    let degree = poly.degree().filter(|&degree| degree > 0)?;
    let mut a = poly.clone();
    let mut b = poly.derivative();
    let Some(mut low) = b.degree() else { return Some(f.zero()) };
    // The resultant of the polynomial and its derivative, taken as of degree n − 1.
    let mut resultant = f.pow(&poly.leading(), (degree - 1 - low) as u64);
    let mut high = degree;
    let mut swaps = degree * (degree - 1) / 2;
    while low > 0 {
        let (_, rest) = a.div_rem(&b)?;
        let Some(next) = rest.degree() else { return Some(f.zero()) };
        resultant = f.mul(&resultant, &f.pow(&b.leading(), (high - next) as u64));
        swaps += high * low;
        (a, b, high, low) = (b, rest, low, next);
    }
    resultant = f.mul(&resultant, &f.pow(&b.leading(), high as u64));
    f.div(&if swaps % 2 == 1 { f.neg(&resultant) } else { resultant }, &poly.leading())
}
