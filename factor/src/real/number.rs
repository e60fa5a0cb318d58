use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use univariate::{BigRational, Poly, Q};

use super::float::{Evaluator, FIRST_GUARD, Float};
use super::isolation::Interval;
use crate::integer::log2;
use crate::rational::irreducible_factors;
use crate::watch::report;

/// A real algebraic number: a fraction, or a polynomial and an interval with just one of its roots.
#[derive(Clone, Debug)]
pub struct Algebraic(Number);

#[derive(Clone, Debug)]
enum Number {
    Rational(BigRational),
    Irrational(Root),
}

/// A squarefree polynomial with no rational root, which its real roots share. Digits do not need its
/// factors, and those can take far longer, so they are found when they are first asked for.
#[derive(Debug)]
pub(super) struct Equation {
    pub(super) function: Evaluator,
    factors: OnceLock<Vec<Evaluator>>,
}

impl Equation {
    pub(super) fn new(function: Evaluator) -> Arc<Self> {
        Arc::new(Self { function, factors: OnceLock::new() })
    }
}

#[derive(Clone, Debug)]
struct Root {
    equation: Arc<Equation>,
    /// The interval is [`low`, `low` + `width`] over 2^`shift`.
    low: BigInt,
    width: BigInt,
    shift: u64,
    /// The values at its ends.
    values: [Float; 2],
    /// The next refinement tries to gain this many bits.
    ambition: u64,
    /// The bits that evaluations near this root allow for cancellation.
    guard: u64,
}

impl Algebraic {
    pub(super) fn exact(value: BigRational) -> Self {
        Self(Number::Rational(value))
    }

    pub(super) fn root_of(equation: &Arc<Equation>, interval: Interval) -> Self {
        let ambition = 2;
        let mut guard = FIRST_GUARD;
        let values =
            interval.each_ref().map(|end| equation.function.value(end, ambition, &mut guard));
        let exponent = interval[0].exponent.min(interval[1].exponent).min(0);
        let [low, high] = interval.map(|end| end.in_units(exponent));
        let width = high - &low;
        let shift = exponent.unsigned_abs();
        let equation = Arc::clone(equation);
        Self(Number::Irrational(Root { equation, low, width, shift, values, ambition, guard }))
    }

    /// The primitive irreducible polynomial that it is a root of. The first call among the roots of one
    /// polynomial factors that.
    pub fn minimal_polynomial(&self) -> Poly<Q> {
        match &self.0 {
            Number::Rational(q) => {
                Poly::new(Q, vec![(-q.numer()).into(), q.denom().clone().into()])
            }
            Number::Irrational(root) => root.factor().poly.over(Q),
        }
    }

    /// The number itself, if it is rational.
    pub fn rational(&self) -> Option<BigRational> {
        match &self.0 {
            Number::Rational(value) => Some(value.clone()),
            Number::Irrational(_) => None,
        }
    }

    /// Bounds between which the minimal polynomial has no other root. They are equal for a rational.
    pub fn interval(&self) -> (BigRational, BigRational) {
        let root = match &self.0 {
            Number::Rational(value) => return (value.clone(), value.clone()),
            Number::Irrational(root) => root,
        };
        let end = |n: BigInt| {
            let twos = n.trailing_zeros().map_or(root.shift, |twos| twos.min(root.shift));
            BigRational::new_raw(n >> twos, BigInt::one() << (root.shift - twos))
        };
        (end(root.low.clone()), end(&root.low + &root.width))
    }

    /// Narrows the interval to a width of at most 2^−`bits`.
    pub fn refine(&mut self, bits: u64) {
        while let Number::Irrational(root) = &mut self.0
            && root.shift < bits + root.width.bits()
        {
            root.ambition = root.ambition.min(bits + root.width.bits() - root.shift);
            root.narrow();
        }
    }

    pub(super) fn narrow(&mut self) {
        if let Number::Irrational(root) = &mut self.0 {
            root.narrow();
        }
    }

    /// The number in decimal, correctly rounded to `digits` places after the point.
    pub fn decimal(&self, digits: u32) -> String {
        let mut number = self.clone();
        let unit = BigInt::from(10).pow(digits);
        let round = |q: BigRational| {
            let doubled = q.numer() * &unit * 2u8 + q.denom();
            // A long division takes quadratic time, and most denominators are powers of two.
            if q.denom().magnitude().count_ones() == 1 {
                doubled >> q.denom().bits()
            } else {
                doubled.div_floor(&(q.denom() * 2u8))
            }
        };
        let mut bits = unit.bits() + 8;
        let rounded = loop {
            number.refine(bits);
            let [low, high] = <[_; 2]>::from(number.interval()).map(round);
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

    /// The zeros between the decimal point and the first other digit: 2 for ±0.00141, and none for zero
    /// or from 0.1 on. That many more places show as many digits of a tiny number as of an ordinary one.
    pub fn leading_zeros(&self) -> u32 {
        let zeros = |q: BigRational| {
            let estimate = (log2(q.denom()) - log2(q.numer())) * std::f64::consts::LOG10_2;
            let is_below =
                |&zeros: &u32| q.numer().abs() * BigInt::from(10).pow(zeros + 1) < *q.denom();
            let start = (estimate - 2.0) as u32;
            (!q.is_zero()).then(|| start + (start..).take_while(is_below).count() as u32)
        };
        let mut number = self.clone();
        // No interval has zero inside, so the number has as many zeros as its ends, once they agree.
        loop {
            let [low, high] = <[_; 2]>::from(number.interval()).map(zeros);
            if low == high {
                return low.unwrap_or(0);
            }
            number.narrow();
        }
    }
}

impl Root {
    /// The irreducible factor of the equation that changes sign in the interval.
    fn factor(&self) -> &Evaluator {
        let factors = self.equation.factors.get_or_init(|| {
            let factors = irreducible_factors(self.equation.function.poly.clone());
            factors.into_iter().map(Evaluator::new).collect()
        });
        let ends = [self.low.clone(), &self.low + &self.width];
        let ends = ends.map(|end| Float::new(end, -(self.shift as i64)));
        let changes_sign = |factor: &&Evaluator| {
            let signs = ends.each_ref().map(|end| factor.value(end, 0, &mut { self.guard }).sign());
            signs[0] != signs[1]
        };
        factors[1..].iter().find(changes_sign).unwrap_or(&factors[0])
    }

    /// Abbott's quadratic interval refinement: the secant picks one of 2^`ambition` subintervals.
    /// A hit doubles the ambition; a miss halves it, down to bisection.
    fn narrow(&mut self) {
        report(format_args!("refining a root, at {} bits", self.shift));
        let ambition = self.ambition;
        let parts = BigInt::one() << ambition;
        let [left, right] = self.values.clone();
        let fall = left.clone().plus(Float::new(-right.mantissa, right.exponent), ambition + 8);
        let secant = left.in_units(fall.exponent - ambition as i64 - 1) / fall.mantissa;
        let nearest: BigInt = (secant + 1u8) >> 1u8;
        let guess = nearest.clamp(BigInt::one(), &parts - 1u8);

        let start = |index: &BigInt| (&self.low << ambition) + index * &self.width;
        let mut guard = self.guard;
        let mut value = |index: &BigInt| match index {
            _ if index.is_zero() => self.values[0].clone(),
            _ if *index == parts => self.values[1].clone(),
            _ => {
                let x = Float::new(start(index), -((self.shift + ambition) as i64));
                // The next secant needs twice the bits of this one.
                self.equation.function.value(&x, 2 * ambition, &mut guard)
            }
        };
        let at_guess = value(&guess);
        let (index, values) = if at_guess.sign() == self.values[0].sign() {
            let beyond = value(&(&guess + 1u8));
            (guess, [at_guess, beyond])
        } else {
            let before = guess - 1u8;
            let values = [value(&before), at_guess];
            (before, values)
        };
        self.guard = guard;
        if values[0].sign() == values[1].sign() {
            self.ambition = ambition.div_ceil(2);
        } else {
            self.low = start(&index);
            self.shift += ambition;
            self.values = values;
            self.ambition *= 2;
        }
    }
}
