//! Many numbers modulo one growing product of primes, with no big integer for any of them.
//!
//! A number is d₀ + d₁·p₀ + d₂·p₀p₁ + …, with |dᵢ| < pᵢ/2 (Garner's mixed radix). That is its
//! representative of least absolute value, so the high digits of a small integer are zero. Modulo 5,
//! 7 and 11, the number 12 has the digits 2, 2, 0. A new prime adds one digit and changes no other.

use ffield::{BigInt, Field, Zp};
use rayon::prelude::*;

use super::SHARE;
use super::integer::Integer;

/// A size that is estimated this near to a whole number of bits is worked out exactly. The estimate
/// leaves out less than 2^-23 of the number, and rounding adds less than that.
const DOUBT: f64 = 1e-5;

#[derive(Clone)]
pub(super) struct Digits {
    len: usize,
    places: Vec<Place>,
    modulus: BigInt,
}

#[derive(Clone)]
struct Place {
    zp: Zp,
    /// The binary logarithm of the product of the earlier primes.
    log_weight: f64,
    /// This digit of each number.
    digits: Vec<i64>,
}

impl Digits {
    /// `len` numbers of which nothing is known yet.
    pub(super) fn new(len: usize) -> Self {
        Self { len, places: Vec::new(), modulus: 1.into() }
    }

    pub(super) fn primes(&self) -> usize {
        self.places.len()
    }

    pub(super) fn modulus(&self) -> &BigInt {
        &self.modulus
    }

    /// Adds every number's residue modulo one more odd prime. A prime that was used adds nothing.
    pub(super) fn extend(&mut self, zp: &Zp, mut residues: Vec<u64>) {
        let Some(inverse) = zp.inv(zp.big_integer(&self.modulus)) else { return };
        zp.sub_assign(&mut residues, &self.modulo(zp));
        zp.scale(&mut residues, &inverse);
        let digits = residues.into_iter().map(|digit| zp.signed(digit)).collect();
        let log_weight = (self.places.last())
            .map_or(0.0, |last| last.log_weight + (last.zp.modulus() as f64).log2());
        self.places.push(Place { zp: *zp, log_weight, digits });
        self.modulus *= zp.modulus();
    }

    /// Every number modulo any prime.
    pub(super) fn modulo(&self, zp: &Zp) -> Vec<u64> {
        let mut sums = vec![0; self.len];
        sums.par_chunks_mut(SHARE).enumerate().for_each(|(chunk, sums)| {
            let mut reduced = Vec::with_capacity(sums.len());
            let mut weight = 1;
            for place in &self.places {
                let digits = &place.digits[chunk * SHARE..][..sums.len()];
                reduced.clear();
                reduced.extend(digits.iter().map(|&digit| zp.integer(digit)));
                zp.add_scaled(sums, &weight, &reduced);
                weight = zp.mul(weight, zp.reduce(place.zp.modulus()));
                if weight == 0 {
                    break;
                }
            }
        });
        sums
    }

    /// Every number times `factor`.
    pub(super) fn times(&self, factor: &BigInt) -> Self {
        let mut product = Self::new(self.len);
        for Place { zp, .. } in &self.places {
            let mut residues = self.modulo(zp);
            zp.scale(&mut residues, &zp.big_integer(factor));
            product.extend(zp, residues);
        }
        product
    }

    /// Keeps the numbers at the ascending `positions`.
    pub(super) fn select(&mut self, positions: &[usize]) {
        if positions.len() < self.len {
            self.len = positions.len();
            for place in &mut self.places {
                place.digits = positions.iter().map(|&position| place.digits[position]).collect();
            }
        }
    }

    /// The places up to a number's highest digit that is not zero.
    #[inline]
    fn significant(&self, position: usize) -> &[Place] {
        let highest = self.places.iter().rposition(|place| place.digits[position] != 0);
        &self.places[..highest.map_or(0, |highest| highest + 1)]
    }

    pub(super) fn get(&self, position: usize) -> Integer {
        let places = self.significant(position);
        if let Some(short) = of_two_digits(places, position) {
            return short.into();
        }
        let from_the_top = || places.iter().rev().map(|place| (place.zp, place.digits[position]));
        let short = from_the_top().try_fold(0i128, |high, (zp, digit)| {
            high.checked_mul(zp.modulus().into())?.checked_add(digit.into())
        });
        let long =
            || from_the_top().fold(BigInt::ZERO, |high, (zp, digit)| high * zp.modulus() + digit);
        short.map_or_else(|| long().into(), Integer::from)
    }

    /// The bits of a number's absolute value. A long number's two highest digits nearly always tell.
    #[inline]
    pub(super) fn bits(&self, position: usize) -> u64 {
        let places = self.significant(position);
        if let Some(short) = of_two_digits(places, position) {
            return u64::from(u128::BITS - short.unsigned_abs().leading_zeros());
        }
        if let [.., second, first] = places {
            let fraction = second.digits[position] as f64 / second.zp.modulus() as f64;
            let leading = first.digits[position] as f64 + fraction;
            let log = leading.abs().log2() + first.log_weight;
            if (log - log.round()).abs() > DOUBT {
                return log as u64 + 1;
            }
        }
        self.get(position).bits()
    }
}

/// A number with at most two digits, which is the usual case and cannot overflow.
#[inline]
fn of_two_digits(places: &[Place], position: usize) -> Option<i128> {
    let digit = |place: &Place| i128::from(place.digits[position]);
    match places {
        [] => Some(0),
        [low] => Some(digit(low)),
        [low, high] => Some(digit(high) * i128::from(low.zp.modulus()) + digit(low)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use ffield::Sampler;

    use super::*;

    #[test]
    fn digits_agree_with_big_integers() {
        let mut sampler = Sampler::new(1);
        let mut numbers: Vec<BigInt> = vec![0.into()];
        for bits in 0..260 {
            let power = BigInt::from(1) << bits;
            let random = (&power * sampler.word()) >> 60;
            numbers.extend([&power - 1, -&power, &power + 1, power, -&random, random]);
        }
        let residues = |zp: &Zp| numbers.iter().map(|n| zp.big_integer(n)).collect::<Vec<u64>>();
        let mut digits = Digits::new(numbers.len());
        let mut plain = crt::Residues::new(numbers.len());
        for bits in [24, 63, 31, 50, 24, 63, 63] {
            let zp = sampler.prime(bits);
            digits.extend(&zp, residues(&zp));
            plain.extend(&zp, &residues(&zp)).unwrap();
            let tripled = digits.times(&3.into());
            for (position, expected) in plain.signed().iter().enumerate() {
                assert_eq!(digits.get(position), expected.clone().into());
                assert_eq!(digits.bits(position), expected.bits());
                let triple = crt::Residue::new(expected * 3, plain.modulus().clone()).unwrap();
                assert_eq!(tripled.get(position).to_big(), triple.signed());
            }
        }
        let zp = sampler.prime(50);
        let word = zp.pow(2, 64);
        let one_by_one = (0..numbers.len()).map(|position| digits.get(position).modulo(&zp, word));
        assert_eq!(one_by_one.collect::<Vec<u64>>(), residues(&zp));
        assert_eq!(digits.modulo(&zp), residues(&zp));
    }
}
