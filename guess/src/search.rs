//! From a table to its formula, or to the reason that it has none.

use ffield::{BigInt, BigRational, Field, Q};
use num_traits::Zero;

use crate::curve;
use crate::error::{Cause, Error, MANY_VALUES, Shortfall};
use crate::fit::{self, Fit};
use crate::point::{Point, common_step};
use crate::reduced::Reduced;
use crate::result::{Formula, Guess, Remark};
use crate::several::{MOST_UNKNOWNS, Search};
use crate::table::{Form, Skip, Table};

/// Outliers are named if they are at most one value in this many, whatever the options allow.
const FEW_OUTLIERS: usize = 4;
/// This many first terms often break a sequence's rule by convention.
const CUSTOMARY_EXCEPTIONS: usize = 2;
/// From this many values on, rounding or spacing is a likelier cause than that they are too few.
const SEVERAL_VALUES: usize = 8;

/// What to accept when no formula is confirmed by all values. Start from `Options::default()`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Whether the polynomial through the values will do, although nothing confirms it.
    pub interpolate: bool,
    /// How many values a formula may miss.
    pub outliers: usize,
}

/// The simplest polynomial, rational function or linear recurrence that meets the values with at
/// least one to spare, and in several variables with a node to spare in each.
///
/// ```
/// use guess::{Error, Hints, Options, Table};
///
/// let table = Table::read("0 1 8 27 46 125 216 343", &Hints::default())?;
/// let Err(Error::Outliers { outliers, .. }) = guess::guess(&table, &Options::default()) else {
///     unreachable!()
/// };
/// assert_eq!(outliers[0].to_string(), "f(4) = 46 on line 1, where 64 would fit");
/// # Ok::<(), guess::ReadError>(())
/// ```
pub fn guess(table: &Table, options: &Options) -> Result<Guess, Error> {
    let points: Vec<&Point> = table.points().iter().collect();
    let reduced = Reduced::random(&points);
    let mut exact = fit::exact(&points, &reduced)?;
    let mut remarks = Vec::new();

    // A blank line in one column may be an empty cell, which must not shift the later values.
    let blank = blank_lines(table);
    if let Some(&first) = blank.first() {
        let before = points.partition_point(|point| point.line < Some(first));
        exact.take_if(|fit| fit.exceptions() >= before);
        if let Some(guess) = with_gaps(table, &blank, exact.as_ref())? {
            return Ok(guess);
        }
        if exact.is_none() && !options.interpolate {
            return Err(Error::NoFormula { values: points.len(), cause: Cause::BlankLine(first) });
        }
    }

    // A recurrence can swallow an early slip as one of its initial terms.
    let is_in_doubt = exact.as_ref().is_none_or(|fit| fit.exceptions() > 0);
    let most = options.outliers.max(points.len().div_ceil(FEW_OUTLIERS));
    let mut near = if is_in_doubt { fit::nearly(&points, &reduced, most)? } else { None };
    near.take_if(|near| exact.as_ref().is_some_and(|exact| exact.spare > near.spare));
    if let Some(near) = near.as_ref().filter(|_| !options.interpolate) {
        exact.take_if(|exact| hides_slips(exact, near, &points));
    }
    let fit = match (exact, near) {
        (_, Some(near)) if near.outliers.len() <= options.outliers => near,
        (Some(exact), near) => {
            remarks.extend(near.map(|near| Remark::Simpler(near.outliers)));
            exact
        }
        (None, _) if options.interpolate => interpolant(&points, &reduced)?,
        (None, Some(Fit { outliers, .. })) => {
            return Err(Error::Outliers { values: points.len(), outliers });
        }
        (None, None) => return Err(refusal(table, &points, &reduced)),
    };
    Ok(finish(fit, &points, table.layout().form, remarks))
}

/// Whether a recurrence with exceptions is only the formula `near`, with its outliers listed among
/// the initial terms. Exceptions at the very start are common, as in 1, 6, 18, 38, 66 for 4n² + 2.
fn hides_slips(exact: &Fit, near: &Fit, points: &[&Point]) -> bool {
    let Formula::Recurrence(recurrence) = &exact.formula else { return false };
    let is_early = |point: &&Point| point.node == near.outliers[0].node;
    let starts_soundly = !points.iter().take(CUSTOMARY_EXCEPTIONS).any(is_early);
    let is_plainer = !recurrence.is_constant() && matches!(near.formula, Formula::Function(_));
    // A sequence that ends in zeros is a polynomial's coefficients, and none of them is a slip.
    is_plainer || starts_soundly && recurrence.order() > 0
}

fn finish(fit: Fit, points: &[&Point], form: Form, mut remarks: Vec<Remark>) -> Guess {
    let Fit { formula, spare, outliers } = fit;
    let step = match &formula {
        Formula::Recurrence(recurrence) => Some(recurrence.step().clone()),
        Formula::Function(_) if form == Form::Sequence => Some(Q.one()),
        Formula::Function(_) => common_step(points),
    };
    let end = step.map(|step| [points[points.len() - 1].node[0].clone(), step]);
    remarks.extend(outliers.iter().cloned().map(Remark::Outlier));
    remarks.push(match spare {
        0 => Remark::Unconfirmed,
        _ => Remark::Confirmed { spare, values: points.len() },
    });
    Guess { formula, spare, outliers, remarks, end }
}

fn blank_lines(table: &Table) -> Vec<usize> {
    let skipped = table.layout().skipped.iter();
    skipped.filter(|(_, reason)| *reason == Skip::Blank).map(|&(line, _)| line).collect()
}

/// The function that fits if each blank line is a missing value, if it beats the `closed` reading.
fn with_gaps(table: &Table, blank: &[usize], closed: Option<&Fit>) -> Result<Option<Guess>, Error> {
    let moved = |point: &Point| {
        let gaps = blank.partition_point(|&line| Some(line) < point.line);
        Point { node: vec![&point.node[0] + Q.integer(gaps as i64)], ..point.clone() }
    };
    let points: Vec<Point> = table.points().iter().map(moved).collect();
    let points: Vec<&Point> = points.iter().collect();
    let found = fit::function(&points, &Reduced::random(&points))?;
    let found = found.filter(|found| closed.is_none_or(|closed| found.spare > closed.spare));
    let remarks = vec![Remark::MissingValues(blank.to_vec())];
    Ok(found.map(|found| finish(found.into(), &points, Form::Sequence, remarks)))
}

fn interpolant(points: &[&Point], reduced: &Reduced) -> Result<Fit, Error> {
    if reduced.nodes.len() == 1 {
        return Ok(curve::interpolant(points)?.into());
    }
    let too_long =
        Error::NoFormula { values: points.len(), cause: Cause::TermLimit(MOST_UNKNOWNS) };
    Ok(Search::new(points, reduced).interpolant()?.ok_or(too_long)?.into())
}

fn refusal(table: &Table, points: &[&Point], reduced: &Reduced) -> Error {
    let values = points.len();
    let variables = table.variables();
    if variables.len() > 1 && values > variables.len() + 1 {
        let shortfall = |(variable, nodes, lack): (usize, _, _)| Shortfall {
            variable: variables[variable].clone(),
            nodes,
            lack,
        };
        let lacking = Search::new(points, reduced).lacking();
        if !lacking.is_empty() {
            return Error::Unconfirmed(lacking.into_iter().map(shortfall).collect());
        }
    }
    let cause = match variables.len() {
        count if count > 2 && values <= count + 1 => Cause::FewRows,
        2.. if values > MOST_UNKNOWNS => Cause::TermLimit(MOST_UNKNOWNS),
        _ if values < SEVERAL_VALUES => Cause::FewValues,
        _ if are_decimals(points) => Cause::Decimals,
        2.. => Cause::FewValues,
        _ if common_step(points).is_none() => Cause::UnevenNodes,
        _ if values < MANY_VALUES => Cause::FewValues,
        _ => Cause::OtherKind,
    };
    Error::NoFormula { values, cause }
}

/// Whether the values end within the places of a double, and not all are integers.
fn are_decimals(points: &[&Point]) -> bool {
    const PLACES: u32 = 20;
    let unit = BigInt::from(10).pow(PLACES);
    let values = || points.iter().map(|point| &point.value);
    !values().all(BigRational::is_integer)
        && values().all(|value| (&unit % value.denom()).is_zero())
}
