use std::io;
use std::path::{Path, PathBuf};

use engine::CheckpointError;

use crate::PrimeError;
use crate::protocol::LineError;

/// Why [`ProbeFiles`](crate::ProbeFiles) cannot go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProbeFilesError {
    /// A file or the folder cannot be read.
    #[error("{0}: {1}")]
    Read(PathBuf, #[source] io::Error),
    /// A file or the folder cannot be written.
    #[error("cannot write {0}: {1}")]
    Write(PathBuf, #[source] io::Error),
    /// The folder has this format, which is a later release's or damaged.
    #[error("{0}: its format is `{1:.40}`, which this ratrec does not read")]
    Format(PathBuf, String),
    /// The folder belongs to the problem with this label.
    #[error("{0} belongs to another problem, `{1}`; use another folder, or delete this one")]
    OtherProblem(PathBuf, String),
    /// The folder had no label, and a request that it had an answer to was now answered differently.
    #[error(
        "{0} belongs to another problem: a saved answer differs from the new one; use another folder, or delete this one"
    )]
    OtherAnswers(PathBuf),
    /// A file of requests is damaged, or has another number of variables.
    #[error("{0}:{1}")]
    Requests(PathBuf, #[source] LineError),
    /// A file of answers has a line that is none.
    #[error("{0}:{1}; mend or delete the file")]
    Answers(PathBuf, #[source] LineError),
    /// The jobs do not work modulo the primes that they are given.
    #[error(transparent)]
    Prime(#[from] PrimeError),
    /// The checkpoint in the folder cannot be used.
    #[error(transparent)]
    Checkpoint(#[from] CheckpointError),
    /// The answers lead to no result.
    #[error(transparent)]
    Engine(#[from] engine::Error),
}

impl ProbeFilesError {
    pub(super) fn reading(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Read(path.into(), error)
    }

    pub(super) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |error| Self::Write(path.into(), error)
    }
}
