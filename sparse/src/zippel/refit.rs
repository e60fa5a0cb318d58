//! Refitting known terms in stages.

use ffield::{Field, Zp};
use multivariate::{Error, Polynomial, Prober};
use rayon::prelude::*;

use super::side::{Row, Side};
use super::stage::{self, Support};
use super::terms::{Grid, Terms};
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
    let (zp, variables) = (prober.field(), prober.variables());
    let degree = |variable| {
        templates
            .iter()
            .flat_map(Template::sides)
            .map(|(side, _)| side.degree_in(variable) as usize)
            .max()
    };
    let degrees: Vec<usize> =
        (0..variables).map(|variable| degree(variable).unwrap_or(0)).collect();
    let (anchor, values) = prober.sample()?;
    let grid = Grid::new(prober, anchor, &degrees);
    let mut fits: Vec<Fit<'_>> =
        templates.par_iter().map(|template| Fit::new(&zp, template, &grid.anchor)).collect();
    let mut outputs: Vec<[Terms; 2]> =
        values.iter().map(|&value| Terms::at_anchor(variables, value)).collect();
    for level in 0..=grid.order.len() {
        let scaled = fits
            .par_iter_mut()
            .zip(&mut outputs)
            .try_for_each(|(fit, sides)| fit.fix_scale(&zp, sides));
        scaled.ok_or(Error::Inconsistent)?;
        if let Some(&variable) = grid.order.get(level) {
            let sides = fits
                .par_iter_mut()
                .zip(outputs)
                .map(|(fit, sides)| fit.next_sides(&zp, sides, variable));
            outputs = stage::run(prober, &grid, level, sides.collect(), Support::Exact)?;
        }
    }
    let coefficients = |(fit, sides): (Fit<'_>, [Terms; 2])| {
        let mut coefficients = Vec::new();
        for (mut support, terms) in fit.supports.into_iter().zip(sides) {
            zp.invert_all(&mut support.monomials);
            let values = support.groups.iter().zip(support.monomials);
            coefficients.extend(
                values.map(|(&group, inverse)| zp.mul(terms.values[group as usize], inverse)),
            );
        }
        fit.is_scaled.then_some(coefficients)
    };
    fits.into_par_iter()
        .zip(outputs)
        .map(coefficients)
        .collect::<Option<_>>()
        .ok_or(Error::Inconsistent)
}

/// One side's terms, grouped by the variables freed so far.
struct Grouped<'a> {
    polynomial: &'a Polynomial<Zp>,
    known: &'a [Option<u64>],
    /// Each monomial at the anchor.
    monomials: Vec<u64>,
    /// Each term's index among the stage's [`Terms`].
    groups: Vec<u32>,
}

impl Grouped<'_> {
    /// Each group's value at the anchor, if all its terms are known.
    fn known_sums(&self, zp: &Zp, count: usize) -> Vec<Option<u64>> {
        let mut sums = vec![Some(0); count];
        for ((&group, known), &monomial) in self.groups.iter().zip(self.known).zip(&self.monomials)
        {
            let sum = &mut sums[group as usize];
            *sum = sum.zip(*known).map(|(sum, c)| zp.add(sum, zp.mul(c, monomial)));
        }
        sums
    }

    /// Splits the groups by their power of `variable`, and makes the rows.
    fn refine(&mut self, zp: &Zp, variable: usize, is_scaled: bool) -> Vec<Row> {
        let key = |term: usize| (self.polynomial.monomial(term)[variable], self.groups[term], term);
        let mut keys: Vec<(u32, u32, usize)> = (0..self.groups.len()).map(key).collect();
        keys.sort_unstable();
        let mut groups = Vec::new();
        for terms in keys.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            terms.iter().for_each(|&(.., term)| self.groups[term] = groups.len() as u32);
            groups.push((terms[0].0, terms[0].1));
        }
        let mut sums = self.known_sums(zp, groups.len()).into_iter();
        let row = |members: &[(u32, u32)]| {
            let mut row = Row::new(members[0].0, Vec::new(), Vec::new());
            for (&(_, parent), sum) in members.iter().zip(&mut sums) {
                match sum.filter(|_| is_scaled) {
                    Some(value) => row.known.push((parent, value)),
                    None => row.unknown.push(parent),
                }
            }
            row
        };
        groups.chunk_by(|a, b| a.0 == b.0).map(row).collect()
    }
}

struct Fit<'a> {
    supports: [Grouped<'a>; 2],
    /// Whether the values have the scale of the known coefficients, so that those can be used.
    is_scaled: bool,
}

impl<'a> Fit<'a> {
    fn new(zp: &Zp, template: &'a Template<'_>, anchor: &[u64]) -> Self {
        let supports = template.sides().map(|(polynomial, known)| {
            let (monomials, groups) =
                (polynomial.monomials_at(zp, anchor), vec![0; polynomial.len()]);
            Grouped { polynomial, known, monomials, groups }
        });
        Self { supports, is_scaled: false }
    }

    /// Rescales both sides as soon as one group is wholly known.
    fn fix_scale(&mut self, zp: &Zp, sides: &mut [Terms; 2]) -> Option<()> {
        let known = |side: usize| {
            let mut sums = self.supports[side]
                .known_sums(zp, sides[side].len())
                .into_iter()
                .zip(&sides[side].values);
            sums.find_map(|(sum, &found)| Some((sum.filter(|&sum| sum != 0)?, found)))
        };
        if !self.is_scaled
            && let Some((wanted, found)) = known(1).or_else(|| known(0))
        {
            let scale = zp.div(wanted, found)?;
            sides.iter_mut().for_each(|terms| zp.scale(&mut terms.values, &scale));
            self.is_scaled = true;
        }
        Some(())
    }

    fn next_sides(&mut self, zp: &Zp, [above, below]: [Terms; 2], variable: usize) -> [Side; 2] {
        [(0, above), (1, below)].map(|(side, parents): (usize, Terms)| {
            Side::new(zp, parents, self.supports[side].refine(zp, variable, self.is_scaled))
        })
    }
}
