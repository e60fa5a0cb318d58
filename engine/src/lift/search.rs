//! The search for a common denominator, among the coefficients that do not look like integers.

use crt::Residue;
use ffield::{BigInt, BigRational, Zp};
use multivariate::Plan;
use num_traits::One;
use rayon::prelude::*;

use super::digits::Digits;
use super::{Fraction, Lift, Reducer, SHARE};

/// The confidence of a fraction that may teach a common denominator.
const FRACTION_CONFIDENCE: u32 = 14;
/// Coefficients that are tried as fractions before the rest are given up for this prime.
const FRACTION_SAMPLE: usize = 12;
/// Coefficients in one simultaneous approximation, the fewest that gain on single fractions, and the
/// confidence that is asked of it.
const SIMULTANEOUS_SAMPLE: usize = 7;
const SIMULTANEOUS_LEAST: usize = 3;
const SIMULTANEOUS_CONFIDENCE: u32 = 24;
/// The terms whose interpolation takes about as long as that approximation does for each prime.
const BREAK_EVEN: usize = 100;
/// Beyond this many primes it is too slow even where the caller allows slow searches.
const MOST_PRIMES_IF_SLOW: usize = 8;
/// A residue with at least this many bits fewer than the modulus is probably an integer.
const LOOKS_SMALL: u64 = 6;
/// A denominator that shares an odd factor of this many bits with the modulus minus one is no accident.
const SHARED_BITS: u64 = 14;

/// A growth of the common denominator, and the coefficient that it was learnt from.
pub(super) struct Lesson {
    term: usize,
    /// That coefficient over the new common denominator.
    claim: Fraction,
    /// The index of the common denominator before.
    earlier: usize,
}

impl Lift {
    /// Goes back to the common denominator before the first lesson that a new prime contradicts. A
    /// false one would lengthen every coefficient by its own size.
    pub(super) fn review_lessons(&mut self, zp: &Zp, coefficients: &[u64]) {
        let lessons = std::mem::take(&mut self.lessons);
        if lessons.is_empty() {
            return;
        }
        let reducer = Reducer::new(zp, &self.denominators);
        let is_false = |lesson: &&Lesson| reducer.of(&lesson.claim) != coefficients[lesson.term];
        if let Some(lesson) = lessons.iter().find(is_false) {
            self.set_common(lesson.earlier);
            self.searched_at = 0;
        }
    }

    /// Tries open coefficients as fractions while that succeeds. Returns whether the common
    /// denominator grew.
    pub(super) fn close_fractions(&mut self) -> bool {
        let mut patience = FRACTION_SAMPLE;
        let confidence = FRACTION_CONFIDENCE.max(self.closing_margin() as u32 - 2);
        for position in self.by_promise(FRACTION_SAMPLE) {
            let scaled = shortest_fraction(self.scaled(), position, FRACTION_CONFIDENCE);
            if let Some(fraction) = scaled.filter(|scaled| self.is_plausible(scaled.denom())) {
                self.grow_common(fraction.denom(), position);
                return true;
            }
            // Unrelated denominators would soon outgrow the modulus, so they stay with their fractions.
            let alone = shortest_fraction(&self.residues, position, confidence);
            let may_close =
                |alone: &BigRational| self.plan == Plan::V1 || !self.is_mirage(alone.denom());
            if let Some(fraction) = alone.filter(may_close) {
                let (numerator, denominator) = fraction.into_raw();
                self.closed[self.tracked[position]] = Some(self.fraction(numerator, denominator));
                patience = 2 * FRACTION_SAMPLE;
            }
            patience -= 1;
            if patience == 0 {
                break;
            }
        }
        false
    }

    /// Looks for a denominator that no coefficient shows alone. Returns whether it found one.
    pub(super) fn approximate_together(&mut self, may_be_slow: bool) -> bool {
        let open = self.by_promise(SIMULTANEOUS_SAMPLE);
        let pays = open.len() >= BREAK_EVEN * self.primes()
            || may_be_slow && self.primes() <= MOST_PRIMES_IF_SLOW;
        if open.len() < SIMULTANEOUS_LEAST || !pays {
            return false;
        }
        let sample = open.iter().take(SIMULTANEOUS_SAMPLE);
        let values: Vec<BigInt> = sample.map(|&open| self.scaled().get(open).to_big()).collect();
        match crt::shared_denominator(&values, self.residues.modulus(), SIMULTANEOUS_CONFIDENCE) {
            Some(factor) if self.is_plausible(&factor) => {
                self.grow_common(&factor, open[0]);
                true
            }
            _ => false,
        }
    }

    /// The open positions that look random even times the common denominator, starting with a spread
    /// of them. The corners of a polynomial tend to have its smallest coefficients, so the spread
    /// includes both ends.
    fn by_promise(&self, spread: usize) -> Vec<usize> {
        let modulus_bits = self.residues.modulus().bits();
        let looks_random =
            |&position: &usize| self.scaled().bits(position) + LOOKS_SMALL > modulus_bits;
        let open: Vec<usize> = self.open().collect();
        let open: Vec<usize> =
            open.into_par_iter().with_min_len(SHARE).filter(looks_random).collect();
        let last = open.len().saturating_sub(1);
        let mut first: Vec<usize> =
            (0..spread).filter_map(|step| open.get(step * last / (spread - 1))).copied().collect();
        first.dedup();
        let rest: Vec<usize> =
            open.into_iter().filter(|position| !first.contains(position)).collect();
        [first, rest].concat()
    }

    /// Whether a factor may join the common denominator. Integers with a large common factor are all
    /// small times its inverse, too. That inverse is long, or a mirage.
    fn is_plausible(&self, factor: &BigInt) -> bool {
        let common = factor * &self.denominators[self.common];
        !factor.is_one()
            && common.bits() + LOOKS_SMALL <= self.residues.modulus().bits()
            && !self.is_mirage(factor)
    }

    /// Whether a denominator owes more to the prime than to the function. With p = a·b + 1, the integer
    /// a is also −1/b. The primes are smooth, so that a can be as ordinary as 2^20·231.
    fn is_mirage(&self, denominator: &BigInt) -> bool {
        let shared = crt::gcd(denominator, &(self.residues.modulus() - 1u8));
        shared.bits() - shared.trailing_zeros().unwrap_or(0) >= SHARED_BITS
    }

    /// Multiplies the common denominator by a factor that the coefficient at `teacher` showed.
    fn grow_common(&mut self, factor: &BigInt, teacher: usize) {
        let earlier = self.common;
        self.denominators.push(&self.denominators[earlier] * factor);
        self.set_common(self.denominators.len() - 1);
        if self.plan >= Plan::V2 {
            let claim =
                Fraction { numerator: self.scaled().get(teacher), denominator: self.common };
            self.lessons.push(Lesson { term: self.tracked[teacher], claim, earlier });
        }
    }
}

pub(super) fn residue(digits: &Digits, position: usize) -> Option<Residue> {
    Residue::new(digits.get(position).to_big(), digits.modulus().clone()).ok()
}

/// The shortest fraction with a number's residue, if chance gives one so short only once in
/// 2^`confidence` times.
pub(super) fn shortest_fraction(
    digits: &Digits,
    position: usize,
    confidence: u32,
) -> Option<BigRational> {
    residue(digits, position)?.max_quotient(confidence)
}
