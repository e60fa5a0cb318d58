//! The rests of all leaves, by Zippel's method with one [`Stage`] for each variable that is not split.
//!
//! Denominators and degrees are known by now, so the rests are polynomials. All leaves take their
//! steps together, and each step is one sweep.

use ffield::{Field, Outlook, Zp};
use multivariate::{Error, Plan, Polynomial, Prober};
use rayon::prelude::*;
use univariate::Poly;

use super::bounds::Bounds;
use super::grading::{self, AxisTerms};
use super::growing::{Free, Growing};
use super::outline::Outline;
use super::short::Frames;
use super::split::{Leaf, Split, Splitter};
use super::stage::{Stage, Steps, Terms};
use super::staged::{Staged, close_short, may_be_short, narrow, open_parents, step};
use super::sweep::Sweep;
use super::table::{Table, only};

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
        outputs.par_iter_mut().zip(axis).for_each(|(leaves, rests)| {
            for (growing, rest) in leaves.iter_mut().zip(rests) {
                growing.axes.push(axis_terms(&rest, anchor[variable]));
            }
        });
    }

    // The largest leaf decides the weights.
    let size =
        |growing: &&Growing<'_>| growing.axes.iter().map(Vec::len).fold(1, usize::saturating_mul);
    let largest = outputs.iter().flatten().max_by_key(size).map_or(&[][..], |leaf| &leaf.axes);
    let weights = grading::weights(&zp, largest);
    let free = Free { anchor, variables: free, weights };
    outputs.par_iter_mut().flatten().for_each(|growing| {
        growing.homogeneous =
            grading::degree(&zp, &growing.axes, &free.weights, growing.leaf.degree);
    });
    let largest = outputs.iter().flatten().max_by_key(size);
    let outlines: Vec<Vec<Outline>> =
        outputs.par_iter().map(|leaves| leaves.iter().map(Growing::outline).collect()).collect();
    let order = free.order(&outlines, largest, prober.settings().plan);

    let mut ratios = vec![1; anchor.len()];
    for done in 0..order.len() {
        prober.expect(outlook(&outputs, &outlines, &order, done));
        run_stage(&free, prober, splitter, split, &order[..=done], &mut ratios, &mut outputs)?;
    }
    let mut inverse_anchor = anchor.to_vec();
    zp.invert_all(&mut inverse_anchor);
    let finish = |growing: Growing<'_>| polynomial(zp, growing.terms, &inverse_anchor);
    Ok(outputs.into_par_iter().map(|leaves| leaves.into_iter().map(finish).collect()).collect())
}

/// The work that is left after so many stages, if each leaf goes on to fill as much of its outline.
fn outlook(
    outputs: &[Vec<Growing<'_>>],
    outlines: &[Vec<Outline>],
    order: &[usize],
    done: usize,
) -> Outlook {
    let mut stages = vec![0; order.len()];
    order.iter().enumerate().for_each(|(stage, &place)| stages[place] = stage);
    let of_output = |(leaves, outlines): (&Vec<Growing<'_>>, &Vec<Outline>)| {
        let mut now = 0;
        let mut in_the_end = 0.0;
        for (growing, outline) in leaves.iter().zip(outlines) {
            // The last variable of a homogeneous leaf adds no term.
            let adding = order.len() - usize::from(growing.homogeneous.is_some());
            let size = |done: usize| outline.size(|place| stages[place] < done);
            let terms = growing.terms.values.len();
            now += terms as u64;
            in_the_end += terms as f64 * size(adding) / size(done);
        }
        [(in_the_end as u64).saturating_sub(now), in_the_end as u64]
    };
    let sizes: Vec<[u64; 2]> = outputs.par_iter().zip(outlines).map(of_output).collect();
    let mut outlook = Outlook::default();
    outlook.probes = sizes.iter().map(|[new, _]| *new).max().unwrap_or(0);
    outlook.terms = sizes.iter().map(|[_, all]| *all).fold(0, u64::saturating_add);
    outlook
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
    split.leaves.par_iter().map(|leaves| leaves.iter().map(start).collect()).collect()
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

/// Frees the variable at the last of `places` in every leaf, and gives it a ratio for the later
/// stages.
fn run_stage<'a>(
    free: &Free<'_>,
    prober: &mut Prober<'_>,
    splitter: &mut Splitter<'_>,
    split: &Split,
    places: &[usize],
    ratios: &mut [u64],
    outputs: &mut [Vec<Growing<'a>>],
) -> Result<(), Error> {
    let zp = prober.field();
    let Some((&place, earlier)) = places.split_last() else { return Ok(()) };
    let variable = free.variables[place];
    let degree = outputs.iter().flatten().map(|growing| growing.leaf.degree).max().unwrap_or(0);
    let is_current = prober.settings().plan >= Plan::V3;

    // A relation that leaves no choice makes every bound useless.
    let is_implied = outputs.iter().flatten().all(|growing| free.is_implied(growing, place));
    let telling = earlier.iter().filter(|_| !is_implied).map(|&place| free.variables[place]);
    let telling: Vec<usize> = telling.collect();
    let mut bounds = None;
    if !is_current {
        let terms =
            |leaves: &Vec<Growing<'_>>| leaves.iter().map(|leaf| leaf.terms.values.len()).sum();
        let parents: Vec<usize> = outputs.iter().map(terms).collect();
        bounds = Some(Bounds::scan(prober, splitter, split, &parents, &telling, variable)?);
    }

    let q = prober.random();
    let mut steps = Steps::new(zp, q, degree).ok_or(Error::Inconsistent)?;
    let begin_leaf = |growing: &mut Growing<'a>| {
        let axis = std::mem::take(&mut growing.axes[place]);
        let candidates = free.candidates(growing, place, &axis);
        let stage = Stage::new(std::mem::take(&mut growing.terms), axis, candidates, &steps)?;
        Some(Staged {
            stage,
            leaf: growing.leaf,
            frame: free.frame(growing).filter(|_| is_current),
        })
    };
    let staged = outputs.par_iter_mut().map(|leaves| leaves.iter_mut().map(begin_leaf).collect());
    let mut staged: Vec<Vec<Staged<'a>>> =
        staged.collect::<Option<_>>().ok_or(Error::Inconsistent)?;

    let used = staged.iter().flatten().filter_map(|own| own.frame);
    let mut frames =
        Frames::new(zp, used, |implied| free.point(&zp, implied), variable, degree + 1);

    let mut start = free.anchor.to_vec();
    let mut has_bounds = !is_current;
    loop {
        close_short(&zp, &mut staged, &frames, variable);
        // Bounds do not pay where coefficients are short, so they wait until that is ruled out.
        if !has_bounds && !may_be_short(&staged) {
            let parents: Vec<usize> = staged.iter().map(|leaves| open_parents(leaves)).collect();
            bounds = Some(Bounds::scan(prober, splitter, split, &parents, &telling, variable)?);
            has_bounds = true;
        }
        if let Some(bounds) = bounds.take() {
            narrow(&mut staged, &bounds, &steps).ok_or(Error::Inconsistent)?;
        }
        if !staged.iter().flatten().any(|own| own.stage.is_open()) {
            break;
        }
        steps.advance();
        frames.advance(q);
        start[variable] = zp.mul(start[variable], q);
        let sweep = Sweep { pool: &splitter.pool, forest: &split.forest };
        step(prober, sweep, &steps, &start, ratios, &mut staged)?;
    }

    ratios[variable] = prober.random();
    let powers = zp.geometric(&1, &ratios[variable], degree + 1);
    outputs.par_iter_mut().zip(staged).for_each(|(leaves, stages)| {
        for (growing, own) in leaves.iter_mut().zip(stages) {
            growing.terms = own.stage.into_terms(&zp, variable, &powers);
        }
    });
    Ok(())
}
