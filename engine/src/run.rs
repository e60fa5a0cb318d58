//! A run over Q: a first prime for the terms, more for the coefficients, and the check.

use ffield::{BlackBox, BoxError, Field, Kernel, Oracle, Probes, Q, Sampler, Values, Zp};
use multivariate::{Polynomial, Prober, RationalFunction};
use rayon::iter::Either;
use rayon::prelude::*;
use sparse::{Factors, Template};

use crate::check::{Witness, has_value, monomials_at};
use crate::error::Setback;
use crate::lift::Lift;
use crate::source::{Answers, Source};
use crate::{Error, Options, Stage, Statistics, expand};

/// An unlucky attempt is a one-in-a-million event, so this many mean a faulty black box.
pub(crate) const ATTEMPTS: usize = 6;
/// The primes of a check have at least this many bits together.
const CHECK_BITS: u32 = 100;
/// With this few outputs open, none is too small for a slow search that may save a prime.
const FEW_OUTPUTS: usize = 16;

/// The checked outputs of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reconstruction<F: Field = Q> {
    /// Each output, expanded and in lowest terms. Over Q the coefficients are coprime integers and
    /// the denominator's first is positive; over Zp that one is 1.
    pub functions: Vec<RationalFunction<F>>,
    /// Each output with the factors that were found, if there were any and
    /// [`Options::factored`] asked for them.
    pub factored: Vec<Option<Factored<F>>>,
    /// What it took.
    pub statistics: Statistics,
}

/// A function as a product. Which factors are found can depend on the seed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factored<F: Field = Q> {
    /// Small polynomials and their exponents, which are negative in the denominator.
    pub factors: Vec<(Polynomial<F>, i32)>,
    /// What is left.
    pub rest: RationalFunction<F>,
}

type Finished = (RationalFunction<Q>, Option<Factored>);

/// Reconstructs every output of a black box.
pub fn reconstruct(black_box: &dyn BlackBox, options: &Options) -> Result<Reconstruction, Error> {
    let source = Source::new(
        Answers::BlackBox(black_box),
        black_box.variables(),
        black_box.outputs(),
        options,
    );
    over_rationals(source, options.prime_bits.unwrap_or(black_box.prime_bits()))
}

/// Reconstructs every output of an oracle, which gets each round's points as one batch.
pub fn reconstruct_with(
    oracle: &mut (dyn Oracle + Send),
    variables: usize,
    outputs: usize,
    options: &Options,
) -> Result<Reconstruction, Error> {
    let source = Source::new(Answers::Oracle(oracle), variables, outputs, options);
    over_rationals(source, options.prime_bits.unwrap_or(Kernel::PRIME_BITS))
}

fn over_rationals(source: Source<'_>, bits: u32) -> Result<Reconstruction, Error> {
    if !(31..=63).contains(&bits) {
        return Err(Error::Unusable(format!("primes must have 31 to 63 bits, not {bits}")));
    }
    let (finished, statistics) = source.drive(|source| {
        let (sampler, finished) =
            (Sampler::new(source.statistics.seed), vec![None; source.progress.outputs]);
        Run { source, bits, sampler, finished }.finish_all()
    })?;
    let (functions, factored) = finished.into_iter().unzip();
    Ok(Reconstruction { functions, factored, statistics })
}

struct Run<'a, 'b> {
    source: &'a mut Source<'b>,
    bits: u32,
    sampler: Sampler,
    finished: Vec<Option<Finished>>,
}

/// An output between its first prime and its check.
struct Open {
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

impl Open {
    /// Returns whether the output is worth another prime. If a further prime has only led to the same
    /// candidate, the fault is in the terms or in the check's own values, and a new attempt is due.
    fn survives_failed_check(&mut self, zp: &Zp) -> bool {
        if !self.lift.is_closed() {
            return true;
        }
        let earlier = std::mem::replace(&mut self.rejected, self.lift.known(zp));
        earlier != self.rejected && self.survives_mismatch() && !self.lift.is_closed()
    }

    /// Deals with a mismatch. Returns whether the output is worth another prime.
    fn survives_mismatch(&mut self) -> bool {
        self.strikes += usize::from(!self.lift.reopen());
        // Until a second prime has confirmed the terms, the likely cause is a term that the first hid.
        self.strikes < if self.lift.primes == 1 { 1 } else { 3 }
    }
}

impl Run<'_, '_> {
    fn finish_all(mut self) -> Result<Vec<Finished>, Error> {
        let mut undefined = 0;
        for attempt in 0.. {
            let outputs: Vec<usize> = (0..self.finished.len())
                .filter(|&output| self.finished[output].is_none())
                .collect();
            if outputs.is_empty() {
                break;
            }
            if attempt == ATTEMPTS {
                return Err(if undefined == ATTEMPTS {
                    Error::Undefined
                } else {
                    Error::Inconsistent(ATTEMPTS)
                });
            }
            if let Err(error) = self.attempt(&outputs) {
                undefined += usize::from(matches!(Setback::or_fatal(error)?, Setback::Undefined));
            }
        }
        Ok(self.finished.into_iter().flatten().collect())
    }

    /// Runs `work` on what is left of `outputs` without `factors`, modulo `zp`.
    fn probing<T>(
        &mut self,
        zp: Zp,
        outputs: &[usize],
        factors: &Factors,
        work: impl FnOnce(&mut Prober<'_>) -> Result<T, multivariate::Error>,
    ) -> Result<T, multivariate::Error> {
        let (variables, settings) =
            (self.source.variables, self.source.options.settings(self.sampler.word()));
        let mut oracle = |probes: &Probes| -> Result<Values, BoxError> {
            let mut values = self.source.ask(probes, outputs)?;
            factors.divide(probes, &mut values);
            Ok(values)
        };
        work(&mut Prober::new(&mut oracle, zp, variables, outputs.len()).with(settings))
    }

    fn next_prime(&mut self, stage: Stage, bits: u32) -> Result<Zp, multivariate::Error> {
        let (used, limit) = (&mut self.source.statistics.primes, self.source.options.max_primes);
        let fresh = (0..1000)
            .map(|_| self.sampler.smooth_prime(bits))
            .find(|zp| !used.contains(&zp.modulus()));
        let zp = fresh.filter(|_| used.len() < limit);
        let zp =
            zp.ok_or_else(|| multivariate::Error::Oracle(Error::PrimeLimit(used.len()).into()))?;
        used.push(zp.modulus());
        (self.source.progress.stage, self.source.progress.prime) = (stage, used.len());
        Ok(zp)
    }

    /// A point modulo a uniformly random prime. With fixed primes p and q, x + pqy would pass as x.
    fn witness(&mut self, outputs: &[usize]) -> Result<Witness, multivariate::Error> {
        let zp = self.sampler.prime(self.bits);
        self.source.progress.stage = Stage::Check;
        let (point, found) =
            self.probing(zp, outputs, &Factors::default(), |prober| prober.sample())?;
        let mut values = vec![0; self.finished.len()];
        outputs.iter().zip(found).for_each(|(&output, value)| values[output] = value);
        Ok(Witness { zp, point, values })
    }

    /// Finds the terms of `outputs` and lifts them. Those that go wrong are left unfinished.
    fn attempt(&mut self, outputs: &[usize]) -> Result<(), multivariate::Error> {
        let (zp, method) = (self.next_prime(Stage::Terms, self.bits)?, self.source.options.method);
        let (factors, shapes) =
            self.probing(zp, outputs, &Factors::default(), |prober| method.run(prober))?;
        let (point, values) = self.probing(zp, outputs, &factors, |prober| prober.sample())?;
        let start = |(index, shape): (usize, RationalFunction<Zp>)| {
            let fits = shape.eval(&point) == Some(values[index]);
            fits.then(|| Open {
                output: outputs[index],
                index,
                lift: Lift::new(shape),
                has_news: true,
                strikes: 0,
                rejected: None,
            })
        };
        let mut open: Vec<Open> = shapes.into_par_iter().enumerate().filter_map(start).collect();
        // No guess depends on these values, so they serve for every guess of the attempt.
        let witnesses: Vec<Witness> = (0..CHECK_BITS.div_ceil(self.bits))
            .map(|_| self.witness(outputs))
            .collect::<Result<_, _>>()?;
        let rests =
            witnesses[0].rests(outputs, &factors).ok_or(multivariate::Error::Inconsistent)?;
        let mut fruitless = 0;
        loop {
            let may_be_slow = open.len() <= FEW_OUTPUTS;
            let keeps_factors = self.source.options.factored;
            let try_to_finish = |open: &mut Open| {
                let Witness { zp, point, .. } = &witnesses[0];
                let has_news = std::mem::take(&mut open.has_news);
                let rest = has_news
                    .then(|| open.lift.advance(zp, point, rests[open.index], may_be_slow))??;
                let (function, factored) = assemble(rest, factors.of(open.index), keeps_factors)?;
                witnesses
                    .par_iter()
                    .all(|witness| witness.confirms(open.output, &function))
                    .then_some((function, factored))
            };
            // Each lift is freed as its result is made, so that the two do not add up.
            let advance = |mut open: Open| match try_to_finish(&mut open) {
                Some(finished) => Some(Either::Left((open.output, finished))),
                None => open.survives_failed_check(&witnesses[0].zp).then_some(Either::Right(open)),
            };
            let done: Vec<(usize, Finished)>;
            (done, open) = open.into_par_iter().filter_map(advance).collect();
            done.into_iter().for_each(|(output, finished)| self.finished[output] = Some(finished));
            self.source.progress.finished = self.finished.iter().flatten().count();
            if open.is_empty() {
                return Ok(());
            }
            let most_terms = open.iter().map(|open| open.lift.terms()).max().unwrap_or(0);
            let bits = self.source.prime_bits_for(most_terms).unwrap_or(self.bits);
            let zp = self.next_prime(Stage::Coefficients, bits)?;
            match self.refit(zp, &mut open, &factors) {
                Ok(()) => fruitless = 0,
                // The prime may divide a denominator, or the coefficient that fixes the scale.
                Err(multivariate::Error::Undefined | multivariate::Error::Inconsistent)
                    if fruitless + 1 < ATTEMPTS =>
                {
                    fruitless += 1
                }
                Err(error) => return Err(error),
            }
        }
    }

    /// Gives every open output its residues modulo one more prime, and drops those that do not fit.
    fn refit(
        &mut self,
        zp: Zp,
        open: &mut Vec<Open>,
        factors: &Factors,
    ) -> Result<(), multivariate::Error> {
        let known: Option<Vec<Vec<Option<u64>>>> =
            open.par_iter().map(|open| open.lift.known(&zp)).collect();
        let known = known.ok_or(multivariate::Error::Undefined)?;
        let (outputs, indices): (Vec<usize>, Vec<usize>) =
            open.iter().map(|open| (open.output, open.index)).unzip();
        let templates: Vec<Template<'_>> = open
            .iter()
            .zip(&known)
            .map(|(open, known)| Template::new(&open.lift.shape, known.clone()))
            .collect();
        let work =
            |prober: &mut Prober<'_>| Ok((sparse::refit(prober, &templates)?, prober.sample()?));
        let (coefficients, (point, values)) =
            self.probing(zp, &outputs, &factors.select(&indices), work)?;
        let absorb = |(index, mut open): (usize, Open)| {
            let found = &coefficients[index];
            open.has_news = found
                .iter()
                .zip(&known[index])
                .all(|(found, known)| known.is_none_or(|known| known == *found))
                && has_value(
                    &zp,
                    found,
                    &monomials_at(&open.lift.shape, &zp, &point),
                    values[index],
                );
            if open.has_news {
                open.lift.absorb(&zp, found);
                open.strikes = 0;
            }
            (open.has_news || open.survives_mismatch()).then_some(open)
        };
        *open = std::mem::take(open).into_par_iter().enumerate().filter_map(absorb).collect();
        Ok(())
    }
}

/// The factors are primitive with positive first terms, so the product keeps the rest's normal form.
fn assemble<'a>(
    rest: RationalFunction<Q>,
    factors: impl Iterator<Item = (&'a Polynomial<Q>, i32)>,
    keeps_factors: bool,
) -> Option<Finished> {
    let factors: Vec<(&Polynomial<Q>, i32)> = factors.collect();
    let factored = (keeps_factors && !factors.is_empty()).then(|| Factored {
        factors: factors.iter().map(|&(factor, exponent)| (factor.clone(), exponent)).collect(),
        rest: rest.clone(),
    });
    let side = |base: Polynomial<Q>, sign: i32| {
        let repeated = factors.iter().flat_map(|&(factor, exponent)| {
            std::iter::repeat_n(factor, (sign * exponent).max(0) as usize)
        });
        expand::product(base, &repeated.collect::<Vec<_>>())
    };
    let [above, below] = rest.into_parts();
    let (numerator, denominator) = rayon::join(|| side(above, 1), || side(below, -1));
    Some((RationalFunction::new(numerator, denominator)?, factored))
}
