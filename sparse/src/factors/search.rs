//! The order in which factors are looked for, and the effort that each way gets.

use multivariate::{Error, LineFunction, Plan, Prober};
use rayon::prelude::*;
use univariate::Poly;

use super::classes::Classes;
use super::part::{Part, Pool};
use super::pieces::{HIGHEST_PIECE, Pieces};
use super::{Factors, interpolated, pairs};
use crate::zippel::Survey;

pub(super) const NUMERATOR: usize = 0;
pub(super) const DENOMINATOR: usize = 1;

/// Functions without small factors should lose little time, so the search among pieces has credit
/// for this many fruitless axes of numerators and of denominators, …
const FIRST_CREDIT: [i32; 2] = [4, 8];
/// … for this many more in denominators for each factor found so far, …
const CREDIT_PER_FIND: i32 = 2;
/// … and for one more among linear factors for this many terms to interpolate, …
const TERMS_PER_CREDIT: f64 = 1024.0;
/// … up to this many. A factor that none of those axes has is in small outputs alone.
const MOST_BONUS: f64 = 256.0;
/// The largest few parts of a side decide the probes, and get the dearer searches.
const LARGEST: usize = 4;

/// The factors so far, and what they leave of each output.
pub(super) struct Search<'a> {
    pub(super) pool: Pool<'a>,
    /// The numerators and the denominators.
    pub(super) parts: [Vec<Part>; 2],
}

impl<'a> Search<'a> {
    /// `axes` is indexed by variable and output, and is already without the `factors`.
    pub(super) fn new(
        pool: Pool<'a>,
        factors: &Factors,
        mut axes: Vec<Vec<LineFunction>>,
        outputs: usize,
    ) -> Self {
        let parts = [(NUMERATOR, 1), (DENOMINATOR, -1)].map(|(side, sign)| {
            let mut part = |output: usize| {
                let take = |axis: &mut Vec<LineFunction>| {
                    std::mem::replace(&mut axis[output][side], Poly::zero(pool.zp))
                };
                let signed = factors.exponents_of(output).iter();
                let exponents = signed.map(|&(factor, exponent)| (factor, sign * exponent));
                let exponents = exponents.filter(|&(_, times)| times > 0).collect();
                Part::new(axes.iter_mut().map(take).collect(), exponents)
            };
            (0..outputs).map(&mut part).collect()
        });
        Self { pool, parts }
    }

    /// Looks for the factors of one side of all outputs, at no cost in probes.
    fn search_side(&mut self, side: usize, plan: Plan) {
        let pool = &mut self.pool;
        let terms: f64 = self.parts.iter().flatten().map(Part::expected_terms).sum();
        let mut parts: Vec<&mut Part> = self.parts[side].iter_mut().collect();
        parts.sort_by(|a, b| b.size().total_cmp(&a.size()));
        let credit = |pool: &Pool<'_>| match side {
            NUMERATOR => FIRST_CREDIT[side],
            _ => FIRST_CREDIT[side] + CREDIT_PER_FIND * pool.finds() as i32,
        };
        let is_thorough = plan >= Plan::V2;
        let mut classes = Classes::new(terms);

        // Linear factors are the cheapest to find, and leave less for the other ways to look at.
        let bonus = if is_thorough { (terms / TERMS_PER_CREDIT).min(MOST_BONUS) as i32 } else { 0 };
        Pieces::new(plan, side, 1..=1, credit(pool) + bonus).search(pool, &mut parts);
        if is_thorough {
            let largest = parts.len().min(LARGEST);
            match side {
                NUMERATOR => classes.search_repeated(pool, &mut parts[..largest]),
                _ => classes.search(pool, &mut parts),
            }
            parts[..largest].iter_mut().for_each(|part| pairs::search(pool, part));
        }
        Pieces::new(plan, side, 2..=HIGHEST_PIECE, credit(pool)).search(pool, &mut parts);
        if is_thorough && side == DENOMINATOR {
            classes.search(pool, &mut parts);
        }
    }

    /// Divides every part by every factor.
    pub(super) fn catch_up(&mut self) {
        for parts in &mut self.parts {
            parts.par_iter_mut().for_each(|part| part.catch_up(&self.pool));
        }
    }

    /// An output's factors by their index in the pool, with negative exponents in the denominator.
    pub(super) fn exponents(&self, output: usize) -> Vec<(usize, i32)> {
        let above = self.parts[NUMERATOR][output].exponents.iter().copied();
        let below = self.parts[DENOMINATOR][output].exponents.iter();
        above.chain(below.map(|&(factor, times)| (factor, -times))).collect()
    }

    /// The factors, and the rests on the axes by variable and output.
    pub(super) fn finish(mut self) -> (Factors, Vec<Vec<LineFunction>>) {
        self.catch_up();
        let outputs = self.parts[NUMERATOR].len();
        let exponents = (0..outputs).map(|output| self.exponents(output)).collect();
        let mut axes: Vec<Vec<LineFunction>> =
            self.pool.anchor.iter().map(|_| Vec::with_capacity(outputs)).collect();
        let [numerators, denominators] = self.parts;
        for (above, below) in numerators.into_iter().zip(denominators) {
            for (axis, sides) in axes.iter_mut().zip(above.axes.into_iter().zip(below.axes)) {
                axis.push(sides.into());
            }
        }
        (Factors { pool: self.pool.into_factors(), exponents }, axes)
    }
}

impl Factors {
    /// Finds the factors, and divides them out of the survey's axes, though not out of its values.
    pub(crate) fn extract(prober: &mut Prober<'_>, survey: &mut Survey) -> Result<Self, Error> {
        let plan = prober.settings().plan;
        let pool = Pool::of_variables(prober.field(), &survey.anchor);
        let axes = std::mem::take(&mut survey.axes);
        let mut search = Search::new(pool, &Self::default(), axes, prober.outputs());
        // Denominators go first: they are products of small factors, which recur in numerators.
        search.search_side(DENOMINATOR, plan);
        search.search_side(NUMERATOR, plan);
        if plan >= Plan::V2 && !prober.settings().few_rounds {
            interpolated::search_where_it_pays(prober, &mut search, &survey.values)?;
        }
        let (factors, axes) = search.finish();
        survey.axes = axes;
        Ok(factors)
    }

    /// These factors and those that up to `most_probes` probes find in the denominators of the
    /// largest outputs, with what they leave of the `axes`. The outputs have `values` at the `anchor`.
    pub(crate) fn completed(
        &self,
        prober: &mut Prober<'_>,
        anchor: &[u64],
        values: &[u64],
        axes: &[Vec<LineFunction>],
        most_probes: usize,
    ) -> Result<(Self, Vec<Vec<LineFunction>>), Error> {
        let zp = prober.field();
        let pool = Pool::new(zp, anchor, self.pool.iter().cloned());
        let mut search = Search::new(pool, self, axes.to_vec(), values.len());
        interpolated::search_within(prober, &mut search, values, most_probes)?;
        Ok(search.finish())
    }
}
