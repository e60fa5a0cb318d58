//! What the search can tell about a split, and about its next steps, without a probe.

use super::search::{Search, Trial};
use super::split::{Leaf, Split};
use crate::pool::exponent_of;

/// The resultant of two non-linear factors is not tried if their numbers of terms multiply to more.
const HARDEST_RESULTANT: usize = 40;
/// A leaf costs about this many probes beyond its terms: to end its scans, and to lift it.
const LEAF_OVERHEAD: u64 = 4;

impl Search<'_> {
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

    /// Whether most of the largest output lies in leaves with factors that it has not itself.
    ///
    /// Those factors would make the parts of an arbitrary function many times as large as the whole.
    /// If they have not, the function is a sum of poles, and a further split is likely to gain.
    pub(super) fn is_mostly_foreign(&self, split: &Split) -> bool {
        let free = self.free(split);
        let (size, output) = self.size(split);
        let Some(whole) = self.root().leaves.get(output).and_then(|leaves| leaves.first()) else {
            return false;
        };
        let is_foreign = |&(factor, exponent): &(usize, i32)| {
            exponent < exponent_of(&whole.powers, factor).min(0)
        };
        let foreign = split.leaves[output].iter().filter(|leaf| leaf.powers.iter().any(is_foreign));
        foreign.map(|leaf| self.leaf_size(output, leaf, &free)).fold(0, u64::saturating_add)
            > size / 2
    }

    /// The degree of a leaf's denominator in one variable.
    fn pole_degree(&self, leaf: &Leaf, variable: usize) -> usize {
        let pool = &self.splitter.pool;
        let poles = pool.poles(&leaf.powers, variable).into_iter();
        poles.map(|(factor, exponent)| (exponent * pool.degree_in(factor, variable)) as usize).sum()
    }

    /// About the probes that a trial takes.
    pub(super) fn price(&self, split: &Split, variable: usize) -> usize {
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
    pub(super) fn trial(&self, split: Split) -> Trial {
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
