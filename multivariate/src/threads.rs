//! Work that uses the current rayon pool if the feature `rayon` is on.

use std::cmp::Ordering;
use std::ops::Range;

#[cfg(feature = "rayon")]
use rayon::prelude::*;

/// The work on this many terms pays for waking a thread.
const SHARE: usize = 8192;

/// A mere copy is not worth starting the global pool, which would outlive the caller's interest in it.
#[cfg(feature = "rayon")]
fn is_in_a_pool() -> bool {
    rayon::current_thread_index().is_some()
}

pub(crate) fn map<T: Send>(
    indices: Range<usize>,
    work: impl Fn(usize) -> T + Send + Sync,
) -> Vec<T> {
    #[cfg(feature = "rayon")]
    if indices.len() > 1 {
        return indices.into_par_iter().map(work).collect();
    }
    indices.map(work).collect()
}

/// The results for consecutive parts of `terms`.
pub(crate) fn in_parts<T: Send>(
    terms: Range<usize>,
    work: impl Fn(Range<usize>) -> T + Send + Sync,
) -> Vec<T> {
    let start = |part: usize| terms.end.min(terms.start + part * SHARE);
    map(0..terms.len().div_ceil(SHARE), |part| work(start(part)..start(part + 1)))
}

/// The result for each of so many terms.
pub(crate) fn each<T: Send>(terms: usize, work: impl Fn(usize) -> T + Send + Sync) -> Vec<T> {
    #[cfg(feature = "rayon")]
    if terms > SHARE && is_in_a_pool() {
        return (0..terms).into_par_iter().with_min_len(SHARE / 2).map(work).collect();
    }
    (0..terms).map(work).collect()
}

/// Calls `work` with the first term and the items of consecutive parts, at `width` items a term.
pub(crate) fn fill<T: Send>(items: &mut [T], width: usize, work: impl Fn(usize, &mut [T]) + Sync) {
    let length = SHARE * width.max(1);
    let work = |(part, items): (usize, &mut [T])| work(part * SHARE, items);
    #[cfg(feature = "rayon")]
    if items.len() > length && is_in_a_pool() {
        return items.par_chunks_mut(length).enumerate().for_each(work);
    }
    items.chunks_mut(length).enumerate().for_each(work);
}

pub(crate) fn sort<T: Send>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Sync) {
    #[cfg(feature = "rayon")]
    if items.len() > SHARE {
        return items.par_sort_unstable_by(order);
    }
    items.sort_unstable_by(order);
}
