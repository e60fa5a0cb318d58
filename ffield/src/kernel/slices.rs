//! Element-wise operations, sums of products and Horner's rule.

use super::{Lanes, MAX_WIDTH};
use crate::Zp;

/// Sets `into[i]` to a function of `into[i]` and `from[i]`: on lanes, then on the scalar tail.
macro_rules! update {
    ($lanes:ident, $into:ident, $from:ident, |$a:ident, $b:ident| $vector:expr, $scalar:expr) => {{
        let count = $into.len().min($from.len());
        let mut into = $into[..count].chunks_exact_mut(L::WIDTH);
        let mut from = $from[..count].chunks_exact(L::WIDTH);
        for (into, from) in (&mut into).zip(&mut from) {
            let ($a, $b) = ($lanes.load(into), $lanes.load(from));
            $lanes.store($vector, into);
        }
        for (into, &$b) in into.into_remainder().iter_mut().zip(from.remainder()) {
            let $a = *into;
            *into = $scalar;
        }
    }};
}

/// The compiler vectorises this integer loop by itself, for the kernel's instruction set.
#[inline(always)]
pub(crate) fn add_assign<L: Lanes>(_: L, zp: &Zp, into: &mut [u64], from: &[u64]) {
    let zp = *zp;
    for (a, &b) in into.iter_mut().zip(from) {
        *a = zp.add(*a, b);
    }
}

#[inline(always)]
pub(crate) fn sub_assign<L: Lanes>(_: L, zp: &Zp, into: &mut [u64], from: &[u64]) {
    let zp = *zp;
    for (a, &b) in into.iter_mut().zip(from) {
        *a = zp.sub(*a, b);
    }
}

#[inline(always)]
pub(crate) fn mul_assign<L: Lanes>(l: L, zp: &Zp, into: &mut [u64], from: &[u64]) {
    update!(l, into, from, |a, b| l.mul(a, b), zp.mul(a, b));
}

#[inline(always)]
pub(crate) fn add_scaled<L: Lanes>(l: L, zp: &Zp, into: &mut [u64], factor: u64, from: &[u64]) {
    let prepared = l.splat_prepared(factor);
    update!(
        l,
        into,
        from,
        |a, b| l.reduce(l.add(a, l.mul_prepared(b, prepared))),
        zp.add(a, zp.mul(b, factor))
    );
}

#[inline(always)]
pub(crate) fn scale<L: Lanes>(l: L, zp: &Zp, values: &mut [u64], factor: u64) {
    let prepared = l.splat_prepared(factor);
    let mut chunks = values.chunks_exact_mut(L::WIDTH);
    for chunk in &mut chunks {
        l.store(l.mul_prepared(l.load(chunk), prepared), chunk);
    }
    for value in chunks.into_remainder() {
        *value = zp.mul(*value, factor);
    }
}

/// Products that a reduced sum takes before it is reduced again: 1/2 + 8·3/4 stays below 8.
pub(super) const LAZY_TERMS: usize = 8;

#[inline(always)]
pub(crate) fn dot<L: Lanes>(l: L, zp: &Zp, a: &[u64], b: &[u64]) -> u64 {
    if L::WIDTH == 1 {
        return zp.wide_dot(a, b);
    }
    let count = a.len().min(b.len());
    let (whole, run) = (count - count % L::WIDTH, LAZY_TERMS * L::WIDTH);
    let mut sum = l.splat(0);
    for (a, b) in a[..whole].chunks(run).zip(b[..whole].chunks(run)) {
        let mut part = l.splat(0);
        for (a, b) in a.chunks_exact(L::WIDTH).zip(b.chunks_exact(L::WIDTH)) {
            part = l.add(part, l.mul(l.load(a), l.load(b)));
        }
        sum = l.reduce(l.add(sum, part));
    }
    let mut lanes = [0; MAX_WIDTH];
    l.store(sum, &mut lanes);
    let tail = (whole..count).map(|i| zp.mul(a[i], b[i]));
    lanes[..L::WIDTH].iter().copied().chain(tail).fold(0, |sum, term| zp.add(sum, term))
}

#[inline(always)]
pub(crate) fn horner<L: Lanes>(l: L, coefficients: &[u64], points: &[u64]) -> Vec<u64> {
    // A product has a latency of about 20 cycles and a throughput of 3, so six run side by side.
    const CHAINS: usize = 6;
    let mut values = points.to_vec();
    for block in values.chunks_mut(CHAINS * L::WIDTH) {
        let (mut x, mut sums) = ([l.splat(0); CHAINS], [l.splat(0); CHAINS]);
        for (x, points) in x.iter_mut().zip(block.chunks(L::WIDTH)) {
            *x = l.reduce(l.load_padded(points));
        }
        for &coefficient in coefficients.iter().rev() {
            let coefficient = l.splat(coefficient);
            for chain in 0..CHAINS {
                sums[chain] = l.add(l.mul(sums[chain], x[chain]), coefficient);
            }
        }
        for (&sum, values) in sums.iter().zip(block.chunks_mut(L::WIDTH)) {
            l.store_clipped(l.reduce(sum), values);
        }
    }
    values
}

/// Adds the coefficients of `a * b` from `start` on to `into`, by the schoolbook method.
#[inline(always)]
pub(crate) fn add_convolution<L: Lanes>(
    l: L,
    into: &mut [u64],
    a: &[u64],
    b: &[u64],
    start: usize,
) {
    // `a` reversed and `b` between zeros: each vector of outputs is then one sliding sum.
    let mut raw = vec![l.raw(0); a.len() + b.len() + 2 * L::WIDTH];
    let (reversed, padded) = raw.split_at_mut(a.len());
    for (raw, &a) in reversed.iter_mut().zip(a.iter().rev()) {
        *raw = l.prepare(a);
    }
    for (raw, &b) in padded[L::WIDTH..].iter_mut().zip(b) {
        *raw = l.raw(b);
    }
    for (index, into) in into.chunks_mut(L::WIDTH).enumerate() {
        let degree = start + index * L::WIDTH;
        let (low, high) = ((degree + 1).saturating_sub(b.len()), a.len().min(degree + L::WIDTH));
        if low >= high {
            continue;
        }
        let factors = &reversed[a.len() - high..a.len() - low];
        let mut windows = padded[degree + L::WIDTH + 1 - high..].windows(L::WIDTH);
        let mut sum = l.load_padded(into);
        for factors in factors.chunks(LAZY_TERMS) {
            let mut part = l.splat(0);
            for (&factor, window) in factors.iter().zip(&mut windows) {
                part = l.add(part, l.mul_prepared(l.load_raw(window), l.splat_raw(factor)));
            }
            sum = l.reduce(l.add(sum, part));
        }
        l.store_clipped(sum, into);
    }
}
