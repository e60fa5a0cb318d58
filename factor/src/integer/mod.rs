//! Polynomials with integer coefficients, which need no gcd after each operation.

mod product;
mod squarefree;

use std::sync::OnceLock;

use crt::Residues;
use ffield::Sampler;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
pub(crate) use product::{convolve, from_loose_digits};
use univariate::{BigRational, Field, Poly, Q, Zp};

/// Coefficients, lowest first, with no zero at the end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IntPoly(pub(crate) Vec<BigInt>);

impl IntPoly {
    /// The content, with the sign of the leading coefficient, and the primitive part.
    pub(crate) fn split(poly: &Poly<Q>) -> (BigRational, Self) {
        let (mut gcd, denominator) = content(poly.coefficients());
        if poly.leading().is_negative() {
            gcd = -gcd;
        }
        let is_primitive = gcd.is_one() && denominator.is_one();
        let integer = |c: &BigRational| {
            if is_primitive {
                c.numer().clone()
            } else {
                c.numer() / &gcd * (&denominator / c.denom())
            }
        };
        let primitive = Self(poly.coefficients().iter().map(integer).collect());
        (BigRational::new_raw(gcd, denominator), primitive)
    }

    /// The polynomial over its content, with a positive leading coefficient.
    pub(crate) fn primitive(mut self) -> Self {
        let with = |gcd: BigInt, c| if gcd.is_one() { gcd } else { crt::gcd(&gcd, c) };
        let content = self.0.iter().rev().fold(BigInt::zero(), with) * self.leading().signum();
        if !content.is_one() {
            self.0.iter_mut().for_each(|c| *c /= &content);
        }
        self
    }

    pub(crate) fn over<F: Field>(&self, field: F) -> Poly<F> {
        let coefficients = self.0.iter().map(|c| field.big_integer(c)).collect();
        Poly::new(field, coefficients)
    }

    /// The image modulo a prime, if it has the same degree and no repeated factor, and x is none.
    pub(crate) fn faithful_image(&self, zp: Zp) -> Option<Poly<Zp>> {
        let image = self.over(zp);
        let keeps_ends = image.degree() == Some(self.degree()) && image.coefficient(0) != 0;
        (keeps_ends && image.gcd(&image.derivative()).is_constant()).then_some(image)
    }

    /// The degree, or 0 for zero.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn leading(&self) -> BigInt {
        self.0.last().cloned().unwrap_or_default()
    }

    /// The powers that occur, with their coefficients.
    pub(crate) fn terms(&self) -> impl DoubleEndedIterator<Item = (usize, &BigInt)> {
        self.0.iter().enumerate().filter(|(_, c)| !c.is_zero())
    }

    pub(crate) fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(degree, c)| c * degree).collect())
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self(convolve(&self.0, &other.0, 0..(self.0.len() + other.0.len()).saturating_sub(1)))
    }

    /// The largest k with f(x) = g(x^k), and that g. A constant gives 1.
    pub(crate) fn deflated(&self) -> (usize, Self) {
        let step = self.terms().fold(0, |gcd, (power, _)| gcd.gcd(&power)).max(1);
        (step, Self(self.0.iter().step_by(step).cloned().collect()))
    }

    /// f(x^`step`).
    pub(crate) fn inflated(&self, step: usize) -> Self {
        let mut coefficients = vec![BigInt::zero(); self.degree() * step + 1];
        self.terms().for_each(|(power, c)| coefficients[power * step] = c.clone());
        Self(coefficients)
    }

    /// The quotient over the integers, if there is no remainder.
    pub(crate) fn div_exact(&self, divisor: &Self) -> Option<Self> {
        let leading = divisor.0.last()?;
        let degree = divisor.degree();
        let terms: Vec<(usize, &BigInt)> = divisor.terms().collect();
        // Mignotte's bound stops a hopeless division before its numbers grow.
        let bound = self.0.iter().map(BigInt::bits).max().unwrap_or(0) + 2 * self.0.len() as u64;
        let mut rest = self.0.clone();
        let mut quotient = vec![BigInt::zero(); rest.len().saturating_sub(degree)];
        for (shift, term) in quotient.iter_mut().enumerate().rev() {
            let (exact, misfit) = rest[shift + degree].div_rem(leading);
            if !misfit.is_zero() || exact.bits() > bound {
                return None;
            }
            if !exact.is_zero() {
                terms.iter().for_each(|&(power, c)| rest[shift + power] -= &exact * c);
            }
            *term = exact;
        }
        rest.iter().all(BigInt::is_zero).then_some(Self(quotient))
    }

    /// The primitive gcd, by Brown's modular method: lifted until it divides both.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        if self.0.is_empty() || other.0.is_empty() {
            return Self([&self.0[..], &other.0].concat()).primitive();
        }
        let leading = crt::gcd(&self.leading(), &other.leading());
        let mut lifted = Residues::new(self.0.len() + 1);
        for zp in (0..).map(working_prime) {
            let image = self.over(zp).gcd(&other.over(zp)).scaled(&zp.big_integer(&leading));
            let image = image.coefficients();
            if image.len() == 1 {
                break;
            }
            // An unlucky prime shows too high a degree.
            if image.is_empty() || image.len() > lifted.signed().len() {
                continue;
            }
            if image.len() < lifted.signed().len() {
                lifted = Residues::new(image.len());
            }
            let settled = |c: &BigInt, modulus: &BigInt| c.bits() + 8 < modulus.bits();
            if lifted.extend(&zp, image).is_ok()
                && lifted.signed().iter().all(|c| settled(c, lifted.modulus()))
            {
                let candidate = Self(lifted.signed().to_vec()).primitive();
                if self.div_exact(&candidate).is_some() && other.div_exact(&candidate).is_some() {
                    return candidate;
                }
            }
        }
        Self(vec![BigInt::one()])
    }

    /// An upper bound on log₂ of every complex root's absolute value: Cauchy's radius, the positive
    /// root of |aₙ|xⁿ = Σ|aᵢ|xⁱ, by bisection on the logarithm.
    pub(crate) fn log_root_bound(&self) -> f64 {
        let logs: Vec<(usize, f64)> = self.terms().map(|(power, c)| (power, log2(c))).collect();
        let Some(((degree, leading), lower)) = logs.split_last() else { return 0.0 };
        let is_bound = |log: f64| {
            let ratio = |(i, c): &(usize, f64)| (c - leading - (degree - i) as f64 * log).exp2();
            lower.iter().map(ratio).sum::<f64>() < 1.0
        };
        let reach = logs.iter().map(|term| term.1).fold(0.0, f64::max) + 2.0;
        least_log(reach, is_bound) + 1e-4
    }
}

/// The number within ±`reach` from which on `holds` is true, rounded up, by bisection.
pub(crate) fn least_log(reach: f64, holds: impl Fn(f64) -> bool) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = f64::midpoint(low, high);
        if holds(middle) { (low, middle) } else { (middle, high) }
    };
    (0..50).fold((-reach, reach), halve).1
}

/// The gcd of the numerators and the least common denominator.
pub(crate) fn content(coefficients: &[BigRational]) -> (BigInt, BigInt) {
    let mut gcd = BigInt::zero();
    let mut denominator = BigInt::one();
    for c in coefficients {
        if !gcd.is_one() {
            gcd = crt::gcd(&gcd, c.numer());
        }
        if !c.is_integer() {
            denominator *= c.denom() / crt::gcd(&denominator, c.denom());
        }
    }
    (gcd, denominator)
}

/// Integers in the ratio of the fractions that have these residues, once those show.
pub(crate) fn proportional_integers(residues: &Residues, confidence: u32) -> Option<Vec<BigInt>> {
    // Two of them tell cheaply that it is too early to try them all.
    let shows = |index: usize| residues.get(index).max_quotient(confidence).is_some();
    let is_promising = [0, residues.signed().len() / 2].into_iter().all(shows);
    Some(is_promising.then(|| residues.common_denominator(confidence))??.0)
}

/// One of an endless sequence of primes with fast products. Finding one costs as much as a small
/// factorization, so the first are kept.
pub(crate) fn working_prime(index: usize) -> Zp {
    static FIRST: [OnceLock<Zp>; 16] = [const { OnceLock::new() }; 16];
    let find = || Sampler::new(index as u64).smooth_prime(50);
    FIRST.get(index).map_or_else(find, |known| *known.get_or_init(find))
}

/// log₂|n|, or −∞ for zero.
pub(crate) fn log2(n: &BigInt) -> f64 {
    let shift = n.bits().saturating_sub(60);
    ((n.magnitude() >> shift).iter_u64_digits().next().unwrap_or(0) as f64).log2() + shift as f64
}
