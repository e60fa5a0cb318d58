//! Which variables to split in. Each trial costs probes, so the search is greedy and has a budget.
//!
//! Its decisions rest on degrees alone, which are the same for any seed.

use multivariate::{Error, Prober};

use super::goal::Goal;
use super::line::Line;
use super::root::Root;
use super::split::{Axis, Leaf, OnLine, Split, Splitter};
use crate::pool::Powers;

/// A slice takes time cubic in its length. This is the longest that is chosen freely, …
pub(super) const LONGEST_CHOSEN_SLICE: usize = 64;
/// … and this the longest for which the plain method is not faster.
const LONGEST_SLICE: usize = 400;

/// After a split that gains this much, the next is likely to gain too, and gets the goal's whole share.
const DECISIVE_GAIN: f64 = 8.0;
/// After any other gain, it still gets this much of that share.
const LEAST_SHARE: f64 = 0.125;
/// A split that is this many times as large as the best shows that the function is no sum of poles.
const HOPELESS: f64 = 3.0;
/// The search ends after this many trials in a row without a gain.
const MOST_FAILURES: usize = 2;

pub(super) struct Search<'a> {
    pub(super) splitter: Splitter<'a>,
    root: Root,
    /// By output and variable: the numerator's degree less the denominator's, if it occurs at all.
    pub(super) excess: Vec<Vec<Option<i64>>>,
}

/// A split, and the variables that are still to be tried on it, the most promising last.
pub(super) struct Trial {
    pub(super) split: Split,
    pub(super) variables: Vec<usize>,
}

impl<'a> Search<'a> {
    /// Takes one line, for the total degrees. It also confirms that the denominators' factors do not
    /// cancel, so that results are in lowest terms.
    pub(super) fn new(
        prober: &mut Prober<'_>,
        mut splitter: Splitter<'a>,
        mut root: Root,
    ) -> Result<Self, Error> {
        let line = Line::random(prober, splitter.anchor);
        let rests = splitter.rests(prober, &root.split, &line, |_| true)?;
        let factors = OnLine::new(prober.field(), &splitter.pool, &line);
        for (leaf, mut rest) in
            root.split.leaves.iter_mut().flatten().zip(rests.into_iter().flatten())
        {
            leaf.degree = rest.degree().ok_or(Error::Inconsistent)?;
            let mut below = leaf.powers.iter().filter(|power| power.1 < 0);
            if below.any(|power| factors.divide(&mut rest, power.0) != Some(0)) {
                return Err(Error::Inconsistent);
            }
        }
        let pool = &splitter.pool;
        let of_output = |(output, leaves): (usize, &Vec<Leaf>)| {
            let in_variable = |(variable, axis): (usize, &Axis)| {
                let powers: &Powers = &leaves.first()?.powers;
                let degree = axis[output][0].degree()?;
                let occurs = degree > 0 || powers.iter().any(|p| pool.degree_in(p.0, variable) > 0);
                occurs.then(|| degree as i64 + pool.net_degree_in(powers, variable))
            };
            root.axes.iter().enumerate().map(in_variable).collect()
        };
        let excess = root.split.leaves.iter().enumerate().map(of_output).collect();
        Ok(Self { splitter, root, excess })
    }

    pub(super) fn root(&self) -> &Split {
        &self.root.split
    }

    /// The variables that occur in some output and are not split.
    pub(super) fn free(&self, split: &Split) -> Vec<usize> {
        let order = split.forest.order();
        let occurs = |variable: usize| self.excess.iter().any(|own| own[variable].is_some());
        let variables = 0..self.splitter.anchor.len();
        variables.filter(|variable| !order.contains(variable) && occurs(*variable)).collect()
    }

    /// Splits in exactly these variables. `None` if the slices or the degrees are too long.
    pub(super) fn follow(
        &mut self,
        prober: &mut Prober<'_>,
        order: &[usize],
    ) -> Result<Option<Split>, Error> {
        let mut split = self.root.split.clone();
        for &variable in order {
            match self.deepen(prober, &split, variable, LONGEST_SLICE, usize::MAX)? {
                Some(deeper) => split = deeper,
                None => return Ok(None),
            }
        }
        Ok(Some(split))
    }

    fn deepen(
        &mut self,
        prober: &mut Prober<'_>,
        split: &Split,
        variable: usize,
        longest_slice: usize,
        probes: usize,
    ) -> Result<Option<Split>, Error> {
        let scanned;
        let axis = if split.forest.levels.is_empty() {
            &self.root.axes[variable]
        } else {
            scanned = self.splitter.axis(prober, split, variable)?;
            &scanned
        };
        let mut leaves = split.leaves.iter().flatten().zip(axis.iter().flatten());
        if leaves
            .any(|(leaf, rest)| self.splitter.elements(leaf, variable, rest).len() > longest_slice)
        {
            return Ok(None);
        }
        self.splitter.deepen(prober, split, variable, axis, probes)
    }

    /// The best split that the budget finds, if any is better than none.
    pub(super) fn best(
        &mut self,
        prober: &mut Prober<'_>,
        goal: Goal,
    ) -> Result<Option<Split>, Error> {
        let mut best = None;
        let mut best_size = self.size(&self.root.split).0 as f64;
        // Sizes are counted as if dense, which overrates by less with each variable fewer.
        let variables = self.free(&self.root.split).len().max(1) as f64;
        let fill_a_variable = (goal.forecast / best_size).min(1.0).powf(1.0 / variables);
        let mut gain = goal.first_gain;
        let mut limit = self.splitter.spent as f64 + goal.stake.min(goal.share * best_size);
        let mut failures = 0;
        let mut path = vec![self.trial(self.root.split.clone())];
        while let Some(trial) = path.last_mut().filter(|_| failures < MOST_FAILURES) {
            let Some(variable) = trial.variables.pop() else {
                path.pop();
                continue;
            };
            let left = limit - self.splitter.spent as f64;
            if self.price(&trial.split, variable) as f64 > left {
                continue;
            }
            let probes = (goal.overrun * left) as usize;
            let deeper =
                self.deepen(prober, &trial.split, variable, LONGEST_CHOSEN_SLICE, probes)?;
            failures += 1;
            let Some(deeper) = deeper else { continue };
            let size = self.size(&deeper).0 as f64;
            let is_sum_of_poles = size < HOPELESS * best_size && self.is_mostly_foreign(&deeper);
            let decisiveness = (best_size / size / DECISIVE_GAIN).powi(2).clamp(LEAST_SHARE, 1.0);
            let share = goal.share * if is_sum_of_poles { 1.0 } else { decisiveness };
            let probes =
                size.min(best_size) * fill_a_variable.powi(self.free(&deeper).len() as i32);
            let new_limit = self.splitter.spent as f64 + share * probes;
            if gain * size <= best_size {
                best = Some(deeper.clone());
                best_size = size;
                gain = goal.later_gain;
                limit = new_limit;
                failures = 0;
                path = vec![self.trial(deeper)];
            } else if is_sum_of_poles && best.is_none() && path.len() == 1 {
                limit = limit.max(self.splitter.spent as f64 + goal.gamble * share * probes);
                path.push(self.trial(deeper));
            } else if size >= HOPELESS * best_size {
                break;
            }
        }
        Ok(best)
    }
}
