use univariate::{Field, Poly, Zp};

use super::cofactor;
use crate::Factorization;

/// The squarefree decomposition: for each multiplicity, the product of the factors that have it.
pub fn squarefree(poly: &Poly<Zp>) -> Factorization<Zp> {
    let zp = *poly.field();
    let p = usize::try_from(zp.modulus()).unwrap_or(usize::MAX);
    let mut rest = poly.monic();
    let mut power = 1usize;
    let mut parts = Vec::new();
    while !rest.is_constant() {
        let (found, left) = separable_parts(rest);
        parts.extend(found.into_iter().map(|(part, multiplicity)| (part, multiplicity * power)));
        // What is left is g(x^p) = g(x)^p.
        rest = Poly::new(zp, left.coefficients().iter().step_by(p).copied().collect());
        power = power.saturating_mul(p);
    }
    Factorization::sorted(poly.leading(), parts)
}

/// The parts of a monic polynomial whose multiplicity the characteristic does not divide, and the rest.
pub(crate) fn separable_parts<F: Field>(poly: Poly<F>) -> (Vec<(Poly<F>, usize)>, Poly<F>) {
    // The derivative removes one copy of each factor, unless p divides its multiplicity.
    let mut rest = poly.gcd(&poly.derivative());
    let mut present = cofactor(&poly, &rest);
    if poly.degree().is_some_and(|degree| (degree as u64) < poly.field().characteristic()) {
        return (by_yun(present, cofactor(&poly.derivative(), &rest)), poly.pow(0));
    }
    let mut parts = Vec::new();
    for multiplicity in 1.. {
        if present.is_constant() {
            break;
        }
        let still_present = present.gcd(&rest);
        let part = cofactor(&present, &still_present);
        parts.extend((!part.is_constant()).then_some((part, multiplicity)));
        rest = cofactor(&rest, &still_present);
        present = still_present;
    }
    (parts, rest)
}

/// Yun's method, from f′/f = `slope`/`present` in lowest terms. The residue at a root is its
/// multiplicity, so no step sees the whole of f. It needs all multiplicities below the characteristic.
fn by_yun<F: Field>(mut present: Poly<F>, mut slope: Poly<F>) -> Vec<(Poly<F>, usize)> {
    let mut parts = Vec::new();
    for multiplicity in 1.. {
        if present.is_constant() {
            break;
        }
        let lowered = &slope - &present.derivative();
        let part = present.gcd(&lowered);
        present = cofactor(&present, &part);
        slope = cofactor(&lowered, &part);
        parts.extend((!part.is_constant()).then_some((part, multiplicity)));
    }
    parts
}
