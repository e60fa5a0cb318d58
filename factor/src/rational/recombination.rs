//! Van Hoeij's recombination of p-adic factors into factors over the integers.
//!
//! The power sums of a true factor's roots are small integers, and add up over its p-adic factors.
//! That is a knapsack problem for the 0/1 vector that selects them, which lattice reduction solves
//! without trying subsets.

use std::collections::BTreeMap;

use crt::Lattice;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use univariate::{Field, Poly, Zp};

use super::hensel::{self, PrimePower};
use crate::integer::{IntPoly, log2};
use crate::modular;

/// Primes tried for the one with the fewest factors.
const PRIMES_TRIED: usize = 3;
/// The digits of a power sum that one column of the lattice holds.
const COLUMN_BITS: std::ops::RangeInclusive<u64> = 24..=60;

/// The irreducible factors of a primitive squarefree polynomial.
pub(super) fn irreducible_factors(poly: IntPoly) -> Vec<IntPoly> {
    if poly.degree() <= 1 {
        return vec![poly];
    }
    if poly.0[0].is_zero() {
        let mut factors = irreducible_factors(IntPoly(poly.0[1..].to_vec()));
        factors.push(IntPoly(vec![0.into(), 1.into()]));
        return factors;
    }
    let local = fewest_local_factors(&poly);
    if local.len() == 1 {
        return vec![poly];
    }
    let mut knapsack = Knapsack::new(&poly, local.len());
    let mut bits = 100 + 2 * local.len() as u64 + 2 * poly.leading().bits();
    loop {
        if let Some(factors) = knapsack.solve(&hensel::lift(&poly, &local, bits)) {
            return factors;
        }
        bits *= 2;
    }
}

fn fewest_local_factors(poly: &IntPoly) -> Vec<Poly<Zp>> {
    let keeps_shape = |image: &Poly<Zp>| {
        image.degree() == Some(poly.degree()) && image.gcd(&image.derivative()).is_constant()
    };
    let images = ffield::primes_from(1000).map(|zp| poly.over(zp)).filter(keeps_shape);
    let count = |parts: &Vec<(Poly<Zp>, usize)>| -> usize {
        parts.iter().map(|(product, degree)| product.degree().unwrap_or(0) / degree).sum()
    };
    let parts =
        images.take(PRIMES_TRIED).map(|image| modular::distinct_degree(&image)).min_by_key(count);
    parts
        .iter()
        .flatten()
        .flat_map(|(product, degree)| modular::equal_degree(product, *degree))
        .collect()
}

struct Knapsack<'a> {
    poly: &'a IntPoly,
    /// It holds the vector of every true factor, each with a squared length up to `bound`.
    lattice: Lattice,
    bound: u64,
    /// How far rounding can put a true factor off in one column.
    slack: u64,
}

impl<'a> Knapsack<'a> {
    fn new(poly: &'a IntPoly, count: usize) -> Self {
        let (scale, slack) = (count.isqrt() as u64, count as u64 / 2 + 2);
        Self {
            poly,
            lattice: Lattice::new(count, scale as u16),
            bound: scale * scale * count as u64,
            slack,
        }
    }

    /// Feeds every power sum that this precision gives, and stops as soon as the factors show.
    fn solve(&mut self, local: &[Poly<PrimePower>]) -> Option<Vec<IntPoly>> {
        let (ring, degree) = (local[0].field(), self.poly.degree());
        let growth = (log2(&self.poly.leading()) + self.poly.log_root_bound()).max(0.0);
        let spare_bits = |power: usize| {
            let size = (degree as f64).log2() + growth * power as f64;
            ring.modulus.bits().saturating_sub(size.ceil() as u64 + 1)
        };
        let powers =
            (1..=degree).take_while(|&power| spare_bits(power) >= *COLUMN_BITS.start()).count();
        let leading = ring.big_integer(&self.poly.leading());
        let sums: Vec<Vec<BigInt>> =
            local.iter().map(|f| power_sums(f, &leading, powers)).collect();

        let mut tried = Vec::new();
        for power in 1..=powers {
            let mut fed = 0;
            while spare_bits(power) - fed >= *COLUMN_BITS.start() {
                if let Some(factors) = self.try_groups(local, &mut tried) {
                    return Some(factors);
                }
                let width = (spare_bits(power) - fed).min(*COLUMN_BITS.end());
                fed += width;
                let digits = |sums: &Vec<BigInt>| {
                    let rounded = (((&sums[power - 1] << (fed + 1)) / &*ring.modulus) + 1u8) >> 1u8;
                    rounded.iter_u64_digits().next().unwrap_or(0) % (1 << width)
                };
                if !self.feed(&sums.iter().map(digits).collect::<Vec<u64>>(), 1 << width) {
                    break;
                }
            }
        }
        self.try_groups(local, &mut tried)
    }

    /// Adds a column, unless the whole basis satisfies it already.
    fn feed(&mut self, column: &[u64], modulus: u64) -> bool {
        let misses = self.lattice.misses(column, modulus);
        let tells = misses.iter().any(|miss| miss.unsigned_abs() > u128::from(self.slack) << 12);
        if tells {
            self.bound += self.slack * self.slack;
            self.lattice.constrain(column, modulus);
            self.lattice.discard_beyond(self.bound);
        }
        tells
    }

    /// Local factors that no basis vector tells apart belong to one true factor. So if each such
    /// group gives a divisor, those are irreducible.
    fn try_groups(
        &self,
        local: &[Poly<PrimePower>],
        tried: &mut Vec<Vec<usize>>,
    ) -> Option<Vec<IntPoly>> {
        let (vectors, mut groups) =
            (self.lattice.vectors(), BTreeMap::<Vec<i64>, Vec<usize>>::new());
        for index in 0..local.len() {
            groups
                .entry(vectors.iter().map(|vector| vector[index]).collect())
                .or_default()
                .push(index);
        }
        let mut groups: Vec<Vec<usize>> = groups.into_values().collect();
        groups.sort_by_key(|group| {
            (group.iter().filter_map(|&i| local[i].degree()).sum::<usize>(), group[0])
        });
        if groups.len() > vectors.len() || groups == *tried {
            return None;
        }
        *tried = groups;
        let ring = local[0].field();
        let (mut rest, mut factors) = (self.poly.clone(), Vec::new());
        // The largest is left as the quotient, so its coefficients need no precision.
        for group in &tried[..tried.len() - 1] {
            let leading = Poly::new(ring.clone(), vec![ring.big_integer(&rest.leading())]);
            let product = group.iter().fold(leading, |product, &i| &product * &local[i]);
            let candidate =
                IntPoly(product.coefficients().iter().map(|c| ring.signed(c)).collect())
                    .primitive();
            if !rest.0[0].is_multiple_of(&candidate.0[0]) {
                return None;
            }
            rest = rest.div_exact(&candidate)?;
            factors.push(candidate);
        }
        factors.push(rest);
        Some(factors)
    }
}

/// The first `count` power sums of the roots times `leading`, from the logarithmic derivative.
fn power_sums(factor: &Poly<PrimePower>, leading: &BigInt, count: usize) -> Vec<BigInt> {
    let ring = factor.field();
    let reversed = Poly::new(ring.clone(), factor.coefficients().iter().rev().cloned().collect());
    let mut sums = (-&reversed.derivative()).series_over(&reversed, count).unwrap_or_default();
    ring.mul_assign(&mut sums, &ring.geometric(leading, leading, count));
    sums
}
