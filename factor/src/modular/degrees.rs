//! Splitting a squarefree polynomial with the Frobenius map.

use ffield::Sampler;
use univariate::{Modulus, Poly, Zp};

use super::{cofactor, roots};
use crate::watch::report;

/// For each degree that occurs, the product of the irreducible factors of that degree, and the
/// degree. The polynomial must be squarefree.
pub fn distinct_degree(poly: &Poly<Zp>) -> Vec<(Poly<Zp>, usize)> {
    distinct_degree_up_to(poly, usize::MAX)
}

/// Kaltofen and Shoup's baby and giant steps: a factor divides x^(p^i) − x^(p^j) exactly if its
/// degree divides i − j, so one gcd tests a whole interval of degrees.
pub(super) fn distinct_degree_up_to(poly: &Poly<Zp>, limit: usize) -> Vec<(Poly<Zp>, usize)> {
    let zp = *poly.field();
    let mut rest = poly.monic();
    let mut found = Vec::new();
    let half = |poly: &Poly<Zp>| poly.degree().unwrap_or(0) / 2;
    if let Some(modulus) = Modulus::new(&rest).filter(|_| half(poly) > 0) {
        let stride = half(poly).min(limit).isqrt().max(1);
        let mut babies = vec![Poly::monomial(zp, 1)];
        let mut giant = modulus.pow(&babies[0], zp.modulus());
        if stride > 1 {
            let frobenius = modulus.composer(&giant, stride);
            while babies.len() < stride {
                let next = frobenius(&giant);
                babies.push(std::mem::replace(&mut giant, next));
            }
        }
        let first_giant = giant.clone();
        let mut leap = None;
        for done in (0..).step_by(stride) {
            if done >= half(&rest).min(limit) {
                break;
            }
            report(format_args!(
                "factoring modulo {}: degree {done} of {}",
                zp.modulus(),
                half(&rest)
            ));
            if done > 0 {
                giant = leap.get_or_insert_with(|| modulus.composer(&first_giant, stride))(&giant);
            }
            let differences = babies.iter().map(|baby| &giant - baby);
            let product = differences.reduce(|a, b| modulus.mul(&a, &b));
            let mut interval = product.map_or_else(|| rest.clone(), |product| rest.gcd(&product));
            rest = cofactor(&rest, &interval);
            for (baby, degree) in babies.iter().rev().zip(done + 1..) {
                let Some(left) = interval.degree().filter(|&left| left > 0) else { break };
                let part = if left < 2 * degree {
                    interval.clone()
                } else {
                    interval.gcd(&(&giant - baby))
                };
                interval = cofactor(&interval, &part);
                found.extend(
                    (!part.is_constant())
                        .then_some((part, if left < 2 * degree { left } else { degree })),
                );
            }
        }
    }
    // With no factor up to half its degree, the rest is irreducible.
    found.extend(rest.degree().filter(|&degree| degree > 0).map(|degree| (rest, degree)));
    found.retain(|&(_, degree)| degree <= limit);
    found
}

/// The factors of a product of distinct irreducible polynomials of one `degree`, by Cantor and
/// Zassenhaus's method. If it is no such product, the factors returned may be reducible.
pub fn equal_degree(poly: &Poly<Zp>, degree: usize) -> Vec<Poly<Zp>> {
    /// Each try splits a proper input with a chance of at least 4/9.
    const TRIES: usize = 200;
    let zp = *poly.field();
    let mut sampler = Sampler::new(0);
    let mut pending = vec![poly.monic()];
    let mut factors = Vec::new();
    if degree == 1 && poly.degree() > Some(1) {
        let linear: Vec<Poly<Zp>> =
            roots(poly).iter().map(|&r| Poly::from_roots(zp, &[r])).collect();
        if Some(linear.len()) == poly.degree() {
            return linear;
        }
    }
    while let Some(product) = pending.pop() {
        let Some(size) = product.degree().filter(|&size| size > 0) else { continue };
        let Some(modulus) = (size > degree).then(|| Modulus::new(&product)).flatten() else {
            factors.push(product);
            continue;
        };
        report(format_args!("factoring modulo {}: splitting degree {size}", zp.modulus()));
        let frobenius =
            modulus.composer(&modulus.pow(&Poly::monomial(zp, 1), zp.modulus()), degree);
        let split = (0..TRIES).find_map(|_| {
            // The trace of a random element is a random constant modulo each factor. Its quadratic
            // character parts them; modulo 2 the trace itself does.
            let random = Poly::new(zp, (0..size).map(|_| sampler.below(zp.modulus())).collect());
            let trace = (1..degree).fold(random.clone(), |sum, _| &frobenius(&sum) + &random);
            let part = product.gcd(&(&modulus.pow(&trace, zp.modulus() / 2) - &trace.pow(0)));
            (!part.is_constant() && part.degree() < Some(size)).then_some(part)
        });
        match split {
            Some(part) => pending.extend([cofactor(&product, &part), part]),
            None => factors.push(product),
        }
    }
    factors
}

/// Whether the polynomial has positive degree and no proper factor. Linear ones qualify.
///
/// This takes gcds with x^(p^i) − x, as Ben-Or's test does. Divisibility alone is not enough.
pub fn is_irreducible(poly: &Poly<Zp>) -> bool {
    let is_squarefree = || poly.gcd(&poly.derivative()).is_constant();
    poly.degree().is_some_and(|degree| {
        degree > 0 && is_squarefree() && distinct_degree_up_to(poly, degree / 2).is_empty()
    })
}
