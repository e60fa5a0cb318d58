//! Euclid's algorithm on big integers, with Lehmer's method: runs of small quotients are found from
//! the leading words alone and applied as one matrix.

use std::mem::replace;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

const LEADING_BITS: u64 = 62;

/// Two consecutive remainders r of (modulus, value), and the cofactors t with r ≡ t·value.
pub(crate) struct Euclid {
    pub(crate) remainders: [BigInt; 2],
    pub(crate) cofactors: [BigInt; 2],
}

impl Euclid {
    /// Needs `modulus >= value >= 0`.
    pub(crate) fn new(modulus: &BigInt, value: &BigInt) -> Self {
        Self { remainders: [modulus.clone(), value.clone()], cofactors: [0.into(), 1.into()] }
    }

    /// One division, by a non-zero remainder. Returns its quotient.
    pub(crate) fn step(&mut self) -> BigInt {
        let (quotient, rest) = self.remainders[0].div_rem(&self.remainders[1]);
        let cofactor = &self.cofactors[0] - &quotient * &self.cofactors[1];
        self.remainders[0] = replace(&mut self.remainders[1], rest);
        self.cofactors[0] = replace(&mut self.cofactors[1], cofactor);
        quotient
    }

    /// Takes the steps that the leading words decide, up to the first quotient of `limit` or more.
    /// They shorten the remainders by fewer than 62 bits. Returns whether there were any.
    pub(crate) fn leap(&mut self, limit: i64) -> bool {
        let shift = self.remainders[0].bits().saturating_sub(LEADING_BITS);
        let [mut x, mut y] = self.remainders.each_ref().map(|r| (r >> shift).to_i64().unwrap_or(0));
        let (mut a, mut b, mut c, mut d) = (1, 0, 0, 1);
        while y + c > 0 && y + d > 0 {
            let quotient = (x + a) / (y + c);
            if quotient >= limit || quotient != (x + b) / (y + d) {
                break;
            }
            (a, b, c, d) = (c, d, a - quotient * c, b - quotient * d);
            (x, y) = (y, x - quotient * y);
        }
        if b != 0 {
            for pair in [&mut self.remainders, &mut self.cofactors] {
                *pair = [&pair[0] * a + &pair[1] * b, &pair[0] * c + &pair[1] * d];
            }
        }
        b != 0
    }
}

/// The non-negative greatest common divisor. On long numbers, and on numbers of unlike size, it is
/// many times faster than the binary method of `num-bigint`.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let mut remainders = [a.abs(), b.abs()];
    remainders.sort_by(|a, b| b.cmp(a));
    let mut euclid = Euclid { remainders, cofactors: Default::default() };
    while !euclid.remainders[1].is_zero() {
        if let [Some(a), Some(b)] = euclid.remainders.each_ref().map(BigInt::to_u64) {
            return a.gcd(&b).into();
        }
        if !euclid.leap(i64::MAX) {
            euclid.step();
        }
    }
    let [gcd, _] = euclid.remainders;
    gcd
}
