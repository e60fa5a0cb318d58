//! Factors and roots over a prime field. Random choices come from a fixed seed, and the results do
//! not depend on them.

mod degrees;
mod roots;
mod squarefree;

pub use degrees::{distinct_degree, equal_degree, is_irreducible};
pub use roots::roots;
pub use squarefree::squarefree;
use univariate::{Poly, Zp};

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
        for (product, degree) in degrees::distinct_degree_up_to(&part, max_degree) {
            factors.extend(equal_degree(&product, degree).into_iter().map(|f| (f, multiplicity)));
        }
    }
    factors
}

/// `poly` over a divisor that it is known to have.
fn cofactor(poly: &Poly<Zp>, divisor: &Poly<Zp>) -> Poly<Zp> {
    poly.div_rem(divisor).map_or_else(|| poly.clone(), |(quotient, _)| quotient)
}
