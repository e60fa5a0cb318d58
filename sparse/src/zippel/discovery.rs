//! The stages modulo a first prime, where the terms are not known, and the shortcuts between them.

use std::ops::ControlFlow;

use ffield::Zp;
use multivariate::{Error, Plan, Prober, RationalFunction};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::draft::{self, Draft};
use super::forecast::{Forecast, expected_terms};
use super::grid::Grid;
use super::side::Side;
use super::stage::{Stage, Support};
use super::survey::Survey;
use super::terms::{self, Terms};
use super::{leap, unless_it_fails};
use crate::ben_or_tiwari::encoding::{Encoding, highest_degree};
use crate::ben_or_tiwari::interpolate;

// Sparse stages cost up to two probes a term each. A leap costs about one for all of them, and
// Ben-Or/Tiwari two however many terms are still hidden.

/// Polynomials switch to Ben-Or/Tiwari if at least this many stages are left, …
const FEWEST_STAGES_FOR_SWITCH: usize = 3;
/// … the last one multiplied the terms by more than this, so that many are still hidden, …
const SWITCH_GROWTH: f64 = 1.5;
/// … and less than this share of its candidates occurred, so that the bounds do not fit.
const SWITCH_DENSITY: f64 = 0.7;
/// With fewer terms, the stages cost little more than the axes did, and no leap is tried.
const FEWEST_FOR_LEAP: usize = 32;
/// The first leap is tried after a stage with this many candidates for each term. One that fails has
/// cost a probe a term, so each further leap needs twice the ratio.
const FIRST_SPARSITY: usize = 2;
/// An output is *minor* if finishing it alone adds at most one part in this many to the probes.
const MINOR_SHARE: usize = 16;

/// What may replace the later stages.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shortcuts {
    None,
    /// Leaps, and the switch to Ben-Or/Tiwari.
    Logarithms,
}

/// What is known before a stage.
#[derive(Default)]
pub(super) struct NextStage {
    /// The most terms in an open output.
    pub(super) terms: usize,
    pub(super) cost: usize,
    pub(super) stages_left: usize,
}

/// Outputs that go through the stages together.
struct Group {
    grid: Grid,
    level: usize,
    /// Their indices, ascending.
    outputs: Vec<usize>,
    sides: Vec<[Terms; 2]>,
}

impl Group {
    /// The variables that are not yet free.
    fn later(&self) -> &[usize] {
        &self.grid.order[self.level..]
    }

    fn has_a_stage_left(&self) -> bool {
        !self.outputs.is_empty() && !self.later().is_empty()
    }

    fn most_terms(&self) -> usize {
        self.sides.iter().map(|[above, below]| above.len() + below.len()).max().unwrap_or(0)
    }

    /// Whether the largest numerator has most monomials up to its total degree. In an early stage, too
    /// cheap for a scan of that degree, such a polynomial has only half of its candidates.
    fn fills_its_total_degree(&self) -> bool {
        let numerators = self.sides.iter().map(|[above, _]| above);
        let Some(terms) = numerators.max_by_key(|terms| terms.len()) else { return false };
        let degree = (0..terms.len()).map(|term| terms.monomial(term).iter().sum::<u32>()).max();
        let rows = std::iter::repeat_n(degree.unwrap_or(0) as usize + 1, self.level);
        terms.len() as f64 >= SWITCH_DENSITY * expected_terms(1, 0, rows)
    }

    /// Moves the outputs that are `chosen` to a group of their own.
    fn split_off(&mut self, chosen: &[bool]) -> Self {
        fn extract<T>(items: &mut Vec<T>, chosen: &[bool]) -> Vec<T> {
            let mut chosen = chosen.iter();
            items.extract_if(.., |_| chosen.next() == Some(&true)).collect()
        }
        Self {
            grid: self.grid.clone(),
            level: self.level,
            outputs: extract(&mut self.outputs, chosen),
            sides: extract(&mut self.sides, chosen),
        }
    }
}

pub(super) struct Discovery<'a> {
    zp: Zp,
    plan: Plan,
    survey: &'a Survey,
    /// The outputs that are complete, and their number of terms.
    found: Vec<Option<RationalFunction<Zp>>>,
    terms_found: usize,
    forecast: Forecast,
    /// The candidates for each term that the next leap needs.
    sparsity: usize,
}

impl<'a> Discovery<'a> {
    /// Every output, unless `before_stage` ends the run. That is called at least once.
    pub(super) fn run<T>(
        prober: &mut Prober<'_>,
        survey: &'a Survey,
        shortcuts: Shortcuts,
        mut before_stage: impl FnMut(NextStage) -> Result<ControlFlow<T>, Error>,
    ) -> Result<ControlFlow<T, Vec<RationalFunction<Zp>>>, Error> {
        let degrees = survey.axes.iter().map(|axis| highest_degree(axis)).collect();
        let at_anchor = |&value: &u64| Terms::at_anchor(survey.anchor.len(), value);
        let mut group = Group {
            grid: Grid::new(prober, survey.anchor.clone(), degrees),
            level: 0,
            outputs: (0..survey.outputs()).collect(),
            sides: survey.values.iter().map(at_anchor).collect(),
        };
        let mut bounds = Bounds::new(survey, group.grid.order.clone());
        let mut discovery = Self {
            zp: prober.field(),
            plan: prober.settings().plan,
            survey,
            found: vec![None; survey.outputs()],
            terms_found: 0,
            forecast: Forecast::default(),
            sparsity: FIRST_SPARSITY,
        };
        if !group.has_a_stage_left()
            && let ControlFlow::Break(result) = before_stage(NextStage::default())?
        {
            return Ok(ControlFlow::Break(result));
        }
        discovery.retire_complete(&mut group)?;
        while group.has_a_stage_left() {
            let Group { grid, level, outputs, sides } = &group;
            discovery.forecast =
                Forecast::of_discovery(survey, grid, *level, outputs, sides, discovery.terms_found);
            let terms = group.most_terms();
            let mut drafts = discovery.drafts(prober, &mut group)?;
            bounds.prune(prober, group.level, &group.outputs, &mut drafts)?;
            let cost = draft::cost(&drafts);
            let next = NextStage { terms, cost, stages_left: group.later().len() };
            if let ControlFlow::Break(result) = before_stage(next)? {
                return Ok(ControlFlow::Break(result));
            }
            discovery.stage(prober, &mut group, drafts)?;
            if shortcuts == Shortcuts::Logarithms && group.has_a_stage_left() {
                discovery.try_shortcuts(prober, &mut group, terms, terms + cost)?;
            }
        }
        let functions: Option<Vec<_>> = discovery.found.into_iter().collect();
        Ok(ControlFlow::Continue(functions.ok_or(Error::Inconsistent)?))
    }

    /// Makes the group's terms the parents of its next stage.
    fn drafts(&self, prober: &mut Prober<'_>, group: &mut Group) -> Result<Vec<[Draft; 2]>, Error> {
        group.grid.separate(prober, &mut group.sides);
        let survey = self.survey;
        let variable = group.later()[0];
        let x = survey.anchor[variable];
        let draft = |([above, below], &output): ([Terms; 2], &usize)| {
            let axis = &survey.axes[variable][output];
            let above = Draft::new(above, &axis[0], x, survey.values[output])?;
            let below = Draft::new(below, &axis[1], x, 1)?;
            Some([above, below])
        };
        let sides = std::mem::take(&mut group.sides).into_par_iter();
        sides.zip(&group.outputs).map(draft).collect::<Option<_>>().ok_or(Error::Inconsistent)
    }

    fn stage(
        &mut self,
        prober: &mut Prober<'_>,
        group: &mut Group,
        drafts: Vec<[Draft; 2]>,
    ) -> Result<(), Error> {
        let zp = self.zp;
        let side = |Draft { parents, rows }| Side::new(&zp, parents, rows);
        let sides = drafts.into_par_iter().map(|drafts| drafts.map(side));
        let stage = Stage { grid: &group.grid, level: group.level, support: Support::Bounded };
        group.sides = stage.run(prober, &group.outputs, sides, &mut self.forecast)?;
        group.level += 1;
        self.retire_complete(group)
    }

    /// Takes the outputs that have no further variable out of the group, as functions.
    fn retire_complete(&mut self, group: &mut Group) -> Result<(), Error> {
        // Under the first plan they stay to the end, as they have a say in the shortcuts.
        if self.plan < Plan::V2 && !group.later().is_empty() {
            return Ok(());
        }
        let is_complete = |&output: &usize| {
            !group.later().iter().any(|&variable| self.survey.depends_on(variable, output))
        };
        let chosen: Vec<bool> = group.outputs.iter().map(is_complete).collect();
        let complete = group.split_off(&chosen);
        let function =
            |sides| Some(terms::quotient(self.zp, sides, &self.survey.anchor)?.normalized());
        let functions: Option<Vec<_>> = complete.sides.into_par_iter().map(function).collect();
        self.keep(&complete.outputs, functions.ok_or(Error::Inconsistent)?);
        Ok(())
    }

    fn keep(&mut self, outputs: &[usize], functions: Vec<RationalFunction<Zp>>) {
        for (&output, function) in outputs.iter().zip(functions) {
            self.terms_found += function.numerator().len() + function.denominator().len();
            self.found[output] = Some(function);
        }
    }

    /// Tries what the last stage suggests. It had this many `parents` and `candidates`.
    fn try_shortcuts(
        &mut self,
        prober: &mut Prober<'_>,
        group: &mut Group,
        parents: usize,
        candidates: usize,
    ) -> Result<(), Error> {
        let terms = group.most_terms();
        let is_minor = self.minor_outputs(group);
        let mut major = group.outputs.iter().zip(&is_minor).filter(|(_, is_minor)| !**is_minor);
        if is_minor.iter().all(|&is_minor| is_minor) {
            return Ok(());
        }
        if group.later().len() >= FEWEST_STAGES_FOR_SWITCH
            && major.all(|(&output, _)| self.survey.is_polynomial(output))
        {
            if terms as f64 > SWITCH_GROWTH * parents as f64
                && (terms as f64) < SWITCH_DENSITY * candidates as f64
                && (self.plan < Plan::V2 || !group.fills_its_total_degree())
            {
                self.finish_plainly(prober, group.split_off(&is_minor))?;
                self.switch(prober, group)?;
            }
        } else if !prober.settings().few_rounds
            && group.later().len() >= leap::FEWEST_VARIABLES
            && terms >= FEWEST_FOR_LEAP
            && self.sparsity * terms < candidates
        {
            self.finish_plainly(prober, group.split_off(&is_minor))?;
            self.leap(prober, group)?;
            self.sparsity *= 2;
        }
        Ok(())
    }

    /// A shortcut must suit every output that takes it, and (7 + x)/(1 + y) suits neither. So this
    /// says which outputs are too small to stand in its way.
    fn minor_outputs(&self, group: &Group) -> Vec<bool> {
        let axes: usize = group.grid.degrees.iter().map(|degree| degree + 2).sum();
        let budget = (axes + group.most_terms()) / MINOR_SHARE;
        let is_minor = |(&output, sides): (&usize, &[Terms; 2])| {
            let most_probes = |side: usize| {
                let children = self.survey.most_children(group.later(), output, side);
                sides[side].len().saturating_mul(children.saturating_sub(1))
            };
            self.plan >= Plan::V2 && most_probes(0).saturating_add(most_probes(1)) <= budget
        };
        group.outputs.iter().zip(&group.sides).map(is_minor).collect()
    }

    /// Runs a group's remaining stages with no bounds and no shortcuts.
    fn finish_plainly(&mut self, prober: &mut Prober<'_>, mut group: Group) -> Result<(), Error> {
        self.forecast.ends_with(Vec::new());
        while group.has_a_stage_left() {
            let drafts = self.drafts(prober, &mut group)?;
            self.stage(prober, &mut group, drafts)?;
        }
        Ok(())
    }

    /// Finds polynomials from the start by Ben-Or/Tiwari, and empties the group if that works.
    fn switch(&mut self, prober: &mut Prober<'_>, group: &mut Group) -> Result<(), Error> {
        let Ok(encoding) = Encoding::by_logarithms(prober, group.grid.degrees.iter().copied())
        else {
            return Ok(());
        };
        let result = prober.only(&group.outputs, |prober| interpolate(prober, &encoding));
        if let Some(polynomials) = unless_it_fails(self.plan, result)? {
            self.keep(
                &group.outputs,
                polynomials.into_iter().map(RationalFunction::from).collect(),
            );
            group.outputs.clear();
            group.sides.clear();
        }
        Ok(())
    }

    /// Leaps for as long as that works.
    fn leap(&mut self, prober: &mut Prober<'_>, group: &mut Group) -> Result<(), Error> {
        while group.has_a_stage_left() {
            let Group { grid, level, outputs, sides } = &*group;
            let result = prober.only(outputs, |prober| leap::run(prober, grid, *level, sides));
            let Some(landing) = unless_it_fails(self.plan, result)?.flatten() else { break };
            group.level = landing.level;
            group.sides = landing.sides;
            self.retire_complete(group)?;
        }
        Ok(())
    }
}
