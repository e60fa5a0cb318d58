//! A leaf between two stages, and what its degrees say about the stages to come.

use std::ops::Range;

use ffield::Zp;
use multivariate::Plan;

use super::grading::AxisTerms;
use super::order;
use super::outline::Outline;
use super::short::Implied;
use super::split::Leaf;
use super::stage::Terms;

/// A leaf between two stages.
pub(super) struct Growing<'a> {
    pub(super) leaf: &'a Leaf,
    /// By the place of their variables among the free ones. Each is emptied by its stage.
    pub(super) axes: Vec<AxisTerms>,
    /// The weighted degree of every term, if there is one.
    pub(super) homogeneous: Option<i64>,
    pub(super) terms: Terms,
}

impl Growing<'_> {
    /// It is right only before the first stage.
    pub(super) fn outline(&self) -> Outline {
        Outline { degree: self.leaf.degree, lengths: self.axes.iter().map(Vec::len).collect() }
    }
}

/// The variables that are not split, and their weights.
pub(super) struct Free<'a> {
    pub(super) variables: &'a [usize],
    pub(super) weights: Vec<i64>,
    pub(super) anchor: &'a [u64],
}

impl Free<'_> {
    /// The places of the variables, in the order of their stages.
    pub(super) fn order(
        &self,
        outlines: &[Vec<Outline>],
        largest: Option<&Growing<'_>>,
        plan: Plan,
    ) -> Vec<usize> {
        let Some(largest) = largest else { return Vec::new() };
        let is_last_free = |place: usize| largest.homogeneous.is_some() && self.weights[place] != 0;
        let for_all = || order::cheapest(outlines, self.variables.len(), is_last_free);
        // The stages cost about as many probes as they leave terms, so for one leaf the variables with
        // few powers go first.
        (plan >= Plan::V3).then(for_all).flatten().unwrap_or_else(|| {
            let mut order: Vec<usize> = (0..self.variables.len()).collect();
            order.sort_by_key(|&place| largest.axes[place].len());
            order
        })
    }

    /// The point at which the monomials of a leaf in its last stage stand. An `implied` variable has the
    /// weight ±1, and so a constant exponent less the others' weighted degree. Its power goes into those.
    pub(super) fn point(&self, zp: &Zp, implied: Implied) -> Vec<u64> {
        let mut point = self.anchor.to_vec();
        let Implied::At(place) = implied else { return point };
        let value = self.anchor[self.variables[place]];
        let inverse = zp.inv(value).unwrap_or(0);
        for (&other, weight) in self.variables.iter().zip(&self.weights) {
            let base = if self.weights[place] * weight < 0 { value } else { inverse };
            point[other] = zp.mul(point[other], zp.pow(base, weight.unsigned_abs()));
        }
        point
    }

    /// The frame of a leaf whose present stage is the last that takes probes.
    pub(super) fn frame(&self, growing: &Growing<'_>) -> Option<Implied> {
        let mut later = (0..growing.axes.len()).filter(|&place| growing.axes[place].len() > 1);
        let Some(place) = later.next() else { return Some(Implied::Nothing) };
        let is_implied = growing.homogeneous.is_some() && self.weights[place].abs() == 1;
        (is_implied && later.next().is_none()).then_some(Implied::At(place))
    }

    /// Whether a leaf's exponents of the variable at `place` follow from those of the earlier ones.
    pub(super) fn is_implied(&self, growing: &Growing<'_>, place: usize) -> bool {
        let mut weighted = (0..self.weights.len())
            .filter(|&at| self.weights[at] != 0 && growing.axes[at].len() > 1);
        growing.axes[place].len() == 1
            || growing.homogeneous.is_some()
                && weighted.next() == Some(place)
                && weighted.next().is_none()
    }

    /// For each term of a leaf, the powers of the `axis` that its degrees leave room for.
    pub(super) fn candidates(
        &self,
        growing: &Growing<'_>,
        place: usize,
        axis: &AxisTerms,
    ) -> Vec<Range<usize>> {
        // The weighted degree that the variables of later stages can still add.
        let mut later = [0, 0];
        for (axis, weight) in growing.axes.iter().zip(&self.weights) {
            let ends = [axis.first(), axis.last()]
                .map(|end| end.map_or(0, |end| weight * i64::from(end.0)));
            later[0] += ends[0].min(ends[1]);
            later[1] += ends[0].max(ends[1]);
        }
        let of_term = |exponents: &[u32]| {
            let room = growing.leaf.degree as i64 - i64::from(exponents.iter().sum::<u32>());
            let weighted = self.variables.iter().zip(&self.weights);
            let weighted: i64 = weighted.map(|(&v, weight)| weight * i64::from(exponents[v])).sum();
            let fits = |&(power, _): &(u32, u64)| {
                let added = self.weights[place] * i64::from(power);
                let is_reachable =
                    |degree: i64| (later[0]..=later[1]).contains(&(degree - weighted - added));
                i64::from(power) <= room && growing.homogeneous.is_none_or(is_reachable)
            };
            axis.iter().position(fits).unwrap_or(0)
                ..axis.iter().rposition(fits).map_or(0, |last| last + 1)
        };
        growing.terms.exponents.chunks(self.anchor.len()).map(of_term).collect()
    }
}
