//! Cyclic convolution by a number-theoretic transform.
//!
//! The transform splits x^n − 1 only down to factors x^WIDTH − w, so a butterfly works on whole
//! vectors and no lane is ever shuffled. The products modulo those factors are schoolbook ones,
//! and cost about what the levels left out would.

use super::Lanes;
use crate::{Field, Zp};

/// Vectors whose transform fits the first-level cache.
const CACHED_VECTORS: usize = 512;
/// Vectors multiplied at a time; a store to the scratch is then long done when it is read shifted.
const PRODUCT_VECTORS: usize = 32;

/// Prepared roots of unity in bit-reversed order: block `b` of any level is split by entry `b`.
#[derive(Default)]
pub(crate) struct Twiddles {
    forward: Vec<u64>,
    inverse: Vec<u64>,
}

impl Twiddles {
    #[inline(always)]
    fn extend<L: Lanes>(&mut self, l: L, zp: &Zp, count: usize) {
        if self.forward.len() >= count {
            return;
        }
        let order = zp.modulus() - 1;
        let non_square = (2..).find(|&g| zp.pow(g, order / 2) != 1).unwrap_or(1);
        let non_squares = [non_square, zp.pow(non_square, order - 1)];
        for (table, base) in [&mut self.forward, &mut self.inverse].into_iter().zip(non_squares) {
            *table = vec![1];
            while table.len() < count {
                let done = table.len();
                table.extend_from_within(..);
                zp.scale(&mut table[done..], &zp.pow(base, order / (4 * done as u64)));
            }
            for root in table {
                *root = l.prepare(*root);
            }
        }
    }
}

/// The four quarters of `block`, element by element.
#[inline(always)]
fn quarters<V>(block: &mut [V]) -> impl Iterator<Item = ((&mut V, &mut V), (&mut V, &mut V))> {
    let quarter = block.len() / 4;
    let (low, high) = block.split_at_mut(2 * quarter);
    let ((a, b), (c, d)) = (low.split_at_mut(quarter), high.split_at_mut(quarter));
    a.iter_mut().zip(b).zip(c.iter_mut().zip(d))
}

/// Two levels on every block of `span` vectors, the first of which has number `first`. Sizes stay
/// below 2.2.
#[inline(always)]
fn split<L: Lanes>(l: L, data: &mut [L::Vector], span: usize, first: usize, roots: &[u64]) {
    for (block, number) in data.chunks_exact_mut(span).zip(first..) {
        let root = l.splat_raw(roots[number]);
        let (left, right) = (l.splat_raw(roots[2 * number]), l.splat_raw(roots[2 * number + 1]));
        for ((x0, x1), (x2, x3)) in quarters(block) {
            let (y0, y2, y3) =
                (l.reduce(*x0), l.mul_prepared(*x2, root), l.mul_prepared(*x3, root));
            let (z0, z1) = (l.add(y0, y2), l.mul_prepared(l.add(*x1, y3), left));
            let (z2, z3) = (l.sub(y0, y2), l.mul_prepared(l.sub(*x1, y3), right));
            (*x0, *x1, *x2, *x3) = (l.add(z0, z1), l.sub(z0, z1), l.add(z2, z3), l.sub(z2, z3));
        }
    }
}

/// Four times the inverse of [`split`]. Sizes stay below 1.
#[inline(always)]
fn join<L: Lanes>(l: L, data: &mut [L::Vector], span: usize, first: usize, roots: &[u64]) {
    for (block, number) in data.chunks_exact_mut(span).zip(first..) {
        let root = l.splat_raw(roots[number]);
        let (left, right) = (l.splat_raw(roots[2 * number]), l.splat_raw(roots[2 * number + 1]));
        for ((x0, x1), (x2, x3)) in quarters(block) {
            let (z0, z1) = (l.add(*x0, *x1), l.mul_prepared(l.sub(*x0, *x1), left));
            let (z2, z3) = (l.add(*x2, *x3), l.mul_prepared(l.sub(*x2, *x3), right));
            (*x0, *x2) = (l.reduce(l.add(z0, z2)), l.mul_prepared(l.sub(z0, z2), root));
            (*x1, *x3) = (l.reduce(l.add(z1, z3)), l.mul_prepared(l.sub(z1, z3), root));
        }
    }
}

/// The top level, whose root is 1, if the number of levels is odd. It is its own inverse.
#[inline(always)]
fn odd_level<L: Lanes>(l: L, data: &mut [L::Vector]) {
    if data.len().ilog2() % 2 == 1 {
        let (low, high) = data.split_at_mut(data.len() / 2);
        for (a, b) in low.iter_mut().zip(high) {
            (*a, *b) = (l.add(*a, *b), l.sub(*a, *b));
        }
    }
}

/// The spans of the double levels, descending, and the largest that is cached.
fn spans(vectors: usize) -> (impl DoubleEndedIterator<Item = usize> + Clone, usize) {
    let spans = (1..=vectors.ilog2() / 2).rev().map(|level| 1 << (2 * level));
    (spans.clone(), spans.clone().find(|&span| span <= CACHED_VECTORS).unwrap_or(1))
}

#[inline(always)]
fn forward<L: Lanes>(l: L, data: &mut [L::Vector], roots: &[u64]) {
    odd_level(l, data);
    let (spans, cached) = spans(data.len());
    // Depth first: each large block is split just before its first cached piece is reached.
    for start in (0..data.len()).step_by(cached) {
        for span in spans.clone() {
            if start & (span - 1) == 0 {
                split(l, &mut data[start..start + span.max(cached)], span, start / span, roots);
            }
        }
    }
    for x in data {
        *x = l.reduce(*x);
    }
}

#[inline(always)]
fn inverse<L: Lanes>(l: L, data: &mut [L::Vector], roots: &[u64]) {
    let (spans, cached) = spans(data.len());
    for end in (cached..=data.len()).step_by(cached) {
        for span in spans.clone().rev() {
            if end & (span - 1) == 0 {
                let start = end - span.max(cached);
                join(l, &mut data[start..end], span, start / span, roots);
            }
        }
    }
    odd_level(l, data);
}

/// Adds the products of transformed `a` and `b`, each modulo its x^WIDTH − w, to `sum`.
#[inline(always)]
fn add_products<L: Lanes>(l: L, sum: &mut [L::Vector], [a, b]: [&[L::Vector]; 2], roots: &[u64]) {
    // For each vector: w·a, a, b. A window on the first two is a times a power of x.
    let mut scratch = [0; PRODUCT_VECTORS * 3 * super::MAX_WIDTH];
    for (sum, start) in sum.chunks_mut(PRODUCT_VECTORS).zip((0..).step_by(PRODUCT_VECTORS)) {
        for (row, i) in scratch.chunks_exact_mut(3 * L::WIDTH).zip(start..start + sum.len()) {
            if L::WIDTH > 1 {
                let wrapped = l.mul_prepared(a[i], l.splat_raw(roots[i / 2]));
                l.store_raw(if i % 2 == 0 { wrapped } else { l.sub(l.splat(0), wrapped) }, row);
            }
            l.store_raw(a[i], &mut row[L::WIDTH..]);
            l.store_raw(b[i], &mut row[2 * L::WIDTH..]);
        }
        for (row, sum) in scratch.chunks_exact(3 * L::WIDTH).zip(sum) {
            for power in 0..L::WIDTH {
                let factor = l.splat_raw(row[2 * L::WIDTH + power]);
                *sum = l.add(*sum, l.mul(l.load_raw(&row[L::WIDTH - power..]), factor));
            }
            *sum = l.reduce(*sum);
        }
    }
}

/// Sums of products modulo x^`size` − 1. `size` is a power of two, at least 32, and no input is
/// longer. The number of vectors that it makes divides p − 1.
#[inline(always)]
pub(crate) fn cyclic<L: Lanes>(
    l: L,
    zp: &Zp,
    twiddles: &mut Twiddles,
    inputs: &[&[u64]],
    sums: &[&[(usize, usize)]],
    size: usize,
) -> Vec<Vec<u64>> {
    let vectors = size / L::WIDTH;
    twiddles.extend(l, zp, vectors / 2);
    let mut transformed: Vec<Vec<L::Vector>> = Vec::with_capacity(inputs.len());
    for input in inputs {
        let mut data = vec![l.splat(0); vectors];
        for (x, chunk) in data.iter_mut().zip(input.chunks(L::WIDTH)) {
            *x = l.load_padded(chunk);
        }
        forward(l, &mut data, &twiddles.forward);
        transformed.push(data);
    }
    let scale = l.splat_prepared(zp.modulus() - (zp.modulus() - 1) / vectors as u64);
    let mut results = Vec::with_capacity(sums.len());
    for pairs in sums {
        let mut sum = vec![l.splat(0); vectors];
        for &(a, b) in *pairs {
            add_products(l, &mut sum, [&transformed[a], &transformed[b]], &twiddles.forward);
        }
        inverse(l, &mut sum, &twiddles.inverse);
        let mut result = vec![0; size];
        for (&x, chunk) in sum.iter().zip(result.chunks_exact_mut(L::WIDTH)) {
            l.store(l.mul_prepared(x, scale), chunk);
        }
        results.push(result);
    }
    results
}
