//! Every leaf on a line through the anchor. A leaf drops out as soon as its values there are explained.

use ffield::{Field, Probes, Zp};
use multivariate::{Error, Prober};
use rayon::prelude::*;
use univariate::{Euclid, Nodes, Poly};

use super::sweep::Sweep;
use super::table::{Table, image, only};
use crate::pool::{Pool, Powers};

/// Looking for a quotient takes quadratic time, so a long line does it this often for each doubling.
const TESTS_PER_DOUBLING: usize = 32;
/// A round has at most this many nodes.
const MOST_NODES: usize = 8;

/// The points `origin + t·direction`. The anchor is at t = `start`.
pub(super) struct Line {
    origin: Vec<u64>,
    direction: Vec<u64>,
    start: u64,
}

impl Line {
    /// The line on which t is one of the variables.
    pub(super) fn axis(anchor: &[u64], variable: usize) -> Self {
        let mut origin = anchor.to_vec();
        let mut direction = vec![0; anchor.len()];
        origin[variable] = 0;
        direction[variable] = 1;
        Self { origin, direction, start: anchor[variable] }
    }

    /// The line on which t scales some of the variables.
    pub(super) fn scaling(anchor: &[u64], variables: &[usize]) -> Self {
        let mut origin = anchor.to_vec();
        let mut direction = vec![0; anchor.len()];
        for &variable in variables {
            std::mem::swap(&mut origin[variable], &mut direction[variable]);
        }
        Self { origin, direction, start: 1 }
    }

    /// A random line. Degrees on it are total degrees, and it tells all factors apart.
    pub(super) fn random(prober: &mut Prober<'_>, anchor: &[u64]) -> Self {
        Self { origin: anchor.to_vec(), direction: prober.random_point(), start: 0 }
    }

    pub(super) fn at(&self, zp: &Zp, t: u64) -> Vec<u64> {
        let mut point = self.origin.clone();
        zp.add_scaled(&mut point, &t, &self.direction);
        point
    }

    /// A factor on the line, made monic.
    pub(super) fn restrict(&self, zp: Zp, pool: &Pool, factor: usize) -> Option<Poly<Zp>> {
        let factor = image(pool, factor, zp);
        let nodes: Vec<u64> = (0..=factor.degree()).collect();
        let values: Vec<u64> = nodes.iter().map(|&t| factor.eval(&self.at(&zp, t))).collect();
        Some(Nodes::new(zp, &nodes).interpolate(&values).ok()?.monic())
    }
}

/// A leaf on a line.
pub(super) enum Found {
    /// A polynomial times the product that was expected.
    Rest(Poly<Zp>),
    /// A numerator and a denominator.
    Quotient([Poly<Zp>; 2]),
}

/// What is known of a leaf before its scan.
pub(super) struct Learner<'a> {
    expected: &'a Powers,
    /// If the leaf is sure to be the expected product times a polynomial, a bound on its degree.
    bound: Option<usize>,
    at_anchor: u64,
    /// The polynomials through the values so far, without the expected product and with it.
    rest: Vec<u64>,
    whole: Vec<u64>,
    found: Option<Found>,
}

/// What all open leaves share at one node of the line.
struct Step {
    zp: Zp,
    node: u64,
    /// The polynomial that is 0 at the earlier nodes and 1 at this one.
    newton: Poly<Zp>,
    /// The one that vanishes at all of them.
    vanishing: Poly<Zp>,
}

impl<'a> Learner<'a> {
    pub(super) fn new(expected: &'a Powers, bound: Option<usize>, at_anchor: u64) -> Self {
        Self { expected, bound, at_anchor, rest: Vec::new(), whole: Vec::new(), found: None }
    }

    /// How many of the next `nodes` it may need.
    fn need(&self, nodes: usize) -> usize {
        let most =
            self.bound.map_or(usize::MAX, |bound| (bound + 1).saturating_sub(self.rest.len()));
        if self.found.is_some() { 0 } else { nodes.min(most) }
    }

    /// Takes the leaf's values at the nodes that it needs, and gives those at the others.
    fn learn(&mut self, steps: &[Step], table: &Table<'_>, column: &mut [u64]) -> Option<()> {
        let need = self.need(steps.len());
        let (given, wanted) = column.split_at_mut(need);
        let mut rests = [0; MOST_NODES];
        rests[..need].copy_from_slice(given);
        table.divide(&mut rests[..need], self.expected);
        for ((step, &value), rest) in steps.iter().zip(&*given).zip(rests) {
            if self.found.is_none() {
                self.take(step, value, rest);
            }
        }
        if wanted.is_empty() {
            return Some(());
        }
        let later = wanted.iter_mut().zip(&steps[need..]);
        match self.found.as_ref()? {
            Found::Rest(rest) => {
                later.for_each(|(value, step)| *value = rest.eval(&step.node));
                table.multiply(wanted, need, self.expected);
            }
            Found::Quotient([above, below]) => {
                for (value, step) in later {
                    *value = step.zp.div(above.eval(&step.node), below.eval(&step.node))?;
                }
            }
        }
        Some(())
    }

    /// Takes the `value` at one node, which is `rest` times the expected product.
    fn take(&mut self, step: &Step, value: u64, rest: u64) {
        let is_explained = !step.extend(&mut self.rest, rest);
        if is_explained || self.bound.is_some_and(|bound| self.rest.len() > bound) {
            self.found = Some(Found::Rest(Poly::new(step.zp, std::mem::take(&mut self.rest))));
        } else if self.bound.is_none() {
            step.extend(&mut self.whole, value);
            self.found = step.quotient(&self.whole).map(Found::Quotient);
        }
        if self.found.is_some() {
            self.whole = Vec::new();
        }
    }
}

impl Step {
    /// The next node. `None` if it is an earlier one.
    fn new(earlier: &Poly<Zp>, node: u64) -> Option<Self> {
        let zp = *earlier.field();
        let newton = earlier.scaled(&zp.inv(earlier.eval(&node))?);
        Some(Self { zp, node, newton, vanishing: earlier * &Poly::from_roots(zp, &[node]) })
    }

    /// Makes a polynomial pass through `value` too. Returns whether it had to change.
    fn extend(&self, coefficients: &mut Vec<u64>, value: u64) -> bool {
        let zp = &self.zp;
        let predicted = coefficients.iter().rfold(0, |sum, &c| zp.add(zp.mul(sum, self.node), c));
        coefficients.resize(self.newton.coefficients().len(), 0);
        zp.add_scaled(coefficients, &zp.sub(value, predicted), self.newton.coefficients());
        value != predicted
    }

    /// The quotient that has the values of `interpolant` with a node to spare, if there is one.
    fn quotient(&self, interpolant: &[u64]) -> Option<[Poly<Zp>; 2]> {
        let nodes = interpolant.len();
        if !nodes.is_multiple_of((nodes / TESTS_PER_DOUBLING).max(1)) {
            return None;
        }
        let degree = first_gap(&self.zp, self.vanishing.coefficients(), interpolant)?;
        let mut euclid = Euclid::new(&self.vanishing, &Poly::new(self.zp, interpolant.to_vec()));
        euclid.advance_below(degree + 1);
        Some([euclid.remainder().clone(), euclid.cofactor().clone()])
    }
}

/// The degree of the first remainder in Euclid's algorithm that is lower than usual. Only degrees
/// matter, so the remainders are scaled to need no inversion.
fn first_gap(zp: &Zp, first: &[u64], second: &[u64]) -> Option<usize> {
    let mut long = first.to_vec();
    let mut short = second.to_vec();
    loop {
        let degree = short.iter().rposition(|&c| c != 0)?;
        if degree + 2 < long.len() {
            return Some(degree);
        }
        if degree == 0 {
            return None;
        }
        // The next remainder is scale·long − (slope·t + offset)·short.
        let scale = zp.mul(short[degree], short[degree]);
        let slope = zp.mul(long[degree + 1], short[degree]);
        let offset = zp
            .sub(zp.mul(long[degree], short[degree]), zp.mul(long[degree + 1], short[degree - 1]));
        long.truncate(degree);
        zp.scale(&mut long, &scale);
        zp.add_scaled(&mut long, &zp.neg(offset), &short);
        zp.add_scaled(&mut long[1..], &zp.neg(slope), &short);
        std::mem::swap(&mut long, &mut short);
    }
}

/// How much a scan may take.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub(super) nodes: usize,
    pub(super) probes: usize,
    /// Whether a round may have nodes that turn out not to be needed.
    pub(super) fills_rounds: bool,
}

impl Sweep<'_> {
    /// Each leaf of each output on a line, or `None` if that takes more than is allowed. The probes
    /// are added to `spent`.
    pub(super) fn scan(
        self,
        prober: &mut Prober<'_>,
        line: &Line,
        mut outputs: Vec<Vec<Learner<'_>>>,
        allowance: Allowance,
        spent: &mut usize,
    ) -> Result<Option<Vec<Vec<Found>>>, Error> {
        let zp = prober.field();
        let mut step = Step::new(&Poly::monomial(zp, 0), line.start).ok_or(Error::Inconsistent)?;
        let anchor = only(zp, &line.at(&zp, line.start));
        let table = Table::new(self.pool, &anchor);
        let first = std::slice::from_ref(&step);
        let learners = outputs.par_iter_mut().flat_map_iter(|leaves| leaves.iter_mut());
        let start =
            |learner: &mut Learner<'_>| learner.learn(first, &table, &mut [learner.at_anchor]);
        learners.try_for_each(start).ok_or(Error::Inconsistent)?;

        let limit = spent.saturating_add(allowance.probes);
        let mut failures = 0;
        let mut probes_a_node = outputs.iter().map(Vec::len).fold(1, usize::max);
        while outputs.iter().flatten().any(|learner| learner.found.is_none()) {
            if *spent > limit || step.newton.coefficients().len() >= allowance.nodes {
                return Ok(None);
            }
            // A round takes as many nodes as fill it, if each costs what those of the last one did.
            // Where points fail, a round of several nodes might never get through.
            let most = if allowance.fills_rounds && failures == 0 { MOST_NODES } else { 1 };
            let nodes = (prober.full_round() / probes_a_node).clamp(1, most);
            let mut steps: Vec<Step> = Vec::with_capacity(nodes);
            let mut points = Probes::new(zp, prober.variables());
            for _ in 0..nodes {
                let earlier = &steps.last().unwrap_or(&step).vanishing;
                let next = Step::new(earlier, prober.random()).ok_or(Error::Inconsistent)?;
                points.push(&line.at(&zp, next.node));
                steps.push(next);
            }
            let need = |learner: &Learner<'_>| learner.need(nodes);
            let learn = |learner: &mut Learner<'_>, table: &Table<'_>, column: &mut [u64]| {
                learner.learn(&steps, table, column)
            };
            match self.run(prober, &points, &mut outputs, need, learn) {
                Ok(probes) => {
                    *spent += probes;
                    probes_a_node = probes.div_ceil(nodes).max(1);
                    failures = 0;
                    step = steps.pop().unwrap_or(step);
                }
                // Without a level, no variable but t can move a point that fails.
                Err(Error::Undefined)
                    if self.forest.levels.is_empty() && failures < Prober::PATIENCE =>
                {
                    failures += 1
                }
                Err(error) => return Err(error),
            }
        }
        let found = |leaves: Vec<Learner<'_>>| leaves.into_iter().map(|leaf| leaf.found).collect();
        Ok(outputs.into_par_iter().map(found).collect())
    }
}
