//! Any program as a black box: one copy for each thread that asks, with requests written ahead.

mod children;
mod error;
mod process;
mod system;
mod worker;

use std::fmt;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use engine::{Cancel, Options};
use ffield::{BlackBox, BoxError, Probes, Sampler, Values, Zp};

pub use self::children::Children;
pub use self::error::{Fault, ProgramError};
use self::worker::Worker;
use crate::protocol::{self, Answer};
use crate::trial::{PATIENCE, Primes, Trial};
use crate::{OnRemark, PRIME_BITS, PrimeError, Remark};

/// A program that never flushes looks just like a slow one, so after this long the user is told.
const SILENCE: Duration = Duration::from_secs(30);
/// The trial of whether a program ignores the prime takes two probes, so it waits until they are a
/// small part of the run. Without it, such a run ends only at the degree limit.
const PROBES_BEFORE_TRIAL: usize = 100;

/// The choices for a [`Program`]. Start from `Settings::default()` and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// How long one answer may take. By default there is no limit.
    pub timeout: Option<Duration>,
    /// How long a copy has to end after the end of its input, before it is killed: 30 s by default.
    pub grace: Duration,
    /// The number of outputs, if it is known, as from a checkpoint. That saves a probe.
    pub outputs: Option<usize>,
    /// The one prime of a run that is not over Q.
    pub modulus: Option<Zp>,
    /// The handle with which another thread can end the copies.
    pub children: Children,
    /// Who is told of remarks.
    pub on_remark: Option<OnRemark>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            timeout: None,
            grace: Duration::from_secs(30),
            outputs: None,
            modulus: None,
            children: Children::default(),
            on_remark: None,
        }
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("timeout", &self.timeout)
            .field("grace", &self.grace)
            .field("outputs", &self.outputs)
            .field("modulus", &self.modulus)
            .finish_non_exhaustive()
    }
}

/// A shell command that speaks the [protocol], as a black box.
///
/// One copy runs for each thread that evaluates, and the soft limit on open files is raised if they
/// need it. Dropping the program closes their input and waits for them, for [`Settings::grace`] at
/// most. The first fault of any copy fails every later call. Under `mpirun` or `srun`, copies inherit
/// neither the launcher's variables nor any open files.
///
/// The [crate's page](crate) has an example.
#[derive(Debug)]
pub struct Program {
    command: String,
    variables: usize,
    outputs: OnceLock<usize>,
    settings: Settings,
    cancel: Cancel,
    pool: Mutex<Pool>,
    freed: Condvar,
    /// The first fault. It stops the other workers, whose copies may hang in the same way.
    failure: OnceLock<ProgramError>,
    /// The prime of the latest answer.
    latest_prime: AtomicU64,
    /// Taken by the thread that holds it.
    trial: Mutex<Option<Trial>>,
    probes: AtomicUsize,
    extra_probes: AtomicU64,
    silence: Once,
    crowding: Once,
}

#[derive(Debug, Default)]
struct Pool {
    idle: Vec<Worker>,
    /// The copies that are idle, busy or starting.
    copies: usize,
}

/// None of the crate's locks guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Program {
    /// Starts a copy, and learns the number of outputs from its first answer unless the settings give
    /// it. `options` are those of the coming run: they say which primes the program may be asked for,
    /// and their switch cancels a wait for an answer.
    pub fn start(
        command: &str,
        variables: usize,
        settings: &Settings,
        options: &Options,
    ) -> Result<Self, ProgramError> {
        let mut program = Self::on_demand(command, variables, settings);
        program.cancel = options.cancel.clone();
        let primes = match settings.modulus {
            Some(zp) => Primes::Listed(vec![zp]),
            None => Primes::of(options),
        };
        // The complement keeps these points apart from the engine's.
        let mut sampler = Sampler::new(!options.seed_or_fresh());
        if settings.outputs.is_none() {
            program.count_outputs(&primes, &mut sampler)?;
        }
        *lock(&program.trial) = Trial::new(&primes, variables, &mut sampler);
        Ok(program)
    }

    /// A program that is asked nothing but what the caller evaluates, for a process that only passes
    /// on another's requests. Unless the settings give the number of outputs, it is 0 until the first
    /// answer.
    pub fn on_demand(command: &str, variables: usize, settings: &Settings) -> Self {
        Self {
            command: command.into(),
            variables,
            outputs: settings.outputs.map(OnceLock::from).unwrap_or_default(),
            settings: settings.clone(),
            cancel: Cancel::new(),
            pool: Mutex::default(),
            freed: Condvar::new(),
            failure: OnceLock::new(),
            latest_prime: AtomicU64::new(0),
            trial: Mutex::new(None),
            probes: AtomicUsize::new(0),
            extra_probes: AtomicU64::new(0),
            silence: Once::new(),
            crowding: Once::new(),
        }
    }

    /// The requests so far that the engine does not know of: those that counted the outputs, and those
    /// that tried whether the program follows the prime.
    pub fn extra_probes(&self) -> u64 {
        self.extra_probes.load(Ordering::Relaxed)
    }

    fn remark(&self, remark: Remark) {
        if let Some(listener) = &self.settings.on_remark {
            listener(&remark);
        }
    }

    fn count_outputs(&self, primes: &Primes, sampler: &mut Sampler) -> Result<(), ProgramError> {
        for _ in 0..PATIENCE {
            let zp = primes.draw(sampler);
            let mut probe = Probes::new(zp, self.variables);
            probe.push(&sampler.units(&zp, self.variables));
            self.with_worker(|worker| self.ask_extra(worker, &probe))?;
            if self.outputs.get().is_some() {
                return Ok(());
            }
        }
        Err(PrimeError::Refused(self.latest_prime.load(Ordering::Relaxed)).into())
    }

    /// One copy gets all requests, which also finds out a program that keeps its first prime.
    fn hold_trial(&self, worker: &mut Worker, trial: &Trial) -> Result<(), ProgramError> {
        let mut on_the_line = self.ask_extra(worker, &trial.line.slice(0..1))?;
        let repeated = self.ask_extra(worker, &trial.repeat)?;
        if on_the_line != repeated {
            return Ok(());
        }
        on_the_line.extend(self.ask_extra(worker, &trial.line.slice(1..trial.line.len()))?);
        Ok(trial.judge(&on_the_line, &repeated[0])?)
    }

    /// The answers to requests of our own, as the program wrote them.
    fn ask_extra(&self, worker: &mut Worker, probes: &Probes) -> Result<Vec<String>, ProgramError> {
        self.extra_probes.fetch_add(probes.len() as u64, Ordering::Relaxed);
        worker.send(probes);
        (0..probes.len()).map(|index| Ok(self.next_answer(worker, probes, index)?.0)).collect()
    }

    fn ask(&self, probes: &Probes) -> Result<Vec<Answer>, ProgramError> {
        self.with_worker(|worker| {
            if self.probes.fetch_add(probes.len(), Ordering::Relaxed) >= PROBES_BEFORE_TRIAL {
                let trial = lock(&self.trial).take();
                if let Some(trial) = trial {
                    self.hold_trial(worker, &trial)?;
                }
            }
            worker.send(probes);
            (0..probes.len()).map(|index| Ok(self.next_answer(worker, probes, index)?.1)).collect()
        })
    }

    /// The answer to the request with this index, as a line and as values.
    fn next_answer(
        &self,
        worker: &mut Worker,
        probes: &Probes,
        index: usize,
    ) -> Result<(String, Answer), ProgramError> {
        let start = Instant::now();
        let line = loop {
            match worker.poll(start, self.settings.timeout) {
                Ok(Some(line)) => break line,
                Ok(None) => self.check_going()?,
                Err(fault) => return Err(self.blame(worker, fault, probes, index)),
            }
            if !worker.has_answered && start.elapsed() >= SILENCE {
                self.silence.call_once(|| self.remark(Remark::Silent));
            }
        };
        let zp = probes.field();
        let mut answer = protocol::parse_answer(&line, zp, self.outputs.get().copied());
        // Two copies may give their first answers at once, so these are compared too.
        if let Ok(Some(values)) = &answer {
            let found = values.len();
            let expected = *self.outputs.get_or_init(|| found);
            if found != expected {
                answer = Err(protocol::Flaw::Outputs { found, expected });
            }
        }
        let answer =
            answer.map_err(|flaw| self.blame(worker, Fault::Garbled(flaw), probes, index))?;
        self.latest_prime.store(zp.modulus(), Ordering::Relaxed);
        Ok((line, answer))
    }

    /// Kills the copy and reports its fault, unless that only follows from an earlier one or an ending.
    fn blame(&self, worker: &Worker, fault: Fault, probes: &Probes, index: usize) -> ProgramError {
        if let Err(earlier) = self.check_going() {
            return earlier;
        }
        let report = || {
            let (fault, last_errors) = worker.dismiss(fault);
            let request = protocol::requests(&probes.select(&[index])).trim_end().to_string();
            let is_new_prime =
                self.latest_prime.load(Ordering::Relaxed) != probes.field().modulus();
            ProgramError::Unanswered { fault, request, last_errors, is_new_prime }
        };
        self.failure.get_or_init(report).clone()
    }

    fn check_going(&self) -> Result<(), ProgramError> {
        match self.failure.get() {
            Some(failure) => Err(failure.clone()),
            None if self.cancel.is_cancelled() => Err(ProgramError::Ended),
            None if self.settings.children.have_ended() => Err(ProgramError::Ended),
            None => Ok(()),
        }
    }

    /// Lends `work` a copy. That comes back to the pool after a failure too, to be ended with the rest.
    fn with_worker<T>(
        &self,
        work: impl FnOnce(&mut Worker) -> Result<T, ProgramError>,
    ) -> Result<T, ProgramError> {
        let mut worker = None;
        let outcome = self.take_worker().and_then(|taken| work(worker.insert(taken)));
        // The failure is set first, so that nobody takes a copy whose answers are out of step.
        let outcome = outcome.map_err(|error| self.failure.get_or_init(|| error).clone());
        lock(&self.pool).idle.extend(worker);
        self.freed.notify_all();
        outcome
    }

    /// An idle copy, or a new one. If no more fit in the limit on open files, it waits for one.
    fn take_worker(&self) -> Result<Worker, ProgramError> {
        let mut pool = lock(&self.pool);
        loop {
            self.check_going()?;
            if let Some(worker) = pool.idle.pop() {
                return Ok(worker);
            }
            if system::make_room_for(pool.copies + 1) || pool.copies == 0 {
                break;
            }
            self.crowding.call_once(|| self.remark(Remark::FewerCopies(pool.copies)));
            pool = self.freed.wait(pool).unwrap_or_else(PoisonError::into_inner);
        }
        pool.copies += 1;
        drop(pool);
        let (process, answers) = self.settings.children.spawn(&self.command)?;
        Ok(Worker::new(process, answers))
    }
}

impl BlackBox for Program {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs.get().copied().unwrap_or(0)
    }

    fn prime_bits(&self) -> u32 {
        PRIME_BITS
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let answers = self.ask(probes)?;
        let mut values = Values::new(probes.len(), self.outputs());
        for (index, answer) in answers.iter().enumerate() {
            values.set(index, answer.as_deref());
        }
        Ok(values)
    }

    /// The program still evaluates everything. Unlike the default, this works while it has answered
    /// only `?` and its number of outputs is unknown.
    fn evaluate_some(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let mut values = Values::new(probes.len(), wanted.len());
        for (index, answer) in self.ask(probes)?.into_iter().enumerate() {
            let select = |row: Vec<u64>| {
                let selected: Option<Vec<u64>> =
                    wanted.iter().map(|&output| row.get(output).copied()).collect();
                selected.ok_or_else(|| format!("the program gave only {} values", row.len()))
            };
            values.set(index, answer.map(select).transpose()?.as_deref());
        }
        Ok(values)
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        let workers = std::mem::take(&mut lock(&self.pool).idle);
        let processes = workers.into_iter().map(|worker| worker.process).collect();
        children::wind_down(processes, self.settings.grace, &|remark| self.remark(remark));
    }
}
