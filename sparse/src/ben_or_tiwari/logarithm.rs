//! Discrete logarithms that are known to be small.

use ffield::{Field, Zp};
use multivariate::{Plan, Prober};
use rustc_hash::FxHashMap;

/// Prime factors of p − 1 up to this count as small.
const SMOOTHNESS: u64 = 1 << 22;
/// The most baby steps in one table.
const TABLE: u64 = 1 << 14;
/// If p − 1 has a large factor, the highest digit goes up to this: 2¹⁰ giant steps, or some 10 µs.
const HIGHEST_DIGIT: u64 = 1 << 24;

/// Pohlig and Hellman's method: the logarithm is found digit by digit in a mixed radix, each digit
/// by baby and giant steps. The small factors of p − 1 are the radices. What they leave of p − 1
/// gives one more digit, which is cut short, so that any prime has some range.
pub(crate) struct Logarithm {
    zp: Zp,
    pub(crate) base: u64,
    /// The product of the small factors.
    smooth: u64,
    /// The power of the base to this generates the subgroup of order `smooth`.
    cofactor: u64,
    digits: Vec<Digit>,
    highest: Option<Digit>,
}

/// The logarithms below `radix` to one root.
struct Digit {
    radix: u64,
    babies: FxHashMap<u64, u64>,
    /// The root to minus the number of babies.
    giant: u64,
}

impl Digit {
    fn new(zp: &Zp, root: u64, radix: u64) -> Self {
        let steps = radix.min(TABLE);
        let babies = zp.geometric(&1, &root, steps as usize).into_iter().zip(0..).collect();
        Self { radix, babies, giant: zp.pow(root, zp.modulus() - 1 - steps) }
    }

    fn of(&self, zp: &Zp, mut value: u64) -> Option<u64> {
        for offset in (0..self.radix).step_by(self.babies.len()) {
            if let Some(baby) = self.babies.get(&value) {
                return Some(offset + baby);
            }
            value = zp.mul(value, self.giant);
        }
        None
    }
}

impl Logarithm {
    /// Logarithms to a random base.
    pub(crate) fn new(prober: &mut Prober<'_>) -> Self {
        let zp = prober.field();
        let primes = small_factors(zp.modulus() - 1);
        let smooth: u64 = primes.iter().product();
        let rough = (zp.modulus() - 1) / smooth;
        // The first plan keeps to the smooth subgroup.
        let cofactor = if prober.settings().plan >= Plan::V2 { rough } else { 1 };
        let base = loop {
            let base = zp.pow(prober.random(), rough / cofactor);
            let generates = primes.iter().all(|prime| zp.pow(base, smooth / prime * cofactor) != 1);
            if generates && (cofactor == 1 || zp.pow(base, smooth) != 1) {
                break base;
            }
        };
        // Tiny primes share a digit, as each digit costs two powers.
        let mut radices: Vec<u64> = Vec::new();
        for prime in primes {
            match radices.last_mut() {
                Some(radix) if *radix * prime <= TABLE / 4 => *radix *= prime,
                _ => radices.push(prime),
            }
        }
        let digit = |radix: u64| Digit::new(&zp, zp.pow(base, smooth / radix * cofactor), radix);
        let digits = radices.into_iter().map(digit).collect();
        let highest =
            (cofactor > 1).then(|| Digit::new(&zp, zp.pow(base, smooth), rough.min(HIGHEST_DIGIT)));
        Self { zp, base, smooth, cofactor, digits, highest }
    }

    /// The logarithms below this can be found.
    pub(crate) fn range(&self) -> u64 {
        self.smooth * self.highest.as_ref().map_or(1, |digit| digit.radix)
    }

    /// A part of the range in which a random power of the base lies with a chance of 2 to minus `bits`.
    pub(crate) fn range_with_margin(&self, bits: u32) -> u64 {
        self.range().min((self.smooth * self.cofactor) >> bits)
    }

    /// The exponent in the range that takes the base to `value`, if there is one.
    pub(crate) fn of(&self, mut value: u64) -> Option<u64> {
        let zp = &self.zp;
        let order = self.smooth * self.cofactor;
        let mut exponent = 0;
        let mut weight = 1;
        // Each digit is taken out of `value`, whose logarithm is then a multiple of the next weight.
        for digit in &self.digits {
            let part = weight * digit.of(zp, zp.pow(value, order / weight / digit.radix))?;
            value = zp.mul(value, zp.pow(self.base, order - part));
            exponent += part;
            weight *= digit.radix;
        }
        match &self.highest {
            Some(digit) => Some(exponent + weight * digit.of(zp, value)?),
            None => Some(exponent),
        }
    }
}

/// The prime factors up to [`SMOOTHNESS`], ascending and repeated.
fn small_factors(mut rest: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut candidates = std::iter::once(2).chain((3..=SMOOTHNESS).step_by(2));
    // The test for a prime ends most searches early.
    while rest > 1 && Zp::new(rest).is_err() {
        let Some(prime) = candidates.find(|&candidate| rest.is_multiple_of(candidate)) else {
            return primes;
        };
        while rest.is_multiple_of(prime) {
            primes.push(prime);
            rest /= prime;
        }
    }
    primes.extend((2..=SMOOTHNESS).contains(&rest).then_some(rest));
    primes
}
