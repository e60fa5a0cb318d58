//! Multiplies the factors back in. With thousands of outputs this would be most of a run's time in
//! general arithmetic, so monomials are packed in one integer, and so are coefficients that fit.

use std::ops::{AddAssign, Mul};

use ffield::{BigInt, Q};
use multivariate::Polynomial;
use num_traits::{Signed, Zero};

/// `base` times `factors`, all with integer coefficients.
pub(crate) fn product(base: Polynomial<Q>, factors: &[&Polynomial<Q>]) -> Polynomial<Q> {
    if factors.is_empty() {
        return base;
    }
    let all = || factors.iter().copied().chain([&base]);
    let width = all().map(Polynomial::degree).sum::<u64>().max(1).ilog2() + 1;
    if (base.variables() + 1) * width as usize > 127 {
        return factors.iter().fold(base, |product, factor| &product * factor);
    }
    let norm = |polynomial: &Polynomial<Q>| {
        polynomial.coefficients().iter().map(|c| c.numer().abs()).sum::<BigInt>()
    };
    if all().map(norm).product::<BigInt>().bits() < 127 {
        packed_product::<i128>(base, factors, width)
    } else {
        packed_product::<BigInt>(base, factors, width)
    }
}

fn packed_product<C>(base: Polynomial<Q>, factors: &[&Polynomial<Q>], width: u32) -> Polynomial<Q>
where
    C: Zero + AddAssign + TryFrom<BigInt> + Into<BigInt>,
    for<'a> &'a C: Mul<&'a C, Output = C>,
{
    // The degree, and below it minus the exponents: keys add up, and ascend as terms do.
    let key = |exponents: &[u32]| {
        let degree = exponents.iter().map(|&e| i128::from(e)).sum::<i128>();
        exponents.iter().fold(degree, |key, &e| (key << width) - i128::from(e))
    };
    let pack = |polynomial: &Polynomial<Q>| -> Vec<(i128, C)> {
        polynomial
            .terms()
            .filter_map(|(exponents, c)| Some((key(exponents), c.numer().clone().try_into().ok()?)))
            .collect()
    };
    let (mut product, variables) = (pack(&base), base.variables());
    drop(base);
    let mut factors = factors.to_vec();
    // Factors in few variables first keep the partial products short.
    factors
        .sort_by_cached_key(|factor| (0..variables).filter(|&v| factor.degree_in(v) > 0).count());
    for factor in factors {
        let mut sum: Vec<(i128, C)> = Vec::new();
        for (shift, multiplier) in pack(factor) {
            let mut merged = Vec::with_capacity(sum.len() + product.len());
            let mut earlier = sum.into_iter().peekable();
            for (key, c) in &product {
                let mut term = (key + shift, c * &multiplier);
                while let Some(other) = earlier.next_if(|other| other.0 <= term.0) {
                    if other.0 == term.0 { term.1 += other.1 } else { merged.push(other) }
                }
                merged.extend((!term.1.is_zero()).then_some(term));
            }
            merged.extend(earlier);
            sum = merged;
        }
        product = sum;
    }
    let mask = (1 << width) - 1;
    let unpack = |key: i128| {
        (0..variables as u32).rev().map(move |place| (-key >> (place * width) & mask) as u32)
    };
    let exponents: Vec<u32> = product.iter().flat_map(|&(key, _)| unpack(key)).collect();
    let terms = product
        .into_iter()
        .enumerate()
        .map(|(term, (_, c))| (&exponents[term * variables..][..variables], c.into().into()));
    Polynomial::new(Q, variables, terms)
}
