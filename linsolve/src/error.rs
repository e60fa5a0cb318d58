use std::fmt;

/// A place in one of a system's texts.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The name that the text was read under.
    pub source: String,
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.source, self.line, self.column)
    }
}

/// Why a system could not be read or solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A text is no linear system, for this cause.
    #[error("{0}: {1}")]
    Text(Origin, String),
    /// This equation and others imply that a constant is zero.
    #[error("{0}: the system is inconsistent: this equation contradicts the others")]
    Inconsistent(Origin),
    /// A target or a master is not an unknown of the system.
    #[error("no equation mentions {0}")]
    Unmentioned(String),
    /// The pivots differed between two random points, again and again.
    #[error("the pivots differ from point to point")]
    Unstable,
}
