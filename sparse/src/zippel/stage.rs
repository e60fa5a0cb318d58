//! Runs one stage, in rounds of lines that all outputs share.

use std::ops::Range;

use ffield::Zp;
use multivariate::{Error, Plan, Prober};
use rayon::prelude::*;

use super::forecast::Forecast;
use super::grid::Grid;
use super::output::Output;
use super::round::{Demand, Round};
use super::side::Side;
use super::terms::Terms;
use crate::tiers::tier_ends;

/// A round holds at most about this many values and coordinates, to bound the memory, …
const ROUND_WORDS: usize = 1 << 21;
/// … or this many if rounds are dear, …
const FEW_ROUNDS_WORDS: usize = 64 * ROUND_WORDS;
/// … but it may have this many points however many outputs there are, to fill the vector lanes.
const LEAST_ROOM: usize = 64;
/// A race is judged only between rounds, so a round adds at most one part in this many to the lines.
pub(super) const RACING_GROWTH: usize = 8;
/// At least this many points for each further worker keep the workers about 90% busy.
const POINTS_PER_WORKER: usize = 6;

/// What the rows list.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Support {
    /// Candidates, and the axis through the anchor has given line 0.
    Bounded,
    /// The true terms. Those with a value of zero are kept.
    Exact,
}

/// The stage that frees variable `grid.order[level]`.
#[derive(Clone, Copy)]
pub(super) struct Stage<'a> {
    pub(super) grid: &'a Grid,
    pub(super) level: usize,
    pub(super) support: Support,
}

impl Stage<'_> {
    pub(super) fn variable(&self) -> usize {
        self.grid.order[self.level]
    }

    /// Solves the `sides` of the prober's outputs with the ascending `indices`.
    pub(super) fn run(
        &self,
        prober: &mut Prober<'_>,
        indices: &[usize],
        sides: impl IndexedParallelIterator<Item = [Side; 2]>,
        forecast: &mut Forecast,
    ) -> Result<Vec<[Terms; 2]>, Error> {
        let zp = prober.field();
        let is_racing = self.support == Support::Bounded && !prober.settings().few_rounds;
        // The lines before this one are absorbed.
        let mut next = usize::from(self.support == Support::Bounded);

        // Rows that need no further line are solved at once, and most small outputs have no others.
        let start = |(sides, &index): ([Side; 2], &usize)| {
            let mut slot = Slot::Open(Box::new(Output::new(&zp, index, sides, next)?));
            self.close_if_solved(&zp, &mut slot, next);
            Some(slot)
        };
        let slots: Option<Vec<Slot>> = sides.zip(indices).map(start).collect();
        let mut slots = slots.ok_or(Error::Inconsistent)?;
        let mut open: Vec<(usize, &mut Slot)> = indices.iter().copied().zip(&mut slots).collect();
        loop {
            for (index, _) in open.extract_if(.., |(_, slot)| slot.output().is_none()) {
                forecast.leaves_stage(index);
            }
            forecast.tell(prober);
            if open.is_empty() {
                break;
            }

            // Choose the lines, and ask for as many nodes on each as the outputs have unknowns there.
            let outputs: Vec<&Output> = open.iter().filter_map(|(_, slot)| slot.output()).collect();
            let lines = next_lines(prober, &outputs, next, is_racing);
            let demands: Vec<Demand> =
                outputs.par_iter().map(|o| o.demand(lines.clone())).collect();
            let round = Round::ask(prober, self, lines.clone(), &demands)?;
            forecast.spend(round.probes());
            next = lines.end;

            // Each output solves those lines and the rows that fall due, and then its other rows race.
            let advance = |(_, slot): &mut (usize, &mut Slot)| {
                if let Slot::Open(output) = slot {
                    output.absorb(&zp, &round)?;
                    if is_racing && output.horizon() > next {
                        output.race(&zp, next)?;
                    }
                }
                self.close_if_solved(&zp, slot, next);
                Some(())
            };
            open.par_iter_mut().try_for_each(advance).ok_or(Error::Inconsistent)?;
        }
        Ok(slots.into_iter().filter_map(Slot::into_terms).collect())
    }

    /// Frees all that an output holds but its terms, if it needs no line from `next` on.
    fn close_if_solved(&self, zp: &Zp, slot: &mut Slot, next: usize) {
        let variable = self.variable();
        let ratio = self.grid.ratios[variable];
        let keeps_zeros = self.support == Support::Exact;
        *slot = match std::mem::replace(slot, Slot::Solved(Default::default())) {
            Slot::Open(output) if output.horizon() <= next => {
                let terms = |side: Side| side.into_terms(zp, variable, ratio, keeps_zeros);
                Slot::Solved(output.into_sides().map(terms))
            }
            unchanged => unchanged,
        };
    }
}

/// An output during the stage.
enum Slot {
    Open(Box<Output>),
    Solved([Terms; 2]),
}

impl Slot {
    fn output(&self) -> Option<&Output> {
        if let Self::Open(output) = self { Some(output) } else { None }
    }

    fn into_terms(self) -> Option<[Terms; 2]> {
        if let Self::Solved(terms) = self { Some(terms) } else { None }
    }
}

/// The lines of the next round, from `next` on.
fn next_lines(prober: &Prober<'_>, open: &[&Output], next: usize, is_racing: bool) -> Range<usize> {
    let settings = prober.settings();
    let widest = open.iter().map(|output| output.unknowns()).fold(1, usize::max);
    let words = if settings.few_rounds { FEW_ROUNDS_WORDS } else { ROUND_WORDS };
    let outputs = if settings.plan >= Plan::V2 { open.len() } else { prober.outputs() };
    let mut count = (words / (outputs + prober.variables())).max(LEAST_ROOM) / widest;
    if is_racing {
        count = count.min(next / RACING_GROWTH);
    }
    // Workers idle at the end of each round, so each gets several points.
    let busy = (POINTS_PER_WORKER * settings.batch.saturating_sub(1)).div_ceil(widest);
    count = count.max(busy).max(1);

    // The round ends at the stage's horizon, or sooner if most outputs reach theirs.
    let wanted: Vec<usize> = open.iter().map(|output| count.min(output.horizon() - next)).collect();
    next..next + tier_ends(settings, &wanted, widest)[0]
}
