//! A sparse polynomial at the powers of a point: the sums Σ cᵢ·nodesᵢʲ for rising j.

use std::ops::Range;

use ffield::{Field, Probes, Zp};
use univariate::{Nodes, Poly};

/// One term of a power series costs about as much as this many terms of a direct sum, …
const SERIES_COST: usize = 100;
/// … and one node of a product tree with its numerator about this many.
const TREE_COST: usize = 700;
/// Fewer terms than this do not fill a vector.
const FEWEST_FOR_VECTORS: usize = 8;
/// The caller may stop early, as when a race is won, so a series grows to its end by this factor.
const SERIES_GROWTH: usize = 8;

/// The points start·ratioʲ for j in `powers`, at which a polynomial's values are such sums.
pub(crate) fn points(zp: Zp, start: &[u64], ratio: &[u64], powers: Range<usize>) -> Probes {
    let column = |(&a, g): (&u64, &u64)| {
        zp.geometric(&zp.mul(a, zp.pow(*g, powers.start as u64)), g, powers.len())
    };
    Probes::from_columns(zp, powers.len(), start.iter().zip(ratio).map(column).collect())
}

/// The sums Σ cᵢ·nodesᵢʲ for rising j, term by term or as a power series, whichever is faster.
///
/// ```
/// let zp = sparse::Zp::new(101)?;
/// let mut sums = sparse::PowerSums::new(&zp, vec![2, 3], vec![5, 7], 1..3);
/// let mut values = [0, 0];
/// sums.add_to(&zp, &mut values, 1, 3);
/// assert_eq!(values, [5 * 2 + 7 * 3, 5 * 4 + 7 * 9]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct PowerSums(Method);

#[derive(Clone, Debug)]
enum Method {
    /// `terms` holds each cᵢ·nodesᵢʲ for j = `next`.
    Direct { nodes: Vec<u64>, terms: Vec<u64>, next: usize },
    /// The sums are the power series of a quotient. `known` holds the first few.
    Series { quotient: Box<[Poly<Zp>; 2]>, known: Vec<u64> },
}

impl PowerSums {
    /// The sums with the coefficients `terms`, of which those in `wanted` may be asked for.
    ///
    /// # Panics
    /// If there is not one term for each node.
    pub fn new(zp: &Zp, nodes: Vec<u64>, mut terms: Vec<u64>, wanted: Range<usize>) -> Self {
        assert_eq!(nodes.len(), terms.len(), "each node needs one term");
        if nodes.len() * wanted.len() > SERIES_COST * wanted.end + TREE_COST * nodes.len() {
            let tree = Nodes::new(*zp, &nodes);
            let mut numerator = tree.sum_of_fractions(&terms).coefficients().to_vec();
            numerator.resize(nodes.len(), 0);
            numerator.reverse();
            return Self::series(numerator, tree.vanishing());
        }
        if wanted.start > 0 && !wanted.is_empty() {
            let mut squares = nodes.clone();
            for bit in 0..=wanted.start.ilog2() {
                if wanted.start >> bit & 1 == 1 {
                    zp.mul_assign(&mut terms, &squares);
                }
                let roots = squares.clone();
                zp.mul_assign(&mut squares, &roots);
            }
        }
        Self(Method::Direct { nodes, terms, next: wanted.start })
    }

    /// The continuation of the first n `sums` of n terms whose nodes are the roots of `vanishing`,
    /// if that is cheaper than summing them directly.
    pub fn continuing(vanishing: &Poly<Zp>, sums: &[u64], wanted: &Range<usize>) -> Option<Self> {
        let count = vanishing.degree()?;
        (count * wanted.len() > SERIES_COST * wanted.end).then(|| {
            let reversed: Vec<u64> = vanishing.coefficients().iter().rev().copied().collect();
            Self::series(vanishing.field().convolve(sums, &reversed, 0..count), vanishing)
        })
    }

    fn series(numerator: Vec<u64>, vanishing: &Poly<Zp>) -> Self {
        let denominator = vanishing.coefficients().iter().rev().copied().collect();
        let quotient =
            Box::new([numerator, denominator].map(|part| Poly::new(*vanishing.field(), part)));
        Self(Method::Series { quotient, known: Vec::new() })
    }

    /// Adds the sums from `start` on to `into`. Each call goes on where the last one ended, and none
    /// will go past `end`.
    ///
    /// # Panics
    /// May panic if `start` is not where the last call ended, or at first the start of those wanted.
    pub fn add_to(&mut self, zp: &Zp, into: &mut [u64], start: usize, end: usize) {
        match &mut self.0 {
            Method::Direct { nodes, terms, next } => {
                assert_eq!(*next, start, "the sums come in order");
                *next += into.len();
                if nodes.len() < FEWEST_FOR_VECTORS {
                    for (term, &node) in terms.iter_mut().zip(&*nodes) {
                        for sum in into.iter_mut() {
                            *sum = zp.add(*sum, *term);
                            *term = zp.mul(*term, node);
                        }
                    }
                    return;
                }
                for sum in into {
                    // Each term is below 2^63, so a wide sum cannot overflow.
                    let wide: u128 = terms.iter().map(|&term| u128::from(term)).sum();
                    *sum = zp.add(*sum, (wide % u128::from(zp.modulus())) as u64);
                    zp.mul_assign(terms, nodes);
                }
            }
            Method::Series { quotient, known } => {
                let needed = start + into.len();
                if known.len() < needed {
                    let length = needed.max(quotient[1].coefficients().len());
                    let count = end.min(SERIES_GROWTH * length).max(needed);
                    *known = quotient[0]
                        .series_over(&quotient[1], count)
                        .unwrap_or_else(|| vec![0; count]);
                }
                zp.add_assign(into, &known[start..]);
            }
        }
    }
}
