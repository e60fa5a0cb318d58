//! Factors and roots over the integers and the rationals.

mod hensel;
mod kronecker;
mod recombination;

pub use kronecker::{TooLarge, kronecker};
use univariate::{BigRational, Poly, Q};

use crate::integer::IntPoly;
use crate::{Factorization, linear_root};

/// The constant that leaves a primitive integer polynomial with a positive leading coefficient.
pub fn content(poly: &Poly<Q>) -> BigRational {
    IntPoly::split(poly).0
}

/// The polynomial over its [`content`].
pub fn primitive_part(poly: &Poly<Q>) -> Poly<Q> {
    IntPoly::split(poly).1.over(Q)
}

/// The primitive greatest common divisor. It is computed modulo primes, which is far faster than
/// [`Poly::gcd`] over Q at high degrees.
pub fn gcd(a: &Poly<Q>, b: &Poly<Q>) -> Poly<Q> {
    IntPoly::split(a).1.gcd(&IntPoly::split(b).1).over(Q)
}

/// The squarefree decomposition: for each multiplicity, the product of the factors that have it.
pub fn squarefree(poly: &Poly<Q>) -> Factorization<Q> {
    split_parts(poly, |part| vec![part])
}

/// The irreducible factors, by Hensel lifting and van Hoeij's recombination.
pub fn factor(poly: &Poly<Q>) -> Factorization<Q> {
    split_parts(poly, recombination::irreducible_factors)
}

/// The rational roots, ascending, with their multiplicities. The zero polynomial gets none.
pub fn roots(poly: &Poly<Q>) -> Vec<(BigRational, usize)> {
    let factors = factor(poly).factors;
    let mut roots: Vec<_> =
        factors.iter().filter_map(|(f, count)| Some((linear_root(f)?, *count))).collect();
    roots.sort();
    roots
}

fn split_parts(poly: &Poly<Q>, mut split: impl FnMut(IntPoly) -> Vec<IntPoly>) -> Factorization<Q> {
    let (content, primitive) = IntPoly::split(poly);
    let mut factors = Vec::new();
    for (part, multiplicity) in primitive.squarefree() {
        factors.extend(split(part).iter().map(|factor| (factor.over(Q), multiplicity)));
    }
    Factorization::sorted(content, factors)
}
