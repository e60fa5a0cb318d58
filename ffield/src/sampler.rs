use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{RngCore, SeedableRng};

use crate::Zp;

/// Seeded random elements and primes. A seed gives the same stream on every machine, so that a
/// run can be replayed from its probes.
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

    /// A random prime c·2^k + 1 just below 2^`bits` (clamped to 24..=63), with c < 2^22.
    ///
    /// Such a prime has long number-theoretic transforms and cheap discrete logarithms.
    pub fn smooth_prime(&mut self, bits: u32) -> Zp {
        const COFACTOR_BITS: u32 = 22;
        // The top eighth of the range wastes a tenth of a bit and still holds over 20,000 primes.
        const CHOICES: u64 = 1 << (COFACTOR_BITS - 3);
        let shift = bits.clamp(24, 63) - COFACTOR_BITS;
        loop {
            let cofactor = (1 << COFACTOR_BITS) - 1 - self.below(CHOICES);
            if let Ok(zp) = Zp::new((cofactor << shift) + 1) {
                return zp;
            }
        }
    }
}
