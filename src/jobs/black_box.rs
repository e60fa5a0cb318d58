//! The step that every reconstruction ends in: the engine on a black box, with a checkpoint.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use engine::{Apart, Checkpoint, Options, Output, Reconstruction, Statistics};
use ffield::{BlackBox, BoxError};

use super::Task;
use super::fingerprint::Fingerprint;
use crate::function::checked_names;
use crate::print::Outlet;
use crate::results::{Coefficients, Effort, Layout, Value};
use crate::{Error, ErrorKind, Job, Results};

/// Takes each output of a run once it is checked.
pub(crate) type Taker<'a> = &'a (dyn Fn(Output) -> Result<(), BoxError> + Sync);

/// A reconstruction to do, apart from its black box.
pub(crate) struct Request {
    /// Its values are the black box's outputs.
    pub(crate) layout: Layout,
    pub(crate) fingerprint: Fingerprint,
    /// Whether probes cost far more than the engine does, so that no worker should idle.
    pub(crate) is_slow: bool,
    /// Probes made before the engine starts.
    pub(crate) extra_probes: u64,
}

impl Request {
    pub(crate) fn new(layout: Layout, fingerprint: Fingerprint) -> Self {
        Self { layout, fingerprint, is_slow: false, extra_probes: 0 }
    }
}

impl Job {
    /// Reconstructs every output of a black box in the job's `variables`, or else in `x1`, `x2`, ….
    /// With a checkpoint, one more probe makes sure that it is this black box's.
    ///
    /// ```
    /// use ratrec::{Closure, Job};
    ///
    /// let mut job = Job::default();
    /// job.variables = Some(vec!["s".into(), "t".into()]);
    /// let results = job.reconstruct(&Closure::new(2, 2, |_, x| vec![x[0] + x[1], x[0] / x[1]]))?;
    /// assert_eq!(results.to_string(), "s+t;\n(s)/(t);\n");
    /// assert!(results.statistics().is_some_and(|statistics| statistics.probes > 0));
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn reconstruct(&self, black_box: &dyn BlackBox) -> Result<Results, Error> {
        let count = black_box.variables();
        let variables = match &self.variables {
            Some(names) => checked_names(names, count)?,
            None => (1..=count).map(|number| format!("x{number}")).collect(),
        };
        let mut fingerprint = Fingerprint::new(true);
        fingerprint.add_values();
        let layout = Layout::unnamed(variables, black_box.outputs());
        Task::new(self).reconstruct(black_box, Request::new(layout, fingerprint))
    }
}

impl Task<'_> {
    /// The job's options, for a black box in these variables.
    pub(crate) fn options_for(&self, variables: &[String]) -> Result<Options, Error> {
        let mut options = self.job.options.clone();
        if let Some(names) = &self.job.apart {
            let index = |name: &String| {
                variables.iter().position(|variable| variable == name).ok_or_else(|| {
                    let known =
                        if variables.is_empty() { "none".into() } else { variables.join(", ") };
                    Error::input(format!("--apart: `{name}` is not among the variables ({known})"))
                })
            };
            options.apart = Some(match names.iter().map(index).collect() {
                Err(_) if names == &["auto"] => Apart::Auto,
                order => Apart::In(order?),
            });
        }
        options.expanded &= options.apart.is_none();
        Ok(options)
    }

    pub(crate) fn reconstruct(
        &self,
        local: &dyn BlackBox,
        mut request: Request,
    ) -> Result<Results, Error> {
        let mut options = self.options_for(&request.layout.variables)?;
        let workers = match &self.job.host {
            Some(host) => host.distribute(local)?,
            None => None,
        };
        let mut black_box = local;
        if let Some((shared, count)) = &workers {
            black_box = &**shared;
            options.threads = Some(*count);
        }
        if request.is_slow {
            let processors = || std::thread::available_parallelism().map_or(1, usize::from);
            options.batch = options.threads.unwrap_or_else(processors);
        }

        let mut checkpoint = None;
        if let Some(folder) = &self.job.checkpoint {
            let mut problem = std::mem::take(&mut request.fingerprint);
            request.extra_probes += problem.probe(local, self.job)?;
            let variables = &request.layout.variables;
            let opened =
                self.open_checkpoint(folder, problem, variables, local.outputs(), &mut options)?;
            if opened.stored() > 0 {
                self.remark(format_args!("resuming with {} saved probes", opened.stored()));
            }
            checkpoint = Some(opened);
        }
        let logged = checkpoint.as_ref().map(|checkpoint| checkpoint.around(black_box));
        let black_box = logged.as_ref().map_or(black_box, |logged| logged);

        let outcome = match self.job.modulus {
            Some(zp) => {
                request.layout.modulus = Some(zp.modulus());
                let found = engine::reconstruct_modulo(black_box, zp, &options);
                found.map_err(Error::from).and_then(|found| self.conclude(request, found))
            }
            None => {
                self.gather(request, |take| engine::reconstruct_each(black_box, &options, take))
            }
        };
        // The log is synced whatever the outcome, and a failure to do so does not cost a result.
        if let Some(Err(error)) = checkpoint.as_ref().map(|checkpoint| checkpoint.sync()) {
            self.warn(error);
        }
        outcome
    }

    /// Opens a checkpoint, and makes `options` follow it.
    pub(crate) fn open_checkpoint(
        &self,
        folder: &Path,
        mut problem: Fingerprint,
        variables: &[String],
        outputs: usize,
        options: &mut Options,
    ) -> Result<Arc<Checkpoint>, Error> {
        problem.add("variables", &variables.join(" "));
        let fresh = options.seed_or_fresh();
        let checkpoint = Checkpoint::open(folder, &problem.hex(), variables.len(), outputs, fresh)?;
        let place = folder.display();
        let seed = checkpoint.seed();
        if options.follow(&checkpoint).is_err() {
            return Err(Error::input(format!(
                "checkpoint {place} was started with --seed {seed}; give that seed or none"
            )));
        }
        if checkpoint.damaged_bytes() > 0 {
            self.remark(format_args!(
                "checkpoint {place}: passing over {} torn or damaged bytes",
                checkpoint.damaged_bytes()
            ));
        }
        let checkpoint = Arc::new(checkpoint);
        if let Some(host) = &self.job.host {
            host.watch(&checkpoint);
        }
        Ok(checkpoint)
    }

    /// The results of a request, from a run that hands over each output as it is checked. With a
    /// stream, the output is printed and freed there and then.
    pub(crate) fn gather(
        &self,
        request: Request,
        run: impl FnOnce(Taker<'_>) -> Result<Statistics, engine::Error>,
    ) -> Result<Results, Error> {
        let outlet = match &self.job.stream {
            Some(stream) => Some(Outlet::new(&request.layout, stream)?),
            None => None,
        };
        let normalization = self.job.normalization;
        let kept = Mutex::new(BTreeMap::new());
        let outputs = AtomicUsize::new(0);
        let terms = AtomicUsize::new(0);
        let outcome = run(&|output: Output| {
            let index = output.index;
            let (value, size) = Value::of_output(output);
            outputs.fetch_add(1, Ordering::Relaxed);
            terms.fetch_add(size, Ordering::Relaxed);
            let value = value.scaled(normalization);
            match &outlet {
                Some(outlet) => outlet.put(index, value)?,
                None => {
                    drop(kept.lock().unwrap_or_else(PoisonError::into_inner).insert(index, value))
                }
            }
            Ok(())
        });
        let statistics = outcome.map_err(|error| match error {
            engine::Error::Callback(cause) => Error::new(ErrorKind::Io, cause),
            error => error.into(),
        })?;

        let advice = outlet.map(Outlet::close).transpose()?;
        let mut results = Results::new(request.layout);
        results.values =
            kept.into_inner().unwrap_or_else(PoisonError::into_inner).into_values().collect();
        results.effort =
            Some(Effort { statistics, outputs: outputs.into_inner(), terms: terms.into_inner() });
        Ok(self.seal(results, advice, request.extra_probes))
    }

    /// The results of a request, from a run that has kept all its outputs.
    pub(crate) fn conclude<F: Coefficients>(
        &self,
        request: Request,
        found: Reconstruction<F>,
    ) -> Result<Results, Error> {
        self.deliver(Results::of(request.layout, found), request.extra_probes)
    }
}
