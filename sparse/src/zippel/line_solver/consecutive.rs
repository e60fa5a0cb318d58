//! Evenly spaced powers, in quadratic time.
//!
//! With σ = τ^stride and a the lowest power of A, write A = τᵃ·(A(1) + (σ − 1)·A′(σ)), and B likewise.
//! Then A′ − φ·B′ = r at the n nodes, where A′ and B′ have n coefficients together.
//!
//! With the nodes' barycentric weights w, the sum Σ wᵢ·P(σᵢ) is zero for every polynomial P of degree
//! below n − 1. So a product with any q that is no longer than B′ removes A′: ⟨q, B′⟩ = −Σ wᵢ·rᵢ·q(σᵢ),
//! where ⟨p, q⟩ = Σ wᵢ·φᵢ·p(σᵢ)·q(σᵢ). That is a Hankel system, and it is diagonal in the polynomials
//! that are orthogonal under ⟨·, ·⟩.

use ffield::{Field, Zp};
use univariate::Nodes;

use super::Shape;

pub(super) struct Consecutive {
    sigmas: Vec<u64>,
    tree: Nodes<Zp>,
    weights: Vec<u64>,
    /// τ^(b − a) at the nodes, with b the lowest power of B.
    shifts: Vec<u64>,
    /// τ^−a.
    inverse_lowest: Vec<u64>,
    /// 1/(σ − 1).
    inverse_distances: Vec<u64>,
    /// The numbers of coefficients of A and B.
    lengths: [usize; 2],
}

impl Consecutive {
    /// `None` if two nodes have the same σ.
    pub(super) fn new(zp: Zp, shape: &Shape, stride: u32, nodes: &[u64]) -> Option<Self> {
        let raised = |power: u32| -> Vec<u64> {
            nodes.iter().map(|&tau| zp.pow(tau, power.into())).collect()
        };
        let lowest = shape.powers.each_ref().map(|side| side.first().copied().unwrap_or(0));
        let sigmas = raised(stride);
        let tree = Nodes::new(zp, &sigmas);
        let mut inverse_lowest = raised(lowest[0]);
        zp.invert_all(&mut inverse_lowest);
        let mut inverse_distances: Vec<u64> =
            sigmas.iter().map(|&sigma| zp.sub(sigma, 1)).collect();
        zp.invert_all(&mut inverse_distances);
        Some(Self {
            sigmas,
            weights: tree.weights().ok()?,
            tree,
            shifts: times(&zp, &raised(lowest[1]), &inverse_lowest),
            inverse_lowest,
            inverse_distances,
            lengths: shape.powers.each_ref().map(Vec::len),
        })
    }

    /// `None` if an orthogonal polynomial has norm zero. The system may be regular all the same.
    pub(super) fn solve(
        &self,
        zp: &Zp,
        f: &[u64],
        rho: &[u64],
        at_one: [u64; 2],
    ) -> Option<[Vec<u64>; 2]> {
        // 1. φ = f·τ^(b − a), and r = (ρ/τᵃ − A(1) + φ·B(1))/(σ − 1).
        let phi = times(zp, f, &self.shifts);
        let mut r = times(zp, rho, &self.inverse_lowest);
        r.iter_mut().for_each(|r| *r = zp.sub(*r, at_one[0]));
        zp.add_scaled(&mut r, &at_one[1], &phi);
        zp.mul_assign(&mut r, &self.inverse_distances);

        // 2. B′ at the nodes, and from it A′ = r + φ·B′.
        let below = self.inner_denominator(zp, &phi, &r)?;
        let mut above = times(zp, &below, &phi);
        zp.add_assign(&mut above, &r);

        // 3. From values to coefficients.
        Some([
            self.coefficients(zp, &above, at_one[0], self.lengths[0]),
            self.coefficients(zp, &below, at_one[1], self.lengths[1]),
        ])
    }

    /// B′ at the nodes, as the sum of its projections on the orthogonal polynomials q₀ = 1, q₁, ….
    /// Those are kept as their values at the nodes, and follow Stieltjes's three-term recurrence.
    fn inner_denominator(&self, zp: &Zp, phi: &[u64], r: &[u64]) -> Option<Vec<u64>> {
        let measure = times(zp, phi, &self.weights);
        let weighted_r = times(zp, r, &self.weights);
        let mut sum = vec![0; phi.len()];
        let mut previous = vec![0; phi.len()];
        let mut previous_inverse_norm = 0;
        let mut current = vec![1; phi.len()];
        for _ in 1..self.lengths[1] {
            let measured = times(zp, &current, &measure);
            let norm = zp.dot(&measured, &current);
            let inverse_norm = zp.inv(norm)?;
            let projection = zp.neg(zp.mul(zp.dot(&weighted_r, &current), inverse_norm));
            zp.add_scaled(&mut sum, &projection, &current);

            // qₖ₊₁ = (σ − centre)·qₖ − (normₖ/normₖ₋₁)·qₖ₋₁
            let mut next = times(zp, &current, &self.sigmas);
            let centre = zp.mul(zp.dot(&measured, &next), inverse_norm);
            zp.add_scaled(&mut next, &zp.neg(centre), &current);
            zp.add_scaled(&mut next, &zp.neg(zp.mul(norm, previous_inverse_norm)), &previous);
            previous = current;
            previous_inverse_norm = inverse_norm;
            current = next;
        }
        Some(sum)
    }

    /// The `length` coefficients of `at_one` + (σ − 1)·P, where P has the values `inner` at the nodes.
    fn coefficients(&self, zp: &Zp, inner: &[u64], at_one: u64, length: usize) -> Vec<u64> {
        let inner = self.tree.sum_of_fractions(&times(zp, inner, &self.weights));
        let lower = |k: usize| if k == 0 { at_one } else { inner.coefficient(k - 1) };
        (0..length).map(|k| zp.sub(lower(k), inner.coefficient(k))).collect()
    }
}

fn times(zp: &Zp, a: &[u64], b: &[u64]) -> Vec<u64> {
    let mut product = a.to_vec();
    zp.mul_assign(&mut product, b);
    product
}
