//! A run over Q: a first prime for the terms, more for the coefficients, and the check.
//!
//! A run makes *attempts* until every output is finished. An attempt ([`attempt`]) takes *witnesses*,
//! the black box's values at the points of the check, and finds the terms modulo a first prime. It
//! then adds primes ([`lifting`]) until each output either agrees with the witnesses, and is
//! delivered ([`output`]), or is given up. The next attempt starts afresh on those that were given up.
//!
//! All points follow from the seed and the answers so far, through the order in which
//! `Run::sampler` is drawn from. Stored runs rely on that order, so it changes only with the plan.

mod asker;
mod attempt;
mod lifting;
mod output;
mod primes;
mod recall;

use std::sync::Mutex;

use ffield::{BlackBox, BoxError, Kernel, Oracle, Q, Sampler, Zp};
use multivariate::{Prober, RationalFunction};
use sparse::Factors;

pub(crate) use self::asker::Asker;
pub(crate) use self::output::assemble;
use self::output::{Callback, Delivery};
use self::primes::Primes;
use crate::apart::Floor;
use crate::check::Witness;
use crate::error::Setback;
use crate::monitor::Monitor;
use crate::source::{Answers, Source, lock};
use crate::{Error, Options, Output, Reconstruction, Stage, Statistics};

/// An unlucky attempt is a one-in-a-million event, so this many mean a faulty black box.
pub(crate) const ATTEMPTS: usize = 6;

/// Reconstructs every output of a black box. The crate's front page has an example.
pub fn reconstruct(black_box: &dyn BlackBox, options: &Options) -> Result<Reconstruction, Error> {
    collect(black_box.outputs(), options, |options, keep| {
        reconstruct_each(black_box, options, keep)
    })
}

/// Reconstructs every output of an oracle, which gets each round's points as one batch.
pub fn reconstruct_with(
    oracle: &mut (dyn Oracle + Send),
    variables: usize,
    outputs: usize,
    options: &Options,
) -> Result<Reconstruction, Error> {
    collect(outputs, options, |options, keep| {
        reconstruct_each_with(oracle, variables, outputs, options, keep)
    })
}

/// Reconstructs every output of a black box, and gives each to `take` as soon as it has passed its
/// check, so that the run holds no results.
///
/// `take` is called once for each output, in no fixed order and from several threads at once. An
/// error from it ends the run as [`Error::Callback`].
pub fn reconstruct_each(
    black_box: &dyn BlackBox,
    options: &Options,
    take: impl Fn(Output) -> Result<(), BoxError> + Sync,
) -> Result<Statistics, Error> {
    let monitor = Monitor::new(options, black_box.variables(), black_box.outputs());
    let bits = options.prime_bits.unwrap_or(black_box.prime_bits());
    over_rationals(Source::new(Answers::BlackBox(black_box), &monitor), bits, &take)
}

/// [`reconstruct_each`] for an oracle.
///
/// ```
/// use engine::{Options, Probes, Values};
///
/// // The outputs are x and x².
/// let mut oracle = |probes: &Probes| {
///     let mut values = Values::new(probes.len(), 2);
///     for (point, &x) in probes.column(0).iter().enumerate() {
///         values.set(point, Some(&[x, probes.field().mul(x, x)]));
///     }
///     Ok(values)
/// };
/// engine::reconstruct_each_with(&mut oracle, 1, 2, &Options::default(), |output| {
///     assert_eq!(output.function.unwrap().to_string(), ["x1", "x1^2"][output.index]);
///     Ok(())
/// })?;
/// # Ok::<(), engine::Error>(())
/// ```
pub fn reconstruct_each_with(
    oracle: &mut (dyn Oracle + Send),
    variables: usize,
    outputs: usize,
    options: &Options,
    take: impl Fn(Output) -> Result<(), BoxError> + Sync,
) -> Result<Statistics, Error> {
    let monitor = Monitor::new(options, variables, outputs);
    let bits = options.prime_bits.unwrap_or(Kernel::PRIME_BITS);
    over_rationals(Source::new(Answers::Oracle(oracle), &monitor), bits, &take)
}

/// Keeps all outputs of a streaming run, in order.
fn collect(
    outputs: usize,
    options: &Options,
    run: impl FnOnce(&Options, Callback<'_>) -> Result<Statistics, Error>,
) -> Result<Reconstruction, Error> {
    let options = Options { expanded: true, ..options.clone() };
    let kept = Mutex::new(Vec::with_capacity(outputs));
    let statistics = run(&options, &|output| {
        lock(&kept).push(output);
        Ok(())
    })?;
    let mut kept = std::mem::take(&mut *lock(&kept));
    kept.sort_unstable_by_key(|output| output.index);
    let mut all = Reconstruction {
        functions: Vec::new(),
        factored: Vec::new(),
        apart: Vec::new(),
        statistics,
    };
    for output in kept {
        all.functions.push(output.function.expect("the expanded form was asked for"));
        all.factored.push(output.factored);
        all.apart.extend(output.apart);
    }
    Ok(all)
}

fn over_rationals(source: Source<'_>, bits: u32, take: Callback<'_>) -> Result<Statistics, Error> {
    let floor = Floor::new(source.monitor, take)?;
    let take = |output| floor.take(output);
    let ((), statistics) = source.drive(|source| {
        Run::new(source, bits, &take)?.finish_all()?;
        floor.finish(source.statistics.seed)
    })?;
    Ok(statistics)
}

/// A run inside another, on that one's threads.
pub(crate) fn reconstruct_within(
    black_box: &dyn BlackBox,
    options: &Options,
) -> Result<Vec<RationalFunction<Q>>, Error> {
    let all = collect(black_box.outputs(), options, |options, take| {
        let monitor = Monitor::new(options, black_box.variables(), black_box.outputs());
        let mut source = Source::new(Answers::BlackBox(black_box), &monitor);
        Run::new(&mut source, black_box.prime_bits(), take)?.finish_all()?;
        Ok(source.statistics)
    })?;
    Ok(all.functions)
}

pub(crate) struct Run<'a, 'b> {
    pub(crate) source: &'a mut Source<'b>,
    pub(crate) sampler: Sampler,
    primes: Primes,
    pub(crate) delivery: Delivery<'a>,
}

impl<'a, 'b> Run<'a, 'b> {
    fn new(source: &'a mut Source<'b>, bits: u32, take: Callback<'a>) -> Result<Self, Error> {
        let primes = Primes::new(source, bits)?;
        let sampler = Sampler::new(source.statistics.seed);
        let delivery = Delivery::new(source.monitor, take);
        Ok(Self { source, sampler, primes, delivery })
    }

    fn finish_all(mut self) -> Result<(), Error> {
        let mut undefined = 0;
        for number in 0..ATTEMPTS {
            let outputs = self.delivery.unfinished();
            if outputs.is_empty() {
                break;
            }
            self.primes.start_attempt(self.source, number);
            if let Err(error) = self.attempt(number, outputs) {
                undefined += usize::from(matches!(Setback::or_fatal(error)?, Setback::Undefined));
            }
        }
        if self.delivery.unfinished().is_empty() {
            Ok(())
        } else if undefined == ATTEMPTS {
            Err(Error::Undefined)
        } else {
            Err(Error::Inconsistent(ATTEMPTS))
        }
    }

    /// Runs `work` on what is left of the ascending `outputs` without `factors`, modulo `zp`.
    pub(crate) fn probing<T>(
        &mut self,
        zp: Zp,
        outputs: &[usize],
        factors: &Factors,
        work: impl FnOnce(&mut Prober<'_>) -> Result<T, multivariate::Error>,
    ) -> Result<T, multivariate::Error> {
        Asker::new(self.source, outputs, factors).probing(zp, self.sampler.word(), work)
    }

    /// A prime that is new to this attempt. With a bound on its `points`, the black box may choose
    /// another size than it has for first primes.
    pub(crate) fn next_prime(
        &mut self,
        stage: Stage,
        points: Option<usize>,
    ) -> Result<Zp, multivariate::Error> {
        let zp = self.primes.next(self.source, &mut self.sampler, points);
        let zp = zp.map_err(Error::through_method)?;
        let used = &mut self.source.statistics.primes;
        if !used.contains(&zp.modulus()) {
            if used.len() >= self.source.options.max_primes {
                return Err(Error::PrimeLimit(used.len()).through_method());
            }
            used.push(zp.modulus());
        }
        self.source.monitor.update(|progress| {
            progress.stage = stage;
            progress.prime = used.len();
            progress.probes_left = None;
        });
        Ok(zp)
    }

    /// The values of `outputs` at the points of the check. No candidate may be made from them, so
    /// they serve for every candidate of the attempt.
    pub(crate) fn witnesses(
        &mut self,
        outputs: &[usize],
    ) -> Result<Vec<Witness>, multivariate::Error> {
        let mut witnesses = Vec::new();
        for number in 0..self.primes.checks() {
            let zp = self.primes.for_check(number, &mut self.sampler);
            let (point, found) =
                self.probing(zp, outputs, &Factors::default(), |prober| prober.sample())?;
            let mut values = vec![0; self.source.outputs];
            for (&output, value) in outputs.iter().zip(found) {
                values[output] = value;
            }
            witnesses.push(Witness { zp, point, values });
        }
        Ok(witnesses)
    }
}
