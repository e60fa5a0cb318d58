//! Where values come from: it counts, times and limits the probes.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use ffield::{BlackBox, BoxError, Oracle, Probes, Values};
use multivariate::{Plan, Settings};

use crate::calls::{Calls, Pace};
use crate::monitor::Monitor;
use crate::{Error, Options, Statistics, checkpoint};

/// As much as a main thread has, since a black box was probably tried on one.
const STACK_BYTES: usize = 8 << 20;

pub(crate) enum Answers<'a> {
    BlackBox(&'a dyn BlackBox),
    Oracle(&'a mut (dyn Oracle + Send)),
}

pub(crate) struct Source<'a> {
    answers: Answers<'a>,
    pub(crate) options: &'a Options,
    pub(crate) monitor: &'a Monitor<'a>,
    pub(crate) variables: usize,
    pub(crate) outputs: usize,
    /// The rules for choosing points. Whatever changes the points must be off under an older plan.
    pub(crate) plan: Plan,
    /// The primes of the stored run that this one resumes, in the order of their first use.
    pub(crate) saved_primes: Vec<u64>,
    pub(crate) statistics: Statistics,
    pace: Mutex<Pace>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(answers: Answers<'a>, monitor: &'a Monitor<'a>) -> Self {
        let &Monitor { options, variables, outputs, .. } = monitor;
        let of_black_box = || match &answers {
            Answers::BlackBox(black_box) => black_box.replay(),
            Answers::Oracle(_) => None,
        };
        let replay = (options.replay.clone())
            .or_else(of_black_box)
            .or_else(|| checkpoint::open_version_1(options.seed?, variables, outputs));
        let seed = options.seed.or(replay.as_ref().map(|replay| replay.seed));
        let seed = seed.unwrap_or_else(|| options.seed_or_fresh());
        let plan = replay.as_ref().and_then(|replay| checkpoint::plan_numbered(replay.plan));
        Self {
            answers,
            options,
            monitor,
            variables,
            outputs,
            plan: plan.unwrap_or_default(),
            saved_primes: replay.map(|replay| replay.primes).unwrap_or_default(),
            statistics: Statistics { seed, ..Statistics::default() },
            pace: Mutex::new(Pace::unknown(outputs)),
        }
    }

    /// Does a run's work in a thread pool of its own, and times it.
    pub(crate) fn drive<T: Send>(
        mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Error> + Send,
    ) -> Result<(T, Statistics), Error> {
        let start = Instant::now();
        let cancel = self.options.cancel.clone();
        let mut threads = Vec::new();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.options.threads.unwrap_or(0))
            .start_handler(move |_| cancel.make_current())
            .spawn_handler(|worker| {
                let builder = std::thread::Builder::new().stack_size(STACK_BYTES);
                builder.spawn(|| worker.run()).map(|thread| threads.push(thread))
            })
            .build()
            .map_err(|error| Error::Unusable(format!("cannot start the threads: {error}")))?;
        let outcome = pool.install(|| work(&mut self));
        // No thread outlives the run, as a program may unload the library next.
        drop(pool);
        threads.into_iter().for_each(|thread| drop(thread.join()));
        match outcome {
            Ok(result) => Ok((result, Statistics { time: start.elapsed(), ..self.statistics })),
            // A black box that notices first gives up with an error of its own.
            Err(_) if self.options.cancel.is_cancelled() => Err(Error::Cancelled),
            Err(error) => Err(error),
        }
    }

    /// How a method is to ask, with this seed.
    pub(crate) fn settings(&self, seed: u64) -> Settings {
        let mut settings = Settings::default();
        settings.seed = seed;
        settings.max_degree = self.options.max_degree;
        settings.batch = self.options.batch.max(1);
        settings.few_rounds = self.options.few_rounds;
        settings.plan = self.plan;
        settings
    }

    /// The size for a prime with about this many probes, if the black box has a say.
    pub(crate) fn prime_bits_for(&self, points: usize) -> Option<u32> {
        match (self.options.prime_bits, &self.answers) {
            (None, Answers::BlackBox(black_box)) => {
                Some(black_box.prime_bits_for(points).clamp(31, 63))
            }
            _ => None,
        }
    }

    /// The values of the outputs `wanted`, which ascend. No others are evaluated.
    pub(crate) fn ask(&mut self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        if self.statistics.probes + probes.len() as u64 > self.options.max_probes {
            return Err(Error::ProbeLimit(self.options.max_probes).into());
        }
        self.monitor.permit(size_of::<u64>() * probes.len() * wanted.len())?;
        let start = Instant::now();
        let is_all = wanted.len() == self.outputs;
        let values = match &mut self.answers {
            Answers::Oracle(oracle) => {
                let told =
                    if is_all { oracle.ask(probes) } else { oracle.ask_some(probes, wanted) };
                let values = validate(told?, probes, wanted.len())?;
                self.monitor.count(probes.len(), wanted.len());
                values
            }
            &mut Answers::BlackBox(black_box) => {
                Calls { black_box, wanted, is_all, monitor: self.monitor, pace: &self.pace }
                    .spread(probes)?
            }
        };
        self.statistics.blackbox_time += start.elapsed();
        self.statistics.probes += probes.len() as u64;
        self.statistics.rounds += 1;
        Ok(values)
    }
}

/// Locks a mutex whose contents stay valid even if a thread has panicked.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Refuses an answer of the wrong shape, and reduces values that are not below the prime.
pub(crate) fn validate(
    mut values: Values,
    probes: &Probes,
    outputs: usize,
) -> Result<Values, BoxError> {
    if values.len() != probes.len() || values.outputs() != outputs {
        let cause = format!(
            "the black box gave {} outputs at {} points, not {outputs} at {}",
            values.outputs(),
            values.len(),
            probes.len()
        );
        return Err(cause.into());
    }
    let zp = probes.field();
    for output in 0..outputs {
        for value in values.column_mut(output).iter_mut().filter(|value| **value >= zp.modulus()) {
            *value = zp.reduce(*value);
        }
    }
    Ok(values)
}

/// Overwrites the points `places` of `values` with those of `part`, in that order.
pub(crate) fn scatter(values: &mut Values, places: &[usize], part: &Values) {
    for output in 0..part.outputs() {
        let column = values.column_mut(output);
        for (&place, &value) in places.iter().zip(part.column(output)) {
            column[place] = value;
        }
    }
    for point in (0..part.len()).filter(|&point| part.failed(point)) {
        values.set(places[point], None);
    }
}
