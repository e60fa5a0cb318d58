//! Factors and roots over the integers and the rationals.

mod columns;
mod cyclotomic;
mod deflation;
mod hensel;
mod kronecker;
mod lattice;
mod linear;
mod recombination;

pub(crate) use cyclotomic::split_off_cyclotomic;
pub(crate) use deflation::irreducible_factors;
pub use kronecker::{TooLarge, kronecker};
pub(crate) use linear::split_off_roots;
use univariate::{BigRational, Poly, Q};

use crate::Factorization;
use crate::integer::IntPoly;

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
///
/// ```
/// use factor::{Poly, Q, rational};
///
/// let factors = rational::factor(&Poly::from_integers(Q, &[8, 0, 0, 0, 2]));
/// assert_eq!(factors.to_string(), "2*(2-2*x+x^2)*(2+2*x+x^2)");
/// ```
pub fn factor(poly: &Poly<Q>) -> Factorization<Q> {
    split_parts(poly, irreducible_factors)
}

/// The rational roots, ascending, with their multiplicities. The zero polynomial gets none.
pub fn roots(poly: &Poly<Q>) -> Vec<(BigRational, usize)> {
    let mut roots = Vec::new();
    for (part, multiplicity) in IntPoly::split(poly).1.squarefree() {
        roots.extend(split_off_roots(&part).0.into_iter().map(|root| (root, multiplicity)));
    }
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
