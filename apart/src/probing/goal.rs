//! When a search for partial fractions is worth its probes, and how many it gets.

use multivariate::{LineFunction, Plan, Settings};
use sparse::Glimpse;

use super::search::LONGEST_CHOSEN_SLICE;

/// Functions that take fewer probes than this have too little to gain from a trial.
const LEAST_FORECAST: f64 = 3000.0;
/// The scans take about this many short rounds, and many workers cannot share them.
const ROUNDS: f64 = 200.0;
/// The share of the forecast that trials may lose.
const STAKE: f64 = 0.1;
/// A numerator whose degrees are over this many times its denominator's is mostly a polynomial part.
const HIGHEST_EXCESS: usize = 3;

/// What a search wants.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// The first split is taken if it divides the size by this much, and a later one by `later_gain`.
    pub(super) first_gain: f64,
    pub(super) later_gain: f64,
    /// The probes that may be spent before any split is taken.
    pub(super) stake: f64,
    /// After that, the share of the best split's probes that may be spent on finding a better one, …
    pub(super) share: f64,
    /// … and the part of that for a second split, after a first that only shows a sum of poles.
    pub(super) gamble: f64,
    /// A scan may take this many times what is left of the budget, as it is mostly paid for by then.
    pub(super) overrun: f64,
    /// About the probes that the outputs take unsplit. It gives sizes their scale.
    pub(super) forecast: f64,
    /// A search that has failed is repeated if the forecast grows by this factor.
    retry: f64,
}

impl Goal {
    /// For a short result, any clear gain is worth as many probes as the result has terms.
    pub(super) const SHORT: Self = Self {
        first_gain: 1.1,
        later_gain: 1.1,
        stake: f64::INFINITY,
        share: 2.0,
        gamble: 1.0,
        overrun: 1.5,
        forecast: f64::INFINITY,
        retry: f64::INFINITY,
    };

    /// The goal of saving probes, once the stages so far show that a trial is small beside what is to come.
    pub(super) fn few_probes(glimpse: &Glimpse<'_>, settings: &Settings) -> Option<Self> {
        // Each further stage is taken to grow half as much as the next, as in a simplex.
        let next = glimpse.next_cost as f64;
        let growth = (next / glimpse.terms.max(1) as f64 / 2.0).max(1.0);
        let forecast = next * growth.powi(glimpse.stages_left as i32 - 1);
        // A function may yet turn out sparse, so only the next stage is counted on.
        let stake = (STAKE * forecast).min(next);

        let degree = |axis: &Vec<LineFunction>| {
            axis.iter().map(|[rest, _]| rest.coefficients().len()).max().unwrap_or(0)
        };
        let longest = glimpse.axes.iter().map(degree).max().unwrap_or(0);
        let price = (longest.min(LONGEST_CHOSEN_SLICE) * longest) as f64;

        // A trial's probes are gone either way, so a small gain is taken. The numbers are those that
        // saved most on random sums of poles, without a loss of over a half on any.
        let common = Self { stake, forecast, share: 0.75, ..Self::SHORT };
        let (goal, trials) = if settings.plan >= Plan::V3 {
            let gains = Self { first_gain: 1.2, later_gain: 1.15, ..common };
            (Self { gamble: 0.4, overrun: 1.25, retry: 3.0, ..gains }, 1.0)
        } else {
            (Self { first_gain: 2.0, later_gain: 1.3, ..common }, 2.0)
        };
        let is_large = forecast >= LEAST_FORECAST.max(ROUNDS * settings.batch as f64);
        (is_large && stake >= trials * price && has_many_poles(glimpse)).then_some(goal)
    }

    /// Whether the work ahead has proved so much larger than when `tried` failed that another search is due.
    pub(super) fn outgrows(&self, tried: &Self) -> bool {
        self.forecast > self.retry * tried.forecast
    }
}

/// Whether the largest output's denominator has several poles, and is not small beside its numerator.
fn has_many_poles(glimpse: &Glimpse<'_>) -> bool {
    let degrees = |output: usize, side: usize| {
        glimpse.axes.iter().map(move |axis| axis[output][side].degree().unwrap_or(0))
    };
    let size =
        |&output: &usize| degrees(output, 0).fold(1usize, |size, n| size.saturating_mul(n + 1));
    let Some(largest) = (0..glimpse.values.len()).max_by_key(size) else { return false };
    let mut below: usize = degrees(largest, 1).sum();
    let mut orders = 0;
    let mut has_a_sum = false;
    for (factor, exponent) in glimpse.factors.of(largest).filter(|power| power.1 < 0) {
        below += (exponent.unsigned_abs() * factor.degrees().iter().sum::<u32>()) as usize;
        orders += exponent.unsigned_abs();
        has_a_sum |= factor.len() > 1;
    }
    orders > 1 && has_a_sum && degrees(largest, 0).sum::<usize>() <= HIGHEST_EXCESS * below
}
