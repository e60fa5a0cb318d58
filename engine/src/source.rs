//! Where values come from: it counts, times and limits the probes, and spreads them over threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use ffield::{BlackBox, BoxError, Oracle, Probes, Values};
use rayon::prelude::*;

use crate::{Error, Options, Progress, Statistics};

/// A call to the black box should take about this long: progress is shown and probes are saved only
/// between calls.
pub(crate) const LONGEST_CALL: Duration = Duration::from_millis(200);
/// Less work than this does not pay for waking another thread.
const SHORTEST_SHARE: Duration = Duration::from_micros(100);

pub(crate) enum Answers<'a> {
    BlackBox(&'a dyn BlackBox),
    Oracle(&'a mut (dyn Oracle + Send)),
}

pub(crate) struct Source<'a> {
    answers: Answers<'a>,
    pub(crate) options: &'a Options,
    pub(crate) variables: usize,
    pub(crate) progress: Progress,
    pub(crate) statistics: Statistics,
    /// The size and the duration of the latest call.
    pace: Mutex<(usize, Duration)>,
}

impl<'a> Source<'a> {
    pub(crate) fn new(
        answers: Answers<'a>,
        variables: usize,
        outputs: usize,
        options: &'a Options,
    ) -> Self {
        let statistics = Statistics { seed: options.seed_or_fresh(), ..Statistics::default() };
        let progress = Progress { outputs, ..Progress::default() };
        Self {
            answers,
            options,
            variables,
            progress,
            statistics,
            pace: Mutex::new((1, LONGEST_CALL)),
        }
    }

    /// Does a run's work in a thread pool of its own, and times it.
    pub(crate) fn drive<T: Send>(
        mut self,
        work: impl FnOnce(&mut Self) -> Result<T, Error> + Send,
    ) -> Result<(T, Statistics), Error> {
        let start = Instant::now();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(self.options.threads.unwrap_or(0))
            .stack_size(8 << 20)
            .build();
        let pool =
            pool.map_err(|error| Error::Unusable(format!("cannot start the threads: {error}")))?;
        let result = pool.install(|| work(&mut self))?;
        Ok((result, Statistics { time: start.elapsed(), ..self.statistics }))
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

    /// The values of some outputs, given in ascending order.
    pub(crate) fn ask(&mut self, probes: &Probes, outputs: &[usize]) -> Result<Values, BoxError> {
        if self.statistics.probes + probes.len() as u64 > self.options.max_probes {
            return Err(Error::ProbeLimit(self.options.max_probes).into());
        }
        let (start, all) = (Instant::now(), self.progress.outputs);
        let values = match &mut self.answers {
            Answers::Oracle(oracle) => validate(oracle.ask(probes)?, probes, all)?,
            &mut Answers::BlackBox(black_box) => self.spread(black_box, probes)?,
        };
        self.statistics.blackbox_time += start.elapsed();
        self.statistics.probes += probes.len() as u64;
        self.statistics.rounds += 1;
        self.report(0);
        if outputs.len() == all {
            return Ok(values);
        }
        let mut selected = Values::new(values.len(), outputs.len());
        outputs
            .iter()
            .enumerate()
            .for_each(|(new, &old)| selected.column_mut(new).copy_from_slice(values.column(old)));
        (0..values.len())
            .filter(|&point| values.failed(point))
            .for_each(|point| selected.set(point, None));
        Ok(selected)
    }

    fn report(&self, in_this_round: usize) {
        if let Some(observer) = &self.options.on_progress {
            observer(&Progress {
                probes: self.statistics.probes + in_this_round as u64,
                ..self.progress
            });
        }
    }

    /// Each thread takes the next few points in turn. How many is judged from the latest call.
    fn spread(&mut self, black_box: &dyn BlackBox, probes: &Probes) -> Result<Values, BoxError> {
        let (count, threads, outputs) =
            (probes.len(), rayon::current_num_threads(), self.progress.outputs);
        let (pace, observer, base) = (
            &self.pace,
            &self.options.on_progress,
            Progress { probes: self.statistics.probes, ..self.progress },
        );
        let points_in = |duration: Duration| {
            let (size, took) = *pace.lock().unwrap_or_else(PoisonError::into_inner);
            let fitting = size as f64 * duration.as_secs_f64() / took.as_secs_f64().max(1e-9);
            (fitting as usize).max(black_box.lanes()).max(1)
        };
        let evaluate = |part: &Probes| {
            let start = Instant::now();
            let values = validate(black_box.evaluate(part)?, part, outputs)?;
            *pace.lock().unwrap_or_else(PoisonError::into_inner) = (part.len(), start.elapsed());
            Ok::<Values, BoxError>(values)
        };
        if count <= points_in(if threads == 1 { LONGEST_CALL } else { 2 * SHORTEST_SHARE }) {
            return evaluate(probes);
        }
        let (next, done, all) =
            (AtomicUsize::new(0), AtomicUsize::new(0), Mutex::new(Values::new(count, outputs)));
        (0..threads).into_par_iter().with_max_len(1).try_for_each(|_| {
            loop {
                let share = count.div_ceil(threads).max(points_in(SHORTEST_SHARE));
                // Equal parts of the share end together on all threads, and whole vectors leave no lane idle.
                let size = share.div_ceil(share.div_ceil(points_in(LONGEST_CALL)));
                let size = if size >= 128 { size.next_multiple_of(16) } else { size };
                let start = next.fetch_add(size, Ordering::Relaxed);
                if start >= count {
                    return Ok::<(), BoxError>(());
                }
                let values = evaluate(&probes.slice(start..count.min(start + size)))
                    .inspect_err(|_| next.store(count, Ordering::Relaxed))?;
                all.lock().unwrap_or_else(PoisonError::into_inner).paste(start, &values);
                let done = done.fetch_add(values.len(), Ordering::Relaxed) + values.len();
                observer.iter().for_each(|observer| {
                    observer(&Progress { probes: base.probes + done as u64, ..base })
                });
            }
        })?;
        Ok(all.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Refuses an answer of the wrong shape, and reduces values that are not below the prime.
pub(crate) fn validate(
    mut values: Values,
    probes: &Probes,
    outputs: usize,
) -> Result<Values, BoxError> {
    if (values.len(), values.outputs()) != (probes.len(), outputs) {
        let (told, asked) = (values.len(), probes.len());
        return Err(format!(
            "the black box gave {} outputs at {told} points, not {outputs} at {asked}",
            values.outputs()
        )
        .into());
    }
    let zp = probes.field();
    for output in 0..outputs {
        values
            .column_mut(output)
            .iter_mut()
            .filter(|value| **value >= zp.modulus())
            .for_each(|value| *value = zp.reduce(*value));
    }
    Ok(values)
}
