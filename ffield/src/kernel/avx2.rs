//! Four doubles. A fused multiply-add recovers the low half of a product exactly, so products
//! modulo a 50-bit prime need no integer multiplication. Lanes are signed.

use std::arch::x86_64::*;

use super::{Kernel, Lanes};
use crate::Zp;

/// 2^52: an integer below it, added to it, stands in the low bits of the double.
const INTEGER_BIAS: f64 = 4_503_599_627_370_496.0;
/// Adding and subtracting this rounds a value below 2^51 to the nearest integer.
const ROUNDING_BIAS: f64 = 1.5 * INTEGER_BIAS;

/// Made only by [`enter`], so a value proves that the processor has AVX2 and FMA.
#[derive(Clone, Copy)]
pub(crate) struct Avx2 {
    modulus: u64,
    p: __m256d,
    inverse: __m256d,
}

#[inline(always)]
pub(crate) fn enter<R>(zp: &Zp, work: impl FnOnce(Avx2) -> R) -> R {
    #[target_feature(enable = "avx2,fma")]
    fn compiled<R>(zp: &Zp, work: impl FnOnce(Avx2) -> R) -> R {
        let modulus = zp.modulus();
        let p = _mm256_set1_pd(modulus as i64 as f64);
        work(Avx2 { modulus, p, inverse: _mm256_set1_pd(zp.float_inverse) })
    }
    assert!(zp.kernel() == Kernel::Avx2);
    // SAFETY: a field has a kernel only after `Kernel::is_available` found its features.
    unsafe { compiled(zp, work) }
}

impl Lanes for Avx2 {
    type Vector = __m256d;
    const WIDTH: usize = 4;

    #[inline(always)]
    fn load(self, from: &[u64]) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe {
            let bias = _mm256_set1_pd(INTEGER_BIAS);
            _mm256_sub_pd(_mm256_or_pd(self.load_raw(from), bias), bias)
        }
    }

    #[inline(always)]
    fn store(self, vector: __m256d, into: &mut [u64]) {
        // SAFETY: `self` proves the features.
        let bits = unsafe {
            let bias = _mm256_set1_pd(INTEGER_BIAS);
            let negative = _mm256_cmp_pd::<_CMP_LT_OQ>(vector, _mm256_setzero_pd());
            let positive = _mm256_add_pd(vector, _mm256_and_pd(negative, self.p));
            _mm256_xor_pd(_mm256_add_pd(positive, bias), bias)
        };
        self.store_raw(bits, into);
    }

    #[inline(always)]
    fn load_raw(self, from: &[u64]) -> __m256d {
        // SAFETY: `self` proves the features, and the slicing that four words can be read.
        unsafe { _mm256_loadu_pd(from[..4].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_raw(self, vector: __m256d, into: &mut [u64]) {
        // SAFETY: `self` proves the features, and the slicing that four words can be written.
        unsafe { _mm256_storeu_pd(into[..4].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat_raw(self, raw: u64) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_set1_pd(f64::from_bits(raw)) }
    }

    #[inline(always)]
    fn raw(self, element: u64) -> u64 {
        (element as i64 as f64).to_bits()
    }

    #[inline(always)]
    fn prepare(self, factor: u64) -> u64 {
        let excess = std::hint::select_unpredictable(factor > self.modulus / 2, self.modulus, 0);
        self.raw(factor.wrapping_sub(excess))
    }

    #[inline(always)]
    fn add(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_add_pd(a, b) }
    }

    #[inline(always)]
    fn sub(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe { _mm256_sub_pd(a, b) }
    }

    #[inline(always)]
    fn reduce(self, a: __m256d) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe {
            let bias = _mm256_set1_pd(ROUNDING_BIAS);
            let quotient = _mm256_sub_pd(_mm256_fmadd_pd(a, self.inverse, bias), bias);
            _mm256_fnmadd_pd(quotient, self.p, a)
        }
    }

    #[inline(always)]
    fn mul(self, a: __m256d, b: __m256d) -> __m256d {
        // SAFETY: `self` proves the features.
        unsafe {
            let high = _mm256_mul_pd(a, b);
            _mm256_add_pd(self.reduce(high), _mm256_fmsub_pd(a, b, high))
        }
    }

    #[inline(always)]
    fn mul_prepared(self, a: __m256d, factor: __m256d) -> __m256d {
        self.mul(a, factor)
    }
}
