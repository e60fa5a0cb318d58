use univariate::{Poly, Zp};

use super::cofactor;
use crate::Factorization;

/// The squarefree decomposition: for each multiplicity, the product of the factors that have it.
pub fn squarefree(poly: &Poly<Zp>) -> Factorization<Zp> {
    let zp = *poly.field();
    let p = usize::try_from(zp.modulus()).unwrap_or(usize::MAX);
    let (mut rest, mut power, mut parts) = (poly.monic(), 1usize, Vec::new());
    while !rest.is_constant() {
        // The derivative removes one copy of each factor, unless p divides its multiplicity.
        let repeated = rest.gcd(&rest.derivative());
        let mut present = cofactor(&rest, &repeated);
        rest = repeated;
        for multiplicity in 1.. {
            if present.is_constant() {
                break;
            }
            let still_present = present.gcd(&rest);
            let part = cofactor(&present, &still_present);
            parts.extend((!part.is_constant()).then_some((part, multiplicity * power)));
            (rest, present) = (cofactor(&rest, &still_present), still_present);
        }
        // What is left is g(x^p) = g(x)^p.
        rest = Poly::new(zp, rest.coefficients().iter().step_by(p).copied().collect());
        power = power.saturating_mul(p);
    }
    Factorization::sorted(poly.leading(), parts)
}
