//! Black boxes outside the process: programs, and the jobs of a batch system.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use engine::{Checkpoint, CheckpointError};
use external::{
    Fault, OnRemark, PrimeError, ProbeFiles, ProbeFilesError, Program, ProgramError, Settings, Step,
};
use ffield::BlackBox;

use super::Task;
use super::black_box::Request;
use super::fingerprint::Fingerprint;
use crate::function::checked_names;
use crate::results::Layout;
use crate::{Error, ErrorKind, Input, Job, Remark, Results};

const ON_PRIMES: &str = "If it takes only certain primes, list them with --primes; if only small ones, give --prime-bits 31.";
/// The statuses with which a shell says that it cannot run a command.
const CANNOT_RUN: [i32; 2] = [126, 127];

/// The choices for [`Job::probe_files`]. Start from `Batching::default()` and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Batching {
    /// What tells this problem from others, such as the jobs' command. A folder with another label is
    /// refused.
    pub label: Option<String>,
    /// The most files that a round's requests are split into: 16 by default.
    pub shards: usize,
}

impl Default for Batching {
    fn default() -> Self {
        Self { label: None, shards: 16 }
    }
}

impl Job {
    /// Reconstructs the outputs of a shell command that speaks the [line protocol](external::protocol),
    /// in the job's `variables`. It returns when all copies of the command have ended.
    ///
    /// ```
    /// use ratrec::{Job, external::Settings};
    ///
    /// let mut job = Job::default();
    /// job.variables = Some(vec!["x".into(), "y".into()]);
    /// let command = "while read p x y; do echo $((x - y)) 7; done";
    /// assert_eq!(job.run_program(command, &Settings::default())?.to_string(), "x-y;\n7;\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn run_program(&self, command: &str, settings: &Settings) -> Result<Results, Error> {
        let task = Task::new(self);
        let variables = self.named_variables()?;
        let relay = Relay::default();
        let mut settings = settings.clone();
        settings.modulus = self.modulus;
        settings.on_remark = Some(relay.listener(self, settings.on_remark.take()));
        let stored_outputs = self.checkpoint.as_deref().and_then(Checkpoint::stored_outputs);
        settings.outputs = settings.outputs.or(stored_outputs);

        let program = Program::start(command, variables.len(), &settings, &self.options)
            .map_err(|error| self.explain_program(&error))?;
        let mut fingerprint = Fingerprint::new(true);
        fingerprint.add("exec", command);
        let mut request = Request::new(Layout::unnamed(variables, program.outputs()), fingerprint);
        request.is_slow = true;
        let outcome = task.reconstruct(&program, request);
        let extra_probes = program.extra_probes();
        drop(program);

        let mut results = outcome.map_err(|error| task.explain_run(error))?;
        if let Some(effort) = &mut results.effort {
            effort.statistics.probes += extra_probes;
            effort.statistics.rounds += extra_probes;
        }
        Ok(relay.add_to(results))
    }

    /// Takes in the answers that have arrived in `folder`, and gives the results in the job's
    /// `variables` if they are enough. Otherwise it writes the next requests, lists them in the file
    /// `todo`, and fails with [`ErrorKind::Pending`]. See [`ProbeFiles`].
    ///
    /// ```
    /// use ratrec::{Batching, Closure, ErrorKind, Job, external};
    /// use std::fs::{self, File};
    ///
    /// # let scratch = tempfile::tempdir()?;
    /// # let folder = scratch.path();
    /// let mut job = Job::default();
    /// job.variables = Some(vec!["x".into()]);
    /// let black_box = Closure::new(1, 1, |_, x| vec![1 / x[0]]);
    /// let results = loop {
    ///     match job.probe_files(folder, &Batching::default()) {
    ///         Err(error) if error.kind() == ErrorKind::Pending => {}
    ///         outcome => break outcome?,
    ///     }
    ///     for requests in fs::read_to_string(folder.join("todo"))?.lines() {
    ///         let answers = File::create(std::path::Path::new(requests).with_extension("out"))?;
    ///         external::serve(&black_box, File::open(requests)?, answers)?;
    ///     }
    /// };
    /// assert_eq!(results.to_string(), "(1)/(x);\n");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn probe_files(&self, folder: &Path, batching: &Batching) -> Result<Results, Error> {
        if self.modulus.is_some() {
            return Err(Error::input("probe files are for results over Q, and take no modulus"));
        }
        let task = Task::new(self);
        let variables = self.named_variables()?;
        let relay = Relay::default();
        let mut files = ProbeFiles::new(folder, &variables);
        files.label = batching.label.clone();
        files.shards = batching.shards;
        files.on_remark = Some(relay.listener(self, None));

        // Nothing goes to the job's stream until all is there, as the next call starts afresh.
        let step = files.advance_by_output(&task.options_for(&variables)?);
        let (outputs, statistics) = match step.map_err(|error| task.explain_files(error))? {
            Step::Waiting(round) => return Err(Error::new(ErrorKind::Pending, round)),
            Step::Finished(found) => found,
        };
        let request =
            Request::new(Layout::unnamed(variables, outputs.len()), Fingerprint::default());
        let results = task.gather(request, |take| {
            outputs.into_iter().try_for_each(take).map_err(engine::Error::Callback)?;
            Ok(statistics)
        })?;
        Ok(relay.add_to(results))
    }

    /// Reads a list for [`Options::primes`](crate::Options::primes), with one prime on each line.
    pub fn read_primes(&self, input: impl Into<Input>) -> Result<Vec<u64>, Error> {
        let text = Task::new(self).text(&input.into())?;
        external::protocol::parse_primes(&text.content)
            .map_err(|error| Error::input(format!("{}:{error}", text.name)))
    }

    fn named_variables(&self) -> Result<Vec<String>, Error> {
        match &self.variables {
            Some(names) => checked_names(names, names.len()),
            None => Err(Error::input("a black box outside the process needs its variables' names")),
        }
    }

    fn explain_program(&self, error: &ProgramError) -> Error {
        let advice = match error {
            ProgramError::Ended => return engine::Error::Cancelled.into(),
            ProgramError::Prime(error) => return self.explain_primes(error),
            ProgramError::Unanswered { fault, is_new_prime, .. } => match fault {
                Fault::TimedOut(_) | Fault::NeverAnswered(_) => {
                    "\n  The limit is --timeout.".into()
                }
                Fault::Exited(Some(status))
                    if status.code().is_some_and(|code| CANNOT_RUN.contains(&code)) =>
                {
                    String::new()
                }
                _ if *is_new_prime => {
                    format!("\n  It has not answered modulo this prime. {}", self.on_primes())
                }
                _ => String::new(),
            },
            _ => String::new(),
        };
        Error::new(ErrorKind::BlackBox, format!("{error}{advice}"))
    }

    fn explain_primes(&self, error: &PrimeError) -> Error {
        match error {
            PrimeError::Ignored(..) => Error::new(
                ErrorKind::BlackBox,
                format!(
                    "{error}\n  Make it follow that prime; --primes lists those that it can. For results modulo its one prime, give --modulus."
                ),
            ),
            _ => Error::new(ErrorKind::Undefined, format!("{error}\n  {}", self.on_primes())),
        }
    }

    fn on_primes(&self) -> &'static str {
        match (&self.options.primes, self.modulus) {
            (Some(_), _) => "Does it take every prime of --primes?",
            (_, Some(_)) => "Does it take the prime of --modulus?",
            _ => ON_PRIMES,
        }
    }
}

impl Task<'_> {
    /// Says what the engine's error means when the black box is outside the process.
    fn explain_run(&self, error: Error) -> Error {
        let Error::Reconstruction(cause) = &error else { return error };
        match cause {
            engine::Error::BlackBox(cause) => match cause.downcast_ref() {
                Some(cause) => self.job.explain_program(cause),
                None => error,
            },
            engine::Error::Undefined => Error::new(
                ErrorKind::Undefined,
                format!(
                    "the program answers `?` at every point tried: it refuses the primes, or it fails everywhere\n  {}",
                    self.job.on_primes()
                ),
            ),
            engine::Error::DegreeLimit(_) | engine::Error::Inconsistent(_) => {
                self.remark(format_args!(
                    "the program's arithmetic may be wrong for these primes. {}",
                    self.job.on_primes()
                ));
                error
            }
            _ => error,
        }
    }

    fn explain_files(&self, error: ProbeFilesError) -> Error {
        match error {
            ProbeFilesError::Engine(error) => self.explain_run(error.into()),
            ProbeFilesError::Prime(error) => {
                let error = self.job.explain_primes(&error);
                Error::new(
                    error.kind(),
                    format!("{error}\n  If you change the program, use a new folder."),
                )
            }
            ProbeFilesError::Checkpoint(CheckpointError::OtherSeed(folder, seed)) => {
                Error::input(format!(
                    "checkpoint {} was started with --seed {seed}; give that seed or none",
                    folder.display()
                ))
            }
            ProbeFilesError::Checkpoint(error) => error.into(),
            ProbeFilesError::Write(..) => Error::new(ErrorKind::Io, error),
            _ => Error::input(error),
        }
    }
}

/// Makes the remarks of `external`, which come on any thread, those of a job.
#[derive(Default)]
struct Relay(Arc<Mutex<Vec<Remark>>>);

impl Relay {
    fn listener(&self, job: &Job, callers_own: Option<OnRemark>) -> OnRemark {
        let kept = Arc::clone(&self.0);
        let listener = job.on_remark.clone();
        Arc::new(move |theirs| {
            callers_own.iter().for_each(|listener| listener(theirs));
            let remark = match theirs {
                external::Remark::Killed(_) => Remark::new(format!("{theirs} (--grace)"), true),
                _ => Remark::new(theirs, *theirs == external::Remark::Silent),
            };
            listener.iter().for_each(|listener| listener(&remark));
            kept.lock().unwrap_or_else(PoisonError::into_inner).push(remark);
        })
    }

    fn add_to(self, mut results: Results) -> Results {
        results.remarks.append(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner));
        results
    }
}
