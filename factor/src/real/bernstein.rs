//! Isolation by Descartes' rule of signs and bisection, in the Bernstein basis and in fixed point.
//!
//! The sign changes among the Bernstein coefficients on an interval bound its roots, and tell exactly
//! when there is none or one. The coefficients on the halves are averages of them. So rounding errors
//! only add up, by one unit a level, and the numbers stay as short as the polynomial's values.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed, Zero};

use super::float::Float;
use super::isolation::{Interval, sign_changes};
use crate::integer::{IntPoly, from_loose_digits};
use crate::watch::report;

/// The bits after the point that a first try has.
const FIRST_PRECISION: u64 = 64;
/// Values at the ends must exceed the error by this many bits. Then every sign becomes certain once
/// the pieces are small enough.
const END_MARGIN: u32 = 16;
/// A 32-bit digit in a 64-bit word can double this often before it must carry.
const ROWS_PER_CARRY: usize = 30;

/// The roots between 0 and 2^`reach` of a squarefree polynomial that has no rational one, ascending.
pub(super) fn isolate(poly: &IntPoly, reach: u64) -> Vec<Interval> {
    let mut precision = FIRST_PRECISION;
    loop {
        if let Some(roots) = bisect(coefficients(poly, reach, precision), reach) {
            return roots;
        }
        precision *= 4;
    }
}

/// The Bernstein coefficients on the whole interval, in units of 2^−`precision` and within 2 of those.
/// The j-th is the sum of C(j, i)·aᵢ/C(n, i).
fn coefficients(poly: &IntPoly, reach: u64, precision: u64) -> Vec<BigInt> {
    let degree = poly.degree();
    let mut binomial = BigInt::one();
    let mut scaled = Vec::new();
    for (i, c) in poly.0.iter().enumerate() {
        // The sums amplify this rounding by up to 2ⁿ.
        scaled.push((c << (reach * i as u64 + precision + degree as u64)) / &binomial);
        binomial = binomial * (degree - i) / (i + 1);
    }
    let [first, _] = pascal_edges(&scaled);
    first.into_iter().map(|sum| sum >> degree).collect()
}

/// `None` if the precision is too low.
fn bisect(whole: Vec<BigInt>, reach: u64) -> Option<Vec<Interval>> {
    let mut roots = Vec::new();
    // Each is piece `index` of 2^`depth`.
    let mut pending = vec![(whole, BigInt::zero(), 0u64)];
    while let Some((piece, index, depth)) = pending.pop() {
        let error = BigInt::from(depth + 2);
        let ends = [&piece[0], &piece[piece.len() - 1]];
        if ends.iter().any(|end| end.abs() >> END_MARGIN <= error) {
            return None;
        }
        let is_certain = piece.iter().all(|c| c.magnitude() > error.magnitude());
        match sign_changes(piece.iter().map(BigInt::sign)) {
            0 if is_certain => {}
            1 if is_certain => {
                let exponent = reach as i64 - depth as i64;
                roots.push([index.clone(), index + 1].map(|end| Float::new(end, exponent)));
            }
            _ => {
                report(format_args!("isolating roots: {} found, at depth {depth}", roots.len()));
                // De Casteljau's averages are the sums of Pascal's triangle over powers of two.
                let average = |(row, sum): (usize, BigInt)| sum >> row;
                let [left, mut right] = pascal_edges(&piece)
                    .map(|edge| edge.into_iter().enumerate().map(average).collect::<Vec<_>>());
                right.reverse();
                pending.push((right, &index * 2 + 1, depth + 1));
                pending.push((left, index * 2, depth + 1));
            }
        }
    }
    Some(roots)
}

/// The first and the last entry of each row of the triangle in which each number is the sum of the two
/// above it.
///
/// This is nearly all the work. The numbers lie side by side as signed digits with room to grow, so
/// that a row is one long addition of words, with no carries.
fn pascal_edges(top: &[BigInt]) -> [Vec<BigInt>; 2] {
    let bits = top.iter().map(BigInt::bits).max().unwrap_or(0) as usize + top.len();
    let width = bits / 32 + 1;
    let mut row = vec![0i64; top.len() * width];
    for (digits, number) in row.chunks_mut(width).zip(top) {
        let sign = if number.sign() == Sign::Minus { -1 } else { 1 };
        digits
            .iter_mut()
            .zip(number.iter_u32_digits())
            .for_each(|(to, d)| *to = sign * i64::from(d));
    }
    let number = |digits: &[i64]| from_loose_digits(digits.iter().map(|&digit| digit.into()));
    let mut next = row.clone();
    let mut edges = [Vec::new(), Vec::new()];
    for done in 1..=top.len() {
        edges[0].push(number(&row[..width]));
        edges[1].push(number(&row[row.len() - width..]));
        next.truncate(row.len() - width);
        for ((sum, a), b) in next.iter_mut().zip(&row).zip(&row[width..]) {
            *sum = a + b;
        }
        std::mem::swap(&mut row, &mut next);
        if done % ROWS_PER_CARRY == 0 {
            row.chunks_mut(width).for_each(carry);
        }
    }
    edges
}

/// Brings all digits but the highest below 2^32.
fn carry(digits: &mut [i64]) {
    let Some((highest, lower)) = digits.split_last_mut() else { return };
    let mut carry = 0;
    for digit in lower {
        carry += *digit;
        *digit = carry & 0xffff_ffff;
        carry >>= 32;
    }
    *highest += carry;
}
