//! One call of a job, from its first input to its results.

use std::cell::RefCell;
use std::fmt::Display;
use std::time::Instant;

use crate::print::Outlet;
use crate::results::{Layout, Value};
use crate::{Error, Job, Normalization, Remark, Results};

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

    /// Scales the values as the job asks, and writes them to its stream if it has one.
    pub(crate) fn finish(&self, mut results: Results) -> Result<Results, Error> {
        if self.job.normalization == Normalization::Lowest {
            results.values = results.values.into_iter().map(Value::normalized).collect();
        }
        if let Some(stream) = &self.job.stream {
            let outlet = Outlet::new(&results.layout, stream)?;
            outlet.put_all(std::mem::take(&mut results.values))?;
            outlet.close()?.into_iter().for_each(|text| self.remark(text));
            results.layout = Layout::new(results.layout.kind, results.layout.variables);
        }
        results.remarks = self.remarks.take();
        Ok(results)
    }
}
