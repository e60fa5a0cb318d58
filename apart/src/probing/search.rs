//! Which variables to split in. Each trial costs probes, so the search is greedy and has a budget.
//!
//! Its decisions rest on degrees alone, which are the same for any seed.

use multivariate::{Error, Prober};

use super::line::Line;
use super::root::Root;
use super::split::{Axis, Leaf, OnLine, Split, Splitter};
use crate::pool::Powers;

/// A slice takes time cubic in its length. This is the longest that is chosen freely, …
pub(super) const LONGEST_CHOSEN_SLICE: usize = 64;
/// … and this the longest for which the plain method is not faster.
const LONGEST_SLICE: usize = 400;
/// The resultant of two non-linear factors is not tried if their numbers of terms multiply to more.
const HARDEST_RESULTANT: usize = 40;
/// A leaf costs about this many probes beyond its terms: to end its scans, and to lift it.
const LEAF_OVERHEAD: u64 = 4;

/// What a search wants.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// The first split is taken if it divides the size by this much, and a later one by `later_gain`.
    pub(super) first_gain: f64,
    pub(super) later_gain: f64,
    /// The probes that may be spent before any split is taken.
    pub(super) stake: f64,
    /// After that, the share of the best split's probes that may be spent on finding a better one.
    pub(super) share: f64,
    /// About the probes that the outputs take unsplit. It gives sizes their scale.
    pub(super) forecast: f64,
}

/// A split that is this many times as large as the best is not split further.
const HOPELESS: f64 = 2.0;

pub(super) struct Search<'a> {
    pub(super) splitter: Splitter<'a>,
    root: Root,
    /// By output and variable: the numerator's degree less the denominator's, if it occurs at all.
    excess: Vec<Vec<Option<i64>>>,
}

/// A split, and the variables that are still to be tried on it, the most promising last.
struct Trial {
    split: Split,
    variables: Vec<usize>,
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
        let rests = splitter.rests(prober, &root.split, &line)?;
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
        let probes_a_term = (goal.forecast / best_size).min(1.0);
        let mut gain = goal.first_gain;
        let mut limit = self.splitter.spent as f64 + goal.stake.min(goal.share * best_size);
        let mut path = vec![self.trial(self.root.split.clone())];
        while let Some(trial) = path.last_mut() {
            let Some(variable) = trial.variables.pop() else {
                path.pop();
                continue;
            };
            let left = limit - self.splitter.spent as f64;
            if self.price(&trial.split, variable) as f64 > left {
                continue;
            }
            // A scan that overruns its price is still finished, within reason: it is half paid for.
            let probes = (2.0 * left) as usize;
            let deeper =
                self.deepen(prober, &trial.split, variable, LONGEST_CHOSEN_SLICE, probes)?;
            let Some(deeper) = deeper else { continue };
            let size = self.size(&deeper).0 as f64;
            if gain * size <= best_size {
                best = Some(deeper.clone());
                best_size = size;
                gain = goal.later_gain;
                limit = self.splitter.spent as f64 + goal.share * probes_a_term * size;
                path.clear();
            }
            if size < HOPELESS * best_size {
                path.push(self.trial(deeper));
            }
        }
        Ok(best)
    }

    /// The degree of a leaf's rest in one variable, if it grows at infinity as its output does.
    fn degree_in(&self, output: usize, leaf: &Leaf, variable: usize) -> usize {
        let Some(excess) = self.excess[output][variable] else { return 0 };
        let degree = excess - self.splitter.pool.net_degree_in(&leaf.powers, variable);
        (degree.max(0) as usize).min(leaf.degree)
    }

    /// The monomials within a leaf's degrees.
    fn leaf_size(&self, output: usize, leaf: &Leaf, free: &[usize]) -> u64 {
        let mut by_degree = vec![0u64; leaf.degree + 1];
        by_degree[0] = 1;
        for &variable in free {
            // Multiplies the counts by 1 + t + … + tⁿ, as (1 − tⁿ⁺¹)/(1 − t).
            let beyond = self.degree_in(output, leaf, variable) + 1;
            for degree in 1..by_degree.len() {
                by_degree[degree] = by_degree[degree].saturating_add(by_degree[degree - 1]);
            }
            for degree in (beyond..by_degree.len()).rev() {
                by_degree[degree] = by_degree[degree].saturating_sub(by_degree[degree - beyond]);
            }
        }
        by_degree.into_iter().fold(LEAF_OVERHEAD, u64::saturating_add)
    }

    /// An estimate of the terms of the largest output, which decides the probes, and that output.
    pub(super) fn size(&self, split: &Split) -> (u64, usize) {
        let free = self.free(split);
        let size = |(output, leaves): (usize, &Vec<Leaf>)| {
            let sizes = leaves.iter().map(|leaf| self.leaf_size(output, leaf, &free));
            (sizes.fold(0, u64::saturating_add), output)
        };
        // Of equal sizes the first counts, so that repeating an output changes nothing.
        let sizes = split.leaves.iter().enumerate().map(size);
        sizes.min_by_key(|&(size, _)| std::cmp::Reverse(size)).unwrap_or((0, 0))
    }

    /// The degree of a leaf's denominator in one variable.
    fn pole_degree(&self, leaf: &Leaf, variable: usize) -> usize {
        let pool = &self.splitter.pool;
        let poles = pool.poles(&leaf.powers, variable).into_iter();
        poles.map(|(factor, exponent)| (exponent * pool.degree_in(factor, variable)) as usize).sum()
    }

    /// About the probes that a trial takes.
    fn price(&self, split: &Split, variable: usize) -> usize {
        let of_output = |(output, leaves): (usize, &Vec<Leaf>)| {
            let of_leaf = |leaf: &Leaf| {
                let degree = self.degree_in(output, leaf, variable);
                let children = self.pole_degree(leaf, variable).max(degree + 1);
                let axis = if split.forest.levels.is_empty() { 0 } else { degree };
                axis + children * (2 + leaf.degree / 2)
            };
            leaves.iter().map(of_leaf).sum()
        };
        split.leaves.iter().enumerate().map(of_output).max().unwrap_or(0)
    }

    /// Ranks the variables, at no probe. One whose poles depend on no other variable comes first, as
    /// it brings no new factors. Then come those with the most poles in the largest leaves.
    fn trial(&self, split: Split) -> Trial {
        let free = self.free(&split);
        let pool = &self.splitter.pool;
        let (_, largest) = self.size(&split);
        let leaves = split.leaves.get(largest).map_or(&[][..], Vec::as_slice);
        let sizes: Vec<u64> =
            leaves.iter().map(|leaf| self.leaf_size(largest, leaf, &free)).collect();
        let rank = |variable: usize| {
            let mut is_alone = true;
            let mut weight = 0u64;
            for (leaf, size) in leaves.iter().zip(&sizes) {
                let poles = pool.poles(&leaf.powers, variable);
                let orders: u32 = poles.iter().map(|pole| pole.1).sum();
                if orders > 1 && poles.iter().any(|pole| pole.0 != variable) {
                    is_alone &= poles.iter().all(|pole| pool.is_only_in(pole.0, variable));
                    weight = weight.saturating_add(size.saturating_mul(orders.into()));
                }
            }
            let is_easy = |leaf: &Leaf| self.has_easy_resultants(leaf, variable);
            let is_worth_trying = weight > 0 && split.leaves.iter().flatten().all(is_easy);
            is_worth_trying.then_some((is_alone, weight, std::cmp::Reverse(variable)))
        };
        let mut ranks: Vec<_> = free.iter().filter_map(|&variable| rank(variable)).collect();
        ranks.sort_unstable();
        Trial { variables: ranks.into_iter().map(|rank| rank.2.0).collect(), split }
    }

    fn has_easy_resultants(&self, leaf: &Leaf, variable: usize) -> bool {
        let pool = &self.splitter.pool;
        let poles = pool.poles(&leaf.powers, variable).into_iter().map(|pole| pole.0);
        let is_hard = |&factor: &usize| {
            pool.degree_in(factor, variable) > 1 && !pool.is_only_in(factor, variable)
        };
        let mut lengths: Vec<usize> = poles.filter(is_hard).map(|f| pool.get(f).len()).collect();
        lengths.sort_unstable();
        !matches!(lengths[..], [.., second, longest] if second * longest > HARDEST_RESULTANT)
    }
}
