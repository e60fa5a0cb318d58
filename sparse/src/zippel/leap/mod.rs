//! Frees several variables at once, when nearly every parent stands for just one term.
//!
//! *Step* j multiplies those variables by the j-th power of a point, and refits the parents'
//! coefficients. The coefficient of a parent with t terms, its *children*, is then a sum of t powers,
//! so 2t steps show their monomials, as in Ben-Or and Tiwari's method. A parent that is done costs no
//! more probes. The scale of a step is unknown, so all monomials are taken relative to one parent's.
//!
//! Take (x·y²z + x²·(y + z³))/z, with x free, and let y and z be multiplied by Y and Z:
//!
//! | parent | factor at step 1, relative to the denominator's | done after step |
//! | --- | --- | --- |
//! | 1, below | 1 | 1 |
//! | x | Y², a monomial | 1 |
//! | x² | a mean of Y/Z and Z², which is none | 3 |
//!
//! Steps 2 and 3 take one probe each. Times z, the children have no negative exponent.

mod code;
#[cfg(test)]
mod tests;

use ffield::{Field, Probes, Zp};
use multivariate::{Error, Prober, RationalFunction, selective};
use rayon::prelude::*;

use self::code::{Child, Code};
use super::grid::Grid;
use super::terms::{self, Terms};
use crate::{Template, refit};

/// Each step takes time for every parent, so a parent with very many terms is left to the stages.
const MOST_STEPS: u64 = 128;
/// A single variable is cheaper to free in a stage.
pub(super) const FEWEST_VARIABLES: usize = 2;
/// Parents of each side that are tried as the one with a single term.
const SAMPLE: usize = 6;

/// Where a leap ends.
pub(super) struct Landing {
    pub(super) level: usize,
    pub(super) sides: Vec<[Terms; 2]>,
}

/// Leaps from `level`, where the prober's outputs have these `sides`. `None` if the terms are not
/// that sparse.
pub(super) fn run(
    prober: &mut Prober<'_>,
    grid: &Grid,
    level: usize,
    sides: &[[Terms; 2]],
) -> Result<Option<Landing>, Error> {
    let zp = prober.field();
    let later = &grid.order[level..];
    if later.len() < FEWEST_VARIABLES || sides.is_empty() {
        return Ok(None);
    }
    let parents: usize = sides.iter().flatten().map(Terms::len).sum();
    let code = Code::new(prober, later, &grid.degrees, parents);
    if code.variables < FEWEST_VARIABLES {
        return Ok(None);
    }
    let outputs: Option<Vec<Output>> =
        sides.par_iter().map(|sides| Output::new(zp, sides, &grid.anchor)).collect();
    let Some(mut outputs) = outputs else { return Ok(None) };

    let mut moved = grid.anchor.clone();
    for step in 1..MOST_STEPS {
        zp.mul_assign(&mut moved, &code.point);
        let templates: Vec<Template<'_>> =
            outputs.iter().map(|output| output.template(&zp, step)).collect();
        let found = refit_at(prober, later, &moved, &templates)?;
        let record = |(output, found): (&mut Output, Vec<u64>)| output.record(&code, step, found);
        outputs.par_iter_mut().zip(found).try_for_each(record).ok_or(Error::Inconsistent)?;

        let open: usize = outputs.iter().map(Output::open).sum();
        if open == 0 {
            let sides = outputs.into_par_iter().map(|output| output.into_sides(&zp, grid));
            return Ok(Some(Landing { level: level + code.variables, sides: sides.collect() }));
        }
        // Give up when the open parents have more children than there are parents. That also ends a
        // leap with no parent of a single term to fix the scale, in which some would never be done.
        let fewest_children = (step as usize).div_ceil(2).max(2);
        if open * fewest_children > parents {
            break;
        }
    }
    Ok(None)
}

/// The coefficients of the `templates`, with the `fixed` variables at their values in `point`.
fn refit_at(
    prober: &mut Prober<'_>,
    fixed: &[usize],
    point: &[u64],
    templates: &[Template<'_>],
) -> Result<Vec<Vec<u64>>, Error> {
    let zp = prober.field();
    let settings = prober.derived_settings();
    let mut oracle = selective(templates.len(), |probes, wanted| {
        let mut columns: Vec<Vec<u64>> =
            (0..point.len()).map(|v| probes.column(v).to_vec()).collect();
        for &variable in fixed {
            columns[variable].fill(point[variable]);
        }
        Ok(prober.ask_some(&Probes::from_columns(zp, probes.len(), columns), wanted)?)
    });
    refit(&mut Prober::new(&mut oracle, zp, point.len(), templates.len()).with(settings), templates)
}

enum Parent {
    /// Its coefficient at each step so far.
    Open(Vec<u64>),
    Done(Vec<Child>),
}

impl Parent {
    fn children(&self) -> Option<&[Child]> {
        if let Self::Done(children) = self { Some(children) } else { None }
    }

    /// Its coefficient at a step, if it is done.
    fn at(&self, zp: &Zp, step: u64) -> Option<u64> {
        let part = |child: &Child| zp.mul(child.value, zp.pow(child.ratio, step));
        Some(self.children()?.iter().fold(0, |sum, child| zp.add(sum, part(child))))
    }
}

struct Output {
    /// The function at step 0.
    function: RationalFunction<Zp>,
    /// One for each of its terms, the numerator's first.
    parents: Vec<Parent>,
}

impl Output {
    fn new(zp: Zp, sides: &[Terms; 2], anchor: &[u64]) -> Option<Self> {
        let function = terms::quotient(zp, sides.clone(), anchor)?;
        let above = function.numerator().coefficients();
        let below = function.denominator().coefficients();
        let parents = above.iter().chain(below).map(|&c| Parent::Open(vec![c])).collect();
        Some(Self { function, parents })
    }

    fn open(&self) -> usize {
        self.parents.iter().filter(|parent| parent.children().is_none()).count()
    }

    /// The parents that are done fix the scale. At step 1 there are none, so any will do for now.
    fn template(&self, zp: &Zp, step: u64) -> Template<'_> {
        let mut known: Vec<Option<u64>> = self.parents.iter().map(|p| p.at(zp, step)).collect();
        if step == 1 {
            known[self.function.numerator().len()] = Some(1);
        }
        Template::new(&self.function, known)
    }

    /// Scales step 1 so that a parent with one term stays as it was. Only two such parents have a
    /// monomial as the quotient of their changes, so the one that agrees with the most others is taken.
    fn fix_scale(&self, code: &Code, coefficients: &mut [u64]) -> Option<()> {
        let before = [self.function.numerator(), self.function.denominator()];
        let zp = before[0].field();
        let after: [&[u64]; 2] = coefficients.split_at(before[0].len()).into();
        let mut scales = Vec::new();
        for (before, after) in before.into_iter().zip(after) {
            for term in (0..before.len()).step_by(before.len().div_ceil(SAMPLE).max(1)) {
                scales.push(zp.div(before.coefficients()[term], after[term])?);
            }
        }
        let agreeing = |&scale: &u64| {
            scales.iter().filter_map(|&other| code.exponents(zp.div(scale, other)?)).count()
        };
        let best = scales.iter().copied().max_by_key(agreeing)?;
        zp.scale(coefficients, &best);
        Some(())
    }

    /// Gives the open parents their `coefficients` at a step, and splits those that then can be.
    fn record(&mut self, code: &Code, step: u64, mut coefficients: Vec<u64>) -> Option<()> {
        if step == 1 {
            self.fix_scale(code, &mut coefficients)?;
        }
        self.parents.par_iter_mut().zip(coefficients).for_each(|(parent, coefficient)| {
            let Parent::Open(sequence) = parent else { return };
            sequence.push(coefficient);
            if sequence.len().is_multiple_of(2)
                && let Some(children) = code.split(sequence)
            {
                *parent = Parent::Done(children);
            }
        });
        Some(())
    }

    /// The children as terms, once all parents are done.
    fn into_sides(self, zp: &Zp, grid: &Grid) -> [Terms; 2] {
        // The exponents are relative. No variable divides both sides, so each one's least is zero.
        let variables = grid.anchor.len();
        let children = || self.parents.iter().filter_map(Parent::children).flatten();
        let least: Vec<u32> = (0..variables)
            .map(|variable| children().map(|child| child.exponents[variable]).min().unwrap_or(0))
            .collect();

        let (above, below) = self.parents.split_at(self.function.numerator().len());
        let sides = [(self.function.numerator(), above), (self.function.denominator(), below)];
        sides.map(|(side, parents)| {
            let mut terms = Terms::with_capacity(variables, parents.len());
            let at_anchor = side.monomials_at(zp, &grid.anchor);
            for (index, parent) in parents.iter().enumerate() {
                let inherited = side.monomial(index);
                for child in parent.children().unwrap_or_default() {
                    let exponent = |v: usize| inherited[v] + child.exponents[v] - least[v];
                    terms.exponents.extend((0..variables).map(exponent));
                    terms.values.push(zp.mul(child.value, at_anchor[index]));
                }
            }
            terms.set_nodes(zp, &grid.ratios);
            terms
        })
    }
}
