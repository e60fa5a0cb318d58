//! A common denominator of several residues, by simultaneous Diophantine approximation.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};

use crate::lattice::{FEED_BITS, Lattice};

/// The precision at which the long basis is handed to the lattice reduction.
const WINDOW_BITS: u64 = 56;

/// A multiplier q that makes every one of `values` small modulo `modulus`, so small that chance
/// gives such a q about once in 2^`confidence` times.
///
/// One fraction with b-bit terms needs 2b bits of modulus; k fractions over one denominator need
/// only b + b/k. The basis holds rows (q, q·values mod modulus), and is reduced on its leading
/// bits while the weight of the residues rises.
///
/// ```
/// use crt::{BigInt, Zp};
///
/// // Each of these fractions alone would need a prime of over 70 bits.
/// let zp = Zp::new((1 << 61) - 1)?;
/// let denominator = 31_415_926_535;
/// let residues = [27_182_818_284, 14_142_135_623, 17_320_508_075, 22_360_679_774]
///     .map(|numerator| BigInt::from(zp.div(numerator, denominator).unwrap()));
/// let found = crt::shared_denominator(&residues, &zp.modulus().into(), 20);
/// assert_eq!(found, Some(denominator.into()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// If the modulus is not positive.
pub fn shared_denominator(values: &[BigInt], modulus: &BigInt, confidence: u32) -> Option<BigInt> {
    assert!(modulus.is_positive(), "the modulus must be positive");
    let size = values.len() + 1;
    let wrap =
        |i| (0..size).map(|j| if i == j { modulus.clone() } else { BigInt::zero() }).collect();
    let mut basis: Vec<Vec<BigInt>> = (1..size).map(wrap).collect();
    basis.insert(0, [&[1.into()], values].concat());
    for lag in
        (0..modulus.bits().div_ceil(FEED_BITS.into())).rev().map(|n| n * u64::from(FEED_BITS))
    {
        let weighted = |row: &Vec<BigInt>| [&[&row[0] << lag], &row[1..]].concat();
        let rows: Vec<Vec<BigInt>> = basis.iter().map(weighted).collect();
        let cut = rows.iter().flatten().map(BigInt::bits).max()?.saturating_sub(WINDOW_BITS);
        let leading =
            |row: &Vec<BigInt>| row.iter().map(|x| (x >> cut).to_i128().unwrap_or(0)).collect();
        let change = Lattice::reducing(rows.iter().map(leading).collect());
        let combine = |row: &Vec<i64>| {
            (0..size).map(|j| row.iter().zip(&basis).map(|(&c, old)| &old[j] * c).sum()).collect()
        };
        basis = change.iter().map(combine).collect();
        // About 2^bits vectors are as small as the first row, and each is in the lattice by a
        // chance of one in modulus^k.
        let bits: u64 = basis[0].iter().map(|x| x.bits() + 2).sum();
        if !basis[0][0].is_zero()
            && bits + u64::from(confidence) < values.len() as u64 * (modulus.bits() - 1)
        {
            return Some(basis[0][0].abs());
        }
    }
    None
}
