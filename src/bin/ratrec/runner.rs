//! Runs the engine on a black box as the flags say, and prints what comes of it.

use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use engine::{BlackBox, Checkpoint, CheckpointError, Error, Options, Reconstruction};
use ffield::{Kernel, Q};
use sha2::{Digest, Sha256};

use crate::arguments::{Printing, Run};
use crate::black_boxes::ranks;
use crate::failure::Failure;
use crate::report::{Entry, Kind, Printable, Report, Value};
use crate::{interrupt, output, progress};

/// A reconstruction to do, apart from its black box.
pub(crate) struct Job<'a> {
    pub(crate) run: &'a Run,
    pub(crate) printing: &'a Printing,
    pub(crate) factored: bool,
    pub(crate) kind: Kind,
    pub(crate) variables: Vec<String>,
    pub(crate) series: Option<(String, i64)>,
    /// Their values are the black box's outputs.
    pub(crate) entries: Vec<Entry>,
    /// Probes made before the engine starts.
    pub(crate) extra_probes: u64,
    pub(crate) started: Instant,
}

/// What tells one problem's checkpoint from another's.
#[derive(Clone, Default)]
pub(crate) struct Fingerprint(Option<Sha256>);

impl Fingerprint {
    /// Hashing a large input takes time, so it is done only for a run with a checkpoint.
    pub(crate) fn new(is_needed: bool) -> Self {
        Self(is_needed.then(Sha256::new))
    }

    pub(crate) fn add(&mut self, label: &str, text: &str) {
        if let Some(hash) = &mut self.0 {
            hash.update(format!("{label} {}\n", text.len()));
            hash.update(text);
        }
    }

    pub(crate) fn hex(self) -> String {
        self.0.into_iter().flat_map(Digest::finalize).map(|byte| format!("{byte:02x}")).collect()
    }
}

impl From<CheckpointError> for Failure {
    fn from(error: CheckpointError) -> Self {
        if matches!(error, CheckpointError::Io(..)) {
            Self::no_result(error)
        } else {
            Self::usage(error)
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::DegreeLimit(_) => Self::no_result(format!("{error} (--max-degree)")),
            Error::PrimeLimit(_) => Self::no_result(format!("{error} (--max-primes)")),
            Error::ProbeLimit(_) => Self::no_result(format!("{error} (--max-probes)")),
            Error::Unusable(_) => Self::usage(error),
            _ => Self::no_result(error),
        }
    }
}

impl Run {
    /// Checks what would otherwise fail only after the work, and sizes the pool that prints.
    pub(crate) fn prepare(&self, printing: &Printing) -> Result<(), Failure> {
        let _ = rayon::ThreadPoolBuilder::new()
            .num_threads(self.workers().min(processors()))
            .use_current_thread()
            .build_global();
        printing.output.iter().chain(&self.stats).try_for_each(|path| output::check_writable(path))
    }

    pub(crate) fn workers(&self) -> usize {
        self.threads.map_or_else(processors, usize::from)
    }

    pub(crate) fn options(&self) -> Options {
        let mut job = ratrec::Job::default();
        self.apply(&mut job);
        job.options.threads = Some(self.workers());
        job.options
    }
}

fn processors() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

impl Job<'_> {
    pub(crate) fn options(&self) -> Options {
        let mut options = self.run.options();
        options.factored = self.factored;
        options
    }

    /// Opens a checkpoint, and makes `options` follow its seed.
    pub(crate) fn open(
        &self,
        folder: &Path,
        mut problem: Fingerprint,
        outputs: usize,
        options: &mut Options,
    ) -> Result<Arc<Checkpoint>, Failure> {
        problem.add("variables", &self.variables.join(" "));
        let checkpoint = Arc::new(Checkpoint::open(
            folder,
            &problem.hex(),
            self.variables.len(),
            outputs,
            options.seed_or_fresh(),
        )?);
        let (place, seed) = (folder.display(), checkpoint.seed());
        if options.seed.replace(seed).is_some_and(|given| given != seed) {
            return Err(Failure::usage(format!(
                "checkpoint {place} was started with --seed {seed}; give that seed or none"
            )));
        }
        if checkpoint.damaged_bytes() > 0 {
            self.printing.remark(format_args!(
                "checkpoint {place}: passing over {} torn or damaged bytes",
                checkpoint.damaged_bytes()
            ));
        }
        interrupt::watch_checkpoint(&checkpoint);
        Ok(checkpoint)
    }

    /// `is_slow` says that probes cost far more than the engine does, so that no worker should idle.
    pub(crate) fn reconstruct(
        self,
        black_box: &dyn BlackBox,
        problem: Fingerprint,
        is_slow: bool,
    ) -> Result<(), Failure> {
        let mut options = self.options();
        let cluster = ranks::around(black_box);
        let black_box = cluster.as_ref().map_or(black_box, |(cluster, _)| &**cluster);
        options.threads = cluster.as_ref().map(|&(_, workers)| workers).or(options.threads);
        options.batch = if is_slow { options.threads.unwrap_or(1) } else { 1 };
        let open = |folder: &Path| self.open(folder, problem, black_box.outputs(), &mut options);
        let checkpoint = self.run.checkpoint.as_deref().map(open).transpose()?;
        if let Some(stored) =
            checkpoint.as_ref().map(|checkpoint| checkpoint.stored()).filter(|&stored| stored > 0)
        {
            self.printing.remark(format_args!("resuming with {stored} saved probes"));
        }
        let logged = checkpoint.as_ref().map(|checkpoint| checkpoint.around(black_box));
        let black_box = logged.as_ref().map_or(black_box, |logged| logged);
        let display = (!self.printing.quiet).then(|| progress::Display::start(&mut options));
        let settle = || {
            drop(display);
            checkpoint.as_ref().map_or(Ok(()), |checkpoint| checkpoint.sync())
        };
        match self.run.modulus {
            Some(zp) => {
                let (outcome, synced) =
                    (engine::reconstruct_modulo(black_box, zp, &options), settle());
                self.finish(zp, outcome?)?;
                Ok(synced?)
            }
            None => {
                let (outcome, synced) = (engine::reconstruct(black_box, &options), settle());
                self.finish(Q, outcome?)?;
                Ok(synced?)
            }
        }
    }

    pub(crate) fn finish<F: Printable>(
        self,
        field: F,
        found: Reconstruction<F>,
    ) -> Result<(), Failure> {
        let statistics = found.statistics;
        let terms: usize =
            found.functions.iter().map(|f| f.numerator().len() + f.denominator().len()).sum();
        let value = |(function, factored): (_, Option<engine::Factored<F>>)| match factored {
            Some(factored) => Value { function: factored.rest, factors: factored.factors },
            None => Value::from(function),
        };
        let values: Vec<Value<F>> =
            found.functions.into_iter().zip(found.factored).map(value).collect();
        let (outputs, report) = (values.len(), Report::new(self.kind, field, self.variables));
        Report { series: self.series, values, entries: self.entries, ..report }
            .print(self.printing)?;
        let Some(path) = &self.run.stats else { return Ok(()) };
        let kernel = statistics
            .primes
            .first()
            .and_then(|&p| ffield::Zp::new(p).ok())
            .map_or(Kernel::active(), |zp| zp.kernel());
        let json = serde_json::json!({
            "format": "ratrec-stats",
            "version": 1,
            "probes": statistics.probes + self.extra_probes,
            "primes": statistics.primes.len(),
            "rounds": statistics.rounds + self.extra_probes,
            "seconds": self.started.elapsed().as_secs_f64(),
            "blackbox_seconds": statistics.blackbox_time.as_secs_f64(),
            "seed": statistics.seed,
            "outputs": outputs,
            "terms": terms,
            "kernel": kernel.name(),
            "moduli": statistics.primes.iter().map(u64::to_string).collect::<Vec<String>>(),
        });
        output::deliver(format!("{json:#}\n"), Some(path))
    }
}
