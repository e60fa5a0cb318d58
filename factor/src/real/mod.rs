//! Real roots of polynomials over Q, in exact arithmetic.

mod classical;
mod enumeration;
mod isolation;
mod number;

pub use classical::{Surd, bisect, newton_raphson, quadratic_roots};
pub use enumeration::algebraic_numbers;
pub use number::Algebraic;
use univariate::{Poly, Q};

use crate::integer::IntPoly;

/// All real roots, ascending, with their multiplicities. The zero polynomial gets none.
pub fn roots(poly: &Poly<Q>) -> Vec<(Algebraic, usize)> {
    let mut roots = Vec::new();
    for (factor, multiplicity) in crate::rational::factor(poly).factors {
        let isolated = isolation::isolate(&IntPoly::split(&factor).1);
        roots.extend(isolated.into_iter().map(|root| (root, multiplicity)));
    }
    // Distinct numbers part once their intervals are narrow enough.
    loop {
        roots.sort_by_cached_key(|(root, _)| root.interval());
        let touch = |i: &usize| roots[i - 1].0.interval().1 >= roots[*i].0.interval().0;
        let touching: Vec<usize> = (1..roots.len()).filter(touch).collect();
        if touching.is_empty() {
            return roots;
        }
        touching.iter().flat_map(|&i| [i - 1, i]).for_each(|i| roots[i].0.narrow());
    }
}
