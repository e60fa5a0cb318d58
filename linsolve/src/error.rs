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
    /// A node was made by another graph than the one given.
    #[error("a node belongs to another graph")]
    ForeignNode,
}

impl Error {
    pub(crate) fn at(source: &str, line: usize, column: usize, cause: impl ToString) -> Self {
        Self::Text(Origin { source: source.to_string(), line, column }, cause.to_string())
    }
}

/// Where in its text the parser's error is, and what it says.
pub(crate) fn offset_and_cause(error: expr::Error) -> (usize, String) {
    let flag = error.kind().flag().map(|flag| format!(" ({flag})")).unwrap_or_default();
    match error {
        expr::Error::Text { offset, cause, .. } => (offset, cause + &flag),
        other => (0, other.to_string() + &flag),
    }
}

/// Finds the lines and columns of rising offsets in one pass over a text.
pub(crate) struct Places<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
    column: usize,
}

impl<'a> Places<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, offset: 0, line: 1, column: 1 }
    }

    /// The line and the column.
    pub(crate) fn of(&mut self, offset: usize) -> (usize, usize) {
        if offset < self.offset {
            *self = Self::new(self.text);
        }
        let place = expr::Place::of(&self.text[self.offset..], offset - self.offset);
        self.column = if place.line == 1 { self.column + place.column - 1 } else { place.column };
        self.line += place.line - 1;
        self.offset = offset;
        (self.line, self.column)
    }
}
