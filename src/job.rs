//! The settings that all jobs share. Each job is a method of [`Job`], in a file under `jobs`.

use std::fmt;
use std::io::Write;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use engine::{Checkpoint, Options};
use ffield::{BlackBox, Zp};

use crate::{Error, Format, Remark, Symbolic};

type Listener = Arc<dyn Fn(&Remark) + Send + Sync>;

/// Whole jobs: text or a black box in, [`Results`](crate::Results) out. Start from
/// `Job::default()`, set fields, and call a method. The fields are the command's flags.
///
/// ```
/// use ratrec::{Format, Job};
///
/// let mut job = Job::default();
/// job.options.factored = true;
/// let results = job.simplify("f = 1/(x-y) - 1/(x+y)")?;
/// assert_eq!(results.to_string(), "f = (2*y)/((x-y)*(x+y));\n");
/// assert!(results.format(Format::Mathematica)?.contains("f -> "));
/// # Ok::<(), ratrec::Error>(())
/// ```
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Job {
    /// The choices and limits of the reconstruction, its progress and its cancelling.
    pub options: Options,
    /// The variables in order. By default they are those that occur, in natural order.
    pub variables: Option<Vec<String>>,
    /// Give partial fractions in the first of these variables, their coefficients in the second, and
    /// so on. The one name `auto` picks the variables, unless one of them is called that.
    pub apart: Option<Vec<String>>,
    /// Substitutions, series and the like, for jobs whose input is expressions or equations.
    pub symbolic: Symbolic,
    /// Work modulo this prime, not over Q.
    pub modulus: Option<Zp>,
    /// Save every probe in this folder, and resume from it.
    pub checkpoint: Option<PathBuf>,
    /// How numerator and denominator are scaled.
    pub normalization: Normalization,
    /// The encoding of files, such as `windows-1253`. By default it is detected.
    pub encoding: Option<String>,
    /// The largest input in MB, after unpacking. By default it is 4,096, and for gzip 100 times the
    /// packed size or 32.
    pub max_input: Option<u64>,
    /// The limits on expressions.
    pub limits: expr::Limits,
    /// Where the results are written as they are finished, in place of being kept.
    pub stream: Option<Stream>,
    /// Called with each remark as it is made, and so also for a job that later fails.
    pub on_remark: Option<Listener>,
    /// What spreads the probes over other processes, or saves on a signal.
    pub host: Option<Arc<dyn Host>>,
}

impl fmt::Debug for Job {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("options", &self.options)
            .field("variables", &self.variables)
            .field("symbolic", &self.symbolic)
            .finish_non_exhaustive()
    }
}

/// How numerator and denominator are scaled.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Normalization {
    /// Coprime integer coefficients.
    #[default]
    Integer,
    /// The denominator's lowest term has the coefficient 1.
    Lowest,
}

/// A writer for results too large to keep. A job with a stream writes each result, in order, once it
/// and those before it are checked, and returns only its remarks and statistics.
#[derive(Clone)]
pub struct Stream {
    pub(crate) format: Format,
    pub(crate) writer: Arc<Mutex<dyn Write + Send>>,
}

impl Stream {
    /// Keep a clone of `writer` to get at it afterwards.
    pub fn new(format: Format, writer: Arc<Mutex<dyn Write + Send>>) -> Self {
        Self { format, writer }
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("format", &self.format).finish_non_exhaustive()
    }
}

/// A black box that stands for many copies of one, and the number of those.
pub type Workers<'a> = (Box<dyn BlackBox + 'a>, usize);

/// The process around a job. The command is one: it has MPI ranks and a signal handler.
pub trait Host: Send + Sync {
    /// Gets the job's black box before the first probe, and may put many workers in its place. A
    /// process that is itself a worker serves the black box here, and then ends its job with an error
    /// of the kind [`Cancelled`](crate::ErrorKind::Cancelled).
    fn distribute<'a>(&self, _local: &'a dyn BlackBox) -> Result<Option<Workers<'a>>, Error> {
        Ok(None)
    }

    /// Gets the job's checkpoint once it is open.
    fn watch(&self, _checkpoint: &Arc<Checkpoint>) {}
}
