//! The primes after the first, which give the coefficients that are still open.

use ffield::Zp;
use multivariate::{Error, Plan, Prober};
use rayon::prelude::*;
use sparse::{Factors, Template};

use super::output::assemble;
use super::recall::Recall;
use super::{ATTEMPTS, Asker, Run};
use crate::check::{Witness, has_value, monomials_at};
use crate::lift::Lift;
use crate::{Output, Stage};

/// With this few outputs open, none is too small for a slow search that may save a prime.
const FEW_OUTPUTS: usize = 16;
/// An output whose terms two primes have confirmed is given up after this many strikes in a row.
const STRIKES: usize = 3;
/// Outputs that need less than one in this many of a prime's probes are fitted again on their own.
const SMALL_SHARE: usize = 32;

/// An output between its first prime and its check.
pub(super) struct Open {
    output: usize,
    /// Its index among the outputs that the factors were found for.
    index: usize,
    lift: Lift,
    /// Whether it has residues that have not been tried yet.
    has_news: bool,
    /// Primes in a row that did not fit, with no closing to blame.
    strikes: usize,
    /// The coefficients, modulo the first prime of the check, when all were closed and failed it.
    rejected: Option<Vec<Option<u64>>>,
}

/// An output's coefficients modulo a new prime, or `None` if they are wrong at a further point.
type Fit = Option<Vec<u64>>;

impl Open {
    pub(super) fn new(output: usize, index: usize, lift: Lift) -> Self {
        Self { output, index, lift, has_news: true, strikes: 0, rejected: None }
    }

    /// Deals with a failed check. Returns whether the output is worth another prime.
    fn survive_failed_check(&mut self, zp: &Zp) -> bool {
        if !self.lift.is_closed() {
            return true;
        }
        // If a further prime has only led to the same candidate, the fault is in the terms or in the
        // check's own values, and a new attempt is due.
        let candidate = self.lift.known(zp);
        if candidate == self.rejected {
            return false;
        }
        self.rejected = candidate;
        let has_reopened = self.lift.reopen();
        self.survive_misfit(has_reopened) && !self.lift.is_closed()
    }

    /// Deals with values that contradict the lift. Returns whether the output is worth another prime.
    fn survive_misfit(&mut self, may_blame_closings: bool) -> bool {
        self.strikes += usize::from(!may_blame_closings);
        // Until a second prime has confirmed the terms, the likely cause is a term that the first hid.
        self.strikes < if self.lift.primes() == 1 { 1 } else { STRIKES }
    }
}

impl Run<'_, '_> {
    /// Delivers each open output after the first prime that suffices for it, or gives it up.
    /// `factors` are those of `outputs`.
    pub(super) fn lift_all(
        &mut self,
        mut open: Vec<Open>,
        outputs: &[usize],
        factors: &Factors,
        witnesses: &[Witness],
    ) -> Result<(), Error> {
        let rests = witnesses[0].rests(outputs, factors).ok_or(Error::Inconsistent)?;
        let mut fruitless = 0;
        loop {
            open = self.deliver_ready(open, factors, witnesses, &rests)?;
            let Some(most_terms) = open.iter().map(|open| open.lift.terms()).max() else {
                return Ok(());
            };
            let zp = self.next_prime(Stage::Coefficients, Some(most_terms))?;
            match self.add_prime(zp, &mut open, factors) {
                Ok(()) => fruitless = 0,
                // The prime may divide a denominator, or the coefficient that fixes the scale.
                Err(Error::Undefined | Error::Inconsistent) if fruitless + 1 < ATTEMPTS => {
                    fruitless += 1
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Checks the best candidate of each output that has news, and returns the outputs that need
    /// another prime. `rests` are the first witness's values without the factors.
    fn deliver_ready(
        &self,
        open: Vec<Open>,
        factors: &Factors,
        witnesses: &[Witness],
        rests: &[u64],
    ) -> Result<Vec<Open>, Error> {
        let monitor = self.source.monitor;
        let delivery = &self.delivery;
        let may_be_slow = open.len() <= FEW_OUTPUTS;
        let Witness { zp, point, .. } = &witnesses[0];
        monitor.start_check();
        // Each of these steps is long for a large output, so the limits are looked at between them.
        let checked_candidate = |open: &mut Open| -> Result<Option<Output>, crate::Error> {
            monitor.permit(0)?;
            let Some(rest) = open.lift.advance(zp, point, rests[open.index], may_be_slow) else {
                return Ok(None);
            };
            monitor.permit(0)?;
            let output = assemble(open.output, rest, factors.of(open.index), monitor.options);
            monitor.permit(0)?;
            Ok(output.filter(|output| witnesses.par_iter().all(|witness| witness.confirms(output))))
        };
        let advance = |mut open: Open| {
            let has_news = std::mem::take(&mut open.has_news);
            if has_news && let Some(output) = checked_candidate(&mut open)? {
                // The lift is freed before its result is used, so that the two do not add up.
                drop(open);
                delivery.deliver(output)?;
                return Ok(None);
            }
            Ok(open.survive_failed_check(zp).then_some(open))
        };
        // Sizes are very uneven, so any thread may take any output.
        let outcomes = open.into_par_iter().with_max_len(1).map(advance);
        let left: Result<Vec<Open>, crate::Error> =
            outcomes.filter_map(Result::transpose).collect();
        left.map_err(crate::Error::through_method)
    }

    /// Gives every open output its residues modulo one more prime, and drops those that do not fit.
    fn add_prime(&mut self, zp: Zp, open: &mut Vec<Open>, factors: &Factors) -> Result<(), Error> {
        let known = known_modulo(&zp, open)?;
        let seed = self.sampler.word();
        let may_refit = self.source.plan >= Plan::V2;
        let terms = open.iter().map(|open| open.lift.terms()).sum();
        let mut recall = Recall::with_room_for(if may_refit { terms } else { 0 });
        let probes = most_unknown(&known);
        self.source.monitor.update(|progress| progress.probes_left = Some(probes as u64));

        let all: Vec<&Open> = open.iter().collect();
        let mut fits = self.fit(zp, seed, &all, known, factors, &mut recall)?;

        // One wrong closing spoils an output's whole fit, so a misfit takes its closings back.
        let reopen = |(open, fit): (&mut Open, &Fit)| fit.is_none() && open.lift.reopen();
        let has_reopened: Vec<bool> = open.iter_mut().zip(&fits).map(reopen).collect();

        // The probes are still good, though. A fit with the same seed and monomials asks for the same
        // points and some more, so that the prime costs no more than without those closings.
        if may_refit && has_reopened.contains(&true) {
            let mut again: Vec<usize> = (0..open.len()).filter(|&i| has_reopened[i]).collect();
            if again.iter().any(|&i| SMALL_SHARE * open[i].lift.unknown() > probes) {
                again = (0..open.len()).collect();
            }
            let some: Vec<&Open> = again.iter().map(|&i| &open[i]).collect();
            let known = known_modulo(&zp, &some)?;
            recall.start_answering();
            let refits = self.fit(zp, seed, &some, known, factors, &mut recall)?;
            for (i, refit) in again.into_iter().zip(refits).filter(|&(i, _)| has_reopened[i]) {
                fits[i] = refit;
            }
        }
        drop(recall);

        let absorb = |((mut open, fit), has_reopened): ((Open, Fit), bool)| {
            let Some(coefficients) = fit else {
                return open.survive_misfit(has_reopened).then_some(open);
            };
            open.lift.absorb(&zp, &coefficients);
            open.has_news = true;
            open.strikes = 0;
            Some(open)
        };
        let outcomes = std::mem::take(open).into_par_iter().zip(fits).zip(has_reopened);
        *open = outcomes.filter_map(absorb).collect();
        Ok(())
    }

    /// Probes for the coefficients that are not `known`, and tries them all at one more point.
    fn fit(
        &mut self,
        zp: Zp,
        seed: u64,
        open: &[&Open],
        known: Vec<Vec<Option<u64>>>,
        factors: &Factors,
        recall: &mut Recall,
    ) -> Result<Vec<Fit>, Error> {
        let outputs: Vec<usize> = open.iter().map(|open| open.output).collect();
        let indices: Vec<usize> = open.iter().map(|open| open.index).collect();
        let factors = factors.select(&indices);
        let templates: Vec<Template<'_>> = (open.iter().zip(known))
            .map(|(open, known)| Template::new(&open.lift.shape, known))
            .collect();
        let work =
            |prober: &mut Prober<'_>| Ok((sparse::refit(prober, &templates)?, prober.sample()?));
        let asker = Asker::new(self.source, &outputs, &factors).recalling(recall);
        let (coefficients, (point, values)) = asker.probing(zp, seed, work)?;
        drop(templates);

        let judge = |((open, found), value): ((&&Open, Vec<u64>), u64)| {
            let monomials = monomials_at(&open.lift.shape, &zp, &point);
            let fits = has_value(&zp, &found, &monomials, value) && open.lift.agrees(&zp, &found);
            fits.then_some(found)
        };
        Ok(open.par_iter().zip(coefficients).zip(values).map(judge).collect())
    }
}

/// Each output's closed coefficients modulo a prime, which must divide none of their denominators.
fn known_modulo(
    zp: &Zp,
    open: &[impl std::borrow::Borrow<Open> + Sync],
) -> Result<Vec<Vec<Option<u64>>>, Error> {
    let known: Option<_> = open.par_iter().map(|open| open.borrow().lift.known(zp)).collect();
    known.ok_or(Error::Undefined)
}

/// About the probes that a fit takes: one for each unknown coefficient of the output with most.
fn most_unknown(known: &[Vec<Option<u64>>]) -> usize {
    let unknown = |known: &Vec<Option<u64>>| known.iter().filter(|known| known.is_none()).count();
    known.iter().map(unknown).max().unwrap_or(0)
}
