//! Polynomials with integer coefficients, which need no gcd after each operation.

use std::sync::OnceLock;

use crt::Residues;
use ffield::Sampler;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use univariate::{BigRational, Field, Poly, Q, Zp};

/// Coefficients, lowest first, with no zero at the end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct IntPoly(pub(crate) Vec<BigInt>);

impl IntPoly {
    /// The content, with the sign of the leading coefficient, and the primitive part.
    pub(crate) fn split(poly: &Poly<Q>) -> (BigRational, Self) {
        let lcm = |lcm: BigInt, c: &BigRational| c.denom() / crt::gcd(&lcm, c.denom()) * lcm;
        let denominator = poly.coefficients().iter().fold(BigInt::one(), lcm);
        let scaled = Self(
            poly.coefficients().iter().map(|c| &denominator / c.denom() * c.numer()).collect(),
        );
        (BigRational::new_raw(scaled.content(), denominator), scaled.primitive())
    }

    fn content(&self) -> BigInt {
        self.0.iter().fold(BigInt::zero(), |gcd, c| crt::gcd(&gcd, c)) * self.leading().signum()
    }

    pub(crate) fn primitive(mut self) -> Self {
        let content = self.content();
        self.0.iter_mut().for_each(|c| *c /= &content);
        self
    }

    pub(crate) fn over<F: Field>(&self, field: F) -> Poly<F> {
        let coefficients = self.0.iter().map(|c| field.big_integer(c)).collect();
        Poly::new(field, coefficients)
    }

    /// The degree, or 0 for zero.
    pub(crate) fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(crate) fn leading(&self) -> BigInt {
        self.0.last().cloned().unwrap_or_default()
    }

    pub(crate) fn derivative(&self) -> Self {
        Self(self.0.iter().enumerate().skip(1).map(|(degree, c)| c * degree).collect())
    }

    /// The quotient over the integers, if there is no remainder.
    pub(crate) fn div_exact(&self, divisor: &Self) -> Option<Self> {
        let (leading, degree) = (divisor.0.last()?, divisor.degree());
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
                rest[shift..].iter_mut().zip(&divisor.0).for_each(|(r, d)| *r -= &exact * d);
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
        let (mut sampler, mut lifted) = (Sampler::new(0), Residues::new(self.0.len() + 1));
        loop {
            let zp: Zp = sampler.smooth_prime(50);
            let image = self.over(zp).gcd(&other.over(zp)).scaled(&zp.big_integer(&leading));
            let image = image.coefficients();
            // An unlucky prime shows too high a degree.
            if image.is_empty() || image.len() > lifted.signed().len() {
                continue;
            }
            if image.len() < lifted.signed().len() {
                lifted = Residues::new(image.len());
            }
            let settled = |c: &BigInt, modulus: &BigInt| c.bits() + 8 < modulus.bits();
            if lifted.extend(&zp, image).is_ok()
                && (image.len() == 1
                    || lifted.signed().iter().all(|c| settled(c, lifted.modulus())))
            {
                let candidate = Self(lifted.signed().to_vec()).primitive();
                if self.div_exact(&candidate).is_some() && other.div_exact(&candidate).is_some() {
                    return candidate;
                }
            }
        }
    }

    /// For each multiplicity, the product of the factors of this primitive polynomial that have it.
    pub(crate) fn squarefree(&self) -> Vec<(Self, usize)> {
        let over = |a: &Self, b: &Self| a.div_exact(b).unwrap_or_else(|| a.clone());
        let mut rest = self.gcd(&self.derivative());
        let (mut present, mut parts) = (over(self, &rest), Vec::new());
        for multiplicity in 1.. {
            if present.degree() == 0 {
                break;
            }
            let still_present = present.gcd(&rest);
            let part = over(&present, &still_present);
            parts.extend((part.degree() > 0).then_some((part, multiplicity)));
            (rest, present) = (over(&rest, &still_present), still_present);
        }
        parts
    }

    /// An upper bound on log₂ of every complex root's absolute value: Cauchy's radius, the positive
    /// root of |aₙ|xⁿ = Σ|aᵢ|xⁱ, by bisection on the logarithm.
    pub(crate) fn log_root_bound(&self) -> f64 {
        let logs: Vec<f64> = self.0.iter().map(log2).collect();
        let Some((leading, lower)) = logs.split_last() else { return 0.0 };
        let is_bound = |log: f64| {
            let ratio =
                |(i, c): (usize, &f64)| (c - leading - (lower.len() - i) as f64 * log).exp2();
            lower.iter().enumerate().map(ratio).sum::<f64>() < 1.0
        };
        let reach = logs.iter().copied().fold(0.0, f64::max) + 2.0;
        let halve = |(low, high): (f64, f64), _| {
            let middle = f64::midpoint(low, high);
            if is_bound(middle) { (low, middle) } else { (middle, high) }
        };
        (0..50).fold((-reach, reach), halve).1 + 1e-4
    }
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
