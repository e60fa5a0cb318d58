//! Cyclotomic factors. They have many local factors modulo every prime, but can be recognised directly.

use num_bigint::BigInt;
use num_integer::Integer;
use univariate::{Field, Poly, Zp};

use crate::integer::{IntPoly, working_prime};
use crate::watch::report;

/// n/φ(n) is below this for every n under 6·10^9.
const MOST_INDEX_PER_DEGREE: usize = 7;

/// The prime factors, ascending and with repetitions.
pub(super) fn prime_factors(mut n: usize) -> Vec<usize> {
    let mut factors = Vec::new();
    let mut prime = 2;
    while prime * prime <= n {
        if n.is_multiple_of(prime) {
            factors.push(prime);
            n /= prime;
        } else {
            prime += 1;
        }
    }
    factors.extend((n > 1).then_some(n));
    factors
}

fn distinct_primes(n: usize) -> Vec<usize> {
    let mut primes = prime_factors(n);
    primes.dedup();
    primes
}

fn totient(n: usize) -> usize {
    distinct_primes(n).iter().fold(n, |count, prime| count / prime * (prime - 1))
}

/// Φₙ, as the power series of the product of (1 − x^(n/d))^μ(d) over the divisors d of n.
fn polynomial(n: usize) -> IntPoly {
    let primes = distinct_primes(n);
    // Wrapping on the way does no harm, as the final coefficients fit.
    let mut series = vec![0i128; totient(n) + 1];
    series[0] = 1;
    for subset in 0..1u32 << primes.len() {
        let chosen = primes.iter().zip(0..).filter(|(_, bit)| subset >> bit & 1 == 1);
        let step = chosen.fold(n, |step, (prime, _)| step / prime);
        let powers = step..series.len();
        if subset.count_ones() % 2 == 0 {
            powers.rev().for_each(|i| series[i] = series[i].wrapping_sub(series[i - step]));
        } else {
            powers.for_each(|i| series[i] = series[i].wrapping_add(series[i - step]));
        }
    }
    IntPoly(series.into_iter().map(BigInt::from).collect()).primitive()
}

/// The irreducible factors of Φₙ(x^`step`).
pub(super) fn inflated_factors(n: usize, step: usize) -> impl Iterator<Item = IntPoly> {
    let occurs =
        move |&divisor: &usize| step.is_multiple_of(divisor) && (step / divisor).gcd(&n) == 1;
    (1..=step).filter(occurs).map(move |divisor| polynomial(n * divisor))
}

/// Each n for which Φₙ divides a squarefree polynomial, and the quotient by all those.
pub(crate) fn split_off_cyclotomic(poly: IntPoly) -> (Vec<usize>, IntPoly) {
    // The inverse of a root of unity is a root too, so this gcd bounds their number. It is mostly 1.
    let image: Poly<Zp> = poly.over(working_prime(0));
    let reversed = Poly::new(*image.field(), image.coefficients().iter().rev().copied().collect());
    let mut room = image.gcd(&reversed).degree().unwrap_or(0);
    let mut indices = Vec::new();
    let mut rest = poly;
    let mut n = 0;
    while n < MOST_INDEX_PER_DEGREE * room {
        n += 1;
        if totient(n) <= room
            && has_primitive_roots(&image, n)
            && let Some(quotient) = rest.div_exact(&polynomial(n))
        {
            room -= totient(n);
            indices.push(n);
            rest = quotient;
        }
    }
    (indices, rest)
}

/// Whether Φₙ divides. The other roots of xⁿ − 1 are those of x^(n/q) − 1 for the primes q in n, so
/// the product with these must vanish modulo xⁿ − 1.
fn has_primitive_roots(poly: &Poly<Zp>, n: usize) -> bool {
    report(format_args!("looking for roots of unity of order {n}"));
    let zp = poly.field();
    let mut folded = vec![0; n];
    poly.coefficients().chunks(n).for_each(|chunk| zp.add_assign(&mut folded, chunk));
    for prime in distinct_primes(n) {
        let before = folded.clone();
        folded.rotate_right(n / prime);
        zp.sub_assign(&mut folded, &before);
    }
    folded.iter().all(|&c| c == 0)
}
