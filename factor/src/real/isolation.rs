//! Intervals with one real root each, for a squarefree polynomial with no rational root.
//!
//! If the number of roots is bounded and a few values change sign that often, the roots are isolated.
//! That settles most sparse polynomials. The rest go to [bisection](super::bernstein).

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};
use univariate::{BigRational, Q};

use super::bernstein;
use super::float::{Evaluator, FIRST_GUARD, Float};
use crate::integer::{IntPoly, log2};
use crate::rational::split_off_cyclotomic;

/// The lower and the upper end.
pub(super) type Interval = [Float; 2];

/// The powers of two that are sampled start at 2 to this, …
const LOWEST_SAMPLE: i64 = -8;
/// … and there are about this many at most.
const MOST_SAMPLES: u64 = 32;

pub(super) fn sign_changes(signs: impl Iterator<Item = Sign>) -> usize {
    let mut signs: Vec<Sign> = signs.filter(|&sign| sign != Sign::NoSign).collect();
    signs.dedup();
    signs.len().saturating_sub(1)
}

/// f(−x).
fn mirrored(poly: &IntPoly) -> IntPoly {
    IntPoly(poly.0.iter().zip(0..).map(|(c, i)| if i % 2 == 1 { -c } else { c.clone() }).collect())
}

/// Descartes' bounds on the numbers of negative and of positive roots.
pub(super) fn descartes_bounds(poly: &IntPoly) -> [usize; 2] {
    let mirrored = |(power, c): (usize, &BigInt)| if power % 2 == 1 { -c.sign() } else { c.sign() };
    [sign_changes(poly.terms().map(mirrored)), sign_changes(poly.0.iter().map(BigInt::sign))]
}

/// All real roots, given bounds on the numbers of negative and of positive ones.
pub(super) fn isolate(function: &Evaluator, [negative, positive]: [usize; 2]) -> Vec<Interval> {
    let above = positive_roots(function, positive);
    let mirror = mirrored(&function.poly);
    let below = if mirror == function.poly {
        above.clone()
    } else {
        positive_roots(&Evaluator::new(mirror), negative)
    };
    let negated = |end: Float| Float::new(-end.mantissa, end.exponent);
    below.into_iter().rev().map(|[low, high]| [high, low].map(negated)).chain(above).collect()
}

/// The positive roots, ascending, of which there are at most `most`.
fn positive_roots(function: &Evaluator, most: usize) -> Vec<Interval> {
    let poly = &function.poly;
    let most = most.min(descartes_bounds(poly)[1]);
    if most == 0 {
        return Vec::new();
    }
    let reach = poly.log_root_bound().ceil().max(0.0) as u64;
    let exponents = (LOWEST_SAMPLE..reach as i64).step_by(1 + (reach / MOST_SAMPLES) as usize);
    let samples = exponents.map(|exponent| Float::new(BigInt::one(), exponent));
    let crossings = crossings_at(function, samples, reach);
    // The number of roots has the parity of the crossings.
    if crossings.len() + 1 >= most {
        return crossings;
    }

    // The roots of g(x^k) are as many as those of g, and the k-th roots of the gaps between those part
    // them. Unlike this polynomial, g may have rational roots.
    let (step, deflated) = poly.deflated();
    if step > 1 {
        let all = super::roots(&deflated.over(Q)).into_iter().map(|(root, _)| root.interval());
        let powers: Vec<_> = all.filter(|(_, high)| high.is_positive()).collect();
        let log = |end: &BigRational| log2(end.numer()) - log2(end.denom());
        let gaps = powers.windows(2).map(|pair| f64::midpoint(log(&pair[0].1), log(&pair[1].0)));
        let crossings = crossings_at(function, gaps.map(|gap| exp2(gap / step as f64)), reach);
        let is_ordered = crossings.iter().flatten().map(Float::log2).is_sorted();
        if crossings.len() == powers.len() && is_ordered {
            return crossings;
        }
    }

    // Roots of unity crowd around 1, which makes bisection deep, and none of those left is real.
    let (orders, rest) = split_off_cyclotomic(poly.clone());
    if orders.is_empty() {
        bernstein::isolate(poly, reach)
    } else {
        positive_roots(&Evaluator::new(rest), most)
    }
}

/// About 2^`log`, with so few bits that [`Float::log2`] orders such numbers rightly.
fn exp2(log: f64) -> Float {
    let exponent = log.floor() as i64 - 30;
    Float::new(((log - exponent as f64).exp2() as u64).into(), exponent)
}

/// The intervals on which the sign changes, among those from 0 over the `points` to 2^`reach`.
fn crossings_at(
    function: &Evaluator,
    points: impl Iterator<Item = Float>,
    reach: u64,
) -> Vec<Interval> {
    let mut low = Float::new(BigInt::zero(), 0);
    let mut low_sign = function.poly.0[0].sign();
    let mut guard = FIRST_GUARD;
    let mut crossings = Vec::new();
    for high in points.chain([Float::new(BigInt::one(), reach as i64)]) {
        let sign = function.value(&high, 0, &mut guard).sign();
        if sign != low_sign {
            crossings.push([low, high.clone()]);
        }
        low = high;
        low_sign = sign;
    }
    crossings
}
