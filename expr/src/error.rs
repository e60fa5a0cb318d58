use std::fmt;

/// A position in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
}

impl Place {
    /// The place of a byte offset. Lines end in LF, CR LF or CR.
    pub fn of(text: &str, offset: usize) -> Self {
        let before = &text.as_bytes()[..offset.min(text.len())];
        let ends_line = |i: &usize| {
            before[*i] == b'\n' || before[*i] == b'\r' && text.as_bytes().get(i + 1) != Some(&b'\n')
        };
        let (line, start) =
            (0..before.len()).filter(ends_line).fold((1, 0), |(line, _), end| (line + 1, end + 1));
        Self { line, column: 1 + String::from_utf8_lossy(&before[start..]).chars().count() }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Why an expression could not be read or compiled.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a rational expression.
    #[error("{place}: {cause}")]
    #[non_exhaustive]
    Text {
        /// The byte offset of the fault.
        offset: usize,
        /// Its line and column.
        place: Place,
        /// What is wrong there.
        cause: String,
    },
    /// An expression uses a variable that is not in the list given.
    #[error("the variable {0} occurs, but is not among the variables given")]
    UnlistedVariable(String),
    /// An expression is not linear in this unknown.
    #[error("a term is not linear in the unknown {0}")]
    Nonlinear(String),
    /// A series loses or needs more than this many orders, or an expression divides by zero.
    #[error("the series needs more than {0} orders")]
    SeriesDepth(usize),
}

/// A fault before its line and column are worked out.
pub(crate) struct Fault {
    pub(crate) offset: usize,
    pub(crate) cause: String,
}

impl Fault {
    pub(crate) fn at<T>(offset: usize, cause: impl Into<String>) -> Result<T, Self> {
        Err(Self { offset, cause: cause.into() })
    }

    pub(crate) fn locate(self, text: &str) -> Error {
        Error::Text { offset: self.offset, place: Place::of(text, self.offset), cause: self.cause }
    }
}
