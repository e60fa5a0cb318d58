use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::Zp;

/// Seeded random elements and primes. A seed gives the same stream on every machine, so that a
/// run can be replayed from its probes.
///
/// ```
/// use ffield::Sampler;
///
/// let mut sampler = Sampler::new(1);
/// let zp = sampler.smooth_prime(50);
/// assert_eq!(zp, Sampler::new(1).smooth_prime(50));
/// assert!(zp.inv(sampler.unit(&zp)).is_some());
/// ```
#[derive(Clone, Debug)]
pub struct Sampler(Xoshiro256PlusPlus);

impl Sampler {
    /// The stream of `seed`.
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// 64 random bits.
    pub fn word(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A uniform integer below `bound`, or 0 if `bound` is 0.
    pub fn below(&mut self, bound: u64) -> u64 {
        // Two words, so that the bias is 2^-64 even for a 63-bit bound.
        let carry = (u128::from(self.word()) * u128::from(bound)) >> 64;
        ((u128::from(self.word()) * u128::from(bound) + carry) >> 64) as u64
    }

    /// A uniform non-zero element.
    pub fn unit(&mut self, zp: &Zp) -> u64 {
        1 + self.below(zp.modulus() - 1)
    }

    /// `count` uniform non-zero elements.
    pub fn units(&mut self, zp: &Zp, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.unit(zp)).collect()
    }

    /// A uniform prime of exactly `bits` bits, which is clamped to 3..=63.
    pub fn prime(&mut self, bits: u32) -> Zp {
        let least: u64 = 1 << (bits.clamp(3, 63) - 1);
        loop {
            if let Ok(zp) = Zp::new(least + self.below(least)) {
                return zp;
            }
        }
    }

    /// A random prime just below 2^`bits` (clamped to 24..=63) with no prime factor of p − 1 above
    /// 2^22. It has cheap discrete logarithms and, from 48 bits on, transforms of 2^18 vectors.
    ///
    /// A higher power of two would harm rational reconstruction: modulo c·2^k + 1, the fraction
    /// 1/2^k is also −c, which must be clearly the longer of the two.
    pub fn smooth_prime(&mut self, bits: u32) -> Zp {
        let bits = bits.clamp(24, 63);
        loop {
            let mut part: u64 = 1 << (3 * bits / 8).min(18);
            while let Some(excess @ 1..) = (bits - part.ilog2()).checked_sub(22) {
                let least = 1 << excess.clamp(6, 12);
                part *= least + self.below(least);
            }
            // The top eighth of the range wastes a tenth of a bit.
            let most = ((1 << bits) - 2) / part;
            if let Ok(zp) = Zp::new(part * (most - self.below(most / 8)) + 1) {
                return zp;
            }
        }
    }
}
