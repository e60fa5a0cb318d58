use std::fmt;
use std::io;
use std::process::ExitStatus;
use std::sync::Arc;
use std::time::Duration;

use crate::PrimeError;
use crate::protocol::Flaw;

/// Why a [`Program`](crate::Program) gives no values. The engine returns it inside
/// [`engine::Error::BlackBox`], from which it can be downcast.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProgramError {
    /// The shell could not be started.
    #[error("cannot start the program: {0}")]
    Start(#[source] Arc<io::Error>),
    /// A copy did not answer a request.
    #[error("the program {fault}\n  request: {request}{}", Listing(last_errors))]
    #[non_exhaustive]
    Unanswered {
        /// What it did instead.
        fault: Fault,
        /// The line of the request.
        request: String,
        /// The last lines of its standard error.
        last_errors: Vec<String>,
        /// Whether no copy had answered modulo this prime, so that the prime may be to blame.
        is_new_prime: bool,
    },
    /// It does not work modulo the primes that it is given.
    #[error(transparent)]
    Prime(#[from] PrimeError),
    /// [`Children::end`](crate::Children::end) was called, or the run was cancelled.
    #[error("the program was told to end")]
    Ended,
}

/// What a program did in place of answering.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// It ended with this status, or only closed its output.
    Exited(Option<ExitStatus>),
    /// It wrote something that is no answer.
    Garbled(Flaw),
    /// It was silent for the length of the timeout, after earlier answers.
    TimedOut(Duration),
    /// It was silent from its start for the length of the timeout.
    NeverAnswered(Duration),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exited(Some(status)) => write!(f, "ended ({status}) without a whole answer"),
            Self::Exited(None) => f.write_str("closed its output without a whole answer"),
            Self::Garbled(flaw) => write!(f, "answered with {flaw}"),
            Self::TimedOut(timeout) => {
                write!(f, "gave no answer within the timeout of {} s", timeout.as_secs_f64())
            }
            Self::NeverAnswered(timeout) => {
                write!(f, "{}; does it flush its output after each line?", Self::TimedOut(*timeout))
            }
        }
    }
}

struct Listing<'a>(&'a [String]);

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.0.is_empty() {
            f.write_str("\n  its last error lines:")?;
        }
        self.0.iter().try_for_each(|line| write!(f, "\n    {line}"))
    }
}
