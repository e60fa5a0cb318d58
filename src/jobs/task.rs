//! One call of a job, from its first input to its results.

use std::cell::RefCell;
use std::fmt::Display;
use std::time::Instant;

use crate::print::Outlet;
use crate::results::{Effort, Layout, Value};
use crate::{Error, Job, Remark, Results};

/// A job under way: its settings, its clock and its remarks so far.
pub(crate) struct Task<'a> {
    pub(crate) job: &'a Job,
    pub(crate) started: Instant,
    remarks: RefCell<Vec<Remark>>,
}

impl<'a> Task<'a> {
    pub(crate) fn new(job: &'a Job) -> Self {
        Self { job, started: Instant::now(), remarks: RefCell::default() }
    }

    pub(crate) fn remark(&self, text: impl Display) {
        self.note(Remark::new(text, false));
    }

    /// A remark that `--quiet` does not silence.
    pub(crate) fn warn(&self, text: impl Display) {
        self.note(Remark::new(text, true));
    }

    fn note(&self, remark: Remark) {
        if let Some(listener) = &self.job.on_remark {
            listener(&remark);
        }
        self.remarks.borrow_mut().push(remark);
    }

    /// An error if the job has been cancelled. Long steps outside the engine should ask.
    pub(crate) fn check_cancelled(&self) -> Result<(), Error> {
        if self.job.options.cancel.is_cancelled() {
            return Err(engine::Error::Cancelled.into());
        }
        Ok(())
    }

    /// The last step of a job: scales the values as it asks, and writes them to its stream if it has one.
    pub(crate) fn finish(&self, results: Results) -> Result<Results, Error> {
        self.deliver(results, 0)
    }

    pub(super) fn deliver(
        &self,
        mut results: Results,
        extra_probes: u64,
    ) -> Result<Results, Error> {
        let scaled = |value: Value| value.scaled(self.job.normalization);
        results.values = results.values.into_iter().map(scaled).collect();
        let mut advice = None;
        if let Some(stream) = &self.job.stream {
            let outlet = Outlet::new(&results.layout, stream)?;
            outlet.put_all(std::mem::take(&mut results.values))?;
            advice = Some(outlet.close()?);
        }
        Ok(self.seal(results, advice, extra_probes))
    }

    /// Adds the remarks and completes the statistics. `advice` is what a stream had to say: results
    /// that went into one have no entries left.
    pub(super) fn seal(
        &self,
        mut results: Results,
        advice: Option<Vec<String>>,
        extra_probes: u64,
    ) -> Results {
        if let Some(advice) = advice {
            advice.into_iter().for_each(|text| self.remark(text));
            results.layout = Layout::new(results.layout.kind, results.layout.variables);
        }
        if let Some(Effort { statistics, .. }) = &mut results.effort {
            statistics.probes += extra_probes;
            statistics.rounds += extra_probes;
            statistics.time = self.started.elapsed();
        }
        results.remarks = self.remarks.take();
        results
    }
}
