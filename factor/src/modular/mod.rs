//! Factors and roots over a prime field. Random choices come from a fixed seed, and the results do
//! not depend on them.

mod degrees;
mod roots;
mod squarefree;

pub use degrees::{distinct_degree, equal_degree, is_irreducible};
pub use roots::roots;
pub(crate) use squarefree::separable_parts;
pub use squarefree::squarefree;
use univariate::{Field, Poly, Zp};

use crate::Factorization;

/// The irreducible factors.
pub fn factor(poly: &Poly<Zp>) -> Factorization<Zp> {
    Factorization::sorted(poly.leading(), small_factors(poly, usize::MAX))
}

/// The monic irreducible factors of degree at most `max_degree`, with their multiplicities. A low
/// limit saves most of the work.
pub fn small_factors(poly: &Poly<Zp>, max_degree: usize) -> Vec<(Poly<Zp>, usize)> {
    let mut factors = Vec::new();
    for (part, multiplicity) in squarefree(poly).factors {
        factors.extend(split_squarefree(&part, max_degree).into_iter().map(|f| (f, multiplicity)));
    }
    factors
}

/// The monic irreducible factors of a squarefree polynomial that have at most `max_degree`.
pub(crate) fn split_squarefree(poly: &Poly<Zp>, max_degree: usize) -> Vec<Poly<Zp>> {
    let parts = degrees::distinct_degree_up_to(poly, max_degree);
    let split = |(product, degree): (Poly<Zp>, usize)| {
        let zp = *product.field();
        if degree > 1 {
            return equal_degree(&product, degree);
        }
        roots::all_roots(product).iter().map(|&root| Poly::from_roots(zp, &[root])).collect()
    };
    parts.into_iter().flat_map(split).collect()
}

/// `poly` over a divisor that it is known to have.
pub(crate) fn cofactor<F: Field>(poly: &Poly<F>, divisor: &Poly<F>) -> Poly<F> {
    poly.div_rem(divisor).map_or_else(|| poly.clone(), |(quotient, _)| quotient)
}
