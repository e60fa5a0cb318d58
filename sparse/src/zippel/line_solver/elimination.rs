//! The plain plan, for any powers and any nodes.
//!
//! With a the lowest power of A, write A = A(1)·τᵃ + Σ cₖ·(τᵏ − τᵃ) over its other powers, and B
//! likewise. Each node then gives one linear equation in the cₖ of both sides.

use ffield::{Field, Zp, solve_dense};

use super::Shape;

pub(super) struct Elimination {
    /// The number of unknowns of A, which come first.
    above: usize,
    nodes: Vec<Node>,
}

/// What the equation at a node has on every line.
struct Node {
    /// τᵏ − τᵃ for each unknown of A, and the like for B.
    differences: Vec<u64>,
    /// τ to the lowest power of each side, or 0 if it has none.
    lowest: [u64; 2],
}

impl Node {
    fn new(zp: &Zp, shape: &Shape, tau: u64) -> Self {
        let raised = |power: u32| zp.pow(tau, power.into());
        let lowest = shape.powers.each_ref().map(|side| side.first().copied().map_or(0, raised));
        let mut differences = Vec::with_capacity(shape.unknowns());
        for (powers, lowest) in shape.powers.iter().zip(lowest) {
            let mut value = lowest;
            for pair in powers.windows(2) {
                value = zp.mul(value, raised(pair[1] - pair[0]));
                differences.push(zp.sub(value, lowest));
            }
        }
        Self { differences, lowest }
    }
}

impl Elimination {
    pub(super) fn new(zp: &Zp, shape: &Shape, nodes: &[u64]) -> Self {
        Self {
            above: shape.powers[0].len().saturating_sub(1),
            nodes: nodes.iter().map(|&tau| Node::new(zp, shape, tau)).collect(),
        }
    }

    pub(super) fn solve(
        &self,
        zp: &Zp,
        f: &[u64],
        rho: &[u64],
        at_one: [u64; 2],
    ) -> Option<[Vec<u64>; 2]> {
        let mut equations = Vec::with_capacity(self.nodes.len());
        for ((node, &f), &rho) in self.nodes.iter().zip(f).zip(rho) {
            let mut equation = Vec::with_capacity(self.nodes.len() + 1);
            equation.extend_from_slice(&node.differences);
            zp.scale(&mut equation[self.above..], &zp.neg(f));
            let known_above = zp.mul(at_one[0], node.lowest[0]);
            let known_below = zp.mul(at_one[1], node.lowest[1]);
            equation.push(zp.add(zp.sub(rho, known_above), zp.mul(f, known_below)));
            equations.push(equation);
        }
        let solution = solve_dense(zp, equations)?;
        let (above, below) = solution.split_at(self.above);
        Some([with_lowest(zp, above, at_one[0]), with_lowest(zp, below, at_one[1])])
    }
}

/// All coefficients of a side, from those of its `higher` powers and the `sum` of all.
fn with_lowest(zp: &Zp, higher: &[u64], sum: u64) -> Vec<u64> {
    if higher.is_empty() {
        return Vec::new();
    }
    let lowest = higher.iter().fold(sum, |rest, &coefficient| zp.sub(rest, coefficient));
    [&[lowest], higher].concat()
}
