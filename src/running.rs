//! A job on a thread of its own, for callers that must stay responsive or answer its probes.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use engine::{Cancel, Progress};
use ffield::{BlackBox, BoxError, Probes, Values};

use crate::{Error, ErrorKind, Job, Results};

/// How soon a waiting caller notices that the job it started from was cancelled.
const POLL: Duration = Duration::from_millis(50);
/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;
/// The caller gets up to this many points at once however slow it is, so that it can vectorise or
/// spread them. A checkpoint saves whole batches, so with one they follow the caller's pace.
const BATCH: usize = 4096;
/// The caller's cost hardly depends on the prime, and longer ones need fewer probes.
const PRIME_BITS: u32 = 63;

/// A job under way. Dropping it cancels the job.
///
/// ```
/// use ratrec::{BlackBox, Closure, Job, State};
///
/// let black_box = Closure::new(1, 1, |_, x| vec![x[0] / (x[0] + 1)]);
/// let mut running = Job::default().ask_and_tell(1, 1)?;
/// while let State::Asking(probes) = running.wait(None) {
///     let values = black_box.evaluate(probes)?;
///     running.tell(values);
/// }
/// assert_eq!(running.finish()?.to_string(), "(x1)/(1+x1);\n");
/// # Ok::<(), ratrec::BoxError>(())
/// ```
#[derive(Debug)]
pub struct Running {
    /// It closes when the job ends.
    questions: Receiver<Question>,
    unanswered: Option<Question>,
    thread: Option<JoinHandle<Result<Results, Error>>>,
    progress: Arc<Mutex<Option<Progress>>>,
    /// The switch of the job that it was started from, which may start others.
    outer: Cancel,
    own: Cancel,
}

/// What a running job is at.
#[derive(Debug)]
#[non_exhaustive]
pub enum State<'a> {
    /// It needs nothing from the caller.
    Working,
    /// It waits for [`Running::tell`] to give the values at these points.
    Asking(&'a Probes),
    /// [`Running::finish`] has its outcome.
    Ended,
}

type Question = (Probes, Sender<Values>);

/// The black box whose values come from the caller's thread.
struct Caller {
    variables: usize,
    outputs: usize,
    lanes: usize,
    questions: Sender<Question>,
}

impl BlackBox for Caller {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn prime_bits(&self) -> u32 {
        PRIME_BITS
    }

    fn lanes(&self) -> usize {
        self.lanes
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let (answer, answers) = channel();
        let values =
            self.questions.send((probes.clone(), answer)).ok().and_then(|()| answers.recv().ok());
        values.ok_or_else(|| "the run was left before all its questions were answered".into())
    }
}

impl Job {
    /// Does `work` with a copy of the job on another thread.
    pub fn spawn(
        &self,
        work: impl FnOnce(&Job) -> Result<Results, Error> + Send + 'static,
    ) -> Result<Running, Error> {
        self.start(move |job, _questions| work(job))
    }

    /// [`Job::reconstruct`], with the caller as the black box.
    pub fn ask_and_tell(&self, variables: usize, outputs: usize) -> Result<Running, Error> {
        let lanes = if self.checkpoint.is_some() { 1 } else { BATCH };
        self.start(move |job, questions| {
            job.reconstruct(&Caller { variables, outputs, lanes, questions })
        })
    }

    fn start(
        &self,
        work: impl FnOnce(&Job, Sender<Question>) -> Result<Results, Error> + Send + 'static,
    ) -> Result<Running, Error> {
        let mut job = self.clone();
        let own = Cancel::new();
        let outer = std::mem::replace(&mut job.options.cancel, own.clone());
        let progress = Arc::new(Mutex::new(None));
        let latest = Arc::clone(&progress);
        let observer = job.options.on_progress.take();
        job.options.on_progress = Some(Arc::new(move |now: &Progress| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(now.clone());
            observer.iter().for_each(|observer| observer(now));
        }));

        let (ask, questions) = channel();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
            let asking = ask.clone();
            let outcome = in_own_pool(job.options.threads, || work(&job, asking));
            drop(ask);
            outcome?
        });
        let thread = Some(thread.map_err(no_threads)?);
        Ok(Running { questions, unanswered: None, thread, progress, outer, own })
    }
}

/// Runs `work` in a pool that ends with it. Rayon's global pool would outlive a library's caller's
/// interest in it, and would hang a child that the caller forks.
pub(crate) fn in_own_pool<T: Send>(
    threads: Option<usize>,
    work: impl FnOnce() -> T + Send,
) -> Result<T, Error> {
    let mut workers = Vec::new();
    let builder = rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0));
    let builder = builder.spawn_handler(|worker| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| worker.run())?;
        workers.push(thread);
        Ok(())
    });
    let outcome = builder.build().map(|pool| pool.install(work));
    // Unlike the end of a scope, a join waits until the thread is really gone.
    workers.into_iter().for_each(|thread| drop(thread.join()));
    outcome.map_err(no_threads)
}

fn no_threads(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Limit, format!("cannot start the threads: {cause}"))
}

impl Running {
    /// Waits until the job asks or ends, or for `patience` at most. Points stay the same until they are
    /// answered.
    pub fn wait(&mut self, patience: Option<Duration>) -> State<'_> {
        let start = Instant::now();
        loop {
            if self.outer.is_cancelled() {
                self.own.cancel();
            }
            if self.own.is_cancelled() {
                // The job waits for no answer that is dropped.
                self.unanswered = None;
            }
            if self.unanswered.is_some() {
                break;
            }
            let left = patience.map_or(POLL, |patience| patience.saturating_sub(start.elapsed()));
            match self.questions.recv_timeout(left.min(POLL)) {
                Ok(question) => self.unanswered = Some(question),
                Err(RecvTimeoutError::Disconnected) => return State::Ended,
                Err(RecvTimeoutError::Timeout) if left < POLL => break,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        self.unanswered.as_ref().map_or(State::Working, |(probes, _)| State::Asking(probes))
    }

    /// Gives the values at the points last asked for. Without such points it does nothing.
    pub fn tell(&mut self, values: Values) {
        if let Some((_, answer)) = self.unanswered.take() {
            // A job that has ended says why in `finish`.
            let _ = answer.send(values);
        }
    }

    /// How far its reconstruction has come, once that has begun.
    pub fn progress(&self) -> Option<Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Asks the job to end. It does so with an error of the kind [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.own.cancel();
    }

    /// Waits for the outcome. A job that still has questions is cancelled.
    ///
    /// # Panics
    /// If the job did.
    pub fn finish(mut self) -> Result<Results, Error> {
        while !matches!(self.wait(None), State::Ended) {
            self.cancel();
        }
        let thread = self.thread.take().ok_or(engine::Error::Cancelled)?;
        thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.own.cancel();
    }
}
