//! One look at a polynomial over a finite field.
//!
//! The line of an irreducible polynomial usually has several factors. Local factors belong together
//! if they do on the plane along some axis, and those planes show every such bond.

use ffield::Echelon;
use multivariate::Polynomial;
use univariate::Poly;

use super::finite::Finite;
use super::interpolation::{Draft, interpolate};
use super::plane::{Branch, Plane};
use super::view::View;
use super::{Attempt, Finding, dense_size};
use crate::modular::separable_parts;

/// Most local factors of a denominator are whole factors of low degree, which this precision shows.
/// They are spared the long lifting that the others need.
const QUICK_PRECISION: usize = 7;
/// The powers of z beyond the plane's degree that a first attempt compares.
const CONDITIONS: usize = 3;
/// Up to this size, interpolating the last factor is cheaper than another round for it.
const SMALL_FACTOR: f64 = 256.0;

/// Looks at the polynomial from a random point.
pub(super) fn examine<F: Finite>(
    polynomial: &Polynomial<F>,
    main: usize,
    attempt: &mut Attempt,
) -> Option<Finding<F>> {
    let point = polynomial.field().random_units(&mut attempt.sampler, polynomial.variables());
    let mut view = View::new(polynomial, main, point)?;
    let mut lines = Vec::new();
    // Factors whose multiplicity the characteristic divides stay for a later round.
    for (part, multiplicity) in separable_parts(view.line.monic()).0 {
        let mut groups = F::irreducible_factors(part, &mut attempt.sampler);
        for plane in &mut view.planes {
            if groups.len() > 1 {
                groups = regroup(plane, groups, multiplicity, attempt)?;
            }
        }
        lines.extend(groups.into_iter().map(|group| (group, multiplicity)));
    }
    separate(&mut view, &lines, attempt)
}

/// What follows from the monic `lines` of irreducible factors, given with their multiplicities.
pub(super) fn separate<F: Finite>(
    view: &mut View<'_, F>,
    lines: &[(Poly<F>, usize)],
    attempt: &mut Attempt,
) -> Option<Finding<F>> {
    if lines.first()?.0.degree() == view.line.degree() {
        // The main variable occurs in one factor. The smaller of that and the content is sought.
        let content: Vec<usize> = view.planes.iter().map(|p| content_degree(p, attempt)).collect();
        if content.iter().all(|&degree| degree == 0) {
            return Some(Finding::Irreducible);
        }
        let own = view.planes.iter().zip(&content).map(|(plane, degree)| plane.height() - degree);
        let own_size = dense_size(own.chain(view.line.degree()));
        if own_size > SMALL_FACTOR.max(dense_size(content)) {
            return Some(Finding::Content);
        }
    }
    let draft = |(line, count): &(Poly<F>, usize)| Draft::new(view, line, *count, attempt);
    let mut drafts: Vec<Draft<F>> = lines.iter().map(draft).collect::<Option<_>>()?;
    // The largest factor comes far cheaper as the quotient by the others.
    drafts.sort_by(|a, b| a.dense_size().total_cmp(&b.dense_size()));
    if drafts.len() > 1 {
        drafts.pop_if(|last| last.multiplicity == 1 && last.dense_size() > SMALL_FACTOR);
    }
    interpolate(view, drafts, attempt).map(Finding::Factors)
}

/// An upper bound, nearly always sharp, on the degree of the plane's factor that is free of x.
fn content_degree<F: Finite>(plane: &Plane<F>, attempt: &mut Attempt) -> usize {
    let [a, b] = [(); 2].map(|()| plane.at(plane.field().random(&mut attempt.sampler)));
    a.gcd(&b).degree().unwrap_or(plane.height())
}

/// Multiplies those of the `groups` that one factor of the plane has in common.
fn regroup<F: Finite>(
    plane: &mut Plane<F>,
    groups: Vec<Poly<F>>,
    multiplicity: usize,
    attempt: &mut Attempt,
) -> Option<Vec<Poly<F>>> {
    let mut whole = Vec::new();
    let mut open = Vec::new();
    let mut branches = Vec::new();
    for group in groups {
        let mut branch = Branch::new(plane, &group, multiplicity)?;
        if branch.early_shape(plane, QUICK_PRECISION, attempt).is_some() {
            whole.push(group);
        } else {
            open.push(group);
            branches.push(branch);
        }
    }
    if open.len() < 2 {
        return Some([whole, open].concat());
    }

    // The relations among the obstructions are the sets that form factors. Each is complete when
    // its last member arrives, as a relation with all multipliers 0 or 1.
    let obstructions = obstructions(plane, &mut branches, attempt)?;
    let mut echelon = Echelon::new(plane.field().clone(), obstructions[0].len());
    let mut kept: Vec<Option<Poly<F>>> = Vec::new();
    for (mut group, obstruction) in open.into_iter().zip(&obstructions) {
        let Some(relation) = echelon.add(obstruction) else {
            kept.push(Some(group));
            continue;
        };
        for (member, multiplier) in kept.iter_mut().zip(relation) {
            match multiplier {
                0 => {}
                1 => group = &group * &member.take()?,
                _ => return None,
            }
        }
        whole.push(group);
    }
    kept.iter().all(Option::is_none).then_some(whole)
}

/// For each branch F, the terms of A·Fₓ/F beyond the degree of the plane A, at some random x.
///
/// They add up when branches multiply, and vanish for a true factor (Belabas, van Hoeij, Klüners and
/// Steel; Lecerf).
fn obstructions<F: Finite>(
    plane: &mut Plane<F>,
    branches: &mut [Branch<F>],
    attempt: &mut Attempt,
) -> Option<Vec<Vec<u64>>> {
    let field = plane.field().clone();
    let start = plane.height() + 1;
    let conditions = CONDITIONS + if plane.may_have_gaps() { start } else { 0 };
    let precision = (start + (conditions << attempt.effort.min(20))).min(plane.sure_precision());
    branches.iter_mut().for_each(|branch| branch.lift(plane, precision));
    let mut obstructions = vec![Vec::new(); branches.len()];
    for x in field.random_units(&mut attempt.sampler, branches.len()) {
        let whole = plane.at(x).shifted(&1);
        for (branch, obstruction) in branches.iter().zip(&mut obstructions) {
            let logarithmic = branch.slope_at(x).series_over(&branch.at(x), precision)?;
            obstruction.extend(field.convolve(
                whole.coefficients(),
                &logarithmic,
                start..precision,
            ));
        }
    }
    Some(obstructions)
}
