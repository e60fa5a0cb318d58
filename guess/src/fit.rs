//! The kinds of formula in competition, for all points or for all but a few.

use ffield::BigRational;

use crate::curve;
use crate::error::{Error, Outlier};
use crate::exact::same;
use crate::function::{Fitted, missed};
use crate::point::{Point, common_step};
use crate::reduced::Reduced;
use crate::result::Formula;
use crate::sequence::{Recurrence, constant, holonomic, repair};
use crate::several::Search;

/// Two formulas that agree on this many further terms are taken to be the same.
const COMPARED_TERMS: usize = 8;

pub(crate) struct Fit {
    pub(crate) formula: Formula,
    pub(crate) spare: usize,
    pub(crate) outliers: Vec<Outlier>,
}

impl From<Fitted> for Fit {
    fn from(Fitted { function, spare }: Fitted) -> Self {
        Self { formula: Formula::Function(function), spare, outliers: Vec::new() }
    }
}

impl From<(Recurrence, usize)> for Fit {
    fn from((recurrence, spare): (Recurrence, usize)) -> Self {
        Self { formula: Formula::Recurrence(recurrence), spare, outliers: Vec::new() }
    }
}

impl Fit {
    /// How many terms at the start the formula has to be told, beyond those that its order needs.
    pub(crate) fn exceptions(&self) -> usize {
        match &self.formula {
            Formula::Function(_) => 0,
            Formula::Recurrence(recurrence) => recurrence.initial().len() - recurrence.order(),
        }
    }
}

/// The simplest function with a value to spare in each variable.
pub(crate) fn function(points: &[&Point], reduced: &Reduced) -> Result<Option<Fitted>, Error> {
    match reduced.nodes.len() {
        1 => curve::confirmed(points, reduced),
        _ => Search::new(points, reduced).confirmed(),
    }
}

/// The formula through all points that has the most values to spare. Of equals, and of those that
/// go on alike, it is the plainer kind.
pub(crate) fn exact(points: &[&Point], reduced: &Reduced) -> Result<Option<Fit>, Error> {
    let spare = |best: &Option<Fit>| best.as_ref().map_or(0, |fit| fit.spare);
    let mut best = function(points, reduced)?.map(Fit::from);
    let Some(step) = common_step(points) else { return Ok(best) };
    best = constant::confirmed(points, reduced, &step, spare(&best))?.map(Fit::from).or(best);
    if spare(&best) < constant::AMPLE_SPARE
        && let Some((recurrence, own_spare)) = holonomic::confirmed(points, reduced, &step)?
        && own_spare > spare(&best)
        && !best.as_ref().is_some_and(|fit| go_on_alike(&fit.formula, &recurrence, points.len()))
    {
        best = Some((recurrence, own_spare).into());
    }
    Ok(best)
}

fn go_on_alike(formula: &Formula, recurrence: &Recurrence, given: usize) -> bool {
    (given..given + COMPARED_TERMS).zip(recurrence.continuation()).all(|(index, term)| {
        formula.at(&[recurrence.node(index)]).ok().flatten().is_some_and(|own| same(&own, &term))
    })
}

/// A formula through all points but at least one and at most `most`.
///
/// Leaving a value out costs two: itself, and one more for the choice of which. So the rest must
/// have more values to spare than there are outliers.
pub(crate) fn nearly(
    points: &[&Point],
    reduced: &Reduced,
    most: usize,
) -> Result<Option<Fit>, Error> {
    let is_sound = |fit: &Fit| (1..fit.spare.min(most + 1)).contains(&fit.outliers.len());
    let suspect_sets = match reduced.nodes.len() {
        1 => curve::suspects(reduced).into_iter().collect(),
        _ => Search::new(points, reduced).suspects(),
    };
    for suspects in suspect_sets {
        if let Some(fit) = function_without(points, reduced, &suspects)?.filter(is_sound) {
            return Ok(Some(fit));
        }
    }
    let Some(step) = common_step(points) else { return Ok(None) };
    Ok(mended_recurrence(points, reduced, &step, most)?.filter(is_sound))
}

fn outlier(point: &Point, expected: Option<BigRational>) -> Outlier {
    Outlier { node: point.node.clone(), line: point.line, given: point.value.clone(), expected }
}

/// The function of the points that are no suspects. The suspects that it meets confirm it.
fn function_without(
    points: &[&Point],
    reduced: &Reduced,
    suspects: &[usize],
) -> Result<Option<Fit>, Error> {
    let kept: Vec<usize> =
        (0..points.len()).filter(|index| suspects.binary_search(index).is_err()).collect();
    if kept.is_empty() {
        return Ok(None);
    }
    let rest: Vec<&Point> = kept.iter().map(|&index| points[index]).collect();
    let Some(Fitted { function, spare }) = function(&rest, &reduced.select(&kept))? else {
        return Ok(None);
    };
    let missed = missed(&function, suspects.iter().map(|&index| points[index]));
    let outliers: Vec<Outlier> =
        missed.into_iter().map(|point| outlier(point, function.eval(&point.node))).collect();
    let spare = spare + suspects.len() - outliers.len();
    Ok(Some(Fit { formula: Formula::Function(function), spare, outliers }))
}

fn mended_recurrence(
    points: &[&Point],
    reduced: &Reduced,
    step: &BigRational,
    most: usize,
) -> Result<Option<Fit>, Error> {
    let Some(corrections) = repair::corrections(points, reduced, step, most)? else {
        return Ok(None);
    };
    // No slip turns the one fraction of a sequence into an integer like the rest.
    let are_integers = points.iter().all(|point| point.value.is_integer());
    if are_integers && corrections.iter().any(|(_, value)| !value.is_integer()) {
        return Ok(None);
    }
    let corrected: Vec<Point> = corrections
        .iter()
        .map(|(index, value)| Point::new(points[*index].node.clone(), value.clone()))
        .collect();
    let mut mended = points.to_vec();
    corrections.iter().zip(&corrected).for_each(|((index, _), point)| mended[*index] = point);
    let Some(fit) = exact(&mended, &Reduced::random(&mended))? else { return Ok(None) };
    let spare = fit.spare.saturating_sub(corrections.len());
    let outliers =
        corrections.into_iter().map(|(index, value)| outlier(points[index], Some(value)));
    Ok(Some(Fit { formula: fit.formula, spare, outliers: outliers.collect() }))
}
