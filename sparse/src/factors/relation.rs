//! From a factor on one axis to a polynomial in all variables.
//!
//! If a polynomial with small coefficients vanishes where an axis factor does, its coefficients are
//! an integer relation among the monomials' values there, and lattice reduction finds it. A factor
//! of degree δ gives δ congruences, so δ·log p bits are shared among the monomials tried.

use ffield::{Field, Q, Zp};
use multivariate::Polynomial;
use univariate::{Modulus, Poly};

/// More monomials than this take the reduction too long, …
const MOST_MONOMIALS: usize = 36;
/// … and with fewer bits for each, even coefficients of ±1 drown in chance relations.
const LEAST_BITS: f64 = 1.8;
/// No other axis can confirm a factor in one variable, so it must be this unlikely by chance.
const UNIVARIATE_CONFIDENCE: f64 = 20.0;

/// The monomials up to a total degree within the given degree in each variable, unless they are
/// too many.
fn monomials(total: u32, limits: &[u32]) -> Option<Vec<Vec<u32>>> {
    limits.iter().try_fold(vec![Vec::new()], |starts: Vec<Vec<u32>>, &limit| {
        let extended = starts.iter().flat_map(|start| {
            (0..=limit.min(total - start.iter().sum::<u32>()))
                .map(move |power| [&start[..], &[power]].concat())
        });
        Some(extended.collect()).filter(|all: &Vec<Vec<u32>>| all.len() <= MOST_MONOMIALS)
    })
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
    let (zp, degree, monomials) = (*piece.field(), piece.degree()?, monomials(total, limits)?);
    let bits = (zp.modulus() as f64).log2();
    if (total.min(limits[variable]) as usize) < degree
        || degree as f64 * bits < LEAST_BITS * monomials.len() as f64
    {
        return None;
    }
    let modulus = Modulus::new(piece)?;
    let residue = |exponents: &Vec<u32>| {
        let others =
            exponents.iter().zip(anchor).enumerate().filter(|(other, _)| *other != variable);
        let value = others.fold(1, |value, (_, (&e, &a))| zp.mul(value, zp.pow(a, e.into())));
        modulus.reduce(&Poly::monomial(zp, exponents[variable] as usize)).scaled(&value)
    };
    let residues: Vec<Poly<Zp>> = monomials.iter().map(residue).collect();
    let conditions: Vec<Vec<u64>> =
        (0..degree).map(|k| residues.iter().map(|r| r.coefficient(k)).collect()).collect();
    let relation = crt::small_relation(&zp, &conditions)?;

    let terms = || monomials.iter().zip(&relation).filter(|(_, c)| **c != 0);
    let common: Vec<u32> =
        (0..limits.len()).map(|v| terms().map(|(e, _)| e[v]).min().unwrap_or(0)).collect();
    let lowered = |exponents: &Vec<u32>| {
        exponents.iter().zip(&common).map(|(e, c)| e - c).collect::<Vec<u32>>()
    };
    let found = Polynomial::new(
        Q,
        limits.len(),
        terms().map(|(exponents, &c)| (lowered(exponents), Q.integer(c))),
    );
    let is_univariate =
        (0..limits.len()).all(|other| other == variable || found.degree_in(other) == 0);
    // A piece such as x⁴ − c holds one random number, not four, so only one congruence is evidence.
    let size: f64 = relation.iter().map(|c| (2.0 * c.abs() as f64 + 2.0).log2()).sum();
    let is_negative = *found.coefficients().first()? < Q.zero();
    (!found.is_constant() && (!is_univariate || size + UNIVARIATE_CONFIDENCE < bits))
        .then(|| if is_negative { found.scaled(&Q.integer(-1)) } else { found })
}
