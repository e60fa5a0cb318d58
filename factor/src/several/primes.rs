//! Coefficients in a prime field. A small one has too few points, so those come from an extension.

use multivariate::Polynomial;
use univariate::{Field, Poly, Zp};

use super::finite::{Extension, Finite};
use super::gcds::Crossing;
use super::{Attempt, Domain, Finding, groups, leading_term};
use crate::{Factorization, modular};

/// A field of this many bits has enough points for small polynomials, …
const FIRST_BITS: u32 = 12;
/// … and each failed attempt asks for this many more.
const MORE_BITS: u32 = 4;

fn extension(zp: Zp, attempt: &mut Attempt) -> Option<Extension> {
    Extension::with_bits(zp, FIRST_BITS + MORE_BITS * attempt.effort, &mut attempt.sampler)
}

fn leading_coefficient<F: Finite>(polynomial: &Polynomial<F>) -> u64 {
    leading_term(polynomial).map_or(0, |term| polynomial.coefficients()[term])
}

pub(super) fn monic<F: Finite>(polynomial: &Polynomial<F>) -> Polynomial<F> {
    polynomial.scaled(&polynomial.field().inv(&leading_coefficient(polynomial)).unwrap_or(0))
}

fn extended(polynomial: &Polynomial<Zp>, field: &Extension) -> Polynomial<Extension> {
    polynomial.with_coefficients(field.clone(), polynomial.coefficients().iter().copied())
}

/// The polynomial over Zp, if all its coefficients lie there.
fn restricted(polynomial: &Polynomial<Extension>, zp: Zp) -> Option<Polynomial<Zp>> {
    let coefficients = polynomial.coefficients().iter().copied();
    let fits = coefficients.clone().all(|c| c < zp.modulus());
    fits.then(|| polynomial.with_coefficients(zp, coefficients))
}

/// The product of the distinct conjugates of an irreducible factor, which is irreducible over Zp.
/// `None` if it cannot divide a polynomial of this `degree`.
fn norm(factor: &Polynomial<Extension>, zp: Zp, degree: u64) -> Option<Polynomial<Zp>> {
    let field = factor.field();
    let conjugate = |polynomial: &Polynomial<Extension>| {
        let powers = polynomial.coefficients().iter().map(|c| field.pow(c, zp.modulus()));
        polynomial.with_coefficients(field.clone(), powers)
    };
    let first = monic(factor);
    let others = std::iter::successors(Some(conjugate(&first)), |last| Some(conjugate(last)));
    let others: Vec<_> = others.take_while(|other| *other != first).collect();
    if first.degree() * (others.len() as u64 + 1) > degree {
        return None;
    }
    restricted(&others.iter().fold(first, |product, other| &product * other), zp)
}

impl Domain for Zp {
    fn normalized(polynomial: &Polynomial<Self>) -> (u64, Polynomial<Self>) {
        (leading_coefficient(polynomial), monic(polynomial))
    }

    fn over_all(dividend: &Polynomial<Self>, by: &[&Polynomial<Self>]) -> Option<Polynomial<Self>> {
        by.iter().try_fold(dividend.clone(), |rest, divisor| rest.div_exact(divisor))
    }

    fn factor_dense(poly: &Poly<Self>) -> Factorization<Self> {
        modular::factor(poly)
    }

    fn examine(
        polynomial: &Polynomial<Self>,
        main: usize,
        attempt: &mut Attempt,
    ) -> Option<Finding<Self>> {
        let zp = *polynomial.field();
        let Some(field) = extension(zp, attempt) else {
            let finding = groups::examine(polynomial, main, attempt)?;
            return finding
                .map(|factors| Some(factors.iter().map(|(f, e)| (monic(f), *e)).collect()));
        };
        groups::examine(&extended(polynomial, &field), main, attempt)?.map(|factors| {
            let mut norms = Vec::new();
            for (factor, multiplicity) in factors {
                let power = (norm(&factor, zp, polynomial.degree())?, multiplicity);
                if !norms.contains(&power) {
                    norms.push(power);
                }
            }
            Some(norms)
        })
    }

    fn propose_gcd(
        pair: [&Polynomial<Self>; 2],
        attempt: &mut Attempt,
    ) -> Option<Polynomial<Self>> {
        let zp = *pair[0].field();
        let Some(field) = extension(zp, attempt) else {
            return Some(monic(&Crossing::new(pair, attempt)?.gcd(attempt)?));
        };
        let pair = pair.map(|polynomial| extended(polynomial, &field));
        restricted(&monic(&Crossing::new(pair.each_ref(), attempt)?.gcd(attempt)?), zp)
    }
}
