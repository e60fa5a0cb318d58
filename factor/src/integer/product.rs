//! Products of polynomials with long integer coefficients.

use std::ops::Range;
use std::sync::LazyLock;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::Zero;
use univariate::{Field, Zp};

/// Up to this many terms in the shorter factor, the schoolbook method is the faster.
const SCHOOLBOOK_TERMS: usize = 16;

/// Two 50-bit primes with long transforms. Their product exceeds any sum of products of digits.
static FIELDS: LazyLock<Vec<Zp>> = LazyLock::new(|| {
    (1..1u64 << 14).rev().filter_map(|c| Zp::new((c << 36) + 1).ok()).take(2).collect()
});

/// The coefficients in `range` of the product.
pub(crate) fn convolve(a: &[BigInt], b: &[BigInt], range: Range<usize>) -> Vec<BigInt> {
    let [a, b] = [a, b].map(|factor| &factor[..factor.len().min(range.end)]);
    let terms = |factor: &[BigInt]| factor.iter().filter(|c| !c.is_zero()).count();
    let [short, long] = if terms(a) <= terms(b) { [a, b] } else { [b, a] };
    if terms(short) > SCHOOLBOOK_TERMS {
        return by_transforms(a, b, range);
    }
    let mut sums = vec![BigInt::zero(); range.len()];
    for (power, c) in short.iter().enumerate().filter(|(_, c)| !c.is_zero()) {
        let reaching = long.iter().skip(range.start.saturating_sub(power));
        let into = &mut sums[power.saturating_sub(range.start)..];
        into.iter_mut().zip(reaching).for_each(|(sum, other)| *sum += c * other);
    }
    sums
}

/// Each coefficient is a polynomial in 2^32. With a slot of digits for each, wide enough for a product
/// of two, the whole is one convolution of digits.
fn by_transforms(a: &[BigInt], b: &[BigInt], range: Range<usize>) -> Vec<BigInt> {
    let digits =
        |factor: &[BigInt]| factor.iter().map(|c| c.bits().div_ceil(32)).max().unwrap_or(1);
    let slot = (digits(a) + digits(b) - 1) as usize;
    let spread = |factor: &[BigInt], zp: &Zp| {
        let mut slots = vec![0; factor.len() * slot];
        for (slot, c) in slots.chunks_mut(slot).zip(factor) {
            let signed = |digit: u64| if c.sign() == Sign::Minus { zp.neg(digit) } else { digit };
            slot.iter_mut().zip(c.iter_u32_digits()).for_each(|(to, d)| *to = signed(d.into()));
        }
        slots
    };
    let [first, second] = [FIELDS[0], FIELDS[1]];
    let [low, mut high] = [first, second].map(|zp| {
        zp.convolve(&spread(a, &zp), &spread(b, &zp), range.start * slot..range.end * slot)
    });

    // Garner: a sum is low + high·p, where p is the first prime and high has a sign.
    high.iter_mut().zip(&low).for_each(|(high, &low)| {
        *high = second.sub(*high, low.min(low.wrapping_sub(second.modulus())));
    });
    second.scale(&mut high, &second.inv(second.reduce(first.modulus())).unwrap_or(0));
    let join = |(low, high): (&[u64], &[u64])| {
        let sum = |(&low, &high): (&u64, &u64)| {
            i128::from(low) + i128::from(second.signed(high)) * i128::from(first.modulus())
        };
        from_loose_digits(low.iter().zip(high).map(sum))
    };
    low.chunks(slot).zip(high.chunks(slot)).map(join).collect()
}

/// Σ `digits[i]`·2^(32·i), where a digit may be negative or have up to 126 bits.
pub(crate) fn from_loose_digits(digits: impl ExactSizeIterator<Item = i128>) -> BigInt {
    let mut words = Vec::with_capacity(digits.len() + 4);
    let mut carry = 0;
    for digit in digits.chain([0; 4]) {
        carry += digit;
        words.push(carry as u32);
        carry >>= 32;
    }
    if carry == 0 {
        return BigUint::new(words).into();
    }
    // The words are the two's complement.
    words.iter_mut().for_each(|word| *word = !*word);
    -BigInt::from(BigUint::new(words) + 1u8)
}
