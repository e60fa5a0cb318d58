//! Quadratic factors of a large part, whether or not the prime splits them on an axis.
//!
//! One root holds too few bits for a quadratic g in five variables. Its roots on all axes suffice,
//! but which are they? Two relations among few numbers tell, and are quick to look for in every pair:
//!
//! - The roots of g = c·x² + L·x + … add up to −L/c, where L is linear in the other variables.
//! - The monic quadratic with those roots is g/c at the anchor, so its values there on any two axes
//!   have a small ratio.

use ffield::Zp;
use univariate::Poly;

use super::part::{Part, Pool, degrees};
use super::relation::{MOST_MONOMIALS, bits, length, monomials, small_product};

/// A smaller part saves less than the search costs.
const FEWEST_TERMS: f64 = 500.0;
/// A test of a pair takes about as long as interpolating a few terms, so there is one for this many.
const TERMS_PER_TEST: f64 = 8.0;
/// One pair in 2 to this has a small sum by chance, …
const SUM_BITS: f64 = 8.0;
/// … and one in 2 to this a small ratio, which no later test would put right.
const RATIO_BITS: f64 = 20.0;

pub(super) fn search(pool: &mut Pool<'_>, part: &mut Part) {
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
        let at_anchor = quadratic.eval(&pool.anchor[variable]);
        let partner = |other: usize| {
            let value = |candidate: &Poly<Zp>| candidate.eval(&pool.anchor[other]);
            candidates[other]
                .iter()
                .find(|q| is_small(&pool.zp, vec![at_anchor, value(q)], RATIO_BITS))
        };
        // With a partner on an earlier axis, it has had its turn.
        if (0..variable).any(|other| partner(other).is_some()) {
            continue;
        }
        let mut axes = vec![Poly::monomial(pool.zp, 0); candidates.len()];
        let mut limits: Vec<u32> =
            degrees(&part.axes).iter().map(|&degree| degree.min(1)).collect();
        for other in variable..candidates.len() {
            if let Some(piece) = if other == variable { Some(quadratic) } else { partner(other) } {
                axes[other] = piece.clone();
                limits[other] = 2;
            }
        }
        let monomials = monomials(2, &limits, MOST_MONOMIALS);
        if let Some(product) = monomials.and_then(|all| small_product(&axes, pool.anchor, &all)) {
            pool.offer_factors_of(&product, part);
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
    is_small(&pool.zp, numbers.collect(), SUM_BITS)
}

/// Whether the numbers have an integer relation that is shorter than chance makes it, by `margin` bits.
fn is_small(zp: &Zp, numbers: Vec<u64>, margin: f64) -> bool {
    crt::small_relation(zp, &[numbers])
        .is_some_and(|relation| length(&relation) + margin < bits(zp))
}
