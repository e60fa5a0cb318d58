//! Discrete logarithms in the smooth part of a prime field's multiplicative group.

use ffield::{Field, Zp};
use rustc_hash::FxHashMap;

/// Prime factors of p − 1 up to this count as small.
const SMOOTHNESS: u64 = 1 << 22;
/// The most baby steps in one table.
const TABLE: u64 = 1 << 14;

/// Pohlig and Hellman's method: the logarithm is found digit by digit in a mixed radix, each digit
/// by baby and giant steps.
pub(crate) struct Logarithm {
    zp: Zp,
    pub(crate) base: u64,
    pub(crate) order: u64,
    digits: Vec<Digit>,
}

struct Digit {
    radix: u64,
    babies: FxHashMap<u64, u64>,
    giant: u64,
}

impl Logarithm {
    /// Logarithms to a base drawn from `random`, which generates the smooth subgroup.
    pub(crate) fn new(zp: Zp, mut random: impl FnMut() -> u64) -> Self {
        let (mut rest, mut primes, mut candidate) = (zp.modulus() - 1, Vec::new(), 2);
        while rest > 1 && candidate <= SMOOTHNESS {
            if rest.is_multiple_of(candidate) {
                primes.push(candidate);
                rest /= candidate;
            } else {
                candidate = if candidate * candidate > rest { rest } else { candidate + 1 };
            }
        }
        let order: u64 = primes.iter().product();
        let generates = |g: &u64| primes.iter().all(|prime| zp.pow(*g, order / prime) != 1);
        let base = std::iter::repeat_with(|| zp.pow(random(), rest)).find(generates).unwrap_or(1);
        let mut radices: Vec<u64> = Vec::new();
        for prime in primes {
            match radices.last_mut() {
                Some(radix) if *radix * prime <= TABLE / 4 => *radix *= prime,
                _ => radices.push(prime),
            }
        }
        let digit = |radix: u64| {
            let (root, steps) = (zp.pow(base, order / radix), radix.min(TABLE));
            let babies = zp.geometric(&1, &root, steps as usize).into_iter().zip(0..).collect();
            Digit { radix, babies, giant: zp.pow(root, radix - steps) }
        };
        Self { zp, base, order, digits: radices.into_iter().map(digit).collect() }
    }

    /// The exponent below the order that takes the base to `value`, if there is one.
    pub(crate) fn of(&self, mut value: u64) -> Option<u64> {
        let (zp, mut exponent, mut weight) = (&self.zp, 0, 1);
        for Digit { radix, babies, giant } in &self.digits {
            let projected = zp.pow(value, self.order / weight / radix);
            let giants = std::iter::successors(Some(projected), |&x| Some(zp.mul(x, *giant)));
            let mut steps = giants.zip((0..*radix).step_by(babies.len()));
            let digit = steps.find_map(|(x, offset)| Some(offset + babies.get(&x)?))?;
            value = zp.mul(value, zp.pow(self.base, self.order - digit * weight));
            (exponent, weight) = (exponent + digit * weight, weight * radix);
        }
        Some(exponent)
    }
}
