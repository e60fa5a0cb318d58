//! Real roots of polynomials over Q. Every interval and digit is certain.

mod bernstein;
mod classical;
mod enumeration;
mod float;
mod isolation;
mod number;

use std::collections::BTreeMap;

pub use classical::{Surd, bisect, newton_raphson, quadratic_roots};
pub use enumeration::algebraic_numbers;
use float::Evaluator;
use num_traits::Signed;
pub use number::Algebraic;
use number::Equation;
use univariate::{BigRational, Poly, Q};

use crate::integer::IntPoly;
use crate::rational::split_off_roots;

/// All real roots, ascending, with their multiplicities. The zero polynomial gets none.
///
/// ```
/// use factor::{Poly, Q, real};
///
/// let roots = real::roots(&Poly::from_integers(Q, &[2, -2, -1, 1]));
/// let digits: Vec<String> = roots.iter().map(|(root, _)| root.decimal(3)).collect();
/// assert_eq!(digits, ["-1.414", "1.000", "1.414"]);
/// assert_eq!(roots[0].0.minimal_polynomial().to_string(), "-2+x^2");
/// ```
pub fn roots(poly: &Poly<Q>) -> Vec<(Algebraic, usize)> {
    roots_of_product([(poly, 1)])
}

/// The same for a product of powers, which is not expanded. Factors that are zero are left out.
pub fn roots_of_product<'a>(
    powers: impl IntoIterator<Item = (&'a Poly<Q>, usize)>,
) -> Vec<(Algebraic, usize)> {
    let mut rational = BTreeMap::<BigRational, usize>::new();
    let mut parts = Vec::new();
    for (poly, exponent) in powers.into_iter().filter(|power| power.1 > 0) {
        for (part, count) in IntPoly::split(poly).1.squarefree() {
            let multiplicity = count * exponent;
            // Dividing by x − 1 can turn two terms into thousands, so the bounds are taken before.
            let mut most_roots = isolation::descartes_bounds(&part);
            let (exact, poly) = split_off_roots(&part);
            for root in exact {
                most_roots[0] -= usize::from(root.is_negative());
                most_roots[1] -= usize::from(root.is_positive());
                *rational.entry(root).or_default() += multiplicity;
            }
            add_coprime(&mut parts, Part { poly, multiplicity, most_roots });
        }
    }
    let exact = |(value, multiplicity)| (Algebraic::exact(value), multiplicity);
    let mut roots: Vec<(Algebraic, usize)> = rational.into_iter().map(exact).collect();
    for Part { poly, multiplicity, most_roots } in parts {
        let equation = Equation::new(Evaluator::new(poly));
        let intervals = isolation::isolate(&equation.function, most_roots).into_iter();
        roots.extend(intervals.map(|ends| (Algebraic::root_of(&equation, ends), multiplicity)));
    }
    // Distinct numbers part once their intervals are narrow enough.
    loop {
        roots.sort_by_cached_key(|(root, _)| root.interval());
        let touch = |i: &usize| roots[i - 1].0.interval().1 >= roots[*i].0.interval().0;
        let mut touching: Vec<usize> =
            (1..roots.len()).filter(touch).flat_map(|i| [i - 1, i]).collect();
        if touching.is_empty() {
            return roots;
        }
        touching.dedup();
        touching.into_iter().for_each(|i| roots[i].0.narrow());
    }
}

/// A squarefree factor with no rational root.
struct Part {
    poly: IntPoly,
    multiplicity: usize,
    /// Bounds on the numbers of its negative and of its positive roots.
    most_roots: [usize; 2],
}

/// Adds a part, and splits off what it shares with the others, so that all stay coprime.
fn add_coprime(parts: &mut Vec<Part>, mut new: Part) {
    for index in 0..parts.len() {
        let old = &mut parts[index];
        let poly = old.poly.gcd(&new.poly);
        if poly.degree() > 0 {
            for part in [&mut *old, &mut new] {
                part.poly = part.poly.div_exact(&poly).expect("a gcd divides");
            }
            let multiplicity = old.multiplicity + new.multiplicity;
            parts.push(Part { poly, multiplicity, most_roots: new.most_roots });
        }
    }
    parts.push(new);
    parts.retain(|part| part.poly.degree() > 0);
}
