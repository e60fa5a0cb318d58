//! Mends a sequence in which a few terms break a recurrence.
//!
//! The recurrence is sought where the terms may be sound: in a stretch, or without one term. From
//! there it is run both ways, and overwrites the terms that differ.

use ffield::BigRational;

use super::holonomic::{self, Limits, Trusted};
use super::relation::Relation;
use crate::error::Error;
use crate::point::Point;
use crate::reduced::Reduced;

/// Up to two hundred searches are made, so each is far smaller than that for an exact recurrence.
const LIMITS: Limits = Limits { order: 6, unknowns: 30 };
/// A longer sequence with one wrong term has a sound half that holds the most unknowns.
const MOST_LEFT_OUT: usize = 80;
/// Stretches shrink by a third at a time, to about a seventeenth of the whole.
const STRETCH_LENGTHS: usize = 8;
/// With fewer, a search finds chance relations too often to follow up each.
const FEWEST_SPARE: usize = 2;

/// The index of a term, and the value that would fit there.
pub(crate) type Correction = (usize, BigRational);

/// The fewest corrections found, if there are at most `most`.
pub(crate) fn corrections(
    points: &[&Point],
    reduced: &Reduced,
    step: &BigRational,
    mut most: usize,
) -> Result<Option<Vec<Correction>>, Error> {
    let count = points.len();
    let lengths = std::iter::successors(Some(count), |length| Some(2 * length / 3));
    let stretches = lengths.take(STRETCH_LENGTHS).flat_map(|length| {
        let ends = (length..=count).rev().step_by((length / 3).max(1));
        ends.map(move |end| Trusted { range: end - length..end, except: None })
    });
    let left_out = (0..count).filter(|_| count <= MOST_LEFT_OUT);
    let left_out = left_out.map(|index| Trusted { range: 0..count, except: Some(index) });

    let mut best = None;
    let mut tried: Vec<Relation> = Vec::new();
    for trusted in stretches.chain(left_out) {
        let found = holonomic::search(reduced, &trusted, LIMITS);
        let Some(shape) = found.filter(|shape| shape.spare >= FEWEST_SPARE) else { continue };
        let relation = holonomic::lift(points, &shape, step)?;
        if tried.contains(&relation) {
            continue;
        }
        let anchor = shape.equations[shape.equations.len() - 1];
        if let Some(found) = mend(&relation, points, anchor, most).filter(|found| !found.is_empty())
        {
            most = found.len() - 1;
            best = Some(found);
        }
        if most == 0 {
            break;
        }
        tried.push(relation);
    }
    Ok(best)
}

/// Runs the relation both ways from the equation at `anchor`, whose terms are sound.
fn mend(
    relation: &Relation,
    points: &[&Point],
    anchor: usize,
    most: usize,
) -> Option<Vec<Correction>> {
    let order = relation.order();
    let mut terms: Vec<BigRational> = points.iter().map(|point| point.value.clone()).collect();
    let mut changed = Vec::new();
    for top in (anchor + 1..terms.len()).chain((order..anchor).rev()) {
        if relation.holds(top, terms[..=top].iter().rev()) {
            continue;
        }
        let index = if top > anchor { top } else { top - order };
        terms[index] = match top > anchor {
            true => relation.forward(index as i64, terms[..top].iter().rev())?,
            false => relation.backward(index as i64, terms[index + 1..=top].iter().rev())?,
        };
        changed.push(index);
        if changed.len() > most {
            return None;
        }
    }
    changed.sort_unstable();
    Some(changed.into_iter().map(|index| (index, terms[index].clone())).collect())
}
