//! One lane of 64-bit integers. Prepared factors are in Montgomery form.

use super::Lanes;
use crate::Zp;

#[derive(Clone, Copy)]
pub(crate) struct Portable<'a>(pub(crate) &'a Zp);

impl Lanes for Portable<'_> {
    type Vector = u64;
    const WIDTH: usize = 1;

    #[inline(always)]
    fn load(self, from: &[u64]) -> u64 {
        from[0]
    }

    #[inline(always)]
    fn store(self, vector: u64, into: &mut [u64]) {
        into[0] = vector;
    }

    #[inline(always)]
    fn load_raw(self, from: &[u64]) -> u64 {
        from[0]
    }

    #[inline(always)]
    fn store_raw(self, vector: u64, into: &mut [u64]) {
        into[0] = vector;
    }

    #[inline(always)]
    fn splat_raw(self, raw: u64) -> u64 {
        raw
    }

    #[inline(always)]
    fn raw(self, element: u64) -> u64 {
        element
    }

    #[inline(always)]
    fn prepare(self, factor: u64) -> u64 {
        match self.0.modulus() {
            // 2 has no Montgomery form, but the top bit passes through `mul_prepared` as a product.
            2 => factor << 63,
            p => self.0.mul(p.wrapping_neg(), factor),
        }
    }

    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        self.0.add(a, b)
    }

    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        self.0.sub(a, b)
    }

    #[inline(always)]
    fn reduce(self, a: u64) -> u64 {
        a
    }

    #[inline(always)]
    fn mul(self, a: u64, b: u64) -> u64 {
        self.0.mul(a, b)
    }

    #[inline(always)]
    fn mul_prepared(self, a: u64, factor: u64) -> u64 {
        let product = u128::from(a) * u128::from(factor);
        let multiple = (product as u64).wrapping_mul(self.0.word_inverse);
        let cancelled = u128::from(multiple) * u128::from(self.0.modulus());
        self.0.sub((product >> 64) as u64, (cancelled >> 64) as u64)
    }
}
