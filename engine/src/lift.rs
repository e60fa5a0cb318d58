//! One output's coefficients, from their residues to the rationals.
//!
//! The denominator's first coefficient is 1. A common denominator of the others is learnt from the
//! smallest; times that, a b-bit coefficient is known from about b bits of modulus, not 2b. One that
//! is far smaller than the modulus is *closed*, and later primes spend no probe on it.

use crt::{Residue, Residues};
use ffield::{BigInt, BigRational, Field, Q, Zp};
use multivariate::RationalFunction;
use num_traits::{One, Signed, Zero};
use rayon::prelude::*;

use crate::check::{has_value, monomials_at};

/// The chance that a round closes any coefficient wrongly is about one in 2 to this. The next prime
/// shows that, and is lost.
const CLOSING_CONFIDENCE: u64 = 13;
/// The confidence of a fraction that may teach a common denominator.
const FRACTION_CONFIDENCE: u32 = 14;
/// Coefficients that are tried as fractions before the rest are given up for this round.
const FRACTION_SAMPLE: usize = 12;
/// Coefficients in one simultaneous approximation.
const SIMULTANEOUS_SAMPLE: usize = 7;

/// The work on this many coefficients pays for waking a thread.
const SHARE: usize = 4096;

/// A coefficient, as a numerator and an index into the denominators.
type Fraction = (BigInt, usize);

pub(crate) struct Lift {
    /// The function modulo its first prime, for its monomials.
    pub(crate) shape: RationalFunction<Zp>,
    closed: Vec<Option<Fraction>>,
    /// Each distinct denominator. `common` is the index of the one that all coefficients should share.
    denominators: Vec<BigInt>,
    common: usize,
    /// The open terms, and those whose closing no later prime has confirmed, with their residues.
    tracked: Vec<usize>,
    residues: Residues,
    pub(crate) primes: usize,
    /// How many primes there were at the last search for denominators.
    searched_at: usize,
}

impl Lift {
    pub(crate) fn new(shape: RationalFunction<Zp>) -> Self {
        let (zp, pivot) = (*shape.numerator().field(), shape.numerator().len());
        let coefficients =
            [shape.numerator().coefficients(), shape.denominator().coefficients()].concat();
        let mut closed = vec![None; coefficients.len()];
        closed[pivot] = Some((BigInt::one(), 0));
        let (tracked, residues) = ((0..closed.len()).collect(), Residues::new(closed.len()));
        let mut lift = Self {
            shape,
            closed,
            denominators: vec![BigInt::one()],
            common: 0,
            tracked,
            residues,
            primes: 0,
            searched_at: 0,
        };
        lift.absorb(&zp, &coefficients);
        lift
    }

    /// The closed coefficients modulo a prime, or `None` if it divides a denominator.
    pub(crate) fn known(&self, zp: &Zp) -> Option<Vec<Option<u64>>> {
        let mut inverses: Vec<u64> = self.denominators.iter().map(|d| zp.big_integer(d)).collect();
        zp.invert_all(&mut inverses);
        let reduce =
            |(numerator, index): &Fraction| zp.mul(zp.big_integer(numerator), inverses[*index]);
        (!inverses.contains(&0))
            .then(|| self.closed.iter().map(|closed| closed.as_ref().map(reduce)).collect())
    }

    /// Takes all coefficients modulo a new prime, which agree with the closed ones.
    pub(crate) fn absorb(&mut self, zp: &Zp, coefficients: &[u64]) {
        self.residues.retain(|position| self.closed[self.tracked[position]].is_none());
        self.tracked.retain(|&term| self.closed[term].is_none());
        let residues: Vec<u64> = self.tracked.iter().map(|&term| coefficients[term]).collect();
        self.primes += usize::from(self.residues.extend(zp, &residues).is_ok());
    }

    /// Takes back the closings that are not confirmed. Returns whether there were any.
    pub(crate) fn reopen(&mut self) -> bool {
        let reopened = self.tracked.iter().filter_map(|&term| self.closed[term].take()).count();
        let in_use = self.closed.iter().flatten().map(|&(_, index)| index).max().unwrap_or(0);
        self.denominators.truncate(in_use + 1);
        (self.common, self.searched_at) = (if self.common <= in_use { self.common } else { 0 }, 0);
        reopened > 0
    }

    pub(crate) fn terms(&self) -> usize {
        self.closed.len()
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.open().next().is_none()
    }

    /// The positions of the open terms among the tracked.
    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.tracked.len()).filter(|&position| self.closed[self.tracked[position]].is_none())
    }

    /// The least integer congruent to a coefficient times the common denominator.
    fn scaled(&self, position: usize) -> BigInt {
        let (value, modulus) = (&self.residues.signed()[position], self.residues.modulus());
        if self.common == 0 {
            return value.clone();
        }
        let rest = value * &self.denominators[self.common] % modulus;
        if rest.bits() + 1 >= modulus.bits() && rest.abs() * 2 > *modulus {
            &rest - modulus * rest.signum()
        } else {
            rest
        }
    }

    fn closing_margin(&self) -> u64 {
        CLOSING_CONFIDENCE + u64::from(self.tracked.len().max(1).ilog2())
    }

    /// Closes what can be closed, and returns the function, with coprime integer coefficients, if
    /// the best guess at the rest has `value` at `point`. `may_be_slow` allows searches that take
    /// longer than interpolating this output did.
    pub(crate) fn advance(
        &mut self,
        zp: &Zp,
        point: &[u64],
        value: u64,
        may_be_slow: bool,
    ) -> Option<RationalFunction<Q>> {
        let monomials = monomials_at(&self.shape, zp, point);
        // A search costs time quadratic in the number of primes, so it is repeated ever more rarely.
        let may_search = self.primes >= self.searched_at + self.searched_at / 16;
        loop {
            let guesses = self.close_integers();
            if let Some(function) = self.try_guesses(guesses, zp, &monomials, value) {
                return Some(function);
            }
            if !may_search || self.is_closed() {
                return None;
            }
            self.searched_at = self.primes;
            if !self.close_fractions() && !self.approximate_together(may_be_slow) {
                let (denominators, guesses) = (self.denominators.len(), self.guess_fractions());
                let function =
                    guesses.and_then(|guesses| self.try_guesses(guesses, zp, &monomials, value));
                self.denominators.truncate(denominators);
                return function;
            }
        }
    }

    /// Returns the integers that the coefficients still open would be.
    fn close_integers(&mut self) -> Vec<Fraction> {
        let (largest, mut guesses) =
            (self.residues.modulus().bits().saturating_sub(self.closing_margin() + 1), Vec::new());
        for positions in self.open().collect::<Vec<usize>>().chunks(16 * SHARE) {
            let scale = |&position: &usize| self.scaled(position);
            let integers: Vec<BigInt> =
                positions.par_iter().with_min_len(SHARE).map(scale).collect();
            for (&position, integer) in positions.iter().zip(integers) {
                if integer.bits() <= largest {
                    self.closed[self.tracked[position]] = Some((integer, self.common))
                } else {
                    guesses.push((integer, self.common))
                }
            }
        }
        guesses
    }

    /// Whether an open coefficient times the common denominator looks random, not like an integer.
    fn is_unexplained(&self, position: usize) -> bool {
        self.scaled(position).bits() + 6 > self.residues.modulus().bits()
    }

    /// The unexplained positions, starting with a spread of them. The corners of a polynomial tend to
    /// have its smallest coefficients, so the spread includes both ends.
    fn by_promise(&self, spread: usize) -> Vec<usize> {
        let open: Vec<usize> =
            self.open().filter(|&position| self.is_unexplained(position)).collect();
        let last = open.len().saturating_sub(1);
        let mut first: Vec<usize> =
            (0..spread).filter_map(|step| open.get(step * last / (spread - 1))).copied().collect();
        first.dedup();
        let rest: Vec<usize> =
            open.into_iter().filter(|position| !first.contains(position)).collect();
        [first, rest].concat()
    }

    /// Whether a factor may join the common denominator. Integers with a large common factor are all
    /// small times its inverse, too. That inverse is long or, as the primes are 1 modulo a power of
    /// two, a large part of the modulus minus one.
    fn is_plausible(&self, factor: &BigInt) -> bool {
        let modulus = self.residues.modulus();
        let shared = crt::gcd(factor, &(modulus - 1u8));
        !factor.is_one()
            && (factor * &self.denominators[self.common]).bits() + 5 < modulus.bits()
            && shared.bits() - shared.trailing_zeros().unwrap_or(0) < 14
    }

    /// Tries open coefficients as fractions while that succeeds. Returns whether the common
    /// denominator grew.
    fn close_fractions(&mut self) -> bool {
        let mut patience = FRACTION_SAMPLE;
        let confidence = FRACTION_CONFIDENCE.max(self.closing_margin() as u32 - 2);
        for position in self.by_promise(FRACTION_SAMPLE) {
            // Unrelated denominators would soon outgrow the modulus, so they stay with their fractions.
            if let Some(fraction) = self
                .scaled_fraction(position, FRACTION_CONFIDENCE)
                .filter(|q| self.is_plausible(q.denom()))
            {
                self.grow_common(fraction.denom());
                return true;
            }
            if let Some(fraction) = self.residues.get(position).max_quotient(confidence) {
                self.closed[self.tracked[position]] = Some(self.index(fraction.into_raw()));
                patience = 2 * FRACTION_SAMPLE;
            }
            patience -= 1;
            if patience == 0 {
                break;
            }
        }
        false
    }

    fn scaled_fraction(&self, position: usize, confidence: u32) -> Option<BigRational> {
        Residue::new(self.scaled(position), self.residues.modulus().clone())
            .ok()?
            .max_quotient(confidence)
    }

    fn index(&mut self, (numerator, denominator): (BigInt, BigInt)) -> Fraction {
        self.denominators.push(denominator);
        (numerator, self.denominators.len() - 1)
    }

    fn grow_common(&mut self, factor: &BigInt) {
        self.denominators.push(&self.denominators[self.common] * factor);
        self.common = self.denominators.len() - 1;
    }

    /// Looks for a denominator that no coefficient shows alone. Returns whether it found one.
    fn approximate_together(&mut self, may_be_slow: bool) -> bool {
        /// The terms whose interpolation takes about as long as the search does for each prime.
        const BREAK_EVEN: usize = 100;
        let (open, modulus) = (self.by_promise(SIMULTANEOUS_SAMPLE), self.residues.modulus());
        if open.len() < 3
            || open.len() < BREAK_EVEN * self.primes && !(may_be_slow && self.primes <= 8)
        {
            return false;
        }
        let values: Vec<BigInt> =
            open.iter().take(SIMULTANEOUS_SAMPLE).map(|&position| self.scaled(position)).collect();
        let factor = crt::shared_denominator(&values, modulus, 24)
            .filter(|factor| self.is_plausible(factor));
        factor.map(|factor| self.grow_common(&factor)).is_some()
    }

    /// Each open coefficient as the shortest fraction, with or without the common denominator, with a
    /// confidence that only the check can supply.
    fn guess_fractions(&mut self) -> Option<Vec<Fraction>> {
        let size = |fraction: &BigRational| fraction.numer().bits() + fraction.denom().bits();
        let open: Vec<usize> = self.open().collect();
        let guess = |position: usize| {
            let alone =
                (self.common != 0).then(|| self.residues.get(position).max_quotient(0)).flatten();
            let fraction = match self.scaled_fraction(position, 0) {
                Some(scaled) if alone.as_ref().is_none_or(|alone| size(&scaled) <= size(alone)) => {
                    let (numerator, denominator) = scaled.into_raw();
                    (numerator, denominator * &self.denominators[self.common])
                }
                _ => alone?.into_raw(),
            };
            Some(self.index(fraction))
        };
        open.into_iter().map(guess).collect()
    }

    fn try_guesses(
        &self,
        guesses: Vec<Fraction>,
        zp: &Zp,
        monomials: &[Vec<u64>; 2],
        value: u64,
    ) -> Option<RationalFunction<Q>> {
        let mut guesses = guesses.iter();
        let fractions: Vec<&Fraction> = self
            .closed
            .iter()
            .filter_map(|closed| closed.as_ref().or_else(|| guesses.next()))
            .collect();
        let mut inverses: Vec<u64> = self.denominators.iter().map(|d| zp.big_integer(d)).collect();
        zp.invert_all(&mut inverses);
        let residues: Vec<u64> = fractions
            .par_iter()
            .with_min_len(SHARE)
            .map(|(n, index)| zp.mul(zp.big_integer(n), inverses[*index]))
            .collect();
        has_value(zp, &residues, monomials, value).then(|| self.over_integers(&fractions))?
    }

    fn over_integers(&self, fractions: &[&Fraction]) -> Option<RationalFunction<Q>> {
        let lcm =
            self.denominators.iter().fold(BigInt::one(), |lcm, d| d / crt::gcd(&lcm, d) * lcm);
        let multipliers: Vec<BigInt> = self.denominators.iter().map(|d| &lcm / d).collect();
        let integer = |(n, index): &&Fraction| {
            if multipliers[*index].is_one() { n.clone() } else { n * &multipliers[*index] }
        };
        // The pivot is the least common multiple itself, so the content divides that.
        let mut content = lcm.clone();
        for fraction in fractions {
            if content.is_one() {
                break;
            }
            let rest = integer(fraction) % &content;
            if !rest.is_zero() {
                content = crt::gcd(&content, &rest);
            }
        }
        let mut coefficients = fractions
            .iter()
            .map(integer)
            .map(|n| if content.is_one() { n } else { n / &content }.into());
        let [above, below] = [self.shape.numerator(), self.shape.denominator()];
        let numerator = above.with_coefficients(Q, coefficients.by_ref().take(above.len()));
        RationalFunction::new(numerator, below.with_coefficients(Q, coefficients))
    }
}
