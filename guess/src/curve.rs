//! Polynomials and rational functions of one variable.

use ffield::Zp;
use multivariate::{Polynomial, RationalFunction};
use univariate::{Euclid, Nodes};

use crate::error::Error;
use crate::evidence::{dispels_doubt, is_repetitive};
use crate::function::{self, Fitted};
use crate::point::Point;
use crate::reduced::Reduced;

/// A mere symmetry gives a spare value, and with more unknowns it would take minutes to lift that.
const MANY_UNKNOWNS: usize = 1000;

/// The simplest function through the points that leaves one of them to spare.
pub(crate) fn through(
    zp: Zp,
    nodes: &[u64],
    values: &[u64],
) -> Option<thiele::RationalFunction<Zp>> {
    let points: Vec<(u64, u64)> = nodes.iter().copied().zip(values.iter().copied()).collect();
    let function = thiele::fit(zp, &points, 1).ok()??;
    let unknowns = function.unknowns();
    let spare = values.len() - unknowns;
    let is_quotient = !function.denominator().is_constant();
    let is_doubtful = unknowns > MANY_UNKNOWNS || is_quotient && is_repetitive(values);
    (!is_doubtful || dispels_doubt(spare, unknowns)).then_some(function)
}

fn sparse(function: &thiele::RationalFunction<Zp>) -> Option<RationalFunction<Zp>> {
    RationalFunction::new(function.numerator().into(), function.denominator().into())
}

/// The simplest function with a value to spare.
pub(crate) fn confirmed(points: &[&Point], reduced: &Reduced) -> Result<Option<Fitted>, Error> {
    let find = |reduced: &Reduced| through(reduced.zp, &reduced.nodes[0], &reduced.values);
    let Some(found) = find(reduced) else { return Ok(None) };
    let Some(shape) = sparse(&found) else { return Ok(None) };
    // No other function as simple agrees with it at twice as many points as it has unknowns.
    let fixing = &points[..points.len().min(2 * found.unknowns())];
    let image = |reduced: &Reduced| Some(function::coefficients(sparse(&find(reduced)?)?));
    let function = function::lift(&shape, fixing, points, image)?;
    Ok(Some(Fitted { function, spare: points.len() - found.unknowns() }))
}

/// The polynomial through all points.
pub(crate) fn interpolant(points: &[&Point]) -> Result<Fitted, Error> {
    let find = |reduced: &Reduced| -> Option<RationalFunction<Zp>> {
        let poly = Nodes::new(reduced.zp, &reduced.nodes[0]).interpolate(&reduced.values).ok()?;
        Some(Polynomial::from(&poly).into())
    };
    let shape = find(&Reduced::random(points)).ok_or_else(Error::unlucky_prime)?;
    let image = |reduced: &Reduced| find(reduced).map(function::coefficients);
    Ok(Fitted { function: function::lift(&shape, points, points, image)?, spare: 0 })
}

/// The points that keep the others from having a function, after Berlekamp and Welch.
///
/// If N/D meets all but the roots of E, then N·E = y·D·E holds at every point. So Euclid's
/// algorithm meets D·E as the cofactor before its largest quotient, and that vanishes at them.
pub(crate) fn suspects(reduced: &Reduced) -> Option<Vec<usize>> {
    let nodes = Nodes::new(reduced.zp, &reduced.nodes[0]);
    let interpolant = nodes.interpolate(&reduced.values).ok()?;
    let mut euclid = Euclid::new(nodes.vanishing(), &interpolant);
    euclid.advance_below(0);
    // Each pair is what a remainder has to spare, plus one, and the degree that it stays below.
    let mut degree = reduced.len();
    let mut best = (1, 0);
    for &drop in euclid.quotient_degrees() {
        degree -= drop;
        best = best.max((drop, degree + 1));
    }
    // The last remainder is zero, and stands for the function 0.
    let (drop, bound) = best.max((degree, 0));
    if drop < 2 {
        return None;
    }
    let mut euclid = Euclid::new(nodes.vanishing(), &interpolant);
    euclid.advance_below(bound);
    let at_nodes = nodes.evaluate(euclid.cofactor());
    Some((0..reduced.len()).filter(|&index| at_nodes[index] == 0).collect())
}
