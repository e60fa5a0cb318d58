//! Recurrences with constant coefficients, of any order, by Berlekamp and Massey's algorithm.

use ffield::{BigRational, Q};
use num_integer::Integer;
use univariate::Poly;

use super::recurrence::Recurrence;
use super::relation::Relation;
use crate::error::Error;
use crate::point::Point;
use crate::reduced::{self, Reduced, is_each_implied};

/// Testing each equation takes time cubic in the lags.
const MOST_TESTED_LAGS: usize = 500;
/// From this order on, values that have misled before must give ample spare values.
const HIGH_ORDER: usize = 5;
/// This many spare values are no accident.
pub(crate) const AMPLE_SPARE: usize = 3;
/// Accidents need small numbers, so they show among this many first terms.
const WATCHED_TERMS: usize = 100;

fn shortest(reduced: &Reduced) -> sparse::Recurrence<ffield::Zp> {
    let mut recurrence = sparse::Recurrence::new(reduced.zp);
    recurrence.extend(&reduced.values);
    recurrence
}

/// The coefficients by rising lag, up to the last that is not zero.
fn by_lag(recurrence: &sparse::Recurrence<ffield::Zp>) -> Vec<u64> {
    let characteristic = recurrence.characteristic();
    let lowest = characteristic.order().unwrap_or(0);
    characteristic.coefficients()[lowest..].iter().rev().copied().collect()
}

/// How many of the values a recurrence leaves to spare, if they are not all zero.
pub(crate) fn spare(reduced: &Reduced) -> usize {
    let recurrence = shortest(reduced);
    if recurrence.order() == 0 { 0 } else { recurrence.spare() }
}

/// Whether the spare values may be an accident, although there are some.
fn is_in_doubt(recurrence: &sparse::Recurrence<ffield::Zp>, reduced: &Reduced) -> bool {
    let is_slender = recurrence.order() >= HIGH_ORDER && recurrence.spare() < AMPLE_SPARE;
    !confirms_each_class(recurrence, reduced) || is_slender && has_misled(reduced)
}

/// Whether the first values confirm a recurrence in two or more terms that the next one breaks.
/// Then they are prone to it: the partition numbers do so at 5, 13, 17, 39, 51 and 57 terms.
fn has_misled(reduced: &Reduced) -> bool {
    let mut recurrence = sparse::Recurrence::new(reduced.zp);
    reduced.values.iter().take(WATCHED_TERMS).any(|&value| {
        let was_confirmed = recurrence.spare() > 0 && by_lag(&recurrence).len() > 2;
        recurrence.extend(&[value]);
        was_confirmed && recurrence.spare() == 0
    })
}

/// If all lags are multiples of m, the values are m sequences in turn, and fewer than m spare values
/// may all belong to the dull ones: nothing in 0, 47, 0, 52, 0 confirms the ratio 52/47.
fn confirms_each_class(recurrence: &sparse::Recurrence<ffield::Zp>, reduced: &Reduced) -> bool {
    let coefficients = by_lag(recurrence);
    let lags: Vec<usize> = (0..coefficients.len()).filter(|&lag| coefficients[lag] != 0).collect();
    let period = lags.iter().fold(0, |period, lag| lag.gcd(&period));
    let equation = |index: usize| lags.iter().map(|lag| reduced.values[index - lag]).collect();
    let equations = (recurrence.order()..reduced.len()).map(equation);
    recurrence.spare() >= period
        || lags.len() <= MOST_TESTED_LAGS && is_each_implied(reduced.zp, lags.len(), equations)
}

/// The shortest recurrence and its spare values, if those are more than `to_beat`.
pub(crate) fn confirmed(
    points: &[&Point],
    reduced: &Reduced,
    step: &BigRational,
    to_beat: usize,
) -> Result<Option<(Recurrence, usize)>, Error> {
    let found = shortest(reduced);
    if found.spare() <= to_beat || found.order() == 0 || is_in_doubt(&found, reduced) {
        return Ok(None);
    }
    let fixing = &points[..2 * found.order()];
    let image = |reduced: &Reduced| Some(by_lag(&shortest(reduced)));
    let constants = reduced::lift(fixing, by_lag(&found).len(), image)?;
    let coefficients = constants.into_iter().map(|c| Poly::new(Q, vec![c])).collect();
    let relation = Relation { coefficients, start: points[0].node[0].clone(), step: step.clone() };
    let recurrence = Recurrence::new(relation, points);
    if recurrence.initial().len() > found.order() {
        return Err(Error::unlucky_prime());
    }
    Ok(Some((recurrence, found.spare())))
}
