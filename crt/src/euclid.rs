//! Euclid's algorithm on big integers, with Lehmer's method: runs of small quotients are found from
//! the leading words alone and applied as one matrix.

use std::mem::replace;

use num_bigint::{BigInt, Sign};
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

    /// Takes the steps that the leading words decide, up to the first quotient of `limit` or more. They
    /// go in runs, each of which starts from a remainder of at least `least_bits` and shortens it by
    /// fewer than 62. Returns whether there were any.
    pub(crate) fn leap(&mut self, limit: i64, least_bits: u64) -> bool {
        if self.remainders[1].bits() < least_bits {
            return false;
        }
        // The runs work in place on words, since big integers would allocate a dozen times for each.
        // The cofactors have opposite signs, which swap at each step, so their sizes only add up.
        let mut remainders = Pair::of(&self.remainders);
        let mut cofactors = Pair::of(&self.cofactors);
        let mut is_negative = self.cofactors[1].is_negative();
        let mut has_moved = false;
        while remainders.bits(1) >= least_bits
            && let Some(matrix) = run_of_steps(remainders.leading(), limit)
        {
            remainders.transform(matrix);
            cofactors.transform(matrix.map(|row| row.map(i64::abs)));
            is_negative ^= matrix[1][1] < 0;
            has_moved = true;
        }
        if has_moved {
            self.remainders = remainders.to_integers();
            let [first, second] = cofactors.to_integers();
            self.cofactors = if is_negative { [first, -second] } else { [-first, second] };
        }
        has_moved
    }
}

/// The matrix of the steps whose quotients are below `limit`, and the same whatever bits follow the
/// leading ones. `None` if there is no such step.
fn run_of_steps([mut x, mut y]: [i64; 2], limit: i64) -> Option<[[i64; 2]; 2]> {
    let mut matrix = [[1, 0], [0, 1]];
    loop {
        let [[a, b], [c, d]] = matrix;
        let is_decided = y + c > 0 && y + d > 0 && (x + a) / (y + c) == (x + b) / (y + d);
        let quotient = if is_decided { (x + a) / (y + c) } else { limit };
        if quotient >= limit {
            return (b != 0).then_some(matrix);
        }
        matrix = [[c, d], [a - quotient * c, b - quotient * d]];
        [x, y] = [y, x - quotient * y];
    }
}

/// Two numbers without their signs, word by word from the lowest. The highest words are not both zero.
struct Pair(Vec<[u64; 2]>);

impl Pair {
    fn of(integers: &[BigInt; 2]) -> Self {
        let mut digits = integers.each_ref().map(BigInt::iter_u64_digits);
        let length = digits[0].len().max(digits[1].len());
        Self(
            (0..length)
                .map(|_| digits.each_mut().map(|digits| digits.next().unwrap_or(0)))
                .collect(),
        )
    }

    fn to_integers(&self) -> [BigInt; 2] {
        let halves = |word: u64| [word as u32, (word >> 32) as u32];
        [0, 1].map(|which| {
            BigInt::new(Sign::Plus, self.0.iter().flat_map(|words| halves(words[which])).collect())
        })
    }

    fn bits(&self, which: usize) -> u64 {
        let highest = self.0.iter().rposition(|words| words[which] != 0);
        highest.map_or(0, |place| 64 * place as u64 + u64::from(self.0[place][which].ilog2()) + 1)
    }

    /// The first number's leading bits, and those of the second, which is not larger, in their place.
    fn leading(&self) -> [i64; 2] {
        let shift = self.bits(0).saturating_sub(LEADING_BITS);
        let place = (shift / 64) as usize;
        [0, 1].map(|which| {
            let word = |place: usize| u128::from(self.0.get(place).map_or(0, |words| words[which]));
            ((word(place + 1) << 64 | word(place)) >> (shift % 64)) as i64
        })
    }

    /// Multiplies by a matrix with entries below 2^62, which must leave both numbers non-negative.
    fn transform(&mut self, [[a, b], [c, d]]: [[i64; 2]; 2]) {
        let product = |entry: i64, word: u64| i128::from(entry) * i128::from(word);
        // Each sum's low word is stored, and the rest carried to the next.
        let mut first = 0;
        let mut second = 0;
        for words in &mut self.0 {
            let [x, y] = *words;
            first = (first >> 64) + product(a, x) + product(b, y);
            second = (second >> 64) + product(c, x) + product(d, y);
            *words = [first as u64, second as u64];
        }
        self.0.push([(first >> 64) as u64, (second >> 64) as u64]);
        while self.0.last() == Some(&[0, 0]) {
            self.0.pop();
        }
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
        if !euclid.leap(i64::MAX, u64::BITS.into()) {
            euclid.step();
        }
    }
    let [gcd, _] = euclid.remainders;
    gcd
}

#[cfg(test)]
mod tests {
    use ffield::Sampler;

    use super::*;

    #[test]
    fn a_leap_ends_where_single_steps_lead() {
        let mut sampler = Sampler::new(1);
        for case in 0..400 {
            let mut random = || {
                let words =
                    (0..1 + case % 12).fold(BigInt::ZERO, |n, _| (n << 64) + sampler.word());
                words >> sampler.below(70)
            };
            let value = random();
            let modulus = &value + random() + 1;
            let limit = [4, 1000, i64::MAX][case % 3];
            let mut leaping = Euclid::new(&modulus, &value);
            let mut stepping = Euclid::new(&modulus, &value);
            while !leaping.remainders[1].is_zero() {
                let has_leapt = leaping.leap(limit, 1 + case as u64 / 2);
                if !has_leapt {
                    leaping.step();
                }
                while stepping.remainders != leaping.remainders {
                    assert!(stepping.step() < limit.into() || !has_leapt);
                }
                assert_eq!(stepping.cofactors, leaping.cofactors);
            }
        }
    }
}
