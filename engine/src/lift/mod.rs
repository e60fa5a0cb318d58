//! One output's coefficients, from their residues to the rationals.
//!
//! The denominator's first coefficient is 1. A *common denominator* of the others is learnt from the
//! smallest ([`search`]); times that, a b-bit coefficient is known from about b bits of modulus, not
//! 2b. One that is far smaller than the modulus is *closed*, and later primes spend no probe on it. A
//! closing is *confirmed* when the next prime fits with it, and until then it can be taken back.
//!
//! Take 1/6, 5/6 and 2^70/6 modulo a prime of 50 bits. The first shows itself as a fraction, which
//! teaches the common denominator 6. Times 6, the first two are small integers and close. The second
//! prime probes only for the third, which is then an integer of 71 bits in a modulus of 100.
//!
//! All that is a shortcut. Behind it stands Wang's reconstruction of each coefficient on its own
//! ([`candidate`]), which is sure to succeed once the modulus exceeds twice its longer part's square.

mod candidate;
mod digits;
mod integer;
mod search;

use ffield::{BigInt, Field, Q, Zp};
use multivariate::{Plan, RationalFunction};
use rayon::prelude::*;

use self::candidate::Test;
use self::digits::Digits;
use self::integer::Integer;
use self::search::Lesson;

/// The chance that a prime closes any of an output's coefficients wrongly is about one in 2 to this.
const CLOSING_CONFIDENCE: u64 = 13;
/// The confidence grows by this with each time that closings had to be taken back. Some numbers look
/// small modulo every prime: 1/2^16 is 16 bits shorter than a modulus that is 1 modulo 2^16.
const CONFIDENCE_PER_MISTAKE: u64 = 8;
/// The work on this many coefficients pays for waking a thread.
const SHARE: usize = 4096;

#[derive(Clone)]
struct Fraction {
    numerator: Integer,
    /// An index into [`Lift::denominators`].
    denominator: usize,
}

pub(crate) struct Lift {
    /// The function modulo its first prime, for its monomials.
    pub(crate) shape: RationalFunction<Zp>,
    plan: Plan,
    /// By term, the numerator's first.
    closed: Vec<Option<Fraction>>,
    /// The denominators of closed coefficients, and each common denominator so far. The first is 1.
    denominators: Vec<BigInt>,
    /// The index of the common denominator.
    common: usize,
    /// The steps by which the common denominator has grown since the last prime.
    lessons: Vec<Lesson>,
    /// The terms that are open, or closed and not confirmed. A *position* is an index into this.
    tracked: Vec<usize>,
    /// The tracked coefficients, and the same times the common denominator unless that is 1.
    residues: Digits,
    scaled: Option<Digits>,
    /// How often closings were taken back.
    mistakes: u64,
    /// The number of primes at the last search for denominators, and at Wang's last turn.
    searched_at: usize,
    wang_tried_at: usize,
}

impl Lift {
    /// Starts from a function whose denominator's first coefficient is 1.
    pub(crate) fn new(shape: RationalFunction<Zp>, plan: Plan) -> Self {
        let zp = *shape.numerator().field();
        let coefficients =
            [shape.numerator().coefficients(), shape.denominator().coefficients()].concat();
        let terms = (0..coefficients.len()).into_par_iter().with_min_len(SHARE);
        let mut closed: Vec<Option<Fraction>> = terms.map(|_| None).collect();
        closed[shape.numerator().len()] = Some(Fraction { numerator: 1.into(), denominator: 0 });
        let mut lift = Self {
            shape,
            plan,
            denominators: vec![1.into()],
            common: 0,
            lessons: Vec::new(),
            tracked: (0..closed.len()).collect(),
            residues: Digits::new(closed.len()),
            scaled: None,
            closed,
            mistakes: 0,
            searched_at: 0,
            wang_tried_at: 0,
        };
        lift.absorb(&zp, &coefficients);
        lift
    }

    pub(crate) fn primes(&self) -> usize {
        self.residues.primes()
    }

    pub(crate) fn terms(&self) -> usize {
        self.closed.len()
    }

    /// The number of open terms.
    pub(crate) fn unknown(&self) -> usize {
        self.open().count()
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.open().next().is_none()
    }

    /// The closed coefficients modulo a prime, or `None` if it divides a denominator.
    pub(crate) fn known(&self, zp: &Zp) -> Option<Vec<Option<u64>>> {
        let reducer = Reducer::new(zp, &self.denominators);
        let reduce = |closed: &Option<Fraction>| closed.as_ref().map(|closed| reducer.of(closed));
        let all = || self.closed.par_iter().with_min_len(SHARE).map(reduce).collect();
        (!reducer.inverses.contains(&0)).then(all)
    }

    /// Whether all coefficients modulo a prime agree with the closed ones.
    pub(crate) fn agrees(&self, zp: &Zp, coefficients: &[u64]) -> bool {
        let reducer = Reducer::new(zp, &self.denominators);
        let pairs = self.closed.par_iter().zip(coefficients).with_min_len(SHARE);
        pairs.all(|(closed, &found)| {
            closed.as_ref().is_none_or(|closed| reducer.of(closed) == found)
        })
    }

    /// Takes all coefficients modulo a new prime, which agree with the closed ones and so confirm them.
    pub(crate) fn absorb(&mut self, zp: &Zp, coefficients: &[u64]) {
        self.review_lessons(zp, coefficients);
        let open: Vec<usize> = self.open().collect();
        self.tracked = gathered(&self.tracked, &open);
        let residues = gathered(coefficients, &self.tracked);
        if let Some(scaled) = &mut self.scaled {
            let mut residues = residues.clone();
            zp.scale(&mut residues, &zp.big_integer(&self.denominators[self.common]));
            scaled.select(&open);
            scaled.extend(zp, residues);
        }
        self.residues.select(&open);
        self.residues.extend(zp, residues);
    }

    /// Takes back the closings that are not confirmed. Returns whether there were any.
    pub(crate) fn reopen(&mut self) -> bool {
        let mut has_reopened = false;
        for &term in &self.tracked {
            has_reopened |= self.closed[term].take().is_some();
        }
        self.mistakes += u64::from(has_reopened);
        self.searched_at = 0;
        if self.plan >= Plan::V2 {
            // The next prime tells which lessons were right, and the others cost nothing till then.
            return has_reopened;
        }
        let in_use = self.closed.iter().flatten().map(|closed| closed.denominator).max();
        self.denominators.truncate(in_use.unwrap_or(0) + 1);
        if self.common >= self.denominators.len() {
            self.set_common(0);
        }
        has_reopened
    }

    /// Closes what can be closed, and returns the function, with coprime integer coefficients, if
    /// a guess at the rest has `value` at `point`. `may_be_slow` allows searches that take longer
    /// than interpolating this output did.
    pub(crate) fn advance(
        &mut self,
        zp: &Zp,
        point: &[u64],
        value: u64,
        may_be_slow: bool,
    ) -> Option<RationalFunction<Q>> {
        let test = Test::new(&self.shape, zp, point, value);
        self.try_shortcuts(&test, may_be_slow).or_else(|| self.try_wang(&test))
    }

    fn try_shortcuts(&mut self, test: &Test, may_be_slow: bool) -> Option<RationalFunction<Q>> {
        // A search costs time quadratic in the number of primes, so it is repeated ever more rarely.
        let may_search = self.primes() >= self.searched_at + self.searched_at / 16;
        loop {
            self.close_integers();
            if let Some(function) = self.try_integers(test) {
                return Some(function);
            }
            if !may_search || self.is_closed() {
                return None;
            }
            // Each growth of the common denominator may turn more coefficients into integers.
            self.searched_at = self.primes();
            let has_grown = self.close_fractions() || self.approximate_together(may_be_slow);
            if !has_grown {
                return self.try_short_fractions(test);
            }
        }
    }

    /// The positions of the open terms.
    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.tracked.len()).filter(|&position| self.closed[self.tracked[position]].is_none())
    }

    /// The tracked coefficients times the common denominator.
    fn scaled(&self) -> &Digits {
        self.scaled.as_ref().unwrap_or(&self.residues)
    }

    fn set_common(&mut self, index: usize) {
        self.common = index;
        self.scaled = (index != 0).then(|| self.residues.times(&self.denominators[index]));
    }

    /// A coefficient closes if it has this many bits fewer than the modulus.
    fn closing_margin(&self) -> u64 {
        let mistakes = if self.plan >= Plan::V2 { self.mistakes } else { 0 };
        let chances = self.tracked.len().max(1).ilog2();
        CLOSING_CONFIDENCE + CONFIDENCE_PER_MISTAKE * mistakes + u64::from(chances)
    }

    /// Closes the coefficients that are small integers times the common denominator.
    fn close_integers(&mut self) {
        let most_bits = self.residues.modulus().bits().saturating_sub(self.closing_margin() + 1);
        let open: Vec<usize> = self.open().collect();
        // In parts, so that a large output's closings are not all held twice.
        for positions in open.chunks(16 * SHARE) {
            let scaled = self.scaled();
            let if_small = |&position: &usize| {
                (scaled.bits(position) <= most_bits).then(|| scaled.get(position))
            };
            let small: Vec<Option<Integer>> =
                positions.par_iter().with_min_len(SHARE).map(if_small).collect();
            for (&position, integer) in positions.iter().zip(small) {
                self.closed[self.tracked[position]] =
                    integer.map(|numerator| Fraction { numerator, denominator: self.common });
            }
        }
    }

    /// Gives a denominator its index.
    fn fraction(&mut self, numerator: BigInt, denominator: BigInt) -> Fraction {
        self.denominators.push(denominator);
        Fraction { numerator: numerator.into(), denominator: self.denominators.len() - 1 }
    }
}

/// The items at these indices.
fn gathered<T: Copy + Send + Sync>(items: &[T], indices: &[usize]) -> Vec<T> {
    indices.par_iter().with_min_len(SHARE).map(|&index| items[index]).collect()
}

/// Takes fractions modulo one prime.
struct Reducer {
    zp: Zp,
    /// 2^64.
    word: u64,
    /// The inverse of each denominator, or 0 if it has none.
    inverses: Vec<u64>,
}

impl Reducer {
    fn new(zp: &Zp, denominators: &[BigInt]) -> Self {
        let mut inverses: Vec<u64> = denominators.iter().map(|d| zp.big_integer(d)).collect();
        zp.invert_all(&mut inverses);
        Self { zp: *zp, word: zp.add(zp.reduce(u64::MAX), 1), inverses }
    }

    #[inline]
    fn of(&self, fraction: &Fraction) -> u64 {
        let numerator = fraction.numerator.modulo(&self.zp, self.word);
        self.zp.mul(numerator, self.inverses[fraction.denominator])
    }
}
