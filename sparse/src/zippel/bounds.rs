//! Prunes a stage's candidates by the degrees that occur in subsets of the variables.
//!
//! Scaling a subset by t shows which degrees in it the numerator and the denominator have, up to a
//! common power of t that cancels. The same line, shifted, shows that power.

use multivariate::{Error, Line, LineFunction, Prober};
use rayon::prelude::*;

use super::side::Row;
use super::terms::{Grid, Terms};

/// The total degree is scanned if the stage looks this many times dearer than the scan, …
const TOTAL_PAYOFF: usize = 3;
/// … and other subsets, which help less surely, at this ratio.
const SUBSET_PAYOFF: usize = 16;
/// A stage gives up on subsets after this many in a row saved less than they cost.
const DISAPPOINTMENTS: usize = 3;

/// A side before its stage: the previous stage's terms, and the candidates.
pub(super) type Draft = (Terms, Vec<Row>);

struct Bound {
    subset: Vec<usize>,
    /// For each output and side, whether each degree occurs.
    occurs: Vec<[Vec<bool>; 2]>,
}

pub(super) struct Bounds<'a> {
    grid: &'a Grid,
    at_anchor: &'a [u64],
    /// For each variable, output and side, its degree.
    degrees: Vec<Vec<[usize; 2]>>,
    /// The degrees in all variables, which bound every stage.
    total: Option<Bound>,
}

/// The probes that the stage would take with these candidates, if no race is won.
pub(super) fn cost(drafts: &[[Draft; 2]]) -> usize {
    let side = |(parents, rows): &Draft| {
        rows.iter().map(|row| row.unknown.len()).sum::<usize>().saturating_sub(parents.len())
    };
    drafts.iter().map(|sides| sides.iter().map(side).sum()).max().unwrap_or(0)
}

impl<'a> Bounds<'a> {
    pub(super) fn new(grid: &'a Grid, at_anchor: &'a [u64], axes: &[Vec<LineFunction>]) -> Self {
        let degrees =
            |function: &LineFunction| function.each_ref().map(|part| part.degree().unwrap_or(0));
        Self {
            grid,
            at_anchor,
            degrees: axes.iter().map(|axis| axis.iter().map(degrees).collect()).collect(),
            total: None,
        }
    }

    /// Scans the subsets that are likely to pay, and prunes by them.
    pub(super) fn prune(
        &mut self,
        prober: &mut Prober<'_>,
        level: usize,
        drafts: &mut [[Draft; 2]],
    ) -> Result<(), Error> {
        let order = &self.grid.order;
        let (free, variable) = (&order[..=level], order[level]);
        if self.total.is_none() && level > 0 && cost(drafts) > TOTAL_PAYOFF * self.price(order) {
            self.total = self.scan(prober, std::slice::from_ref(order))?.pop();
        }
        if let Some(total) = &self.total {
            total.apply(variable, level + 1 == order.len(), drafts);
        }
        let mut subsets = subsets(free).filter(|subset| subset.len() < order.len()).peekable();
        let (mut spent, mut disappointments) = (0, 0);
        while disappointments < DISAPPOINTMENTS {
            let (before, spent_before, mut batch) = (cost(drafts), spent, Vec::new());
            while (batch.is_empty() || prober.settings().few_rounds)
                && let Some(subset) = subsets
                    .next_if(|subset| before > SUBSET_PAYOFF * (spent / 4 + self.price(subset)))
            {
                spent += self.price(&subset);
                batch.push(subset);
            }
            if batch.is_empty() {
                break;
            }
            self.scan(prober, &batch)?.iter().for_each(|bound| bound.apply(variable, true, drafts));
            disappointments = if before - cost(drafts) < (spent - spent_before) / 4 {
                disappointments + 1
            } else {
                0
            };
        }
        Ok(())
    }

    /// For each output, the sum over a subset of both sides' degrees, and the largest for one variable.
    fn spans(&self, subset: &[usize]) -> impl Iterator<Item = ([usize; 2], usize)> {
        (0..self.at_anchor.len()).map(move |output| {
            let degrees = subset.iter().map(|&variable| self.degrees[variable][output]);
            degrees.fold(([0, 0], 0), |([a, b], most), [c, d]| ([a + c, b + d], most.max(c + d)))
        })
    }

    /// No power of t can cancel unless both sides depend on the subset.
    fn needs_shift(&self, subset: &[usize]) -> bool {
        self.spans(subset).any(|(sums, _)| !sums.contains(&0))
    }

    /// About how many probes a subset's scan takes.
    fn price(&self, subset: &[usize]) -> usize {
        let length =
            self.spans(subset).map(|([above, below], most)| (above + below).min(2 * most)).max();
        (length.unwrap_or(0) + 2) * (1 + usize::from(self.needs_shift(subset)))
    }

    fn scan(&self, prober: &mut Prober<'_>, subsets: &[Vec<usize>]) -> Result<Vec<Bound>, Error> {
        let mut lines = Vec::new();
        for subset in subsets {
            let (mut origin, mut direction) =
                (self.grid.anchor.clone(), vec![0; self.grid.anchor.len()]);
            subset.iter().for_each(|&variable| {
                std::mem::swap(&mut origin[variable], &mut direction[variable])
            });
            lines.push(Line::new(origin, direction.clone()).knowing(1, self.at_anchor));
            if self.needs_shift(subset) {
                subset.iter().for_each(|&variable| direction[variable] = prober.random());
                lines.push(
                    Line::new(self.grid.anchor.clone(), direction).knowing(0, self.at_anchor),
                );
            }
        }
        let mut scans = prober.scan(&lines)?.into_iter();
        let mut bound = |subset: &Vec<usize>| {
            let scaled = scans.next()?;
            let shifted = if self.needs_shift(subset) { scans.next()? } else { scaled.clone() };
            let occurs = |(scaled, shifted): (&LineFunction, &LineFunction)| {
                let cancelled = shifted[1].degree()?.checked_sub(scaled[1].degree()?)?;
                let degrees = |side: usize| scaled[side].coefficients().iter().map(|&c| c != 0);
                Some([0, 1].map(|side| {
                    std::iter::repeat_n(false, cancelled).chain(degrees(side)).collect()
                }))
            };
            Some(Bound {
                subset: subset.clone(),
                occurs: scaled.iter().zip(&shifted).map(occurs).collect::<Option<_>>()?,
            })
        };
        subsets.iter().map(|subset| bound(subset).ok_or(Error::Inconsistent)).collect()
    }
}

impl Bound {
    /// Until all of the subset is free, only its highest degree says anything.
    fn apply(&self, variable: usize, is_complete: bool, drafts: &mut [[Draft; 2]]) {
        debug_assert!(self.subset.contains(&variable));
        drafts.par_iter_mut().zip(&self.occurs).for_each(|(sides, occurs)| {
            for ((parents, rows), occurs) in sides.iter_mut().zip(occurs) {
                let degree = |term: usize| {
                    self.subset.iter().map(|&v| parents.monomial(term)[v] as usize).sum()
                };
                let degrees: Vec<usize> = (0..parents.len()).map(degree).collect();
                for Row { power, unknown, .. } in rows {
                    let allowed = |degree: usize| {
                        occurs.get(degree).is_some_and(|&occurs| occurs || !is_complete)
                    };
                    unknown.retain(|&parent| allowed(degrees[parent as usize] + *power as usize));
                }
            }
        });
    }
}

/// The subsets of `free` with its last variable and others, the most promising first: the whole,
/// the whole less one variable, pairs and, for few variables, all the rest.
fn subsets(free: &[usize]) -> impl Iterator<Item = Vec<usize>> {
    const MOST_FOR_ALL: usize = 5;
    let earlier = free.len() - 1;
    let mut choices: Vec<Vec<bool>> = vec![vec![true; earlier]];
    for is_pair in [false, true] {
        choices
            .extend((0..earlier).map(|odd| (0..earlier).map(|i| (i == odd) == is_pair).collect()));
    }
    if earlier <= MOST_FOR_ALL {
        choices.extend(
            (0..1 << earlier).map(|mask: usize| (0..earlier).map(|i| mask >> i & 1 == 1).collect()),
        );
    }
    let mut seen = rustc_hash::FxHashSet::default();
    choices
        .into_iter()
        .filter(move |choice| choice.contains(&true) && seen.insert(choice.clone()))
        .map(move |choice| {
            (0..=earlier).filter(|&i| i == earlier || choice[i]).map(|i| free[i]).collect()
        })
}
