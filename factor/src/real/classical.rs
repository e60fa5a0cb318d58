//! The quadratic formula, bisection and Newton–Raphson, on exact fractions.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use univariate::{BigRational, Field, Poly, Q};

/// The number `rational` + `coefficient`·√`radicand`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Surd {
    /// The rational part.
    pub rational: BigRational,
    /// The factor of the square root. It is zero if the number is rational.
    pub coefficient: BigRational,
    /// A positive integer with no square factor below 10^6.
    pub radicand: BigInt,
}

/// Such as `-1/2+1/2*5^(1/2)`.
impl fmt::Display for Surd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let linear = Poly::new(Q, vec![self.rational.clone(), self.coefficient.clone()]);
        f.write_str(&linear.to_string().replace('x', &format!("{}^(1/2)", self.radicand)))
    }
}

/// The distinct real roots of a quadratic, ascending, or `None` if the degree is not 2.
pub fn quadratic_roots(poly: &Poly<Q>) -> Option<Vec<Surd>> {
    let [c, b, a] = poly.coefficients() else { return None };
    let centre = -b / (a + a);
    let square = &centre * &centre - c / a;
    if square.is_negative() {
        return Some(Vec::new());
    }
    let mut radicand = square.numer() * square.denom();
    let mut outside = BigInt::one();
    if radicand.sqrt().pow(2) == radicand {
        (outside, radicand) = (radicand.sqrt(), BigInt::one());
    }
    for factor in 2..1000u32 {
        while (&radicand % (factor * factor)).is_zero() {
            (radicand, outside) = (radicand / (factor * factor), outside * factor);
        }
    }
    let spread = BigRational::new(outside, square.denom().clone());
    let root = |spread: BigRational| {
        let (rational, coefficient) =
            if radicand.is_one() { (&centre + spread, Q.zero()) } else { (centre.clone(), spread) };
        Surd { rational, coefficient, radicand: radicand.clone() }
    };
    let mut roots = vec![root(-&spread), root(spread)];
    roots.dedup();
    Some(roots)
}

/// A point within `tolerance` of a root between `a` and `b`, by halving the interval.
///
/// `None` if the tolerance is not positive, or if the values at the ends have the same sign and
/// the midpoint is no root.
pub fn bisect(
    poly: &Poly<Q>,
    a: &BigRational,
    b: &BigRational,
    tolerance: &BigRational,
) -> Option<BigRational> {
    let sign = |x: &BigRational| poly.eval(x).numer().sign();
    let mut a = a.clone();
    let mut b = b.clone();
    loop {
        let middle = (&a + &b) / Q.integer(2);
        if let Some(root) = [&middle, &a, &b].into_iter().find(|x| poly.eval(x).is_zero()) {
            return Some(root.clone());
        }
        if sign(&a) == sign(&b) || !tolerance.is_positive() {
            return None;
        }
        if (&middle - &a).abs() <= *tolerance {
            return Some(middle);
        }
        if sign(&middle) == sign(&a) { a = middle } else { b = middle }
    }
}

/// Newton–Raphson from `start`, until a step is at most `tolerance`. Iterates are rounded well
/// below the tolerance, as exact ones grow exponentially.
///
/// `None` if the derivative vanishes, or if `max_steps` are not enough. A short step does not
/// prove that a root is near; [`roots`](super::roots) does.
pub fn newton_raphson(
    poly: &Poly<Q>,
    start: &BigRational,
    tolerance: &BigRational,
    max_steps: usize,
) -> Option<BigRational> {
    let derivative = poly.derivative();
    let mut x = start.clone();
    let grid = Q.big_integer(&(BigInt::one() << (2 * tolerance.denom().bits() + 32)));
    for _ in 0..max_steps {
        let value = poly.eval(&x);
        let step =
            if value.is_zero() { return Some(x) } else { Q.div(&value, &derivative.eval(&x))? };
        x = ((x - &step) * &grid).round() / &grid;
        if step.abs() <= *tolerance {
            return Some(x);
        }
    }
    None
}
