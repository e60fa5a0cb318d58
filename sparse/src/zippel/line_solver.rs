//! The open rows on one line: A(τ) − f(τ)·B(τ) = ρ(τ) at the nodes, with A(1) and B(1) given.

use ffield::{Field, Zp, solve_dense};
use univariate::{Nodes, Poly};

use crate::Vandermonde;

/// Beyond this many unknowns, cubic elimination would cost more than the probes that gaps save.
const LARGEST_ELIMINATION: usize = 200;
/// Up to this many unknowns, elimination beats the quadratic method, whose steps are longer.
const SMALL_ELIMINATION: usize = 12;

/// The powers of τ in A and in B. Each has none or at least two.
#[derive(Clone, PartialEq)]
pub(super) struct Shape {
    pub(super) powers: [Vec<u32>; 2],
    /// The step between neighbouring powers, if it is the same throughout.
    stride: Option<u32>,
}

impl Shape {
    pub(super) fn new(powers: [Vec<u32>; 2]) -> Self {
        let gaps = || powers.iter().flat_map(|side| side.windows(2)).map(|pair| pair[1] - pair[0]);
        let stride = gaps().fold(0, gcd);
        let filled = |side: &Vec<u32>| {
            side.first().zip(side.last()).map(|(&low, &high)| (low..=high).step_by(stride as usize))
        };
        let (count, spanned) = (gaps().count(), (gaps().sum::<u32>() / stride.max(1)) as usize);
        if count > LARGEST_ELIMINATION
            && spanned < 4 * count
            && powers.iter().all(|side| !side.is_empty())
        {
            return Self {
                powers: powers.each_ref().map(|side| filled(side).into_iter().flatten().collect()),
                stride: Some(stride),
            };
        }
        Self { powers, stride: (count == spanned).then_some(stride) }
    }

    /// The number of nodes that a line needs.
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
    pub(super) shape: Shape,
    pub(super) nodes: Vec<u64>,
    plan: Plan,
}

enum Plan {
    /// One side is open and the nodes are geometric, so its powers are the nodes of a Vandermonde system.
    OneSide(usize, Vandermonde<Zp>),
    Consecutive(Box<Consecutive>),
    /// For each node, τᵏ − τ^lowest for the other powers k of both sides, and then both τ^lowest.
    Elimination(Vec<Vec<u64>>),
}

impl LineSolver {
    /// `step` is given if the nodes are its powers from the first on. `None` if nodes collide.
    pub(super) fn new(zp: Zp, shape: Shape, nodes: Vec<u64>, step: Option<u64>) -> Option<Self> {
        let closed = shape.powers.iter().position(Vec::is_empty);
        let plan = match (closed.zip(step), shape.stride) {
            (Some((closed, step)), _) => {
                let nodes: Vec<u64> =
                    shape.powers[1 - closed].iter().map(|&k| zp.pow(step, k.into())).collect();
                Plan::OneSide(1 - closed, Vandermonde::new(zp, &nodes).ok()?)
            }
            (_, Some(stride)) if nodes.len() > SMALL_ELIMINATION => {
                Plan::Consecutive(Box::new(Consecutive::new(zp, &shape, stride, &nodes)?))
            }
            _ => Plan::Elimination(nodes.iter().map(|&node| equation(&zp, &shape, node)).collect()),
        };
        Some(Self { zp, shape, nodes, plan })
    }

    /// The coefficients of A and B, from `f` and `rho` at the nodes and the values at 1.
    pub(super) fn solve(
        &self,
        f: &[u64],
        mut rho: Vec<u64>,
        at_one: [u64; 2],
    ) -> Option<[Vec<u64>; 2]> {
        let zp = &self.zp;
        match &self.plan {
            Plan::OneSide(side, system) => {
                if *side == 1 {
                    let mut scales: Vec<u64> = f.iter().map(|&f| zp.neg(f)).collect();
                    zp.invert_all(&mut scales);
                    zp.mul_assign(&mut rho, &scales);
                }
                rho.insert(0, at_one[*side]);
                let mut sides = [Vec::new(), Vec::new()];
                sides[*side] = system.solve(&rho);
                Some(sides)
            }
            Plan::Consecutive(plan) => plan.solve(zp, f, rho, at_one),
            Plan::Elimination(equations) => self.eliminate(equations, f, &rho, at_one),
        }
    }

    fn eliminate(
        &self,
        equations: &[Vec<u64>],
        f: &[u64],
        rho: &[u64],
        at_one: [u64; 2],
    ) -> Option<[Vec<u64>; 2]> {
        let (zp, count, above) =
            (&self.zp, rho.len(), self.shape.powers[0].len().saturating_sub(1));
        let row = |((equation, &f), &rho): ((&Vec<u64>, &u64), &u64)| {
            let mut row = equation[..=count].to_vec();
            zp.scale(&mut row[above..count], &zp.neg(f));
            let lowest = [0, 1].map(|side| zp.mul(at_one[side], equation[count + side]));
            row[count] = zp.add(zp.sub(rho, lowest[0]), zp.mul(f, lowest[1]));
            row
        };
        let solution = solve_dense(zp, equations.iter().zip(f).zip(rho).map(row).collect())?;
        let higher: [&[u64]; 2] = solution.split_at(above).into();
        let lowest =
            |side: usize| higher[side].iter().fold(at_one[side], |rest, &c| zp.sub(rest, c));
        Some([0, 1].map(|side| [&[lowest(side)], higher[side]].concat()))
    }
}

fn equation(zp: &Zp, shape: &Shape, node: u64) -> Vec<u64> {
    let lowest =
        shape.powers.each_ref().map(|side| side.first().map_or(0, |&k| zp.pow(node, k.into())));
    let mut equation = Vec::with_capacity(shape.unknowns() + 2);
    for (powers, lowest) in shape.powers.iter().zip(lowest) {
        let mut value = lowest;
        for pair in powers.windows(2) {
            value = zp.mul(value, zp.pow(node, (pair[1] - pair[0]).into()));
            equation.push(zp.sub(value, lowest));
        }
    }
    equation.extend(lowest);
    equation
}

/// Evenly spaced powers, in quadratic time. With σ = τ^stride, write A = τᵃ(A(1) + (σ − 1)A′) and B
/// likewise, so that A′ − φB′ = r at the nodes. High divided differences remove A′, and leave a
/// Hankel system for B′, which the polynomials orthogonal under them solve.
struct Consecutive {
    sigmas: Vec<u64>,
    tree: Nodes<Zp>,
    weights: Vec<u64>,
    /// τ^(b − a), τ^−a and 1/(σ − 1) at the nodes.
    scales: [Vec<u64>; 3],
    lengths: [usize; 2],
}

impl Consecutive {
    fn new(zp: Zp, shape: &Shape, stride: u32, nodes: &[u64]) -> Option<Self> {
        let raised =
            |power: u32| nodes.iter().map(|&node| zp.pow(node, power.into())).collect::<Vec<u64>>();
        let sigmas = raised(stride);
        let [mut above, mut below] =
            shape.powers.each_ref().map(|side| raised(side.first().copied().unwrap_or(0)));
        let mut distances: Vec<u64> = sigmas.iter().map(|&sigma| zp.sub(sigma, 1)).collect();
        zp.invert_all(&mut above);
        zp.invert_all(&mut distances);
        zp.mul_assign(&mut below, &above);
        let (tree, lengths) = (Nodes::new(zp, &sigmas), shape.powers.each_ref().map(Vec::len));
        Some(Self {
            sigmas,
            weights: tree.weights().ok()?,
            tree,
            scales: [below, above, distances],
            lengths,
        })
    }

    fn solve(
        &self,
        zp: &Zp,
        f: &[u64],
        mut r: Vec<u64>,
        at_one: [u64; 2],
    ) -> Option<[Vec<u64>; 2]> {
        let times = |a: &[u64], b: &[u64]| {
            let mut product = a.to_vec();
            zp.mul_assign(&mut product, b);
            product
        };
        let phi = times(f, &self.scales[0]);
        zp.mul_assign(&mut r, &self.scales[1]);
        r.iter_mut().for_each(|r| *r = zp.sub(*r, at_one[0]));
        zp.add_scaled(&mut r, &at_one[1], &phi);
        zp.mul_assign(&mut r, &self.scales[2]);

        let (measure, weighted) = (times(&phi, &self.weights), times(&r, &self.weights));
        let (mut below, mut previous, mut current) =
            (vec![0; f.len()], vec![0; f.len()], vec![1; f.len()]);
        let mut previous_inverse = 0;
        for _ in 1..self.lengths[1] {
            let (measured, mut next) = (times(&current, &measure), times(&current, &self.sigmas));
            let norm = zp.dot(&measured, &current);
            let inverse = zp.inv(norm)?;
            let minus_over_norm = |x: u64| zp.neg(zp.mul(x, inverse));
            zp.add_scaled(&mut below, &minus_over_norm(zp.dot(&weighted, &current)), &current);
            let centre = minus_over_norm(zp.dot(&measured, &next));
            zp.add_scaled(&mut next, &centre, &current);
            zp.add_scaled(&mut next, &zp.neg(zp.mul(norm, previous_inverse)), &previous);
            (previous, current, previous_inverse) = (current, next, inverse);
        }
        zp.add_assign(&mut r, &times(&below, &phi));
        let values = [r, below];
        Some([0, 1].map(|side| {
            let inner: Poly<Zp> = self.tree.sum_of_fractions(&times(&values[side], &self.weights));
            let lower = |k: usize| if k == 0 { at_one[side] } else { inner.coefficient(k - 1) };
            (0..self.lengths[side]).map(|k| zp.sub(lower(k), inner.coefficient(k))).collect()
        }))
    }
}
