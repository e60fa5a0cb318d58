use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use univariate::{BigRational, Poly, Q};

use crate::integer::IntPoly;

/// A real algebraic number: an irreducible polynomial, and an interval with just one of its roots.
#[derive(Clone, Debug)]
pub struct Algebraic {
    minimal: IntPoly,
    /// The interval is [`low`, `low` + `width`] over 2^`shift`. A rational number does not use it.
    low: BigInt,
    width: BigInt,
    shift: u64,
    /// The next refinement tries to gain this many bits.
    ambition: u64,
}

impl Algebraic {
    pub(super) fn new(minimal: IntPoly, low: BigInt, width: BigInt, shift: u64) -> Self {
        Self { minimal, low, width, shift, ambition: 2 }
    }

    /// The primitive irreducible polynomial that it is a root of.
    pub fn minimal_polynomial(&self) -> Poly<Q> {
        self.minimal.over(Q)
    }

    /// The number itself, if it is rational.
    pub fn rational(&self) -> Option<BigRational> {
        let [b, a] = &self.minimal.0[..] else { return None };
        Some(BigRational::new_raw(-b, a.clone()))
    }

    /// Bounds between which the minimal polynomial has no other root. They are equal for a rational.
    pub fn interval(&self) -> (BigRational, BigRational) {
        let end = |n: BigInt| {
            let twos = n.trailing_zeros().map_or(self.shift, |twos| twos.min(self.shift));
            BigRational::new_raw(n >> twos, BigInt::one() << (self.shift - twos))
        };
        self.rational().map_or_else(
            || (end(self.low.clone()), end(&self.low + &self.width)),
            |q| (q.clone(), q),
        )
    }

    /// Narrows the interval to a width of at most 2^−`bits`.
    pub fn refine(&mut self, bits: u64) {
        while self.minimal.degree() > 1 && self.shift < bits + self.width.bits() {
            self.ambition = self.ambition.min(bits + self.width.bits() - self.shift);
            self.narrow();
        }
    }

    /// The number in decimal, correctly rounded to `digits` places after the point.
    pub fn decimal(&self, digits: u32) -> String {
        let (mut number, unit) = (self.clone(), BigInt::from(10).pow(digits));
        let round =
            |q: BigRational| (q.numer() * &unit * 2u8 + q.denom()).div_floor(&(q.denom() * 2u8));
        let mut bits = unit.bits() + 8;
        let rounded = loop {
            number.refine(bits);
            let (low, high) = number.interval();
            let (low, high) = (round(low), round(high));
            if low == high {
                break low;
            }
            bits += bits / 4;
        };
        let text = rounded.magnitude().to_string();
        let mut text = "0".repeat((digits as usize + 1).saturating_sub(text.len())) + &text;
        if digits > 0 {
            text.insert(text.len() - digits as usize, '.');
        }
        if rounded.is_negative() { format!("-{text}") } else { text }
    }

    /// Abbott's quadratic interval refinement: the secant picks one of 2^`ambition` subintervals.
    /// A hit doubles the ambition; a miss halves it, down to bisection.
    pub(super) fn narrow(&mut self) {
        if self.minimal.degree() == 1 {
            return;
        }
        let left = self.scaled_value(&self.low, self.shift);
        let right = self.scaled_value(&(&self.low + &self.width), self.shift);
        let guess = if self.ambition == 1 {
            BigInt::one()
        } else {
            (&left << self.ambition) / (&left - &right)
        };
        let start = |index: &BigInt| (&self.low << self.ambition) + index * &self.width;
        let is_left = |index: &BigInt| {
            self.scaled_value(&start(index), self.shift + self.ambition).sign() == left.sign()
        };
        let (near, far) =
            if is_left(&guess) { (guess.clone(), guess + 1) } else { (&guess - 1, guess - 1) };
        if is_left(&far) == (near == far) {
            (self.low, self.shift, self.ambition) =
                (start(&near), self.shift + self.ambition, self.ambition * 2);
        } else {
            self.ambition = self.ambition.div_ceil(2);
        }
    }

    /// The minimal polynomial at `n` / 2^`shift`, times 2^(`shift`·degree).
    fn scaled_value(&self, n: &BigInt, shift: u64) -> BigInt {
        let terms = self.minimal.0.iter().rev().zip(0u64..);
        terms.fold(BigInt::zero(), |sum, (c, lag)| sum * n + (c << (shift * lag)))
    }
}
