//! Runs a job as the command does: with remarks, progress, signals, ranks and files around it.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use ratrec::{BlackBox, Checkpoint, Error, ErrorKind, Host, Job, Remark, Results, Stream, Workers};

use crate::arguments::{Normalization, Printing};
use crate::black_boxes::ranks;
use crate::failure::{Failure, say};
use crate::output::{self, Destination};
use crate::{interrupt, progress};

/// This process, as the host of its job.
struct Process;

impl Host for Process {
    fn distribute<'a>(&self, local: &'a dyn BlackBox) -> Result<Option<Workers<'a>>, Error> {
        if !ranks::is_worker() {
            return Ok(ranks::around(local));
        }
        ranks::serve(Ok(local));
        Err(Error::new(ErrorKind::Cancelled, "rank 0 has the result"))
    }

    fn watch(&self, checkpoint: &Arc<Checkpoint>) {
        interrupt::watch_checkpoint(checkpoint);
    }
}

/// Does `work` with the job, and writes its results and statistics.
pub(crate) fn drive(
    mut job: Job,
    printing: &Printing,
    stats: Option<&Path>,
    work: impl FnOnce(&Job) -> Result<Results, Error>,
) -> Result<(), Failure> {
    size_thread_pool(job.options.threads);
    job.host = Some(Arc::new(Process));
    if ranks::is_worker() {
        // Rank 0 most likely has the same error. If not, it learns of this one by asking for probes.
        if let Err(error) = work(&job) {
            ranks::serve(Err(&error.to_string()));
        }
        return Ok(());
    }
    printing.output.as_deref().into_iter().chain(stats).try_for_each(output::check_writable)?;

    let is_quiet = printing.quiet;
    job.on_remark = Some(Arc::new(move |remark: &Remark| {
        if remark.is_urgent() || !is_quiet {
            progress::make_room(|| say(remark));
        }
    }));
    if printing.normalize == Normalization::Lowest {
        job.normalization = ratrec::Normalization::Lowest;
    }
    let destination = Arc::new(Mutex::new(Destination::new(printing.output.as_deref())));
    job.stream = Some(Stream::new(printing.format, destination.clone()));

    let display = (!is_quiet).then(|| progress::Display::start(&mut job.options));
    let outcome = work(&job);
    drop(display);
    drop(interrupt::hold_off());
    let mut destination = destination.lock().unwrap_or_else(PoisonError::into_inner);
    destination.check()?;
    let statistics = outcome?.statistics_json();
    destination.commit()?;
    match stats.zip(statistics) {
        Some((path, json)) => output::deliver(json, Some(path)),
        None => Ok(()),
    }
}

/// The pool that reads and prints has no more threads than the job, nor than there are processors.
pub(crate) fn size_thread_pool(threads: Option<usize>) {
    let processors = std::thread::available_parallelism().map_or(1, usize::from);
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(processors).min(processors));
    // It fails only if the pool exists already, and then that one serves.
    let _ = pool.use_current_thread().build_global();
}
