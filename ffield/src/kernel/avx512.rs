//! The AVX-512 instructions behind [`Ifma`].

use std::arch::x86_64::*;

use super::Kernel;
use super::ifma::{Ifma, Words};
use crate::Zp;

/// Made only by [`enter`], so a value proves that the processor has AVX-512F and IFMA.
#[derive(Clone, Copy)]
pub(crate) struct Avx512(());

#[inline(always)]
pub(crate) fn enter<R>(zp: &Zp, work: impl FnOnce(Ifma<'_, Avx512>) -> R) -> R {
    #[target_feature(enable = "avx512f,avx512ifma")]
    fn compiled<R>(zp: &Zp, work: impl FnOnce(Ifma<'_, Avx512>) -> R) -> R {
        work(Ifma::new(Avx512(()), zp))
    }
    assert!(zp.kernel() == Kernel::Avx512);
    // SAFETY: a field has a kernel only after `Kernel::is_available` found its features.
    unsafe { compiled(zp, work) }
}

macro_rules! instructions {
    ($($name:ident($($operand:ident),*) = $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $name(self, $($operand: __m512i),*) -> __m512i {
            // SAFETY: `self` proves the features, and the instruction touches no memory.
            unsafe { $intrinsic($($operand),*) }
        }
    )*};
}

impl Words for Avx512 {
    type Vector = __m512i;

    instructions! {
        add(a, b) = _mm512_add_epi64;
        sub(a, b) = _mm512_sub_epi64;
        min(a, b) = _mm512_min_epu64;
        and(a, b) = _mm512_and_si512;
        shift_left(a, count) = _mm512_sllv_epi64;
        shift_right(a, count) = _mm512_srlv_epi64;
        add_low(sum, a, b) = _mm512_madd52lo_epu64;
        add_high(sum, a, b) = _mm512_madd52hi_epu64;
    }

    #[inline(always)]
    fn load(self, from: &[u64]) -> __m512i {
        // SAFETY: `self` proves the features, and the slicing that eight words can be read.
        unsafe { _mm512_loadu_si512(from[..8].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store(self, vector: __m512i, into: &mut [u64]) {
        // SAFETY: `self` proves the features, and the slicing that eight words can be written.
        unsafe { _mm512_storeu_si512(into[..8].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        // SAFETY: `self` proves the features.
        unsafe { _mm512_set1_epi64(word as i64) }
    }
}
