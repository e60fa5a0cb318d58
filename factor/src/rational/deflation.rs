//! A polynomial g(x^k) is factored as g first, and then one prime of k at a time.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use univariate::{Poly, Zp};

use super::cyclotomic;
use super::recombination::{self, FIRST_PRIME};
use crate::integer::IntPoly;
use crate::modular;

/// The primes that get a chance to show that a root is no power. Each has a fair one, and a failure
/// only leads to the general method.
const WITNESSES: usize = 3;

/// The irreducible factors of a primitive squarefree polynomial.
pub(crate) fn irreducible_factors(mut poly: IntPoly) -> Vec<IntPoly> {
    let mut factors = Vec::new();
    if poly.degree() > 1 && poly.0[0].is_zero() {
        poly.0.remove(0);
        factors.push(IntPoly(vec![BigInt::zero(), BigInt::one()]));
    }
    if poly.degree() <= 1 {
        factors.push(poly);
        return factors;
    }
    let (step, deflated) = poly.deflated();
    let (indices, rest) = cyclotomic::split_off_cyclotomic(deflated);
    factors.extend(indices.into_iter().flat_map(|n| cyclotomic::inflated_factors(n, step)));
    if rest.degree() > 0 {
        let inflate = |factors: Vec<IntPoly>, prime: usize| {
            factors.iter().flat_map(|factor| inflated_factors(factor, prime)).collect()
        };
        let first = recombination::irreducible_factors(rest);
        factors.extend(cyclotomic::prime_factors(step).into_iter().fold(first, inflate));
    }
    factors
}

/// The factors of g(x^q), for an irreducible g and a prime q. By Capelli's theorem there is more than
/// one only if a root α of g is a q-th power in Q(α).
fn inflated_factors(poly: &IntPoly, q: usize) -> Vec<IntPoly> {
    let inflated = poly.inflated(q);
    if norm_is_power(poly, q) && is_power_locally(poly, q as u64) {
        recombination::irreducible_factors(inflated)
    } else {
        vec![inflated]
    }
}

/// The integer whose `exponent`-th power is `n`, if there is one. For an even exponent it is positive.
pub(super) fn exact_root(n: &BigInt, exponent: usize) -> Option<BigInt> {
    let exponent = u32::try_from(exponent).ok().filter(|e| e % 2 == 1 || !n.is_negative())?;
    Some(n.nth_root(exponent)).filter(|root| root.pow(exponent) == *n)
}

fn norm_is_power(poly: &IntPoly, q: usize) -> bool {
    let ends = [poly.0[0].clone(), poly.leading()];
    let is_negative = poly.0[0].is_negative() != (poly.degree() % 2 == 1);
    let common = crt::gcd(&ends[0], &ends[1]);
    (q > 2 || !is_negative)
        && ends.iter().all(|end| exact_root(&(end.abs() / &common), q).is_some())
}

/// Whether the root of each local factor is a q-th power, modulo some primes p ≡ 1 (mod q). For such a
/// prime, that is so exactly if its norm is one in Zp.
fn is_power_locally(poly: &IntPoly, q: u64) -> bool {
    let primes = (FIRST_PRIME / q + 1..).filter_map(|multiple| Zp::new(multiple * q + 1).ok());
    primes.filter_map(|zp| poly.faithful_image(zp)).take(WITNESSES).all(|image| {
        let zp = *image.field();
        modular::split_squarefree(&image, usize::MAX).iter().all(|factor: &Poly<Zp>| {
            let constant = factor.coefficient(0);
            let is_odd = factor.degree().is_some_and(|degree| degree % 2 == 1);
            zp.pow(if is_odd { zp.neg(constant) } else { constant }, (zp.modulus() - 1) / q) == 1
        })
    })
}
