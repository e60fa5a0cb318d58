//! Finding out early that a program does not work modulo the primes that it is given.
//!
//! One that ignores the prime answers a point with the same integers whatever the prime. So does a
//! sound program for a polynomial with integer coefficients, which need not reduce its values. But at
//! a large random point such a value is small only if the polynomial is linear. So a program ignores
//! the prime if it repeats its answer, and gives small values that are not linear along a line.

use engine::Options;
use ffield::{Probes, Sampler, Zp};

use crate::{PRIME_BITS, protocol};

/// A program that fails at this many random points in a row is taken to fail everywhere.
pub(crate) const PATIENCE: usize = 32;
/// Three points show whether values are linear.
const POINTS_ON_THE_LINE: u64 = 3;
/// A value is small if it is this many bits short of the square of a coordinate. A quadratic is that
/// small at three random points with a negligible chance.
const MARGIN_BITS: u32 = 20;

/// How a program has shown that it does not follow the prime in its requests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PrimeError {
    /// It answered nothing but `?`.
    #[error(
        "the program answered `?` to each of its first {PATIENCE} requests: it refuses these primes, such as {0}, or it fails at every point"
    )]
    Refused(u64),
    /// It gave one answer for two primes.
    #[error(
        "the program ignores the prime: it gave the same answer modulo {0} and modulo {1}, the first number of each request"
    )]
    Ignored(u64, u64),
}

/// Where the primes of requests that are not the engine's come from.
#[derive(Clone, Debug)]
pub(crate) enum Primes {
    Random { bits: u32 },
    Listed(Vec<Zp>),
}

impl Primes {
    pub(crate) fn of(options: &Options) -> Self {
        let listed = options.primes.iter().flatten();
        let listed: Vec<Zp> = listed.filter_map(|&number| Zp::new(number).ok()).collect();
        if !listed.is_empty() {
            return Self::Listed(listed);
        }
        // The engine refuses other sizes, with a message.
        Self::Random { bits: options.prime_bits.unwrap_or(PRIME_BITS).clamp(31, 63) }
    }

    pub(crate) fn draw(&self, sampler: &mut Sampler) -> Zp {
        match self {
            Self::Random { bits } => sampler.prime(*bits),
            Self::Listed(list) => list[sampler.below(list.len() as u64) as usize],
        }
    }

    pub(crate) fn contains(&self, zp: &Zp) -> bool {
        match self {
            Self::Random { bits } => zp.modulus().ilog2() + 1 == *bits,
            Self::Listed(list) => list.contains(zp),
        }
    }

    fn draw_another(&self, first: Zp, sampler: &mut Sampler) -> Option<Zp> {
        (0..PATIENCE).map(|_| self.draw(sampler)).find(|zp| zp.modulus() != first.modulus())
    }
}

/// The requests that tell whether a program ignores the prime.
#[derive(Debug)]
pub(crate) struct Trial {
    /// Equally spaced points, as integers and not only modulo the prime.
    pub(crate) line: Probes,
    /// The first of them, modulo another prime.
    pub(crate) repeat: Probes,
}

impl Trial {
    /// It is `None` if there is only one prime.
    pub(crate) fn new(primes: &Primes, variables: usize, sampler: &mut Sampler) -> Option<Self> {
        let zp = primes.draw(sampler);
        let other = primes.draw_another(zp, sampler)?;
        let bound = zp.modulus().min(other.modulus()).div_ceil(POINTS_ON_THE_LINE + 1);
        let mut columns = Vec::new();
        for _ in 0..variables {
            let start = sampler.below(bound);
            let step = sampler.below(bound);
            columns.push((0..POINTS_ON_THE_LINE).map(|k| start + k * step).collect());
        }
        let line = Probes::from_columns(zp, POINTS_ON_THE_LINE as usize, columns);
        let mut repeat = Probes::new(other, variables);
        repeat.push(&line.point(0));
        Some(Self { line, repeat })
    }

    /// Whether two batches are the two parts of a trial.
    pub(crate) fn recognise(line: &Probes, repeat: &Probes) -> Option<Self> {
        let is_trial = line.len() == POINTS_ON_THE_LINE as usize
            && repeat.len() == 1
            && line.point(0) == repeat.point(0)
            && line.field() != repeat.field();
        is_trial.then(|| Self { line: line.clone(), repeat: repeat.clone() })
    }

    /// Judges the answers as the program wrote them. Missing answers and `?` prove nothing.
    pub(crate) fn judge(&self, on_the_line: &[String], repeated: &str) -> Result<(), PrimeError> {
        let prime = self.line.field().modulus();
        let other = self.repeat.field().modulus();
        let rows: Vec<Vec<&str>> = on_the_line.iter().map(|answer| words(answer)).collect();
        let [first, second, third] = &rows[..] else { return Ok(()) };
        if *first != words(repeated) {
            return Ok(());
        }
        let small_bits = (2 * prime.min(other).ilog2()).saturating_sub(MARGIN_BITS).min(64);
        let small = |word: &str| {
            word.parse::<i128>().ok().filter(|value| value.unsigned_abs() >> small_bits == 0)
        };
        // Modulo the prime, as x − y and x/2 are linear only so once they are reduced.
        let bends =
            |a, b, c| Some((small(a)? - 2 * small(b)? + small(c)?) % i128::from(prime) != 0);
        let mut outputs = first.iter().zip(second).zip(third);
        if outputs.any(|((a, b), c)| bends(a, b, c) == Some(true)) {
            return Err(PrimeError::Ignored(prime, other));
        }
        Ok(())
    }
}

fn words(answer: &str) -> Vec<&str> {
    protocol::trimmed(answer).split_whitespace().collect()
}

#[cfg(test)]
mod tests {
    use ffield::BigInt;

    use super::*;

    /// In how many of 50 trials a program `(p, x, y) -> answer` is said to ignore the prime.
    fn convictions(bits: u32, program: impl Fn(BigInt, BigInt, BigInt) -> BigInt) -> usize {
        let answer = |probes: &Probes, index: usize| {
            let point = probes.point(index);
            program(probes.field().modulus().into(), point[0].into(), point[1].into()).to_string()
        };
        let convicts = |&seed: &u64| {
            let trial = Trial::new(&Primes::Random { bits }, 2, &mut Sampler::new(seed)).unwrap();
            let on_the_line = [0, 1, 2].map(|index| answer(&trial.line, index));
            trial.judge(&on_the_line, &answer(&trial.repeat, 0)).is_err()
        };
        (0..50).filter(convicts).count()
    }

    #[test]
    fn sound_programs_are_never_blamed() {
        for bits in [31, 40, 63] {
            assert_eq!(convictions(bits, |p, x, y| x * y % p), 0);
            assert_eq!(convictions(bits, |p, x, y| (x - y + &p) % p), 0);
            assert_eq!(convictions(bits, |p, x, y| (x + 3 * y) % p), 0);
            assert_eq!(convictions(bits, |p, x, _| x * (&p + 1) / 2 % p), 0);
            assert_eq!(convictions(bits, |_, x, y| x * y), 0);
            assert_eq!(convictions(bits, |_, x, y| (x - y).pow(2)), 0);
            assert_eq!(convictions(bits, |_, x, y| x - 2 * y), 0);
            assert_eq!(convictions(bits, |_, _, _| 7.into()), 0);
        }
    }

    #[test]
    fn a_fixed_prime_is_always_found_out() {
        assert_eq!(convictions(63, |_, x, y| x * y % 9223372036854775783u64), 50);
        assert_eq!(convictions(63, |_, x, y| x * y % 2147483647), 50);
        assert_eq!(convictions(31, |_, x, y| x * y % 2147483647), 50);
    }
}
