//! Recurrences whose coefficients are polynomials.
//!
//! Each term n gives an equation in the unknown coefficients. For one order after another, the
//! columns nᵈ·a(n − lag) are added by rising d until they are dependent. A dependency among c + 1
//! columns has c unknowns, and the equations beyond c are its spare values.

use std::ops::Range;

use ffield::{BigRational, Echelon, Field, Q, Zp};
use num_traits::Signed;
use univariate::Poly;

use super::constant::AMPLE_SPARE;
use super::recurrence::Recurrence;
use super::relation::Relation;
use crate::error::Error;
use crate::evidence::{dispels_doubt, is_repetitive};
use crate::exact::bits;
use crate::point::Point;
use crate::reduced::{self, Reduced, is_each_implied};

/// Each order costs one elimination, cubic in the unknowns, so these keep a search under a second.
const LIMITS: Limits = Limits { order: 30, unknowns: 300 };
/// The searches that skip the first terms come on top of that.
const LATER_LIMITS: Limits = Limits { order: 12, unknowns: 100 };
/// A long sequence is searched at its end, with this many more equations than unknowns.
const MARGIN: usize = 20;
/// This many terms at the start may break the rule, as a(0) = 1 by convention often does.
const MOST_EXCEPTIONS: usize = 2;

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) order: usize,
    pub(super) unknowns: usize,
}

/// The terms that a search may use: a range, less one.
pub(super) struct Trusted {
    pub(super) range: Range<usize>,
    pub(super) except: Option<usize>,
}

/// Where a dependency was found.
pub(super) struct Shape {
    pub(super) order: usize,
    columns: usize,
    /// The indices of the terms whose equations were used, in order.
    pub(super) equations: Vec<usize>,
    pub(super) spare: usize,
}

/// The recurrence of the lowest order that is confirmed, and its spare values.
pub(crate) fn confirmed(
    points: &[&Point],
    reduced: &Reduced,
    step: &BigRational,
) -> Result<Option<(Recurrence, usize)>, Error> {
    let zeros = reduced.values.iter().take_while(|&&value| value == 0).count();
    let last_start = zeros + MOST_EXCEPTIONS;
    let is_long = points.len() >= last_start + LIMITS.order + LIMITS.unknowns + MARGIN;
    let later_starts = (zeros.max(1)..=last_start).filter(|_| !is_long);
    for start in std::iter::once(0).chain(later_starts) {
        let trusted = Trusted { range: start..points.len(), except: None };
        // Each exception costs a spare value, as an outlier does.
        let found = search(reduced, &trusted, if start == 0 { LIMITS } else { LATER_LIMITS });
        let Some(shape) = found.filter(|shape| shape.spare > start.saturating_sub(zeros)) else {
            continue;
        };
        let recurrence = Recurrence::new(lift(points, &shape, step)?, points);
        let initial = recurrence.initial();
        let holds =
            |index: usize| recurrence.relation().holds(index, initial[..=index].iter().rev());
        let first_bound = shape.equations[0].min(last_start + shape.order);
        if !(first_bound..initial.len()).all(holds) {
            continue;
        }
        let spare = shape.spare + shape.equations[0].saturating_sub(initial.len());
        // Constant coefficients have had their turn, unless leading zeros hid them.
        let is_new = !recurrence.is_constant() || zeros > 0 && spare >= AMPLE_SPARE;
        let is_pattern =
            is_repetitive(&reduced.values[zeros..]) && !dispels_doubt(spare, shape.columns - 1);
        if is_new && !is_pattern && (spare > 1 || is_shorter(&recurrence, points)) {
            return Ok(Some((recurrence, spare)));
        }
    }
    Ok(None)
}

/// So many shapes are tried that small numbers now and then give one a spare value by chance. Its
/// coefficients are then minors of the values, and longer than they are.
fn is_shorter(recurrence: &Recurrence, points: &[&Point]) -> bool {
    let coefficients = recurrence.coefficients().iter().flat_map(Poly::coefficients);
    coefficients.map(bits).max() < points.iter().map(|point| bits(&point.value)).max()
}

pub(super) fn search(reduced: &Reduced, trusted: &Trusted, limits: Limits) -> Option<Shape> {
    let mut best: Option<Shape> = None;
    for order in 1..=limits.order.min(trusted.range.len() / 2) {
        let to_beat = best.as_ref().map_or(0, |shape| shape.spare);
        if to_beat >= AMPLE_SPARE {
            break;
        }
        let is_usable = |&index: &usize| {
            trusted.except.is_none_or(|except| !(index - order..=index).contains(&except))
                && reduced.values[index - order..=index].iter().any(|&value| value != 0)
        };
        let usable = (trusted.range.start + order..trusted.range.end).rev().filter(is_usable);
        let mut equations: Vec<usize> = usable.take(limits.unknowns + MARGIN).collect();
        equations.reverse();
        let most_columns = equations.len().saturating_sub(to_beat).min(limits.unknowns + 1);
        let system = System { reduced, order, equations: &equations };
        let Some(dependency) = system.dependency(most_columns) else { continue };
        let spare = system.spare(&dependency);
        if spare > to_beat {
            best = Some(Shape { order, columns: dependency.len(), equations, spare });
        }
    }
    best
}

/// The relation over Q.
pub(super) fn lift(
    points: &[&Point],
    shape: &Shape,
    step: &BigRational,
) -> Result<Relation, Error> {
    let order = shape.order;
    let first = shape.equations[0] - order;
    let fixing = &points[first..=shape.equations[shape.equations.len() - 1]];
    let equations: Vec<usize> = shape.equations.iter().map(|index| index - first).collect();
    let image = |reduced: &Reduced| {
        System { reduced, order, equations: &equations }.dependency(shape.columns)
    };
    let mut coefficients = by_lag(Q, &reduced::lift(fixing, shape.columns, image)?, order);
    if coefficients[0].leading().is_negative() {
        coefficients.iter_mut().for_each(|poly| *poly = -&*poly);
    }
    Ok(Relation { coefficients, start: points[0].node[0].clone(), step: step.clone() })
}

/// The polynomial of each lag, from a multiplier for each column.
fn by_lag<F: Field>(field: F, multipliers: &[F::Elem], order: usize) -> Vec<Poly<F>> {
    let of = |lag: usize| multipliers.iter().skip(lag).step_by(order + 1).cloned().collect();
    (0..=order).map(|lag| Poly::new(field.clone(), of(lag))).collect()
}

/// The equations of one order. Column d·(order + 1) + lag belongs to nᵈ·a(n − lag).
struct System<'a> {
    reduced: &'a Reduced,
    order: usize,
    equations: &'a [usize],
}

impl System<'_> {
    fn dependency(&self, most_columns: usize) -> Option<Vec<u64>> {
        let Reduced { zp, nodes, values } = self.reduced;
        let gather = |from: &[u64], lag: usize| -> Vec<u64> {
            self.equations.iter().map(|index| from[index - lag]).collect()
        };
        let nodes = gather(&nodes[0], 0);
        let mut columns: Vec<Vec<u64>> = (0..=self.order).map(|lag| gather(values, lag)).collect();
        let mut echelon = Echelon::new(*zp, self.equations.len());
        (0..most_columns).find_map(|index| {
            let column = &mut columns[index % (self.order + 1)];
            let dependency = echelon.add(column);
            zp.mul_assign(column, &nodes);
            dependency
        })
    }

    /// How many equations confirm a dependency, which is none if it is no sound recurrence.
    fn spare(&self, dependency: &[u64]) -> usize {
        let Reduced { zp, nodes, values } = self.reduced;
        let polys = by_lag(*zp, dependency, self.order);
        if polys[0].is_zero() || polys[self.order].is_zero() || self.frees_a_term(&polys) {
            return 0;
        }
        // If every other term is zero, half of the equations say nothing of the lags that are used.
        let lags = self.order + 1;
        let used: Vec<usize> =
            (0..dependency.len()).filter(|column| !polys[column % lags].is_zero()).collect();
        let row = |&index: &usize| -> Vec<u64> {
            let powers = zp.geometric(&1, &nodes[0][index], dependency.len().div_ceil(lags));
            used.iter().map(|c| zp.mul(powers[c / lags], values[index - c % lags])).collect()
        };
        let mut rows: Vec<Vec<u64>> = self.equations.iter().map(row).collect();
        rows.retain(|row| row.iter().any(|&entry| entry != 0));
        let spare = (rows.len() + 1).saturating_sub(used.len());
        match is_each_implied(*zp, used.len(), rows.into_iter()) {
            true => spare.min(self.equations.len() + 1 - dependency.len()),
            false => 0,
        }
    }

    /// Whether the leading coefficient vanishes at a term that then rests on little or nothing: one
    /// in the later half, or one that no equation contains, as happens to a mistyped term.
    fn frees_a_term(&self, polys: &[Poly<Zp>]) -> bool {
        let nodes = &self.reduced.nodes[0];
        self.equations.iter().any(|&index| {
            let mut with_term = polys.iter().zip(&nodes[index..]);
            polys[0].eval(&nodes[index]) == 0
                && (2 * index >= nodes.len() || with_term.all(|(poly, node)| poly.eval(node) == 0))
        })
    }
}
