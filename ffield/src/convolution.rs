//! Chooses how to multiply polynomials over Zp: schoolbook, one transform, or several primes.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::OnceLock;

use crate::kernel::ntt::{self, Twiddles};
use crate::kernel::{dispatch, slices};
use crate::{Field, Kernel, Zp};

type Sums<'a> = &'a [&'a [(usize, usize)]];

/// A product this little longer than a power of two wraps around, and its top is found directly.
/// Monic products and series of 2^k + 1 terms are common.
const WRAPPED_TERMS: usize = 24;
/// A transform costs as much as this many schoolbook products for each element and level.
const TRANSFORM_COST: f64 = 0.8;
/// The fields whose roots of unity a thread keeps: the three helper primes and a few more.
const CACHED_FIELDS: usize = 6;

pub(crate) fn convolve_sums(
    zp: &Zp,
    inputs: &[&[u64]],
    sums: Sums<'_>,
    range: Range<usize>,
) -> Vec<Vec<u64>> {
    let inputs: Vec<&[u64]> = inputs.iter().map(|a| &a[..a.len().min(range.end)]).collect();
    let lengths =
        || sums.iter().copied().flatten().map(|&(a, b)| (inputs[a].len(), inputs[b].len()));
    let length = lengths().map(|(a, b)| (a + b).saturating_sub(1)).max().unwrap_or(0);
    let unwrapped = range.end.min(length).max(length.saturating_sub(range.start));
    let wrapped = length.saturating_sub(WRAPPED_TERMS).next_power_of_two().max(32);
    let size = unwrapped.next_power_of_two().max(32).min(wrapped);

    let direct_work: usize = lengths().map(|(a, b)| a.min(b) * a.max(b).min(range.len())).sum();
    let mut transforms = (inputs.len() + sums.len()) as f64 * TRANSFORM_COST;
    if !has_roots(zp, size) {
        let helpers_are_faster = zp.kernel() != Kernel::active();
        transforms *=
            if helpers_are_faster { 1.0 } else { helper_count(zp, size, sums) as f64 + 0.5 };
    }
    if direct_work as f64 <= transforms * (size * size.ilog2() as usize) as f64 {
        return direct(zp, &inputs, sums, range);
    }

    let folded: Vec<Cow<'_, [u64]>> = inputs.iter().map(|input| fold(zp, input, size)).collect();
    let mut results = cyclic(zp, &folded.iter().map(|a| &a[..]).collect::<Vec<_>>(), sums, size);
    if size < unwrapped {
        for (result, top) in results.iter_mut().zip(direct(zp, &inputs, sums, size..length)) {
            zp.sub_assign(result, &top);
            result.extend(top);
        }
    }
    for result in &mut results {
        result.drain(..range.start.min(result.len()));
        result.resize(range.len(), 0);
    }
    results
}

fn direct(zp: &Zp, inputs: &[&[u64]], sums: Sums<'_>, range: Range<usize>) -> Vec<Vec<u64>> {
    let sum = |pairs: &&[(usize, usize)]| {
        let mut sum = vec![0; range.len()];
        for &(a, b) in *pairs {
            let (a, b) = (inputs[a], inputs[b]);
            let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
            // Low terms that cannot reach the range would only be converted in vain.
            let idle_short = range.start.saturating_sub(long.len()).min(short.len());
            let idle_long = range.start.saturating_sub(short.len()).min(long.len());
            let (short, long) = (&short[idle_short..], &long[idle_long..]);
            if let Some(start) = range.start.checked_sub(idle_short + idle_long) {
                dispatch!(zp, slices::add_convolution(&mut sum, short, long, start));
            }
        }
        sum
    };
    sums.iter().map(sum).collect()
}

/// `input` modulo x^`size` − 1.
fn fold<'a>(zp: &Zp, input: &'a [u64], size: usize) -> Cow<'a, [u64]> {
    if input.len() <= size {
        return input.into();
    }
    let mut folded = input[..size].to_vec();
    input[size..].chunks(size).for_each(|chunk| zp.add_assign(&mut folded, chunk));
    folded.into()
}

fn has_roots(zp: &Zp, size: usize) -> bool {
    (zp.modulus() - 1).trailing_zeros() >= (size / zp.kernel().width()).ilog2()
}

fn cyclic(zp: &Zp, inputs: &[&[u64]], sums: Sums<'_>, size: usize) -> Vec<Vec<u64>> {
    thread_local! {
        static CACHE: RefCell<Vec<(u64, Kernel, Twiddles)>> = const { RefCell::new(Vec::new()) };
    }
    if !has_roots(zp, size) || (zp.modulus() >> Kernel::PRIME_BITS > 0 && has_vector_unit()) {
        return cyclic_over_integers(zp, inputs, sums, size);
    }
    CACHE.with_borrow_mut(|cache| {
        let key = (zp.modulus(), zp.kernel());
        let position =
            cache.iter().position(|entry| (entry.0, entry.1) == key).unwrap_or_else(|| {
                cache.truncate(CACHED_FIELDS - 1);
                cache.push((key.0, key.1, Twiddles::default()));
                cache.len() - 1
            });
        cache[..=position].rotate_right(1);
        dispatch!(zp, ntt::cyclic(zp, &mut cache[0].2, inputs, sums, size))
    })
}

fn has_vector_unit() -> bool {
    Kernel::active() != Kernel::Portable
}

/// The four largest 50-bit primes with 2^36 dividing p − 1, ascending. Each exceeds 2^49.9.
fn helper_fields() -> &'static [Zp] {
    static FIELDS: OnceLock<Vec<Zp>> = OnceLock::new();
    FIELDS.get_or_init(|| {
        let primes = (1..1u64 << 14).rev().filter_map(|c| Zp::new((c << 36) + 1).ok());
        let mut fields: Vec<Zp> = primes.take(4).collect();
        fields.reverse();
        fields
    })
}

/// How many helper primes it takes to exceed every coefficient of the sums over the integers.
fn helper_count(zp: &Zp, size: usize, sums: Sums<'_>) -> usize {
    let terms = size * sums.iter().map(|pairs| pairs.len()).max().unwrap_or(1);
    ((2.0 * (zp.modulus() as f64).log2() + (terms as f64).log2()) / 49.9).ceil() as usize
}

/// Convolves modulo the helper primes, and joins the results by Garner's mixed-radix digits.
fn cyclic_over_integers(zp: &Zp, inputs: &[&[u64]], sums: Sums<'_>, size: usize) -> Vec<Vec<u64>> {
    let helpers = &helper_fields()[..helper_count(zp, size, sums)];
    let mut digits: Vec<Vec<Vec<u64>>> = Vec::new();
    let (mut results, mut weight) = (vec![vec![0; size]; sums.len()], 1);
    for helper in helpers {
        let reduced: Vec<Cow<'_, [u64]>> =
            inputs.iter().map(|a| carry_over(a, zp, helper)).collect();
        let mut images =
            cyclic(helper, &reduced.iter().map(|a| &a[..]).collect::<Vec<_>>(), sums, size);
        for (earlier, digits) in helpers.iter().zip(&digits) {
            let inverse = helper.inv(earlier.modulus()).unwrap_or(0);
            for (image, digit) in images.iter_mut().zip(digits) {
                helper.sub_assign(image, digit);
                helper.scale(image, &inverse);
            }
        }
        for (result, digit) in results.iter_mut().zip(&images) {
            zp.add_scaled(result, &weight, &carry_over(digit, helper, zp));
        }
        weight = zp.mul(weight, zp.reduce(helper.modulus()));
        digits.push(images);
    }
    results
}

/// The integers that represent elements of one field, as elements of another.
fn carry_over<'a>(elements: &'a [u64], from: &Zp, to: &Zp) -> Cow<'a, [u64]> {
    if from.modulus() <= to.modulus() {
        return elements.into();
    }
    // Barrett's reduction of one word.
    let (p, reciprocal) = (to.modulus(), u128::from(u64::MAX / to.modulus()));
    elements
        .iter()
        .map(|&a| to.sub(a - ((u128::from(a) * reciprocal) >> 64) as u64 * p, p))
        .collect()
}
