//! From partial fractions modulo a first prime to checked results over Q.
//!
//! Each part's numerator has a [`Lift`] of its own, because the parts' denominators have little in
//! common and are far shorter than their least common multiple.
//!
//! A later prime probes for all coefficients of each part that is not yet found, and trusts none of
//! its closings. A part is often a long number times a short polynomial, which invites wrong closings,
//! and one of those would spoil the fit of the whole output.

use apart::{Skeleton, Template};
use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Error, Polynomial, RationalFunction};
use rayon::prelude::*;
use sparse::Factors;

use super::expand;
use crate::Stage;
use crate::check::Witness;
use crate::lift::Lift;
use crate::run::Run;

/// With this few outputs open, none is too small for a slow search that may save a prime.
const FEW_OUTPUTS: usize = 16;
/// An output is left to the ordinary route after this many primes that do not fit.
const STRIKES: usize = 3;

struct Part {
    lift: Lift,
    /// The numerator's value at the point that candidates are tried at.
    value: u64,
    found: Option<RationalFunction<Q>>,
}

/// An output between its first prime and its check.
struct Open {
    parts: Vec<Part>,
    strikes: usize,
}

impl Part {
    fn known(&self, zp: &Zp) -> Option<Vec<Option<u64>>> {
        let Some(found) = &self.found else {
            return Some(vec![None; self.lift.shape.numerator().len()]);
        };
        let reduce = |c: &BigRational| zp.big_integer(c.numer());
        let inverse = zp.inv(reduce(&found.denominator().coefficients()[0]))?;
        let coefficients = found.numerator().coefficients().iter();
        Some(coefficients.map(|c| Some(zp.mul(reduce(c), inverse))).collect())
    }
}

impl Open {
    fn unfound(&mut self) -> impl Iterator<Item = &mut Part> {
        self.parts.iter_mut().filter(|part| part.found.is_none())
    }

    /// Tries the best candidate of each part. Returns whether all are found.
    fn advance(&mut self, zp: &Zp, point: &[u64], may_be_slow: bool) -> bool {
        for part in self.unfound() {
            part.found = part.lift.advance(zp, point, part.value, may_be_slow);
        }
        self.unfound().next().is_none()
    }

    /// Takes each part's coefficients modulo a new prime, or the news that they did not fit.
    fn absorb(&mut self, zp: &Zp, fit: Option<Vec<Vec<u64>>>) {
        let Some(fit) = fit else {
            self.strikes += 1;
            return;
        };
        let parts = self.parts.iter_mut().zip(fit).filter(|(part, _)| part.found.is_none());
        for (part, mut coefficients) in parts {
            // The last term is the denominator.
            coefficients.push(1);
            if !part.lift.agrees(zp, &coefficients) {
                part.lift.reopen();
            }
            // A candidate that one more prime confirms was tried against a wrong value.
            if part.lift.is_closed() {
                self.strikes = STRIKES;
            }
            part.lift.absorb(zp, &coefficients);
        }
    }
}

impl Run<'_, '_> {
    /// Delivers each of `outputs` after the first prime that suffices for it, or gives it up.
    pub(crate) fn lift_apart(
        &mut self,
        outputs: &[usize],
        skeleton: &Skeleton,
        numerators: Vec<Vec<Polynomial<Zp>>>,
        witnesses: &[Witness],
    ) -> Result<(), Error> {
        // Candidates are tried at a point of their own, so the witnesses play no part in finding them.
        let trial = witnesses[0].zp;
        let (point, values) =
            self.probing(trial, outputs, &Factors::default(), |prober| skeleton.sample(prober))?;
        let plan = self.source.plan;
        let start = |(numerators, values): (Vec<Polynomial<Zp>>, Vec<u64>)| {
            let part = |(numerator, value): (Polynomial<Zp>, u64)| Part {
                lift: Lift::new(numerator.into(), plan),
                value,
                found: None,
            };
            Some(Open { parts: numerators.into_iter().zip(values).map(part).collect(), strikes: 0 })
        };
        let mut open: Vec<Option<Open>> =
            numerators.into_par_iter().zip(values).map(start).collect();
        loop {
            let may_be_slow = open.iter().flatten().count() <= FEW_OUTPUTS;
            let monitor = self.source.monitor;
            let delivery = &self.delivery;
            monitor.start_check();
            let advance = |(index, slot): (usize, &mut Option<Open>)| {
                monitor.permit(0)?;
                let Some(ready) = slot.take_if(|open| open.advance(&trial, &point, may_be_slow))
                else {
                    slot.take_if(|open| open.strikes >= STRIKES);
                    return Ok(());
                };
                let numerators =
                    ready.parts.into_iter().filter_map(|part| part.found).map(|found| {
                        let [numerator, divisor] = found.into_parts();
                        (numerator, divisor.coefficients()[0].clone())
                    });
                let sum = skeleton.assemble(index, numerators);
                let output = expand::output(
                    outputs[index],
                    sum,
                    &skeleton.denominator(index),
                    monitor.options,
                );
                let is_confirmed =
                    |output: &_| witnesses.par_iter().all(|witness| witness.confirms(output));
                output.filter(is_confirmed).map_or(Ok(()), |output| delivery.deliver(output))
            };
            // Sizes are very uneven, so any thread may take any output.
            let advanced = open.par_iter_mut().enumerate().with_max_len(1).try_for_each(advance);
            advanced.map_err(crate::Error::through_method)?;

            let unknown = |open: &Open| {
                let unfound = open.parts.iter().filter(|part| part.found.is_none());
                unfound.map(|part| part.lift.shape.numerator().len()).sum::<usize>()
            };
            let Some(probes) = open.iter().flatten().map(unknown).max() else { return Ok(()) };
            let zp = self.next_prime(Stage::Coefficients, Some(probes))?;
            monitor.update(|progress| progress.probes_left = Some(probes as u64));
            match self.refit_apart(zp, outputs, skeleton, &mut open) {
                // The prime may divide a denominator.
                Err(Error::Undefined | Error::Inconsistent) => {
                    open.iter_mut().flatten().for_each(|open| open.strikes += 1)
                }
                outcome => outcome?,
            }
        }
    }

    /// Gives every open output its residues modulo one more prime.
    fn refit_apart(
        &mut self,
        zp: Zp,
        outputs: &[usize],
        skeleton: &Skeleton,
        open: &mut [Option<Open>],
    ) -> Result<(), Error> {
        let templates = open.par_iter().map(|open| {
            let parts = open.iter().flat_map(|open| &open.parts);
            parts
                .map(|part| {
                    Some(Template {
                        monomials: part.lift.shape.numerator(),
                        known: part.known(&zp)?,
                    })
                })
                .collect()
        });
        let templates: Vec<Vec<Template<'_>>> =
            templates.collect::<Option<_>>().ok_or(Error::Undefined)?;
        let fits = self.probing(zp, outputs, &Factors::default(), |prober| {
            skeleton.refit(prober, &templates)
        })?;
        drop(templates);
        open.par_iter_mut().zip(fits).for_each(|(open, fit)| {
            if let Some(open) = open {
                open.absorb(&zp, fit);
            }
        });
        Ok(())
    }
}
