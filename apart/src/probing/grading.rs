//! Homogeneous leaves. Their last variable costs no probe, since its exponent follows from the others.
//!
//! By Euler's relation, the x·∂f/∂x / f of a homogeneous f, each times the weight of x, add up to its
//! degree. The axes give those numbers at the anchor, and lattice reduction finds the weights.

use ffield::Zp;

/// Heavier weights would too often fit by chance.
const HEAVIEST: i64 = 3;
/// The bits that a relation needs to spare, …
const CONFIDENCE: usize = 16;
/// … beyond these for each weight and for the degree.
const BITS_A_WEIGHT: usize = 3;
const BITS_A_DEGREE: usize = 8;

/// The terms of a leaf's rest along one axis, as each power with its term's value at the anchor.
pub(super) type AxisTerms = Vec<(u32, u64)>;

fn logarithmic_derivatives(zp: &Zp, axes: &[AxisTerms]) -> Option<Vec<u64>> {
    let value = axes.first()?.iter().fold(0, |sum, term| zp.add(sum, term.1));
    let inverse = zp.inv(value)?;
    let of_axis = |terms: &AxisTerms| {
        let weighted = terms.iter().map(|&(power, term)| zp.mul(power.into(), term));
        zp.mul(weighted.fold(0, |sum, term| zp.add(sum, term)), inverse)
    };
    Some(axes.iter().map(of_axis).collect())
}

/// The weights of the axes' variables in which one leaf is homogeneous, or else equal weights.
pub(super) fn weights(zp: &Zp, axes: &[AxisTerms]) -> Vec<i64> {
    let occurring: Vec<usize> = (0..axes.len()).filter(|&axis| axes[axis].len() > 1).collect();
    let relation = || {
        let needed = BITS_A_WEIGHT * occurring.len() + BITS_A_DEGREE + CONFIDENCE;
        let is_conclusive = occurring.len() > 1 && needed < zp.modulus().ilog2() as usize;
        let derivatives = logarithmic_derivatives(zp, axes).filter(|_| is_conclusive)?;
        let numbers = occurring.iter().map(|&axis| derivatives[axis]).chain([1]).collect();
        let relation = crt::small_relation(zp, &[numbers])?;
        let (degree, found) = relation.split_last()?;
        let is_small =
            degree.abs() >> BITS_A_DEGREE == 0 && found.iter().all(|w| w.abs() <= HEAVIEST);
        let mut weights = vec![0; axes.len()];
        occurring.iter().zip(found).for_each(|(&axis, &weight)| weights[axis] = weight);
        is_small.then_some(weights)
    };
    relation().unwrap_or_else(|| vec![1; axes.len()])
}

/// A leaf's degree in these weights, if it is homogeneous. `total` is its total degree.
pub(super) fn degree(zp: &Zp, axes: &[AxisTerms], weights: &[i64], total: usize) -> Option<i64> {
    let weights = weights.iter().map(|&weight| ffield::Field::integer(zp, weight));
    let terms = logarithmic_derivatives(zp, axes)?.into_iter().zip(weights);
    let degree = zp.signed(terms.fold(0, |sum, (term, weight)| zp.add(sum, zp.mul(term, weight))));
    (degree.abs() <= HEAVIEST * total as i64).then_some(degree)
}
