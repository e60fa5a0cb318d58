//! The rests of all leaves, by Zippel's method with one [`Stage`] for each variable that is not split.
//!
//! Denominators and degrees are known by now, so the rests are polynomials. All leaves take their
//! steps together, and each step is one sweep.

use std::ops::{Range, RangeInclusive};

use ffield::{Field, Zp};
use multivariate::{Error, Polynomial, Prober};
use rayon::prelude::*;
use univariate::Poly;

use super::bounds::Bounds;
use super::fit;
use super::grading::{self, AxisTerms};
use super::split::{Leaf, Split, Splitter};
use super::stage::{Stage, Steps, Terms};
use super::sweep::Sweep;
use super::table::{Table, only};

/// A leaf between two stages.
struct Growing<'a> {
    leaf: &'a Leaf,
    /// By the place of their variables among the free ones. Each is emptied by its stage.
    axes: Vec<AxisTerms>,
    /// The weighted degree of every term, if there is one.
    homogeneous: Option<i64>,
    terms: Terms,
}

/// The variables that are not split, and their weights.
struct Free<'a> {
    variables: &'a [usize],
    weights: Vec<i64>,
    anchor: &'a [u64],
}

/// Each leaf's rest as a polynomial in the `free` variables.
pub(super) fn interpolate(
    prober: &mut Prober<'_>,
    splitter: &mut Splitter<'_>,
    split: &Split,
    free: &[usize],
) -> Result<Vec<Vec<Polynomial<Zp>>>, Error> {
    let zp = prober.field();
    let anchor = splitter.anchor;
    let mut outputs = at_anchor(zp, splitter, split);
    for &variable in free {
        let axis = splitter.axis(prober, split, variable)?;
        for (growing, rest) in outputs.iter_mut().flatten().zip(axis.iter().flatten()) {
            growing.axes.push(axis_terms(rest, anchor[variable]));
        }
    }

    // The largest leaf decides the weights and the order. The stages cost about as many probes as
    // they leave terms, so the variables with few powers go first.
    let size =
        |growing: &&Growing<'_>| growing.axes.iter().map(Vec::len).fold(1, usize::saturating_mul);
    let largest = outputs.iter().flatten().max_by_key(size).map_or(&[][..], |leaf| &leaf.axes);
    let free = Free { anchor, variables: free, weights: grading::weights(&zp, largest) };
    let mut order: Vec<usize> = (0..largest.len()).collect();
    order.sort_by_key(|&place| largest[place].len());
    outputs.par_iter_mut().flatten().for_each(|growing| {
        growing.homogeneous =
            grading::degree(&zp, &growing.axes, &free.weights, growing.leaf.degree);
    });

    let mut ratios = vec![1; anchor.len()];
    let mut earlier = Vec::new();
    for place in order {
        let variable = free.variables[place];
        let terms =
            |leaves: &Vec<Growing<'_>>| leaves.iter().map(|leaf| leaf.terms.values.len()).sum();
        let parents: Vec<usize> = outputs.iter().map(terms).collect();
        // A relation that leaves no choice makes every bound useless.
        let is_implied = |growing: &Growing<'_>| free.is_implied(growing, place);
        let telling = if outputs.iter().flatten().all(is_implied) { &[][..] } else { &earlier };
        let bounds = Bounds::scan(prober, splitter, split, &parents, telling, variable)?;
        let sweep = Sweep { pool: &splitter.pool, forest: &split.forest };
        free.stage(prober, sweep, &bounds, &mut ratios, place, &mut outputs)?;
        earlier.push(variable);
    }
    let mut inverse_anchor = anchor.to_vec();
    zp.invert_all(&mut inverse_anchor);
    let finish = |growing: Growing<'_>| polynomial(zp, growing.terms, &inverse_anchor);
    Ok(outputs.into_par_iter().map(|leaves| leaves.into_iter().map(finish).collect()).collect())
}

fn at_anchor<'a>(zp: Zp, splitter: &Splitter<'_>, split: &'a Split) -> Vec<Vec<Growing<'a>>> {
    let point = only(zp, splitter.anchor);
    let table = Table::new(&splitter.pool, &point);
    let start = |leaf: &'a Leaf| {
        let mut values = vec![leaf.at_anchor];
        table.divide(&mut values, &leaf.powers);
        let terms = Terms { exponents: vec![0; point.variables()], nodes: vec![1], values };
        Growing { leaf, axes: Vec::new(), homogeneous: None, terms }
    };
    split.leaves.iter().map(|leaves| leaves.iter().map(start).collect()).collect()
}

fn axis_terms(rest: &Poly<Zp>, x: u64) -> AxisTerms {
    let zp = rest.field();
    let mut terms = zp.geometric(&1, &x, rest.coefficients().len());
    zp.mul_assign(&mut terms, rest.coefficients());
    (0..).zip(terms).filter(|term| term.1 != 0).collect()
}

fn polynomial(zp: Zp, terms: Terms, inverse_anchor: &[u64]) -> Polynomial<Zp> {
    let variables = inverse_anchor.len();
    let scaled =
        Polynomial::new(zp, variables, terms.exponents.chunks(variables).zip(terms.values));
    let mut coefficients = scaled.monomials_at(&zp, inverse_anchor);
    zp.mul_assign(&mut coefficients, scaled.coefficients());
    scaled.with_coefficients(zp, coefficients)
}

impl Free<'_> {
    /// Frees the variable at `place` in every leaf, and gives it a ratio for the later stages.
    fn stage(
        &self,
        prober: &mut Prober<'_>,
        sweep: Sweep<'_>,
        bounds: &Bounds,
        ratios: &mut [u64],
        place: usize,
        outputs: &mut [Vec<Growing<'_>>],
    ) -> Result<(), Error> {
        let zp = prober.field();
        let variable = self.variables[place];
        let degree = outputs.iter().flatten().map(|growing| growing.leaf.degree).max().unwrap_or(0);
        let q = prober.random();
        let mut steps = Steps::new(zp, q, degree).ok_or(Error::Inconsistent)?;
        let begin = |(output, leaves): (usize, &mut Vec<Growing<'_>>)| {
            let begin_leaf = |(leaf, growing): (usize, &mut Growing<'_>)| {
                let axis = std::mem::take(&mut growing.axes[place]);
                let powers = |exponents: &[u32]| bounds.powers(output, leaf, exponents);
                let candidates = self.candidates(growing, place, &axis, powers);
                Stage::new(std::mem::take(&mut growing.terms), axis, candidates, &steps)
            };
            leaves.iter_mut().enumerate().map(begin_leaf).collect()
        };
        let stages = outputs.par_iter_mut().enumerate().map(begin);
        let stages: Vec<Vec<Stage>> = stages.collect::<Option<_>>().ok_or(Error::Inconsistent)?;
        let mut stages: Vec<Vec<(Stage, &Leaf)>> = (stages.into_iter().zip(&*outputs))
            .map(|(stages, leaves)| stages.into_iter().zip(leaves.iter().map(|g| g.leaf)).collect())
            .collect();

        let mut start = self.anchor.to_vec();
        while stages.iter().flatten().any(|(stage, _)| stage.is_open()) {
            steps.advance();
            start[variable] = zp.mul(start[variable], q);
            // A sweep passes over an output that needs no point, but it must still take its step.
            let needs_points =
                |leaves: &[(Stage, &Leaf)]| leaves.iter().any(|leaf| leaf.0.need() > 0);
            let alone = stages.par_iter_mut().filter(|leaves| !needs_points(leaves));
            let open =
                alone.flat_map_iter(|leaves| leaves.iter_mut()).filter(|leaf| leaf.0.is_open());
            open.try_for_each(|(stage, _)| stage.step(&steps, &mut []))
                .ok_or(Error::Inconsistent)?;

            let count = stages.iter().flatten().map(|leaf| leaf.0.need()).max().unwrap_or(0);
            let points = fit::points(zp, &start, ratios, count);
            let learn =
                |(stage, leaf): &mut (Stage, &Leaf), table: &Table<'_>, column: &mut [u64]| {
                    let need = stage.need();
                    table.divide(&mut column[..need], &leaf.powers);
                    stage.step(&steps, column)?;
                    table.multiply(&mut column[need..], need, &leaf.powers);
                    Some(())
                };
            sweep.run(prober, &points, &mut stages, |leaf| leaf.0.need(), learn)?;
        }

        ratios[variable] = prober.random();
        let powers = zp.geometric(&1, &ratios[variable], degree + 1);
        let stages: Vec<Vec<Stage>> = stages
            .into_iter()
            .map(|leaves| leaves.into_iter().map(|leaf| leaf.0).collect())
            .collect();
        outputs.par_iter_mut().zip(stages).for_each(|(leaves, stages)| {
            for (growing, stage) in leaves.iter_mut().zip(stages) {
                growing.terms = stage.into_terms(&zp, variable, &powers);
            }
        });
        Ok(())
    }

    /// Whether a leaf's exponents of the variable at `place` follow from those of the earlier ones.
    fn is_implied(&self, growing: &Growing<'_>, place: usize) -> bool {
        let mut weighted = (0..self.weights.len())
            .filter(|&at| self.weights[at] != 0 && growing.axes[at].len() > 1);
        growing.axes[place].len() == 1
            || growing.homogeneous.is_some()
                && weighted.next() == Some(place)
                && weighted.next().is_none()
    }

    /// For each term of a leaf, the powers of the `axis` that its degrees leave room for.
    fn candidates(
        &self,
        growing: &Growing<'_>,
        place: usize,
        axis: &AxisTerms,
        powers: impl Fn(&[u32]) -> RangeInclusive<i64>,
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
            let powers = powers(exponents);
            let fits = |&(power, _): &(u32, u64)| {
                let added = self.weights[place] * i64::from(power);
                let is_reachable =
                    |degree: i64| (later[0]..=later[1]).contains(&(degree - weighted - added));
                i64::from(power) <= room
                    && powers.contains(&power.into())
                    && growing.homogeneous.is_none_or(is_reachable)
            };
            axis.iter().position(fits).unwrap_or(0)
                ..axis.iter().rposition(fits).map_or(0, |last| last + 1)
        };
        growing.terms.exponents.chunks(self.anchor.len()).map(of_term).collect()
    }
}
