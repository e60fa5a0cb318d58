//! Completes a *piece*, an irreducible factor on one axis, to a factor in all variables.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use ffield::Zp;
use multivariate::Plan;
use rustc_hash::FxHashSet;
use univariate::Poly;

use super::linear;
use super::part::{Part, Pool, degrees, key};
use super::relation::small_multiple;
use super::search::NUMERATOR;

/// Pieces and factors of higher degree are not looked at, and nor are longer axes.
pub(super) const HIGHEST_PIECE: u32 = 4;
pub(super) const LONGEST_AXIS: usize = 1000;
/// Each find earns credit for this many axes, …
const REWARD: i32 = 6;
/// … and this many pieces that fail cost as much as one axis.
const FAILURES_PER_CREDIT: i32 = 2;
/// A find in a numerator of at most this size saves nothing, and so earns nothing.
const TINY: f64 = 16.0;

/// One pass over the parts of a side.
pub(super) struct Pieces {
    plan: Plan,
    side: usize,
    /// The total degrees of the factors looked for.
    totals: RangeInclusive<u32>,
    /// The search ends when this is spent.
    credit: i32,
    /// What was left of each part that has been searched.
    searched: FxHashSet<Vec<Vec<u64>>>,
}

impl Pieces {
    pub(super) fn new(plan: Plan, side: usize, totals: RangeInclusive<u32>, credit: i32) -> Self {
        Self { plan, side, totals, credit, searched: FxHashSet::default() }
    }

    pub(super) fn search(mut self, pool: &mut Pool<'_>, parts: &mut [&mut Part]) {
        for part in parts {
            if self.credit <= 0 {
                return;
            }
            part.catch_up(pool);
            if self.plan < Plan::V2 {
                self.search_part(pool, part);
            } else if !pool.is_full() && !part.is_constant() {
                self.search_new_part(pool, part);
            }
        }
    }

    /// Skips a part that is like one that has been searched, and gives linear factors their own way.
    fn search_new_part(&mut self, pool: &mut Pool<'_>, part: &mut Part) {
        if self.searched.contains(&key(&part.axes)) {
            return;
        }
        let is_tiny = self.side == NUMERATOR && part.size() <= TINY;
        let credit_before = self.credit;
        if *self.totals.end() == 1 {
            self.credit += REWARD * linear::search(pool, part);
            self.credit -= part.axes.iter().filter(|axis| !axis.is_constant()).count() as i32;
        } else {
            self.search_part(pool, part);
        }
        if is_tiny {
            self.credit = self.credit.min(credit_before - 1);
        }
        self.searched.insert(key(&part.axes));
    }

    /// The shortest axis goes first, as it has the fewest pieces that belong to no small factor.
    fn search_part(&mut self, pool: &mut Pool<'_>, part: &mut Part) {
        let mut variables: Vec<usize> = (0..part.axes.len()).collect();
        variables.sort_by_key(|&variable| part.axes[variable].degree());
        for variable in variables {
            let degree = part.axes[variable].degree().unwrap_or(0);
            if self.credit <= 0 || !(1..=LONGEST_AXIS).contains(&degree) {
                continue;
            }
            let failures = self.search_axis(pool, part, variable);
            if !part.axes[variable].is_constant() {
                self.credit -= 1 + failures / FAILURES_PER_CREDIT;
            }
        }
    }

    /// Tries the pieces of one axis, and returns the number that failed.
    fn search_axis(&mut self, pool: &mut Pool<'_>, part: &mut Part, variable: usize) -> i32 {
        let mut pieces =
            factor::modular::small_factors(&part.axes[variable], *self.totals.end() as usize);
        // A repeated factor is never one by chance, and saves the most.
        pieces.sort_by_key(|(piece, multiplicity)| (Reverse(*multiplicity), piece.degree()));
        let mut failures = 0;
        for (piece, _) in pieces {
            if failures >= FAILURES_PER_CREDIT * self.credit {
                break;
            }
            // An earlier find may have taken this piece with it.
            if part.axes[variable].div_exact(&piece).is_none() {
                continue;
            }
            if self.totals.clone().any(|total| complete(pool, part, &piece, variable, total)) {
                self.credit += REWARD;
            } else {
                failures += 1;
            }
        }
        failures
    }
}

/// Looks for a factor of `part` up to degree `total` that `piece` divides on the axis of `variable`:
/// first in that variable alone, where longer coefficients can be found, and then in all.
fn complete(
    pool: &mut Pool<'_>,
    part: &mut Part,
    piece: &Poly<Zp>,
    variable: usize,
    total: u32,
) -> bool {
    let limits = degrees(&part.axes);
    let mut alone = vec![0; limits.len()];
    alone[variable] = limits[variable];
    [alone, limits].iter().any(|limits| {
        let multiple = small_multiple(piece, variable, pool.anchor, total, limits);
        multiple.is_some_and(|factor| pool.offer(factor, part))
    })
}
