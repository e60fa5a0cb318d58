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
    /// A row of a matrix has more or fewer entries than the matrix has rows.
    #[error("the matrix is not square: it has {rows} rows, and row {row} has {entries} entries")]
    #[non_exhaustive]
    NotSquare {
        /// The number of rows.
        rows: usize,
        /// The first row of another length, from 1.
        row: usize,
        /// That row's length.
        entries: usize,
    },
    /// A matrix has no inverse, whatever its variables are.
    #[error("the matrix is singular: it has {size} rows, but rank {rank}")]
    #[non_exhaustive]
    Singular {
        /// The number of independent rows.
        rank: usize,
        /// The number of rows.
        size: usize,
    },
    /// A text that should name an unknown does not.
    #[error("`{0}` is not the name of an unknown")]
    Name(String),
}
