//! From what a factor is modulo p to its integer coefficients.
//!
//! If a polynomial with small coefficients vanishes where a piece of an axis does, its coefficients
//! are an integer relation among the monomials' values there, and lattice reduction finds it. A piece
//! of degree δ gives δ congruences, so δ·log p bits are shared among the monomials tried.

use std::f64::consts::{E, PI, TAU};

use crt::{Lattice, Residue};
use ffield::{BigInt, Field, Q, Zp};
use multivariate::Polynomial;
use univariate::{Modulus, Poly};

use super::with_positive_start;

/// For a single piece, more monomials than this take the reduction too long, …
pub(super) const MOST_MONOMIALS: usize = 36;
/// … and with fewer bits for each, even coefficients of ±1 drown in chance relations.
const LEAST_BITS: f64 = 1.8;
/// A relation that no other axis can confirm must have a chance of 2 to minus this.
pub(super) const CONFIDENCE: u32 = 20;
/// A whole factor with a long coefficient, which is far rarer than a stray root, passes for a short one
/// with a chance of 2 to minus this. A later prime then shows the error, and the work is done again.
pub(super) const HEIGHT_CONFIDENCE: u32 = 12;

/// A relation must be shorter, even to this power, than any that the axes cannot see. A false one has
/// two more coefficients to choose than those, of at least eight.
const GAP: f64 = 1.25;

pub(super) fn bits(zp: &Zp) -> f64 {
    (zp.modulus() as f64).log2()
}

/// About the bits that it takes to write a relation down.
fn size(relation: &[i64]) -> f64 {
    relation.iter().map(|c| (2.0 * c.unsigned_abs() as f64 + 2.0).log2()).sum()
}

/// The binary logarithm of the number of relations that are no longer, which fill a ball. In many
/// dimensions it is well above [`size`], and it is what a relation's chance depends on.
pub(super) fn length(relation: &[i64]) -> f64 {
    let dimension = relation.len() as f64;
    // Each integer point stands for a cube, which adds to the radius.
    let square: f64 = relation.iter().map(|&c| (c as f64).powi(2) + 0.25).sum();
    (dimension * (TAU * E * square / dimension).log2() - (PI * dimension).log2()) / 2.0
}

/// The largest coefficient that is believed, if an error may have a chance of 2 to minus `confidence`.
/// However many congruences hold, c·x + c·y + 1 has just one random number, and it looks like
/// a·x + a·y + b up to a height H with a chance of H²/p.
fn greatest_height(zp: &Zp, confidence: u32) -> u64 {
    (zp.modulus() >> confidence).isqrt()
}

/// Whether a number is a fraction whose two parts have half the bits of p together. Euclid's algorithm
/// then meets a quotient with the other half, which it does by chance about 40 times in √p.
pub(super) fn is_a_small_fraction(zp: &Zp, number: u64) -> bool {
    let large = 1 << (zp.modulus().ilog2() / 2);
    let mut pair = [zp.modulus(), number];
    while pair[0] >= large && pair[1] > 0 {
        if pair[0] / pair[1] >= large {
            return true;
        }
        pair = [pair[1], pair[0] % pair[1]];
    }
    false
}

/// The monomials up to a total degree within the given degree in each variable, unless there are
/// more than `most`.
pub(super) fn monomials(total: u32, limits: &[u32], most: usize) -> Option<Vec<Vec<u32>>> {
    let mut monomials = vec![Vec::new()];
    for &limit in limits {
        let mut extended = Vec::new();
        for start in &monomials {
            let highest = limit.min(total - start.iter().sum::<u32>());
            extended.extend((0..=highest).map(|power| [&start[..], &[power]].concat()));
            if extended.len() > most {
                return None;
            }
        }
        monomials = extended;
    }
    Some(monomials)
}

/// The conditions on the coefficients of `monomials` under which `piece` divides their sum on the
/// axis of `variable` through `anchor`: one for each coefficient of the remainder.
fn congruences(
    piece: &Poly<Zp>,
    variable: usize,
    anchor: &[u64],
    monomials: &[Vec<u32>],
) -> Vec<Vec<u64>> {
    let zp = *piece.field();
    let Some(modulus) = Modulus::new(piece).filter(|_| !piece.is_constant()) else {
        return Vec::new();
    };
    let remainder = |exponents: &Vec<u32>| {
        let others = (0..anchor.len()).filter(|&other| other != variable);
        let value =
            others.fold(1, |value, v| zp.mul(value, zp.pow(anchor[v], exponents[v].into())));
        modulus.reduce(&Poly::monomial(zp, exponents[variable] as usize)).scaled(&value)
    };
    let remainders: Vec<Poly<Zp>> = monomials.iter().map(remainder).collect();
    let congruence = |k: usize| remainders.iter().map(|r| r.coefficient(k)).collect();
    (0..piece.degree().unwrap_or(0)).map(congruence).collect()
}

/// The congruences of each of `axes`.
fn on_all(axes: &[Poly<Zp>], anchor: &[u64], monomials: &[Vec<u32>]) -> Vec<Vec<u64>> {
    let on_axis = |(variable, axis)| congruences(axis, variable, anchor, monomials);
    axes.iter().enumerate().flat_map(on_axis).collect()
}

/// The polynomial with these coefficients, over the monomial that its terms share.
fn polynomial(monomials: &[Vec<u32>], relation: &[i64]) -> Polynomial<Q> {
    let variables = monomials[0].len();
    let terms = || monomials.iter().zip(relation).filter(|&(_, &c)| c != 0);
    let least = |variable: usize| terms().map(|(e, _)| e[variable]).min().unwrap_or(0);
    let shared: Vec<u32> = (0..variables).map(least).collect();
    let lowered = |exponents: &[u32]| -> Vec<u32> {
        exponents.iter().zip(&shared).map(|(exponent, shared)| exponent - shared).collect()
    };
    let terms = terms().map(|(exponents, &c)| (lowered(exponents), Q.integer(c)));
    with_positive_start(Polynomial::new(Q, variables, terms))
}

/// A small polynomial up to degree `total`, within `limits`, that `piece` divides on the axis of
/// `variable` through `anchor`. If it has other variables, the caller must confirm it on their axes.
pub(super) fn small_multiple(
    piece: &Poly<Zp>,
    variable: usize,
    anchor: &[u64],
    total: u32,
    limits: &[u32],
) -> Option<Polynomial<Q>> {
    let zp = piece.field();
    let degree = piece.degree()?;
    let monomials = monomials(total, limits, MOST_MONOMIALS)?;
    if (total.min(limits[variable]) as usize) < degree
        || degree as f64 * bits(zp) < LEAST_BITS * monomials.len() as f64
    {
        return None;
    }
    let relation = crt::small_relation(zp, &congruences(piece, variable, anchor, &monomials))?;
    let found = polynomial(&monomials, &relation);
    let has_other_axes = (0..limits.len()).any(|v| v != variable && found.degree_in(v) > 0);
    // A piece such as x⁴ − c holds one random number, not four, so only one congruence is evidence.
    let is_unlikely = size(&relation) + f64::from(CONFIDENCE) < bits(zp);
    (!found.is_constant() && (has_other_axes || is_unlikely)).then_some(found)
}

/// The shortest sum of `monomials` that is a multiple of each of `axes` on its axis through `anchor`.
/// The caller must confirm it on a further axis.
pub(super) fn shortest_product(
    axes: &[Poly<Zp>],
    anchor: &[u64],
    monomials: &[Vec<u32>],
) -> Option<Polynomial<Q>> {
    let relation = crt::small_relation(axes.first()?.field(), &on_all(axes, anchor, monomials))?;
    Some(polynomial(monomials, &relation))
}

/// The small sum of `monomials` that is a multiple of each of `axes` on its axis through `anchor`,
/// if there is one that chance does not explain.
pub(super) fn small_product(
    axes: &[Poly<Zp>],
    anchor: &[u64],
    monomials: &[Vec<u32>],
) -> Option<Polynomial<Q>> {
    let zp = *axes.first()?.field();
    let congruences = on_all(axes, anchor, monomials);
    if congruences.len() as f64 * bits(&zp) < LEAST_BITS * monomials.len() as f64 {
        return None;
    }
    let mut lattice = Lattice::new(monomials.len(), 1);
    congruences.iter().for_each(|congruence| lattice.restrict(&zp, congruence));
    let relation = lattice.shortest()?;

    let is_unlikely =
        length(&relation) + f64::from(CONFIDENCE) < congruences.len() as f64 * bits(&zp);
    let is_low =
        relation.iter().all(|c| c.unsigned_abs() <= greatest_height(&zp, HEIGHT_CONFIDENCE));
    if !is_unlikely || !is_low {
        return None;
    }

    // Polynomials such as (x − a)(y − b) vanish on all axes, so the axes cannot tell whether one has
    // been added. That can make up for a single long coefficient, and leave a relation that looks
    // unlikely. It is then about as long as they are, where a true one is far shorter.
    let at_anchor = |exponents: &Vec<u32>| {
        let powers = anchor.iter().zip(exponents).map(|(&x, &e)| zp.pow(x, e.into()));
        powers.fold(1, |product, power| zp.mul(product, power))
    };
    lattice.restrict(&zp, &monomials.iter().map(at_anchor).collect::<Vec<u64>>());
    let invisible = lattice.shortest();
    let stands_out = invisible.is_none_or(|other| 2.0 * norm(&relation).powf(GAP) < norm(&other));
    stands_out.then(|| polynomial(monomials, &relation))
}

fn norm(relation: &[i64]) -> f64 {
    relation.iter().map(|&c| (c as f64).powi(2)).sum::<f64>().sqrt()
}

/// The primitive integer polynomial that is a multiple of `image` modulo p, if it is low enough.
pub(super) fn lift(image: &Polynomial<Zp>, confidence: u32) -> Option<Polynomial<Q>> {
    let zp = *image.field();
    let height = greatest_height(&zp, confidence);
    let bound = BigInt::from(height);
    // With the first coefficient as the common denominator so far, each other one may add to that.
    let mut first = 1;
    let mut scale = zp.inv(*image.coefficients().first()?)?;
    for &coefficient in image.coefficients() {
        let residue = Residue::new(zp.mul(coefficient, scale), zp.modulus()).ok()?;
        let denominator = u64::try_from(residue.wang_within(&bound, &bound)?.denom()).ok()?;
        first *= denominator;
        scale = zp.mul(scale, denominator);
        if first > height {
            return None;
        }
    }
    let integers: Vec<i64> =
        image.coefficients().iter().map(|&c| zp.signed(zp.mul(c, scale))).collect();
    let is_low = integers.iter().all(|c| c.unsigned_abs() <= height);
    is_low.then(|| image.with_coefficients(Q, integers.into_iter().map(|c| Q.integer(c))))
}
