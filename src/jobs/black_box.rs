//! The step that every reconstruction ends in: the engine on a black box, with a checkpoint.

use std::path::Path;
use std::sync::Arc;

use engine::{Checkpoint, Options, Reconstruction};
use ffield::BlackBox;

use super::Task;
use super::fingerprint::Fingerprint;
use crate::function::checked_names;
use crate::results::{Coefficients, Layout};
use crate::{Error, Job, Results};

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
    /// A checkpoint can tell two black boxes apart only by those names and the number of outputs.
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
        fingerprint.add("black box", "");
        let layout = Layout::unnamed(variables, black_box.outputs());
        Task::new(self).reconstruct(black_box, Request::new(layout, fingerprint))
    }
}

impl Task<'_> {
    pub(crate) fn reconstruct(
        &self,
        local: &dyn BlackBox,
        mut request: Request,
    ) -> Result<Results, Error> {
        let mut options = self.job.options.clone();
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
            let problem = std::mem::take(&mut request.fingerprint);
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

        // The log is synced whatever the outcome, and a failure to do so does not cost a result.
        let sync = || checkpoint.as_ref().map_or(Ok(()), |checkpoint| checkpoint.sync());
        let synced;
        let results = match self.job.modulus {
            Some(zp) => {
                let outcome = engine::reconstruct_modulo(black_box, zp, &options);
                synced = sync();
                request.layout.modulus = Some(zp.modulus());
                self.conclude(request, outcome?)?
            }
            None => {
                let outcome = engine::reconstruct(black_box, &options);
                synced = sync();
                self.conclude(request, outcome?)?
            }
        };
        match synced {
            Err(error) if self.job.stream.is_some() => self.warn(error),
            other => other?,
        }
        Ok(results)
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
        if options.seed.replace(seed).is_some_and(|given| given != seed) {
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

    /// The results of a request, from what the engine found.
    pub(crate) fn conclude<F: Coefficients>(
        &self,
        request: Request,
        mut found: Reconstruction<F>,
    ) -> Result<Results, Error> {
        found.statistics.probes += request.extra_probes;
        found.statistics.rounds += request.extra_probes;
        let mut results = self.finish(Results::of(request.layout, found))?;
        if let Some(effort) = &mut results.effort {
            effort.statistics.time = self.started.elapsed();
        }
        Ok(results)
    }
}
