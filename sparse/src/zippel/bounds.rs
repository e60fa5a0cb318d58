//! Prunes a stage's candidates by the degrees that occur in subsets of the variables.
//!
//! Scaling a subset by t shows which degrees in it the numerator and the denominator have, up to a
//! common power of t that cancels. The same line, shifted, shows that power. If x and y scaled
//! together show t⁰ and t³ alone, only 1, x³, x²y, xy² and y³ remain of the sixteen candidates.

use multivariate::{Error, Line, LineFunction, Plan, Prober};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::draft::{Draft, cost};
use super::survey::Survey;
use super::unless_it_fails;

/// The total degree is scanned if the stage looks this many times dearer than the scan, …
const TOTAL_PAYOFF: usize = 3;
/// … and other subsets, which help less surely, at this ratio.
const SUBSET_PAYOFF: usize = 16;
/// What a stage has spent on subsets counts against the next one by one part in this many, and a
/// subset disappoints if it saves less than that part of its price.
const DISCOUNT: usize = 4;
/// A stage gives up on subsets after this many disappointments in a row.
const DISAPPOINTMENTS: usize = 3;
/// Up to this many free variables, all their subsets are on offer.
const MOST_FOR_ALL_SUBSETS: usize = 5;

/// The degrees in one subset of the variables.
struct Bound {
    subset: Vec<usize>,
    /// The outputs that were scanned, ascending.
    outputs: Vec<usize>,
    /// For each of those and each side, whether each degree occurs.
    occurs: Vec<[Vec<bool>; 2]>,
}

pub(super) struct Bounds<'a> {
    survey: &'a Survey,
    /// The variables in the order of their stages.
    order: Vec<usize>,
    /// The degrees in all variables, which bound every stage.
    total: Option<Bound>,
    /// A scan that fails has been long, so there is no second one.
    has_failed: bool,
}

impl<'a> Bounds<'a> {
    pub(super) fn new(survey: &'a Survey, order: Vec<usize>) -> Self {
        Self { survey, order, total: None, has_failed: false }
    }

    /// Scans the subsets that are likely to pay, and prunes the `drafts` of the `outputs` by them.
    pub(super) fn prune(
        &mut self,
        prober: &mut Prober<'_>,
        level: usize,
        outputs: &[usize],
        drafts: &mut [[Draft; 2]],
    ) -> Result<(), Error> {
        let variable = self.order[level];
        if self.total.is_none()
            && level > 0
            && cost(drafts) > TOTAL_PAYOFF * self.price(&self.order, outputs)
        {
            self.total = self.scan_total(prober, outputs)?;
        }
        if let Some(total) = &self.total {
            total.apply(variable, level + 1 == self.order.len(), outputs, drafts);
        }

        let variables = self.order.len();
        let proper = subsets(&self.order[..=level]).into_iter().filter(|s| s.len() < variables);
        let mut offers = proper.peekable();
        let mut spent = 0;
        let mut disappointments = 0;
        while disappointments < DISAPPOINTMENTS {
            // One subset at a time shows best when to stop. If rounds are dear, all that pay go together.
            let cost_before = cost(drafts);
            let spent_before = spent;
            let mut batch = Vec::new();
            while batch.is_empty() || prober.settings().few_rounds {
                let Some(next) = offers.peek() else { break };
                let price = self.price(next, outputs);
                if cost_before <= SUBSET_PAYOFF * (spent / DISCOUNT + price) {
                    break;
                }
                spent += price;
                batch.extend(offers.next());
            }
            if batch.is_empty() {
                break;
            }
            let gaining = self.gaining(prober.settings().plan, &batch[0], outputs, drafts);
            for bound in self.scan(prober, &batch, &gaining)? {
                bound.apply(variable, true, outputs, drafts);
            }
            let has_paid = cost_before - cost(drafts) >= (spent - spent_before) / DISCOUNT;
            disappointments = if has_paid { 0 } else { disappointments + 1 };
        }
        Ok(())
    }

    /// The total degrees of those `outputs` that may be large enough to gain by them in some stage.
    fn scan_total(
        &mut self,
        prober: &mut Prober<'_>,
        outputs: &[usize],
    ) -> Result<Option<Bound>, Error> {
        let order = self.order.clone();
        let mut gaining = outputs.to_vec();
        if prober.settings().plan >= Plan::V2 {
            gaining.retain(|&output| {
                let most_terms = |side| self.survey.most_children(&order, output, side);
                most_terms(0).saturating_add(most_terms(1)) > self.price(&order, &[output])
            });
        }
        Ok(self.scan(prober, &[order], &gaining)?.pop())
    }

    /// The `outputs` whose stage takes more values than a scan of `subset` would.
    fn gaining(
        &self,
        plan: Plan,
        subset: &[usize],
        outputs: &[usize],
        drafts: &[[Draft; 2]],
    ) -> Vec<usize> {
        let gains = |&(&output, draft): &(&usize, &[[Draft; 2]])| {
            plan < Plan::V2 || cost(draft) > self.price(subset, &[output])
        };
        outputs.iter().zip(drafts.chunks(1)).filter(gains).map(|(&output, _)| output).collect()
    }

    /// No power of t can cancel unless both sides of an output depend on the subset.
    fn needs_shift(&self, subset: &[usize], outputs: &[usize]) -> bool {
        let occurs = |output: usize, side: usize| {
            subset.iter().any(|&variable| self.survey.degrees(variable, output)[side] > 0)
        };
        outputs.iter().any(|&output| occurs(output, 0) && occurs(output, 1))
    }

    /// About how many probes a subset's scan takes.
    fn price(&self, subset: &[usize], outputs: &[usize]) -> usize {
        // The degree on the line lies between the greatest on the axes and their sum, and is rarely
        // more than twice the former.
        let degree = |&output: &usize| {
            let on_axes =
                subset.iter().map(|&v| self.survey.degrees(v, output).iter().sum::<usize>());
            on_axes.clone().sum::<usize>().min(2 * on_axes.max().unwrap_or(0))
        };
        let lines = 1 + usize::from(self.needs_shift(subset, outputs));
        lines * (outputs.iter().map(degree).max().unwrap_or(0) + 2)
    }

    /// A bound for each of the `subsets`, or none at all if a scan fails.
    fn scan(
        &mut self,
        prober: &mut Prober<'_>,
        subsets: &[Vec<usize>],
        outputs: &[usize],
    ) -> Result<Vec<Bound>, Error> {
        if self.has_failed {
            return Ok(Vec::new());
        }
        let result = prober.only(outputs, |prober| self.try_scan(prober, subsets, outputs));
        let bounds = unless_it_fails(prober.settings().plan, result)?;
        self.has_failed = bounds.is_none();
        Ok(bounds.unwrap_or_default())
    }

    /// `prober` has just the `outputs`.
    fn try_scan(
        &self,
        prober: &mut Prober<'_>,
        subsets: &[Vec<usize>],
        outputs: &[usize],
    ) -> Result<Vec<Bound>, Error> {
        let anchor = &self.survey.anchor;
        let at_anchor: Vec<u64> =
            outputs.iter().map(|&output| self.survey.values[output]).collect();
        let mut lines = Vec::new();
        for subset in subsets {
            let mut origin = anchor.clone();
            let mut direction = vec![0; anchor.len()];
            for &variable in subset {
                origin[variable] = 0;
                direction[variable] = anchor[variable];
            }
            lines.push(Line::new(origin, direction.clone()).knowing(1, &at_anchor));
            if self.needs_shift(subset, outputs) {
                for &variable in subset {
                    direction[variable] = prober.random();
                }
                lines.push(Line::new(anchor.clone(), direction).knowing(0, &at_anchor));
            }
        }
        let scans = prober.scan(&lines)?;
        let mut next = 0;
        let mut bounds = Vec::new();
        for subset in subsets {
            let scaled = &scans[next];
            next += usize::from(self.needs_shift(subset, outputs));
            let shifted = &scans[next];
            next += 1;
            let occurs: Option<_> = scaled.iter().zip(shifted).map(occurring_degrees).collect();
            bounds.push(Bound {
                subset: subset.clone(),
                outputs: outputs.to_vec(),
                occurs: occurs.ok_or(Error::Inconsistent)?,
            });
        }
        Ok(bounds)
    }
}

/// Whether each degree occurs in each side. Nothing cancels on the shifted line, so the difference
/// of the denominators' degrees is the power of t that did on the scaled one.
fn occurring_degrees((scaled, shifted): (&LineFunction, &LineFunction)) -> Option<[Vec<bool>; 2]> {
    let cancelled = shifted[1].degree()?.checked_sub(scaled[1].degree()?)?;
    Some(scaled.each_ref().map(|side| {
        let occurs = side.coefficients().iter().map(|&c| c != 0);
        std::iter::repeat_n(false, cancelled).chain(occurs).collect()
    }))
}

impl Bound {
    /// Prunes the `drafts` of the `outputs` for the stage of `variable`. `is_complete` says that
    /// all of the subset will then be free. Until then only its highest degree says anything.
    fn apply(
        &self,
        variable: usize,
        is_complete: bool,
        outputs: &[usize],
        drafts: &mut [[Draft; 2]],
    ) {
        debug_assert!(self.subset.contains(&variable));
        drafts.par_iter_mut().zip(outputs).for_each(|(sides, output)| {
            let Ok(index) = self.outputs.binary_search(output) else { return };
            for (draft, occurs) in sides.iter_mut().zip(&self.occurs[index]) {
                self.prune(draft, |degree| {
                    degree < occurs.len() && (occurs[degree] || !is_complete)
                });
            }
        });
    }

    fn prune(&self, Draft { parents, rows }: &mut Draft, is_allowed: impl Fn(usize) -> bool) {
        let degree = |parent: usize| -> usize {
            let exponents = parents.monomial(parent);
            self.subset.iter().map(|&variable| exponents[variable] as usize).sum()
        };
        let degrees: Vec<usize> = (0..parents.len()).map(degree).collect();
        for row in rows {
            row.unknown.retain(|&parent| is_allowed(degrees[parent as usize] + row.power as usize));
        }
    }
}

/// The subsets of `free` with its last variable and others, the most promising first: the whole,
/// the whole less one variable, pairs and, for few variables, all the rest.
fn subsets(free: &[usize]) -> Vec<Vec<usize>> {
    let last = free.len() - 1;
    let choose = |is_in: &dyn Fn(usize) -> bool| -> Vec<usize> {
        (0..=last).filter(|&i| i == last || is_in(i)).map(|i| free[i]).collect()
    };
    let mut subsets = vec![free.to_vec()];
    subsets.extend((0..last).map(|left_out| choose(&|i| i != left_out)));
    subsets.extend((0..last).map(|partner| choose(&|i| i == partner)));
    if last <= MOST_FOR_ALL_SUBSETS {
        subsets.extend((0..1usize << last).map(|mask| choose(&|i| mask >> i & 1 == 1)));
    }
    let mut seen = FxHashSet::default();
    subsets.retain(|subset| subset.len() > 1 && seen.insert(subset.clone()));
    subsets
}
