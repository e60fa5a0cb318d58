//! Van Hoeij's recombination of p-adic factors into factors over the integers.
//!
//! Certain [columns](super::columns) of numbers add up over the local factors, and to small integers
//! for a true factor. That is a knapsack problem for the 0/1 vector that selects them, which lattice
//! reduction solves without trying subsets.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;
use univariate::{Field, Poly, Zp};

use super::columns::{Column, Columns, log_bound};
use super::hensel::{Lifted, PrimePower};
use super::lattice::Lattice;
use crate::integer::{IntPoly, log2};
use crate::modular;
use crate::watch::report;

/// Products modulo a prime of this size still take a single transform.
pub(super) const FIRST_PRIME: u64 = 1 << 15;
/// Another prime is tried while the best has more than this many local factors for each one tried, …
const FACTORS_PER_PRIME: usize = 10;
/// … up to this many. Some polynomials have many local factors modulo every prime.
const MOST_PRIMES: usize = 5;
/// The bits of a column that enter the lattice at a time. Double precision copes with that many.
const DIGIT_BITS: u32 = 20;
/// A column with fewer spare bits is not worth the row and the slack that it adds.
const LEAST_SPARE_BITS: u64 = 30;
/// After this many columns in a row that tell nothing, the precision is doubled, and so is this.
const FIRST_PATIENCE: usize = 8;

/// The irreducible factors of a primitive squarefree polynomial that x does not divide.
pub(super) fn irreducible_factors(poly: IntPoly) -> Vec<IntPoly> {
    if poly.degree() <= 1 {
        return vec![poly];
    }
    let local = fewest_local_factors(&poly);
    let count = local.len();
    if count == 1 {
        return vec![poly];
    }
    let logs: Vec<f64> = poly.0.iter().map(log2).collect();
    let smallest_column = log_bound(&logs, 0).min(log_bound(&logs, poly.degree() - 2));
    // The lattice needs about ten bits for each local factor, and the first few columns share that.
    let mut bits = smallest_column as u64 + 60 + 3 * count as u64;
    let mut patience = FIRST_PATIENCE;
    let mut lifted = Lifted::new(&poly, local);
    let mut knapsack = Knapsack::new(count);
    loop {
        lifted.lift(bits);
        if let Some(factors) = knapsack.solve(&poly, &lifted, patience) {
            return factors;
        }
        bits = 2 * (lifted.ring.modulus.bits() - 1);
        patience *= 2;
    }
}

fn fewest_local_factors(poly: &IntPoly) -> Vec<Poly<Zp>> {
    let images = ffield::primes_from(FIRST_PRIME).filter_map(|zp| poly.faithful_image(zp));
    let mut fewest = usize::MAX;
    let mut best = Vec::new();
    for (image, tried) in images.zip(1..=MOST_PRIMES) {
        let parts = modular::distinct_degree(&image);
        let count = parts.iter().map(|(all, degree)| all.degree().unwrap_or(0) / degree).sum();
        if count < fewest {
            fewest = count;
            best = parts;
        }
        if fewest <= FACTORS_PER_PRIME * tried {
            break;
        }
    }
    best.iter().flat_map(|(product, degree)| modular::equal_degree(product, *degree)).collect()
}

struct Knapsack {
    /// It holds the vector of every true factor, each with a squared length up to `bound`.
    lattice: Lattice,
    bound: f64,
    /// The groups that failed last at this precision.
    tried: Vec<Vec<usize>>,
}

impl Knapsack {
    fn new(count: usize) -> Self {
        // With this scale the weights and a dozen columns add equally to the bound.
        let scale = (count.isqrt() / 2).next_power_of_two() as f64;
        let bound = scale * scale * count as f64;
        Self { lattice: Lattice::new(count, scale), bound, tried: Vec::new() }
    }

    /// Feeds the columns that this precision gives, and stops as soon as the factors show.
    fn solve(&mut self, poly: &IntPoly, lifted: &Lifted, patience: usize) -> Option<Vec<IntPoly>> {
        let local = lifted.factors();
        let mut idle = 0;
        self.tried.clear();
        for column in Columns::new(poly, &local, &lifted.ring) {
            if let Some(factors) = self.try_groups(poly, &local, &lifted.ring) {
                return Some(factors);
            }
            if column.spare_bits < LEAST_SPARE_BITS || idle == patience {
                return None;
            }
            if self.is_satisfied(&column, &lifted.ring.modulus) {
                idle += 1;
            } else {
                idle = 0;
                self.feed(column, &lifted.ring.modulus);
            }
        }
        self.try_groups(poly, &local, &lifted.ring)
    }

    /// Whether every basis vector's sum is an integer, as far as one word of the fractions shows.
    fn is_satisfied(&self, column: &Column, modulus: &BigInt) -> bool {
        let word = |residue: &BigInt| ((residue << 64u8) / modulus).to_u64().unwrap_or(0) as i64;
        let fractions: Vec<i64> = column.residues.iter().map(word).collect();
        let tolerance = 1u128 << (66 - column.spare_bits.min(64));
        self.lattice.weights().all(|weights| {
            let weight: u64 = weights.clone().map(i64::unsigned_abs).sum();
            let terms = weights.zip(&fractions).map(|(w, &fraction)| w.wrapping_mul(fraction));
            let miss = terms.fold(0, i64::wrapping_add).unsigned_abs();
            u128::from(miss) <= tolerance * u128::from(weight)
        })
    }

    /// Adds a column digit by digit, for as long as that tells something.
    fn feed(&mut self, Column { residues: mut rests, mut spare_bits }: Column, modulus: &BigInt) {
        let half: BigInt = modulus / 2;
        // How far a true factor can be off in this column, in units of its last digit.
        let mut slack: f64 = rests.len() as f64;
        self.lattice.open_column();
        while spare_bits > 0 {
            report(format_args!("recombining, with {} vectors left", self.lattice.rank()));
            let bits = spare_bits.min(DIGIT_BITS.into()) as u32;
            spare_bits -= u64::from(bits);
            let mut digits = Vec::new();
            // The sums of the roundings up and of those down.
            let mut roundings = [0.0; 2];
            for rest in &mut rests {
                let (digit, above) = ((&*rest << bits) + &half).div_mod_floor(modulus);
                *rest = above - &half;
                digits.push(digit.to_f64().unwrap_or(0.0));
                roundings[usize::from(*rest < BigInt::ZERO)] += (log2(rest) - log2(modulus)).exp2();
            }
            if !self.lattice.append_digits(bits, &digits) {
                break;
            }
            // The true sum itself adds at most one unit.
            slack = roundings[0].max(roundings[1]) + 1.01;
            if !self.lattice.misses() {
                break;
            }
            self.lattice.reduce(self.bound + slack * slack);
        }
        self.bound += slack * slack;
    }

    /// Local factors that no basis vector tells apart belong to one true factor. So if each such
    /// group gives a divisor, those are irreducible.
    fn try_groups(
        &mut self,
        poly: &IntPoly,
        local: &[&IntPoly],
        ring: &PrimePower,
    ) -> Option<Vec<IntPoly>> {
        let mut groups = self.lattice.groups();
        let degree = |group: &[usize]| group.iter().map(|&i| local[i].degree()).sum::<usize>();
        groups.sort_by_key(|group| (degree(group), group[0]));
        if groups.len() > self.lattice.rank() || groups == self.tried {
            return None;
        }
        self.tried = groups;
        // The largest is left as the quotient, so its coefficients need no precision.
        let (_, smaller) = self.tried.split_last()?;

        // The constant terms expose most failures, at little cost.
        let leading = ring.big_integer(&poly.leading());
        let ends = poly.leading() * &poly.0[0];
        for group in smaller {
            let constant = group.iter().fold(leading.clone(), |c, &i| ring.mul(&c, &local[i].0[0]));
            ends.is_multiple_of(&ring.signed(&constant)).then_some(())?;
        }
        let mut rest = poly.clone();
        let mut factors = Vec::new();
        for group in smaller.iter().rev() {
            let members: Vec<&IntPoly> = group.iter().map(|&i| local[i]).collect();
            let product = product(&members, ring).scaled(&leading);
            let signed = product.coefficients().iter().map(|c| ring.signed(c));
            let candidate = IntPoly(signed.collect()).primitive();
            rest = rest.div_exact(&candidate)?;
            factors.push(candidate);
        }
        factors.push(rest);
        Some(factors)
    }
}

fn product(factors: &[&IntPoly], ring: &PrimePower) -> Poly<PrimePower> {
    if let [only] = factors {
        return only.over(ring.clone());
    }
    let (low, high) = factors.split_at(factors.len() / 2);
    &product(low, ring) * &product(high, ring)
}
