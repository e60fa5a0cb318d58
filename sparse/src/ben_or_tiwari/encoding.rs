//! Points at which a monomial's value gives its exponents away.

use ffield::{Zp, primes_from};
use multivariate::{Error, Line, LineFunction, Prober};

use crate::ben_or_tiwari::logarithm::Logarithm;

pub(crate) enum Encoding {
    /// The point is (2, 3, 5, …), and every monomial's value is below p: trial division decodes it.
    Primes(Vec<u64>),
    /// Kronecker's substitution in the exponent. Each group lists (variable, degree + 1), and has
    /// few enough monomials for the logarithm to tell them apart.
    Logarithms(Logarithm, Vec<Vec<(usize, u64)>>),
}

/// The highest degree of any numerator or denominator on a line.
pub(crate) fn highest_degree(line: &[LineFunction]) -> usize {
    line.iter().flatten().filter_map(|part| part.degree()).max().unwrap_or(0)
}

impl Encoding {
    /// The simplest encoding for polynomials up to a total degree. It scans each variable if the
    /// monomials outgrow p.
    pub(crate) fn choose(prober: &mut Prober<'_>, degree: usize) -> Result<Self, Error> {
        let primes: Vec<u64> =
            primes_from(2).take(prober.variables()).map(|zp| zp.modulus()).collect();
        let largest = primes.last().unwrap_or(&1).checked_pow(degree.clamp(1, 64) as u32);
        if largest.is_some_and(|value| value < prober.field().modulus()) {
            return Ok(Self::Primes(primes));
        }
        let point = prober.random_point();
        let axes =
            prober.scan(&(0..point.len()).map(|v| Line::axis(&point, v)).collect::<Vec<_>>())?;
        Self::by_logarithms(prober, axes.iter().map(|axis| highest_degree(axis)))
    }

    /// The encoding by logarithms for these degrees in each variable.
    pub(crate) fn by_logarithms(
        prober: &mut Prober<'_>,
        degrees: impl Iterator<Item = usize>,
    ) -> Result<Self, Error> {
        let logarithm = Logarithm::new(prober);
        let mut groups = vec![Vec::new()];
        let mut room = logarithm.range();
        for (variable, radix) in degrees.map(|degree| degree as u64 + 1).enumerate() {
            if radix > logarithm.range() {
                return Err(Error::RoughPrime);
            }
            if radix > room {
                groups.push(Vec::new());
                room = logarithm.range();
            }
            let last = groups.len() - 1;
            groups[last].push((variable, radix));
            room /= radix;
        }
        Ok(Self::Logarithms(logarithm, groups))
    }

    /// How many points it takes to read all exponents.
    pub(crate) fn groups(&self) -> usize {
        match self {
            Self::Primes(_) => 1,
            Self::Logarithms(_, groups) => groups.len(),
        }
    }

    /// The point of a group. The other variables are 1.
    pub(crate) fn point(&self, zp: &Zp, group: usize, variables: usize) -> Vec<u64> {
        let (logarithm, group) = match self {
            Self::Primes(primes) => return primes.clone(),
            Self::Logarithms(logarithm, groups) => (logarithm, &groups[group]),
        };
        let mut point = vec![1; variables];
        let mut power = logarithm.base;
        for &(variable, radix) in group {
            point[variable] = power;
            power = zp.pow(power, radix);
        }
        point
    }

    /// Writes the group's exponents of the monomial with this value, if there is one.
    pub(crate) fn decode(&self, group: usize, mut value: u64, exponents: &mut [u32]) -> Option<()> {
        match self {
            Self::Primes(primes) => {
                for (&prime, exponent) in primes.iter().zip(exponents) {
                    while value > 0 && value.is_multiple_of(prime) {
                        value /= prime;
                        *exponent += 1;
                    }
                }
                (value == 1).then_some(())
            }
            Self::Logarithms(logarithm, groups) => {
                let mut code = logarithm.of(value)?;
                for &(variable, radix) in &groups[group] {
                    exponents[variable] = (code % radix) as u32;
                    code /= radix;
                }
                (code == 0).then_some(())
            }
        }
    }
}
