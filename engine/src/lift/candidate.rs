//! Guesses at all coefficients at once. They need no confidence of their own: the value at one point
//! sorts out the wrong ones, and the check follows.

use ffield::{BigInt, BigRational, Q, Zp};
use multivariate::{Plan, Polynomial, RationalFunction};
use num_traits::{One, Zero};
use rayon::prelude::*;

use super::search::{residue, shortest_fraction};
use super::{Fraction, Lift, Reducer, SHARE};
use crate::check::{has_value, monomials_at};

/// Wang's reconstruction has its turn at every prime, until their number makes it slow: the wait is
/// one prime for each so many, up to the longest.
const PRIMES_PER_WAIT: usize = 32;
const LONGEST_WAIT: usize = 4;
/// The first plan gave Wang's reconstruction no turn. A stored run with this many mistakes in one
/// output was not going to finish, so it has nothing to lose from one.
const HOPELESS_MISTAKES: u64 = 32;

/// A value that the function must have.
pub(super) struct Test {
    zp: Zp,
    monomials: [Vec<u64>; 2],
    value: u64,
}

impl Test {
    pub(super) fn new(shape: &RationalFunction<Zp>, zp: &Zp, point: &[u64], value: u64) -> Self {
        Self { zp: *zp, monomials: monomials_at(shape, zp, point), value }
    }
}

/// A term, and a coefficient to try for it.
type Guess = (usize, Fraction);

impl Lift {
    /// Tries each open coefficient as an integer over the common denominator. This is done after every
    /// prime and mostly fails, so the integers are made only once their residues have passed.
    pub(super) fn try_integers(&self, test: &Test) -> Option<RationalFunction<Q>> {
        let reducer = Reducer::new(&test.zp, &self.denominators);
        let scaled = self.scaled().modulo(&test.zp);
        let open: Vec<usize> = self.open().collect();
        let residues = open.iter().map(|&position| {
            (self.tracked[position], test.zp.mul(scaled[position], reducer.inverses[self.common]))
        });
        if !self.passes(test, &reducer, residues) {
            return None;
        }
        let guess = |&position: &usize| {
            let numerator = self.scaled().get(position);
            (self.tracked[position], Fraction { numerator, denominator: self.common })
        };
        let guesses: Vec<Guess> = open.par_iter().with_min_len(SHARE).map(guess).collect();
        self.function(&guesses)
    }

    /// Tries each open coefficient as the shortest fraction, with or without the common denominator.
    pub(super) fn try_short_fractions(&mut self, test: &Test) -> Option<RationalFunction<Q>> {
        let size = |fraction: &BigRational| fraction.numer().bits() + fraction.denom().bits();
        let shortest = |position: usize| {
            let alone =
                self.scaled.as_ref().and_then(|_| shortest_fraction(&self.residues, position, 0));
            let fraction = match shortest_fraction(self.scaled(), position, 0) {
                Some(scaled) if alone.as_ref().is_none_or(|alone| size(&scaled) <= size(alone)) => {
                    let (numerator, denominator) = scaled.into_raw();
                    BigRational::new_raw(numerator, denominator * &self.denominators[self.common])
                }
                _ => alone?,
            };
            Some((self.tracked[position], fraction))
        };
        let fractions = self.open().map(shortest).collect::<Option<_>>()?;
        self.try_fractions(test, fractions)
    }

    /// Tries Wang's fraction for each coefficient that is not confirmed, whatever the shortcuts have
    /// made of it. So no mistake of theirs can keep a function from being found.
    pub(super) fn try_wang(&mut self, test: &Test) -> Option<RationalFunction<Q>> {
        let wait = (self.primes() / PRIMES_PER_WAIT).min(LONGEST_WAIT);
        let is_planned = self.plan >= Plan::V2 || self.mistakes >= HOPELESS_MISTAKES;
        if !is_planned || self.primes() < self.wang_tried_at + wait {
            return None;
        }
        self.wang_tried_at = self.primes();
        // Within a bit of the root of half the modulus, which would take longer than all the rest.
        let bound = BigInt::one() << (self.residues.modulus().bits() / 2 - 1);
        // A closing within the bound is Wang's fraction already.
        let is_beyond = |closed: &Fraction| {
            let denominator = &self.denominators[closed.denominator];
            closed.numerator.bits().max(denominator.bits()) >= bound.bits()
        };
        let doubtful = (0..self.tracked.len()).filter(|&position| {
            self.closed[self.tracked[position]].as_ref().is_some_and(is_beyond)
        });
        // Four in ten random residues have no fraction, so with the open ones first this ends early.
        let wang = |position: usize| {
            let fraction = residue(&self.residues, position)?.wang_within(&bound, &bound)?;
            Some((self.tracked[position], fraction))
        };
        let fractions = self.open().chain(doubtful).map(wang).collect::<Option<_>>()?;
        self.try_fractions(test, fractions)
    }

    fn try_fractions(
        &mut self,
        test: &Test,
        fractions: Vec<(usize, BigRational)>,
    ) -> Option<RationalFunction<Q>> {
        let kept = self.denominators.len();
        let mut guesses: Vec<Guess> = Vec::with_capacity(fractions.len());
        for (term, fraction) in fractions {
            let (numerator, denominator) = fraction.into_raw();
            guesses.push((term, self.fraction(numerator, denominator)));
        }
        let reducer = Reducer::new(&test.zp, &self.denominators);
        let residues = guesses.iter().map(|(term, fraction)| (*term, reducer.of(fraction)));
        let passes = self.passes(test, &reducer, residues);
        let function = if passes { self.function(&guesses) } else { None };
        self.denominators.truncate(kept);
        function
    }

    /// Whether the closed coefficients, and these residues for some terms, give the test's value.
    fn passes(
        &self,
        test: &Test,
        reducer: &Reducer,
        guessed: impl Iterator<Item = (usize, u64)>,
    ) -> bool {
        let reduce =
            |closed: &Option<Fraction>| closed.as_ref().map_or(0, |closed| reducer.of(closed));
        let mut residues: Vec<u64> =
            self.closed.par_iter().with_min_len(SHARE).map(reduce).collect();
        for (term, residue) in guessed {
            residues[term] = residue;
        }
        has_value(&test.zp, &residues, &test.monomials, test.value)
    }

    /// The function with the closed coefficients and these guesses, scaled to coprime integers.
    fn function(&self, guesses: &[Guess]) -> Option<RationalFunction<Q>> {
        let mut fractions: Vec<Option<&Fraction>> =
            self.closed.par_iter().with_min_len(SHARE).map(Option::as_ref).collect();
        for (term, guess) in guesses {
            fractions[*term] = Some(guess);
        }
        let fractions: Vec<&Fraction> = fractions.into_iter().collect::<Option<_>>()?;

        // Clear the denominators that are in use.
        let mut is_used = vec![false; self.denominators.len()];
        for fraction in &fractions {
            is_used[fraction.denominator] = true;
        }
        let mut lcm = BigInt::one();
        for (denominator, _) in self.denominators.iter().zip(is_used).filter(|(_, used)| *used) {
            lcm *= denominator / crt::gcd(&lcm, denominator);
        }
        let multipliers: Vec<BigInt> = self.denominators.iter().map(|d| &lcm / d).collect();
        let integer = |fraction: &Fraction| {
            let multiplier = &multipliers[fraction.denominator];
            let numerator = fraction.numerator.to_big();
            if multiplier.is_one() { numerator } else { numerator * multiplier }
        };

        // The coefficient that was 1 is now the least common multiple, so the content divides that.
        let mut content = lcm.clone();
        for fraction in &fractions {
            if content.is_one() {
                break;
            }
            let rest = integer(fraction) % &content;
            if !rest.is_zero() {
                content = crt::gcd(&content, &rest);
            }
        }

        let coefficient = |fraction: &&Fraction| {
            let integer = integer(fraction);
            BigRational::from(if content.is_one() { integer } else { integer / &content })
        };
        let (above, below) = fractions.split_at(self.shape.numerator().len());
        let side = |shape: &Polynomial<Zp>, fractions: &[&Fraction]| {
            let coefficients = fractions.par_iter().with_min_len(SHARE).map(coefficient);
            shape.with_coefficients(Q, coefficients.collect::<Vec<BigRational>>())
        };
        RationalFunction::new(
            side(self.shape.numerator(), above),
            side(self.shape.denominator(), below),
        )
    }
}
