//! Lifts a factorization modulo p to one modulo a power of p.

use std::ops::Range;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use univariate::{Field, Poly, Zp};

use crate::integer::IntPoly;

/// The integers modulo a prime power. They pass for a field because only units are inverted here.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PrimePower {
    prime: u64,
    pub(super) modulus: Arc<BigInt>,
}

impl PrimePower {
    fn new(prime: u64, exponent: u32) -> Self {
        Self { prime, modulus: Arc::new(BigInt::from(prime).pow(exponent)) }
    }

    pub(super) fn signed(&self, a: &BigInt) -> BigInt {
        if a * 2 > *self.modulus { a - &*self.modulus } else { a.clone() }
    }

    fn adopt(&self, poly: &Poly<Self>) -> Poly<Self> {
        IntPoly(poly.coefficients().to_vec()).over(self.clone())
    }
}

impl Field for PrimePower {
    type Elem = BigInt;

    fn characteristic(&self) -> u64 {
        self.prime
    }

    fn integer(&self, n: i64) -> BigInt {
        self.big_integer(&n.into())
    }

    fn big_integer(&self, n: &BigInt) -> BigInt {
        n.mod_floor(&self.modulus)
    }

    fn is_zero(&self, a: &BigInt) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &BigInt, b: &BigInt) -> BigInt {
        let sum = a + b;
        if sum >= *self.modulus { sum - &*self.modulus } else { sum }
    }

    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        if a >= b { a - b } else { a - b + &*self.modulus }
    }

    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b % &*self.modulus
    }

    fn inv(&self, a: &BigInt) -> Option<BigInt> {
        if a.is_one() { Some(a.clone()) } else { a.modinv(&self.modulus) }
    }

    /// Kronecker's substitution: one product of long integers, whose digits are the coefficients.
    fn convolve_sums(
        &self,
        inputs: &[&[BigInt]],
        sums: &[&[(usize, usize)]],
        range: Range<usize>,
    ) -> Vec<Vec<BigInt>> {
        let slot = (2 * self.modulus.bits() as usize + 32).div_ceil(32);
        let pack = |input: &&[BigInt]| {
            let mut words = vec![0; input.len().min(range.end) * slot];
            for (words, c) in words.chunks_mut(slot).zip(*input) {
                words.iter_mut().zip(c.iter_u32_digits()).for_each(|(word, digit)| *word = digit);
            }
            BigUint::new(words)
        };
        let packed: Vec<BigUint> = inputs.iter().map(pack).collect();
        let unpack = |pairs: &&[(usize, usize)]| {
            let mut words = pairs
                .iter()
                .map(|&(a, b)| &packed[a] * &packed[b])
                .sum::<BigUint>()
                .to_u32_digits();
            words.resize(range.end * slot, 0);
            let coefficient =
                |words: &[u32]| BigInt::from(BigUint::from_slice(words)) % &*self.modulus;
            words.chunks(slot).skip(range.start).map(coefficient).collect()
        };
        sums.iter().map(unpack).collect()
    }
}

/// The monic factors of `poly` modulo a power of p of at least `bits` bits that reduce to `factors`.
pub(super) fn lift(poly: &IntPoly, factors: &[Poly<Zp>], bits: u64) -> Vec<Poly<PrimePower>> {
    let prime = factors[0].field().modulus();
    let exponent = (bits as f64 / (prime as f64).log2()).ceil() as u32;
    let halved = std::iter::successors(Some(exponent), |&e| (e > 1).then(|| e.div_ceil(2)));
    let mut rings: Vec<PrimePower> = halved.map(|e| PrimePower::new(prime, e)).collect();
    let monic = poly.over(rings[0].clone()).monic();
    rings.reverse();
    let mut lifted = Vec::new();
    lift_tree(monic, factors, &rings, &mut lifted);
    lifted
}

/// Splits the factors in two, and lifts the two products with their Bézout cofactors through
/// `rings`, doubling the precision each time.
fn lift_tree(
    product: Poly<PrimePower>,
    factors: &[Poly<Zp>],
    rings: &[PrimePower],
    lifted: &mut Vec<Poly<PrimePower>>,
) {
    if factors.len() == 1 {
        return lifted.push(product);
    }
    let halves = factors.split_at(factors.len() / 2);
    let [g, h] =
        [halves.0, halves.1].map(|half| half[1..].iter().fold(half[0].clone(), |a, b| &a * b));
    let (_, s, t) = g.ex_gcd(&h);
    let embed = |p: Poly<Zp>| {
        Poly::new(rings[0].clone(), p.coefficients().iter().map(|&c| c.into()).collect())
    };
    let mut state = [g, h, s, t].map(embed);
    for (index, ring) in rings.iter().enumerate().skip(1) {
        let [g, h, s, t] = state.each_ref().map(|poly| ring.adopt(poly));
        let rest =
            |a: Poly<PrimePower>, by: &Poly<PrimePower>| a.div_rem(by).map_or(a, |(_, rest)| rest);
        let error = &ring.adopt(&product) - &(&g * &h);
        let (g, h) = (&g + &rest(&t * &error, &g), &h + &rest(&s * &error, &h));
        state = if index + 1 == rings.len() {
            [g, h, s, t]
        } else {
            let error = &(&(&s * &g) + &(&t * &h)) - &g.pow(0);
            let (s, t) = (&s - &rest(&s * &error, &h), &t - &rest(&t * &error, &g));
            [g, h, s, t]
        };
    }
    let [g, h, ..] = state;
    lift_tree(g, halves.0, rings, lifted);
    lift_tree(h, halves.1, rings, lifted);
}
