use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;

use ffield::{BoxError, Probes, Values};

use crate::{Error, Options, Reconstruction, reconstruct_with};

/// A run that the caller drives: it asks for a batch of points, and is told their values.
///
/// The run works on a thread of its own, and waits while a batch is out. Dropping the session ends it.
#[derive(Debug)]
pub struct Session {
    questions: Receiver<Probes>,
    answers: Sender<Values>,
    unanswered: Option<Probes>,
    run: JoinHandle<Result<Reconstruction, Error>>,
}

impl Session {
    /// Starts a run for `outputs` functions of `variables` variables.
    pub fn start(variables: usize, outputs: usize, options: Options) -> Self {
        let (ask, questions) = channel::<Probes>();
        let (answers, told) = channel::<Values>();
        let mut oracle = move |probes: &Probes| -> Result<Values, BoxError> {
            let values = ask.send(probes.clone()).ok().and_then(|()| told.recv().ok());
            values.ok_or_else(|| "the session ended before all its questions were answered".into())
        };
        let run =
            std::thread::spawn(move || reconstruct_with(&mut oracle, variables, outputs, &options));
        Self { questions, answers, unanswered: None, run }
    }

    /// The points to evaluate, or `None` when the run has ended. They stay the same until
    /// [`Session::tell`] answers them.
    pub fn ask(&mut self) -> Option<Probes> {
        self.unanswered = self.unanswered.take().or_else(|| self.questions.recv().ok());
        self.unanswered.clone()
    }

    /// Gives the values at the points last asked for. Without such points it does nothing.
    pub fn tell(&mut self, values: Values) {
        if self.unanswered.take().is_some() {
            // A run that has ended says why in `finish`.
            let _ = self.answers.send(values);
        }
    }

    /// The result. It is an error if the run still had questions.
    ///
    /// # Panics
    /// If [`Options::on_progress`] panicked.
    pub fn finish(self) -> Result<Reconstruction, Error> {
        drop(self.answers);
        self.run.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
