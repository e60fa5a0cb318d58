//! The degrees of the leaves' rests in subsets of the variables, which narrow a stage's candidates.
//!
//! A parent whose candidates are exactly its terms saves the probe that would confirm them. Real
//! numerators nearly fill such bounds, and each takes only one line, on which its subset is scaled.

use std::ops::RangeInclusive;

use ffield::Zp;
use multivariate::{Error, Prober};
use univariate::Poly;

use super::line::Line;
use super::split::{Leaf, Split, Splitter};

/// The lines may take one probe for so many parents, each of which can save about one.
const PARENTS_A_PROBE: usize = 4;
/// An output with under one in so many of the most parents does not decide the probes.
const SMALL_SHARE: usize = 4;
/// With more earlier variables than this, their subsets are too many to list.
const MOST_FOR_ALL: usize = 10;

struct Bound {
    /// The subset, without the new variable.
    earlier: Vec<usize>,
    /// The lowest and the highest degree, by output and leaf. A small output has none.
    degrees: Vec<Vec<[i64; 2]>>,
}

/// The bounds of one stage.
pub(super) struct Bounds(Vec<Bound>);

impl Bounds {
    /// Scans as many subsets as can pay. `parents` has the terms of each output so far.
    pub(super) fn scan(
        prober: &mut Prober<'_>,
        splitter: &mut Splitter<'_>,
        split: &Split,
        parents: &[usize],
        earlier: &[usize],
        variable: usize,
    ) -> Result<Self, Error> {
        let most = parents.iter().copied().max().unwrap_or(0);
        let is_large = |output: usize| SMALL_SHARE * parents[output] >= most;
        let price = |leaves: &Vec<Leaf>| leaves.iter().map(|leaf| leaf.degree).sum::<usize>();
        let large = (0..parents.len()).filter(|&output| is_large(output));
        let price = large.map(|output| price(&split.leaves[output])).fold(1, usize::max);
        let span =
            |rest: &Poly<Zp>| [rest.order(), rest.degree()].map(|end| end.unwrap_or(0) as i64);
        let mut bounds = Vec::new();
        for earlier in subsets(earlier).into_iter().take(most / (PARENTS_A_PROBE * price)) {
            let line = Line::scaling(splitter.anchor, &[&earlier[..], &[variable]].concat());
            let rests = splitter.rests(prober, split, &line, is_large)?;
            let degrees = rests.iter().map(|rests| rests.iter().map(span).collect()).collect();
            bounds.push(Bound { earlier, degrees });
        }
        Ok(Self(bounds))
    }

    /// Whether an output was large enough to be scanned.
    pub(super) fn has(&self, output: usize) -> bool {
        self.0.first().is_some_and(|bound| !bound.degrees[output].is_empty())
    }

    /// The powers of the new variable that a term of a leaf leaves room for.
    pub(super) fn powers(
        &self,
        output: usize,
        leaf: usize,
        exponents: &[u32],
    ) -> RangeInclusive<i64> {
        let mut lowest = 0;
        let mut highest = i64::MAX;
        for bound in &self.0 {
            let Some([low, high]) = bound.degrees[output].get(leaf) else { break };
            let degree: i64 =
                bound.earlier.iter().map(|&variable| i64::from(exponents[variable])).sum();
            lowest = lowest.max(low - degree);
            highest = highest.min(high - degree);
        }
        lowest..=highest
    }
}

/// The subsets that are not empty, the most telling first: the whole, and then those with the fewest
/// variables in or out.
fn subsets(variables: &[usize]) -> Vec<Vec<usize>> {
    let count = variables.len();
    let select = |is_in: &dyn Fn(usize) -> bool| -> Vec<usize> {
        (0..count).filter(|&place| is_in(place)).map(|place| variables[place]).collect()
    };
    if count > MOST_FOR_ALL {
        let without_one = (0..count).map(|left_out| select(&|place| place != left_out));
        return std::iter::once(variables.to_vec()).chain(without_one).collect();
    }
    let masks = (1..1usize << count).rev();
    let mut subsets: Vec<Vec<usize>> =
        masks.map(|mask| select(&|place| mask >> place & 1 == 1)).collect();
    subsets.sort_by_key(|subset| (2 * (count - subset.len())).min(2 * subset.len() + 1));
    subsets
}
