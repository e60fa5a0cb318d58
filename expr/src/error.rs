use std::fmt;

/// The lines of a text, numbered from 1, whether they end in LF, CR LF or CR.
///
/// ```
/// let lines: Vec<(usize, &str)> = expr::numbered_lines("a\r\nb\rc").collect();
/// assert_eq!(lines, [(1, "a"), (2, "b"), (3, "c")]);
/// ```
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines =
        text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    (1..).zip(lines)
}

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
        /// The same for programs.
        kind: ErrorKind,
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
    /// A [`Node`](crate::Node) was given to a graph that did not make it.
    #[error("the node belongs to another graph")]
    ForeignNode,
}

/// The cause of an [`Error`], for programs to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text is no rational expression, or could mean two things.
    Syntax,
    /// [`Limits::nesting`](crate::Limits::nesting) is exceeded.
    NestingLimit,
    /// [`Limits::exponent`](crate::Limits::exponent) is exceeded.
    ExponentLimit,
    /// [`Limits::variables`](crate::Limits::variables) is exceeded.
    VariableLimit,
    /// A divisor is identically zero.
    DivisionByZero,
    /// See [`Error::UnlistedVariable`].
    UnlistedVariable,
    /// See [`Error::Nonlinear`].
    Nonlinear,
    /// See [`Error::SeriesDepth`].
    SeriesDepth,
    /// See [`Error::ForeignNode`].
    ForeignNode,
}

impl ErrorKind {
    /// The flag of the `ratrec` command that would help, such as `--max-nesting`.
    pub fn flag(self) -> Option<&'static str> {
        match self {
            Self::NestingLimit => Some("--max-nesting"),
            Self::ExponentLimit => Some("--max-exponent"),
            Self::VariableLimit => Some("--max-variables"),
            _ => None,
        }
    }
}

impl Error {
    /// The cause.
    ///
    /// ```
    /// let error = expr::Graph::default().parse("1/(x - x)").unwrap_err();
    /// assert_eq!(error.kind(), expr::ErrorKind::DivisionByZero);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Text { kind, .. } => *kind,
            Self::UnlistedVariable(_) => ErrorKind::UnlistedVariable,
            Self::Nonlinear(_) => ErrorKind::Nonlinear,
            Self::SeriesDepth(_) => ErrorKind::SeriesDepth,
            Self::ForeignNode => ErrorKind::ForeignNode,
        }
    }
}

/// A fault before its line and column are worked out.
pub(crate) struct Fault {
    kind: ErrorKind,
    offset: usize,
    cause: String,
}

impl Fault {
    /// A fault of syntax.
    pub(crate) fn at<T>(offset: usize, cause: impl Into<String>) -> Result<T, Self> {
        Self::of(ErrorKind::Syntax, offset, cause)
    }

    pub(crate) fn of<T>(
        kind: ErrorKind,
        offset: usize,
        cause: impl Into<String>,
    ) -> Result<T, Self> {
        Err(Self { kind, offset, cause: cause.into() })
    }

    pub(crate) fn locate(self, text: &str) -> Error {
        let Self { kind, offset, cause } = self;
        Error::Text { offset, place: Place::of(text, offset), cause, kind }
    }
}
