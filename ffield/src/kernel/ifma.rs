//! Modular arithmetic from 52-bit multiply-adds. It is written against [`Words`], not intrinsics,
//! so that a processor without AVX-512 can test it on an emulation.

use super::Lanes;
use crate::Zp;

/// The instructions used, on eight 64-bit words.
pub(crate) trait Words: Copy {
    type Vector: Copy;

    fn load(self, from: &[u64]) -> Self::Vector;
    fn store(self, vector: Self::Vector, into: &mut [u64]);
    fn splat(self, word: u64) -> Self::Vector;
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn shift_left(self, a: Self::Vector, count: Self::Vector) -> Self::Vector;
    fn shift_right(self, a: Self::Vector, count: Self::Vector) -> Self::Vector;
    /// `sum` plus bits 0..52 of the product of the low 52 bits of `a` and `b`.
    fn add_low(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// `sum` plus bits 52..104 of that product.
    fn add_high(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
}

const MASK: u64 = (1 << 52) - 1;

#[derive(Clone, Copy)]
pub(crate) struct Ifma<'a, W: Words> {
    words: W,
    zp: &'a Zp,
    p: W::Vector,
    word_inverse: W::Vector,
    barrett: W::Vector,
    /// Two less than the bits of p: a product shifted right by this fits in 52 bits.
    shift: W::Vector,
}

impl<'a, W: Words> Ifma<'a, W> {
    #[inline(always)]
    pub(crate) fn new(words: W, zp: &'a Zp) -> Self {
        Self {
            words,
            zp,
            p: words.splat(zp.modulus()),
            word_inverse: words.splat(zp.word_inverse),
            barrett: words.splat(zp.barrett),
            shift: words.splat(u64::from(zp.modulus().ilog2() - 1)),
        }
    }

    #[inline(always)]
    fn subtract_p_if_possible(self, a: W::Vector) -> W::Vector {
        self.words.min(a, self.words.sub(a, self.p))
    }
}

impl<W: Words> Lanes for Ifma<'_, W> {
    type Vector = W::Vector;
    const WIDTH: usize = 8;

    #[inline(always)]
    fn load(self, from: &[u64]) -> W::Vector {
        self.words.load(from)
    }

    #[inline(always)]
    fn store(self, vector: W::Vector, into: &mut [u64]) {
        self.words.store(vector, into);
    }

    #[inline(always)]
    fn load_raw(self, from: &[u64]) -> W::Vector {
        self.words.load(from)
    }

    #[inline(always)]
    fn store_raw(self, vector: W::Vector, into: &mut [u64]) {
        self.words.store(vector, into);
    }

    #[inline(always)]
    fn splat_raw(self, raw: u64) -> W::Vector {
        self.words.splat(raw)
    }

    #[inline(always)]
    fn raw(self, element: u64) -> u64 {
        element
    }

    #[inline(always)]
    fn prepare(self, factor: u64) -> u64 {
        self.zp.mul(1 << 52, factor)
    }

    #[inline(always)]
    fn add(self, a: W::Vector, b: W::Vector) -> W::Vector {
        self.subtract_p_if_possible(self.words.add(a, b))
    }

    #[inline(always)]
    fn sub(self, a: W::Vector, b: W::Vector) -> W::Vector {
        let difference = self.words.sub(a, b);
        self.words.min(difference, self.words.add(difference, self.p))
    }

    #[inline(always)]
    fn reduce(self, a: W::Vector) -> W::Vector {
        a
    }

    /// Barrett's reduction. The quotient is at most two short, so the rest is below 3p < 2^52.
    #[inline(always)]
    fn mul(self, a: W::Vector, b: W::Vector) -> W::Vector {
        let (w, zero) = (self.words, self.words.splat(0));
        let (low, high) = (w.add_low(zero, a, b), w.add_high(zero, a, b));
        let high = w.shift_left(high, w.sub(w.splat(52), self.shift));
        let quotient = w.add_high(zero, w.add(high, w.shift_right(low, self.shift)), self.barrett);
        let rest = w.and(w.add_low(low, quotient, w.sub(zero, self.p)), w.splat(MASK));
        self.subtract_p_if_possible(self.subtract_p_if_possible(rest))
    }

    /// Montgomery's reduction by 2^52.
    #[inline(always)]
    fn mul_prepared(self, a: W::Vector, factor: W::Vector) -> W::Vector {
        let (w, zero) = (self.words, self.words.splat(0));
        let multiple = w.add_low(zero, w.add_low(zero, a, factor), self.word_inverse);
        self.sub(w.add_high(zero, a, factor), w.add_high(zero, multiple, self.p))
    }
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;
    use crate::kernel::{ntt, slices};
    use crate::{Field, Kernel, Sampler};

    #[derive(Clone, Copy)]
    struct Emulated;

    fn product(a: u64, b: u64) -> u128 {
        u128::from(a & MASK) * u128::from(b & MASK)
    }

    macro_rules! lanewise {
        ($($name:ident: $operation:expr),*) => {$(
            fn $name(self, a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
                from_fn(|i| $operation(a[i], b[i]))
            }
        )*};
    }

    impl Words for Emulated {
        type Vector = [u64; 8];

        lanewise!(add: u64::wrapping_add, sub: u64::wrapping_sub, min: u64::min,
            and: std::ops::BitAnd::bitand, shift_left: std::ops::Shl::shl,
            shift_right: std::ops::Shr::shr);

        fn load(self, from: &[u64]) -> [u64; 8] {
            from_fn(|i| from[i])
        }

        fn store(self, vector: [u64; 8], into: &mut [u64]) {
            into[..8].copy_from_slice(&vector);
        }

        fn splat(self, word: u64) -> [u64; 8] {
            [word; 8]
        }

        fn add_low(self, sum: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
            from_fn(|i| sum[i].wrapping_add(product(a[i], b[i]) as u64 & MASK))
        }

        fn add_high(self, sum: [u64; 8], a: [u64; 8], b: [u64; 8]) -> [u64; 8] {
            from_fn(|i| sum[i].wrapping_add((product(a[i], b[i]) >> 52) as u64))
        }
    }

    #[test]
    fn products_match_scalar_arithmetic_for_every_size_of_prime() {
        let mut sampler = Sampler::new(1);
        for bits in 2..=50 {
            let largest = crate::primes_below(1 << bits).next().unwrap();
            for zp in [largest, crate::primes_from((1 << (bits - 1)) + 1).next().unwrap()] {
                let lanes = Ifma::new(Emulated, &zp);
                let (mut a, mut b) = (sampler.units(&zp, 2001), sampler.units(&zp, 2001));
                (a[0], b[0], a[1]) = (zp.modulus() - 1, zp.modulus() - 1, 0);
                let (mut products, mut sums) = (a.clone(), a.clone());
                slices::mul_assign(lanes, &zp, &mut products, &b);
                slices::add_scaled(lanes, &zp, &mut sums, b[2], &b);
                for i in 0..a.len() {
                    assert_eq!(products[i], zp.mul(a[i], b[i]));
                    assert_eq!(sums[i], zp.add(a[i], zp.mul(b[2], b[i])));
                }
            }
        }
    }

    #[test]
    fn convolutions_on_eight_lanes_match_the_portable_kernel() {
        let mut sampler = Sampler::new(2);
        let zp = sampler.smooth_prime(50).with_kernel(Kernel::Portable).unwrap();
        let lanes = Ifma::new(Emulated, &zp);
        for size in [64, 128, 1024] {
            let (a, b) = (sampler.units(&zp, size / 2), sampler.units(&zp, size / 2 + 1));
            let expected = zp.convolve(&a, &b, 0..size);
            let mut twiddles = ntt::Twiddles::default();
            let inputs: [&[u64]; 2] = [&a, &b];
            let found = ntt::cyclic(lanes, &zp, &mut twiddles, &inputs, &[&[(0, 1)]], size);
            assert_eq!(found[0], expected);
            let mut direct = vec![0; size];
            slices::add_convolution(lanes, &mut direct, &a, &b, 0);
            assert_eq!(direct, expected);
        }
    }
}
