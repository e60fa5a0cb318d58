//! Quadratic factors of a large part, whether or not the prime splits them on an axis.
//!
//! One root holds too few bits for a quadratic g in five variables. Its roots on all axes suffice,
//! but which are they? Two relations among few numbers tell, and are quick to look for in every pair:
//!
//! - The roots of g = c·x² + L·x + … add up to −L/c, where L is linear in the other variables.
//! - The monic quadratic with those roots is g/c at the anchor, so its values there on any two axes
//!   have a small ratio.

use ffield::{Q, Zp};
use multivariate::Polynomial;
use univariate::Poly;

use super::image;
use super::part::{Part, Pool, degrees};
use super::relation::{
    MOST_MONOMIALS, bits, is_a_small_fraction, length, monomials, shortest_product, small_product,
};

/// A smaller part saves less than the search costs.
const FEWEST_TERMS: f64 = 500.0;
/// A test of a pair takes about as long as interpolating a few terms, so there is one for this many.
const TERMS_PER_TEST: f64 = 8.0;
/// One pair in 2 to this has a small sum by chance.
const SUM_BITS: f64 = 8.0;
/// The monomials in the variables whose axes are not used share a single congruence. With this many
/// variables they are ten, which leaves five bits for each.
const MOST_WITHOUT_AXIS: usize = 3;

pub(super) fn search(pool: &mut Pool<'_>, part: &mut Part) {
    let zp = pool.zp;
    part.catch_up(pool);
    let terms = part.expected_terms();
    if terms < FEWEST_TERMS || monomials(2, &degrees(&part.axes), MOST_MONOMIALS).is_none() {
        return;
    }
    let most_tests = (terms / TERMS_PER_TEST) as usize;
    let candidates: Vec<Vec<Poly<Zp>>> =
        part.axes.iter().map(|axis| quadratics(axis, most_tests)).collect();
    let all = candidates.iter().enumerate().flat_map(|(v, axis)| axis.iter().map(move |q| (v, q)));
    for (variable, quadratic) in all.take(most_tests) {
        if part.axes[variable].div_exact(quadratic).is_none()
            || !has_a_small_sum(pool, part, quadratic, variable)
        {
            continue;
        }
        let Some(scale) = zp.inv(quadratic.eval(&pool.anchor[variable])) else { continue };
        let partner = |other: usize| {
            let ratio = |candidate: &Poly<Zp>| zp.mul(candidate.eval(&pool.anchor[other]), scale);
            let found = candidates[other].iter().find(|q| is_a_small_fraction(&zp, ratio(q)));
            Some((other, found?))
        };
        // With a partner on an earlier axis, it has had its turn.
        if (0..variable).find_map(partner).is_none() {
            let mut pieces = vec![(variable, quadratic)];
            pieces.extend((variable + 1..candidates.len()).filter_map(partner));
            if let Some(product) = join(pool, part, &pieces) {
                pool.offer_factors_of(&product, part);
            }
        }
    }
}

/// The small quadratic that has the `pieces` on their axes, and is at most linear on the others.
fn join(pool: &Pool<'_>, part: &Part, pieces: &[(usize, &Poly<Zp>)]) -> Option<Polynomial<Q>> {
    let mut limits: Vec<u32> = degrees(&part.axes).iter().map(|&degree| degree.min(1)).collect();
    let occurring = limits.iter().filter(|&&limit| limit > 0).count();
    for &(variable, _) in pieces {
        limits[variable] = 2;
    }
    let monomials = monomials(2, &limits, MOST_MONOMIALS)?;

    // Each axis makes the lattice dearer. Those that it can do without confirm its result instead.
    let needed = occurring.saturating_sub(MOST_WITHOUT_AXIS).clamp(1, pieces.len());
    let (used, spare) = pieces.split_at(needed);
    let mut axes = vec![Poly::monomial(pool.zp, 0); limits.len()];
    for &(variable, piece) in used {
        axes[variable] = piece.clone();
    }
    match spare.first() {
        None => small_product(&axes, pool.anchor, &monomials),
        Some(&(variable, piece)) => {
            let product = shortest_product(&axes, pool.anchor, &monomials)?;
            (image(pool.zp, &product).along(variable, pool.anchor).monic() == *piece)
                .then_some(product)
        }
    }
}

/// Up to `most` monic quadratic divisors of an axis: its pieces of degree 2, and the products of two
/// linear ones of the same multiplicity.
fn quadratics(axis: &Poly<Zp>, most: usize) -> Vec<Poly<Zp>> {
    if axis.degree() < Some(2) {
        return Vec::new();
    }
    let pieces = factor::modular::small_factors(axis, 2);
    let of_degree = |degree| pieces.iter().filter(move |(piece, _)| piece.degree() == Some(degree));
    let pairs = of_degree(1).enumerate().flat_map(|(index, (first, multiplicity))| {
        let partners = of_degree(1).take(index).filter(move |(_, other)| other == multiplicity);
        partners.map(move |(second, _)| first * second)
    });
    of_degree(2).map(|(piece, _)| piece.clone()).chain(pairs).take(most).collect()
}

/// Whether the sum of the roots is a small linear function of the part's other variables.
fn has_a_small_sum(pool: &Pool<'_>, part: &Part, quadratic: &Poly<Zp>, variable: usize) -> bool {
    let others = (0..part.axes.len()).filter(|&v| v != variable && !part.axes[v].is_constant());
    let numbers = [quadratic.coefficient(1), 1].into_iter().chain(others.map(|v| pool.anchor[v]));
    let relation = crt::small_relation(&pool.zp, &[numbers.collect()]);
    relation.is_some_and(|relation| length(&relation) + SUM_BITS < bits(&pool.zp))
}
