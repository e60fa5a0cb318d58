//! Isolation by Descartes' rule of signs and bisection (Collins and Akritas).

use num_bigint::{BigInt, Sign};
use num_traits::{One, Zero};

use super::Algebraic;
use crate::integer::IntPoly;

/// The real roots of an irreducible polynomial. Beyond degree 1 none is rational, so none lies on
/// the end of an interval.
pub(super) fn isolate(poly: &IntPoly) -> Vec<Algebraic> {
    if poly.degree() == 1 {
        return vec![Algebraic::new(poly.clone(), BigInt::zero(), BigInt::zero(), 0)];
    }
    let reach = poly.log_root_bound().ceil().max(0.0) as usize;
    let (width, mut roots) = (BigInt::one() << reach, Vec::new());
    for mirrored in [true, false] {
        let scale = |(i, c): (usize, &BigInt)| {
            if mirrored && i % 2 == 1 { -c << (reach * i) } else { c << (reach * i) }
        };
        // Each entry maps (0, 1) onto piece `index` of 2^`depth`.
        let mut pending =
            vec![(poly.0.iter().enumerate().map(scale).collect::<Vec<_>>(), BigInt::zero(), 0u64)];
        while let Some((piece, index, depth)) = pending.pop() {
            match sign_changes(&shifted_by_one(piece.iter().rev().cloned().collect())) {
                0 => {}
                1 => {
                    let index = if mirrored { -index - 1 } else { index };
                    roots.push(Algebraic::new(poly.clone(), index * &width, width.clone(), depth));
                }
                _ => {
                    let mut left: Vec<BigInt> =
                        piece.iter().zip((0..piece.len()).rev()).map(|(c, lag)| c << lag).collect();
                    let twos = left.iter().filter_map(BigInt::trailing_zeros).min().unwrap_or(0);
                    left.iter_mut().for_each(|c| *c >>= twos);
                    pending.push((shifted_by_one(left.clone()), &index * 2 + 1, depth + 1));
                    pending.push((left, index * 2, depth + 1));
                }
            }
        }
    }
    roots
}

fn shifted_by_one(mut coefficients: Vec<BigInt>) -> Vec<BigInt> {
    for done in 0..coefficients.len() {
        for i in (done + 1..coefficients.len()).rev() {
            let (low, high) = coefficients.split_at_mut(i);
            low[i - 1] += &high[0];
        }
    }
    coefficients
}

fn sign_changes(coefficients: &[BigInt]) -> usize {
    let mut signs: Vec<Sign> =
        coefficients.iter().map(BigInt::sign).filter(|&s| s != Sign::NoSign).collect();
    signs.dedup();
    signs.len().saturating_sub(1)
}
