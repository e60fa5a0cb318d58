use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// Takes each [`Remark`] as it arises, on any thread.
pub type OnRemark = Arc<dyn Fn(&Remark) + Send + Sync>;

/// Something that the user may want to know, and that is no error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remark {
    /// A program's first answer is long in coming. One that never flushes looks just like a slow one.
    Silent,
    /// The limit on open files allows only this many copies of a program.
    FewerCopies(usize),
    /// A program is still running after the end of its input, and has this long in all.
    StillRunning(Duration),
    /// A program was killed because it had not ended this long after the end of its input.
    Killed(Duration),
    /// This many bytes of the probe files' checkpoint were torn or damaged.
    DamagedBytes(u64),
    /// Answers were read from probe files.
    Answers {
        /// Those that arrived since the last call.
        new: usize,
        /// Those that are saved now.
        all: usize,
    },
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Silent => f.write_str(
                "the program has not answered yet; it must flush its output after each line",
            ),
            Self::FewerCopies(copies) => write!(
                f,
                "the hard limit on open files lets the program run only {copies} at a time"
            ),
            Self::StillRunning(grace) => {
                write!(f, "waiting up to {} s for the program to end", grace.as_secs_f64())
            }
            Self::Killed(grace) => write!(
                f,
                "the program was killed, {} s after the end of its input",
                grace.as_secs_f64()
            ),
            Self::DamagedBytes(bytes) => {
                write!(f, "passing over {bytes} torn or damaged bytes of the checkpoint")
            }
            Self::Answers { new, all } => write!(f, "{new} new answers, {all} in all"),
        }
    }
}
