//! Which primes a run uses: random ones of a given size, or those of the caller's list.

use ffield::{Kernel, Sampler, Zp};
use rustc_hash::FxHashSet;

use crate::Error;
use crate::modular::LEAST_BITS;
use crate::source::Source;

/// The primes of a check have at least this many bits together.
const CHECK_BITS: u32 = 100;
/// If this many random primes have all been used, there are no more of their size.
const DRAWS: usize = 1000;
/// The sizes that black boxes ask for, but for that of their first prime.
const USUAL_BITS: [u32; 2] = [63, Kernel::PRIME_BITS];

pub(super) enum Primes {
    /// Smooth primes to interpolate in, and uniformly random ones for the check: with fixed primes p
    /// and q, x + pqy would pass as x.
    Random {
        bits: u32,
    },
    Listed {
        all: Vec<Zp>,
        roles: Roles,
    },
}

/// How one attempt uses a list.
#[derive(Default)]
pub(super) struct Roles {
    checks: Vec<Zp>,
    /// The primes to interpolate in that are left, with the next one last.
    left: Vec<Zp>,
}

impl Primes {
    pub(super) fn new(source: &Source<'_>, bits: u32) -> Result<Self, Error> {
        let Some(list) = &source.options.primes else {
            if !(31..=63).contains(&bits) {
                return Err(Error::Unusable(format!("primes must have 31 to 63 bits, not {bits}")));
            }
            return Ok(Self::Random { bits });
        };
        let mut seen = FxHashSet::default();
        let distinct = list.iter().filter(|&&number| seen.insert(number));
        let all: Vec<Zp> =
            distinct.map(|&number| listed_prime(number)).collect::<Result<_, _>>()?;
        let for_check = checks_among(&all);
        if all.len() <= for_check {
            return Err(Error::TooFewPrimes { given: all.len(), for_check });
        }
        Ok(Self::Listed { all, roles: Roles::default() })
    }

    pub(super) fn start_attempt(&mut self, source: &Source<'_>, number: usize) {
        let Self::Listed { all, roles } = self else { return };
        // A list that proved too short may have grown since the stored run. The roles are then drawn
        // from the start of it that the stored run had.
        let draw = |length: usize| Roles::draw(all, length, source.statistics.seed, number);
        let lengths = (checks_among(all) + 1..=all.len()).rev();
        let is_resumed = !source.saved_primes.is_empty();
        let saved = is_resumed
            .then(|| lengths.map(draw).find(|roles| roles.are_in(&source.saved_primes)))
            .flatten();
        *roles = saved.unwrap_or_else(|| draw(all.len()));
    }

    /// The number of points in a check, each with a prime of its own.
    pub(super) fn checks(&self) -> usize {
        match self {
            Self::Random { bits } => CHECK_BITS.div_ceil(*bits) as usize,
            Self::Listed { roles, .. } => roles.checks.len(),
        }
    }

    pub(super) fn for_check(&self, number: usize, sampler: &mut Sampler) -> Zp {
        match self {
            Self::Random { bits } => sampler.prime(*bits),
            Self::Listed { roles, .. } => roles.checks[number],
        }
    }

    /// The next prime to interpolate in, at about so many `points` if that is known.
    pub(super) fn next(
        &mut self,
        source: &Source<'_>,
        sampler: &mut Sampler,
        points: Option<usize>,
    ) -> Result<Zp, Error> {
        match self {
            Self::Listed { all, roles } => (roles.left.pop())
                .ok_or(Error::TooFewPrimes { given: all.len(), for_check: roles.checks.len() }),
            Self::Random { bits } => {
                let used = &source.statistics.primes;
                let size = match points.and_then(|points| source.prime_bits_for(points)) {
                    Some(wanted) => saved_size(source, sampler, [wanted, *bits]).unwrap_or(wanted),
                    None => *bits,
                };
                unused_prime(sampler, size, used).ok_or(Error::PrimeLimit(used.len()))
            }
        }
    }
}

fn unused_prime(sampler: &mut Sampler, bits: u32, used: &[u64]) -> Option<Zp> {
    (0..DRAWS).map(|_| sampler.smooth_prime(bits)).find(|zp| !used.contains(&zp.modulus()))
}

/// The size that leads to a prime of the stored run. A black box chooses by its own cost, which a
/// later release may judge differently.
fn saved_size(source: &Source<'_>, sampler: &Sampler, likely: [u32; 2]) -> Option<u32> {
    if source.saved_primes.is_empty() {
        return None;
    }
    likely.into_iter().chain(USUAL_BITS).find(|&bits| {
        let next = unused_prime(&mut sampler.clone(), bits, &source.statistics.primes);
        next.is_some_and(|zp| source.saved_primes.contains(&zp.modulus()))
    })
}

fn listed_prime(number: u64) -> Result<Zp, Error> {
    let cause = match Zp::new(number) {
        Ok(zp) if number.ilog2() + 1 >= LEAST_BITS => return Ok(zp),
        Ok(_) => "is too small for random probes; it must exceed 2^23",
        Err(_) => "is not a prime below 2^63",
    };
    Err(Error::Unusable(format!("{number}, in the list of primes, {cause}")))
}

/// So many primes of the list have the bits for a check, whichever they are.
fn checks_among(list: &[Zp]) -> usize {
    let least_bits = list.iter().map(|zp| zp.modulus().ilog2() + 1).min().unwrap_or(63);
    CHECK_BITS.div_ceil(least_bits) as usize
}

impl Roles {
    /// Draws the primes of the check from the first `length` of the list.
    fn draw(list: &[Zp], length: usize, seed: u64, attempt: usize) -> Self {
        let mut sampler = Sampler::new(!seed ^ attempt as u64);
        let mut left = list.to_vec();
        let checks = (0..checks_among(list))
            .map(|taken| left.remove(sampler.below((length - taken) as u64) as usize))
            .collect();
        // Each attempt starts with another prime, since a first prime can hide a term.
        let first = attempt % left.len();
        left.rotate_left(first);
        left.reverse();
        Self { checks, left }
    }

    /// Whether a stored run used the primes of the check, and then the first prime.
    fn are_in(&self, saved: &[u64]) -> bool {
        let start: Vec<u64> = self.checks.iter().chain(self.left.last()).map(Zp::modulus).collect();
        saved.windows(start.len()).any(|window| window == start)
    }
}
