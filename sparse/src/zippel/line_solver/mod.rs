//! The open rows on one line.
//!
//! A(τ) and B(τ) are the open rows of the numerator and the denominator, with known powers and
//! unknown coefficients. A(1) and B(1) are given, and at each node A(τ) − f(τ)·B(τ) = ρ(τ). That is
//! a square linear system, and one of three plans solves it:
//!
//! | plan | when | time for n unknowns |
//! | --- | --- | --- |
//! | one side | A or B has no open row, and the nodes are regular | quasi-linear |
//! | [`consecutive`] | the powers are evenly spaced | n² |
//! | [`elimination`] | otherwise, and if the plan above breaks down | n³ |

mod consecutive;
mod elimination;
#[cfg(test)]
mod tests;

use ffield::{Field, Zp};

use self::consecutive::Consecutive;
use self::elimination::Elimination;
use crate::Vandermonde;

/// Beyond this many unknowns, cubic elimination would cost more than the probes that gaps between
/// the powers save, so the gaps are filled with further unknowns, …
const LARGEST_ELIMINATION: usize = 200;
/// … unless that would multiply the probes by this or more.
const MOST_FILLING: usize = 4;
/// Up to this many unknowns, elimination beats the quadratic method, whose steps are longer.
const SMALL_ELIMINATION: usize = 12;

/// The powers of τ in A and in B.
#[derive(Clone, PartialEq)]
pub(super) struct Shape {
    /// Ascending. Each side has none or at least two.
    pub(super) powers: [Vec<u32>; 2],
    /// The step between neighbouring powers, if it is the same throughout.
    stride: Option<u32>,
}

impl Shape {
    /// A shape that has these powers, and perhaps those between.
    pub(super) fn new(powers: [Vec<u32>; 2]) -> Self {
        let gaps = || powers.iter().flat_map(|side| side.windows(2)).map(|pair| pair[1] - pair[0]);
        let stride = gaps().fold(0, gcd);
        let unknowns = gaps().count();
        let unknowns_if_filled = (gaps().sum::<u32>() / stride.max(1)) as usize;
        let has_both_sides = powers.iter().all(|side| !side.is_empty());
        if has_both_sides
            && unknowns > LARGEST_ELIMINATION
            && unknowns_if_filled < MOST_FILLING * unknowns
        {
            let fill = |side: Vec<u32>| (side[0]..=side[side.len() - 1]).step_by(stride as usize);
            return Self { powers: powers.map(|side| fill(side).collect()), stride: Some(stride) };
        }
        Self { powers, stride: (unknowns == unknowns_if_filled).then_some(stride) }
    }

    /// The number of nodes that a line needs. The value at 1 gives one coefficient of each side.
    pub(super) fn unknowns(&self) -> usize {
        self.powers.iter().map(|side| side.len().saturating_sub(1)).sum()
    }
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// What lines of one shape and one set of nodes share.
pub(super) struct LineSolver {
    zp: Zp,
    shape: Shape,
    nodes: Vec<u64>,
    plan: Plan,
}

enum Plan {
    /// At τ = stepʲ the open side is Σ cₖ·(stepᵏ)ʲ: power sums, of which the value at 1 is the first.
    OneSide {
        side: usize,
        system: Vandermonde<Zp>,
    },
    Consecutive(Box<Consecutive>),
    Elimination(Elimination),
}

impl LineSolver {
    /// `step` is given if the nodes are its powers from the first on. `None` if nodes collide.
    pub(super) fn new(zp: Zp, shape: Shape, nodes: Vec<u64>, step: Option<u64>) -> Option<Self> {
        let plan = if let Some(step) = step
            && let Some(closed) = shape.powers.iter().position(Vec::is_empty)
        {
            let side = 1 - closed;
            let ratios: Vec<u64> =
                shape.powers[side].iter().map(|&power| zp.pow(step, power.into())).collect();
            Plan::OneSide { side, system: Vandermonde::new(zp, &ratios).ok()? }
        } else if let Some(stride) = shape.stride
            && nodes.len() > SMALL_ELIMINATION
        {
            Plan::Consecutive(Box::new(Consecutive::new(zp, &shape, stride, &nodes)?))
        } else {
            Plan::Elimination(Elimination::new(&zp, &shape, &nodes))
        };
        Some(Self { zp, shape, nodes, plan })
    }

    pub(super) fn shape(&self) -> &Shape {
        &self.shape
    }

    pub(super) fn nodes(&self) -> &[u64] {
        &self.nodes
    }

    /// The coefficients of A and B, from `f` and `rho` at the nodes and from A(1) and B(1). `None`
    /// if the system is singular.
    pub(super) fn solve(&self, f: &[u64], rho: &[u64], at_one: [u64; 2]) -> Option<[Vec<u64>; 2]> {
        let zp = &self.zp;
        match &self.plan {
            &Plan::OneSide { side, ref system } => {
                // A = ρ, or B = −ρ/f.
                let mut sums = [&[at_one[side]], rho].concat();
                if side == 1 {
                    let mut scales: Vec<u64> = f.iter().map(|&f| zp.neg(f)).collect();
                    zp.invert_all(&mut scales);
                    zp.mul_assign(&mut sums[1..], &scales);
                }
                let mut sides = [Vec::new(), Vec::new()];
                sides[side] = system.solve(&sums);
                Some(sides)
            }
            Plan::Consecutive(plan) => plan.solve(zp, f, rho, at_one).or_else(|| {
                Elimination::new(zp, &self.shape, &self.nodes).solve(zp, f, rho, at_one)
            }),
            Plan::Elimination(plan) => plan.solve(zp, f, rho, at_one),
        }
    }
}
