//! Refitting known terms in stages.

use ffield::{Field, Zp};
use multivariate::{Error, Polynomial, Prober};
use rayon::prelude::*;

use super::forecast::Forecast;
use super::grid::Grid;
use super::side::{Row, Side};
use super::stage::{Stage, Support};
use super::terms::Terms;
use crate::Template;

/// Each output's coefficients, in the order of its template.
///
/// The stages run on the true terms. One finds the sums of the terms that agree in the variables
/// freed so far, and a sum is known if all its terms are. So the probes add up to about the
/// number of unknown coefficients.
pub(crate) fn refit(
    prober: &mut Prober<'_>,
    templates: &[Template<'_>],
) -> Result<Vec<Vec<u64>>, Error> {
    let zp = prober.field();
    let variables = prober.variables();
    let degree = |variable| {
        let sides = templates.iter().flat_map(Template::sides);
        sides.map(|(side, _)| side.degree_in(variable) as usize).max().unwrap_or(0)
    };
    let (anchor, values) = prober.sample()?;
    let mut grid = Grid::new(prober, anchor, (0..variables).map(degree).collect());
    let mut forecast = Forecast::of_known_size(
        templates.iter().map(Template::unknowns).max().unwrap_or(0),
        templates.iter().map(Template::len).sum(),
    );
    let indices = Vec::from_iter(0..templates.len());
    let mut fits: Vec<Fit<'_>> =
        templates.par_iter().map(|template| Fit::new(&zp, template, &grid.anchor)).collect();
    let mut outputs: Vec<[Terms; 2]> =
        values.iter().map(|&value| Terms::at_anchor(variables, value)).collect();
    for level in 0..grid.order.len() {
        let fix_scale = |(fit, sides): (&mut Fit<'_>, &mut [Terms; 2])| fit.fix_scale(&zp, sides);
        fits.par_iter_mut().zip(&mut outputs).try_for_each(fix_scale).ok_or(Error::Inconsistent)?;
        grid.separate(prober, &mut outputs);
        if level + 1 == grid.order.len() {
            forecast.ends_with(indices.clone());
        }
        let stage = Stage { grid: &grid, level, support: Support::Exact };
        let sides = fits.par_iter_mut().zip(outputs);
        let sides = sides.map(|(fit, parents)| fit.next_sides(&zp, parents, stage.variable()));
        outputs = stage.run(prober, &indices, sides, &mut forecast)?;
    }
    let coefficients = fits.into_par_iter().zip(outputs).map(|(fit, sides)| fit.finish(&zp, sides));
    coefficients.collect::<Option<_>>().ok_or(Error::Inconsistent)
}

/// One side's terms, in *groups* that agree in the variables freed so far. The stages see each
/// group as one term.
struct Grouped<'a> {
    polynomial: &'a Polynomial<Zp>,
    known: &'a [Option<u64>],
    /// Each monomial at the anchor.
    monomials: Vec<u64>,
    /// Each term's group, as an index into the stage's [`Terms`].
    groups: Vec<u32>,
}

/// A group of the next stage. They sort as that stage gives its terms.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Group {
    power: u32,
    parent: u32,
}

impl Grouped<'_> {
    /// The value at the anchor of each of the `count` groups, if all its terms are known.
    fn known_sums(&self, zp: &Zp, count: usize) -> Vec<Option<u64>> {
        let mut sums = vec![Some(0); count];
        for (term, &group) in self.groups.iter().enumerate() {
            let value = self.known[term].map(|c| zp.mul(c, self.monomials[term]));
            let sum = &mut sums[group as usize];
            *sum = sum.zip(value).map(|(sum, value)| zp.add(sum, value));
        }
        sums
    }

    /// Splits the groups by their power of `variable`.
    fn split(&mut self, variable: usize) -> Vec<Group> {
        let group_of = |term: usize| Group {
            power: self.polynomial.monomial(term)[variable],
            parent: self.groups[term],
        };
        let mut terms: Vec<(Group, usize)> =
            (0..self.groups.len()).map(|term| (group_of(term), term)).collect();
        terms.sort_unstable();
        let mut groups = Vec::new();
        for members in terms.chunk_by(|a, b| a.0 == b.0) {
            for &(_, term) in members {
                self.groups[term] = groups.len() as u32;
            }
            groups.push(members[0].0);
        }
        groups
    }

    /// The side for the stage of `variable`. Known coefficients count only if `is_scaled`.
    fn next_side(&mut self, zp: &Zp, parents: Terms, variable: usize, is_scaled: bool) -> Side {
        let groups = self.split(variable);
        let mut sums = self.known_sums(zp, groups.len()).into_iter();
        let mut rows = Vec::new();
        for members in groups.chunk_by(|a, b| a.power == b.power) {
            let mut row = Row::new(members[0].power, Vec::new(), Vec::new());
            for (group, sum) in members.iter().zip(&mut sums) {
                match sum {
                    Some(value) if is_scaled => row.known.push((group.parent, value)),
                    _ => row.unknown.push(group.parent),
                }
            }
            rows.push(row);
        }
        rows.shrink_to_fit();
        Side::new(zp, parents, rows)
    }

    /// A group's value as the template has it and as the stages found it, if one is known and not zero.
    fn known_and_found(&self, zp: &Zp, found: &Terms) -> Option<(u64, u64)> {
        let mut pairs = self.known_sums(zp, found.len()).into_iter().zip(&found.values);
        pairs.find_map(|(known, &found)| Some((known.filter(|&sum| sum != 0)?, found)))
    }
}

/// One output.
struct Fit<'a> {
    sides: [Grouped<'a>; 2],
    /// Whether the values have the scale of the known coefficients, so that those can be used.
    is_scaled: bool,
}

impl<'a> Fit<'a> {
    fn new(zp: &Zp, template: &'a Template<'_>, anchor: &[u64]) -> Self {
        let sides = template.sides().map(|(polynomial, known)| Grouped {
            polynomial,
            known,
            monomials: polynomial.monomials_at(zp, anchor),
            groups: vec![0; polynomial.len()],
        });
        Self { sides, is_scaled: false }
    }

    /// Rescales both sides as soon as one group is wholly known. `None` if that was found to be zero.
    fn fix_scale(&mut self, zp: &Zp, found: &mut [Terms; 2]) -> Option<()> {
        let pair = |side: usize| self.sides[side].known_and_found(zp, &found[side]);
        if !self.is_scaled
            && let Some((known, as_found)) = pair(1).or_else(|| pair(0))
        {
            let scale = zp.div(known, as_found)?;
            for terms in found {
                zp.scale(&mut terms.values, &scale);
            }
            self.is_scaled = true;
        }
        Some(())
    }

    fn next_sides(&mut self, zp: &Zp, [above, below]: [Terms; 2], variable: usize) -> [Side; 2] {
        [
            self.sides[0].next_side(zp, above, variable, self.is_scaled),
            self.sides[1].next_side(zp, below, variable, self.is_scaled),
        ]
    }

    /// The coefficients, after the last stage has left each term in a group of its own.
    fn finish(mut self, zp: &Zp, mut found: [Terms; 2]) -> Option<Vec<u64>> {
        self.fix_scale(zp, &mut found)?;
        let mut coefficients = Vec::new();
        for (side, found) in self.sides.into_iter().zip(found) {
            let mut inverses = side.monomials;
            zp.invert_all(&mut inverses);
            let values = side.groups.iter().map(|&group| found.values[group as usize]);
            coefficients
                .extend(values.zip(inverses).map(|(value, inverse)| zp.mul(value, inverse)));
        }
        self.is_scaled.then_some(coefficients)
    }
}
