//! Why a job has no result.

use std::fmt::Display;

use engine::CheckpointError;

/// Why there is no result. Decide by [`Error::kind`]; the message is for people.
///
/// ```
/// use ratrec::{ErrorKind, Job};
///
/// let error = Job::default().simplify("1/(x").unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A text is not a rational expression.
    #[error(transparent)]
    Expression(#[from] expr::Error),
    /// The reconstruction failed.
    #[error(transparent)]
    Reconstruction(#[from] engine::Error),
    /// The names are not one distinct name for each variable.
    #[error("the black box needs {0} distinct names for its variables")]
    Names(usize),
    /// Any other fault of a job.
    #[error("{message}")]
    #[non_exhaustive]
    Job {
        /// What sort of fault it is.
        kind: ErrorKind,
        /// Its place and cause.
        message: String,
    },
}

/// The sorts of [`Error`] that a program may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input or the options are at fault.
    Input,
    /// A matrix has no inverse, or equations contradict each other.
    Singular,
    /// The function divides by zero everywhere.
    Undefined,
    /// A limit on degrees, primes, probes or memory was reached.
    Limit,
    /// The black box failed, or its values are those of no rational function.
    BlackBox,
    /// A checkpoint or a result could not be written.
    Io,
    /// The run was cancelled.
    Cancelled,
    /// Probe files wait for their answers. The same job goes on once those are there.
    Pending,
    /// The input is fine, but nothing fits it.
    NoResult,
}

impl Error {
    /// An error of this kind.
    pub fn new(kind: ErrorKind, message: impl Display) -> Self {
        Self::Job { kind, message: message.to_string() }
    }

    pub(crate) fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    pub(crate) fn no_result(message: impl Display) -> Self {
        Self::new(ErrorKind::NoResult, message)
    }

    /// What sort of fault it is.
    pub fn kind(&self) -> ErrorKind {
        use engine::Error as Engine;
        match self {
            Self::Job { kind, .. } => *kind,
            Self::Expression(_) | Self::Names(_) => ErrorKind::Input,
            Self::Reconstruction(_) if self.limit().is_some() => ErrorKind::Limit,
            Self::Reconstruction(Engine::Unusable(_) | Engine::TooFewPrimes { .. }) => {
                ErrorKind::Input
            }
            Self::Reconstruction(Engine::Cancelled) => ErrorKind::Cancelled,
            Self::Reconstruction(Engine::Undefined) => ErrorKind::Undefined,
            Self::Reconstruction(Engine::BlackBox(cause)) if cause.is::<CheckpointError>() => {
                ErrorKind::Io
            }
            Self::Reconstruction(Engine::BlackBox(_) | Engine::Inconsistent(_)) => {
                ErrorKind::BlackBox
            }
            Self::Reconstruction(_) => ErrorKind::NoResult,
        }
    }

    /// The field of [`Options`](crate::Options) whose limit was reached, such as `max_degree`.
    pub fn limit(&self) -> Option<&'static str> {
        match self {
            Self::Reconstruction(engine::Error::DegreeLimit(_)) => Some("max_degree"),
            Self::Reconstruction(engine::Error::PrimeLimit(_)) => Some("max_primes"),
            Self::Reconstruction(engine::Error::ProbeLimit(_)) => Some("max_probes"),
            Self::Reconstruction(engine::Error::MemoryLimit(_)) => Some("max_memory"),
            _ => None,
        }
    }
}

impl From<CheckpointError> for Error {
    fn from(error: CheckpointError) -> Self {
        match error {
            CheckpointError::Io(..) => Self::new(ErrorKind::Io, error),
            _ => Self::input(error),
        }
    }
}
