use std::sync::Arc;

use crate::place::prefix;
use crate::{Dialect, Origin, Place};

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
    /// A fault in a table, or one that shows only when symbols are set, inserted or collected.
    #[error("{}{cause}", prefix(.origin))]
    #[non_exhaustive]
    Symbolic {
        /// Where it stands, if that is in a named text.
        origin: Option<Origin>,
        /// What is wrong.
        cause: String,
        /// The same for programs.
        kind: ErrorKind,
    },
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
    /// The text seems to be in this dialect.
    OtherDialect(Dialect),
    /// A substitution or a series would have to reach inside an opaque symbol, and cannot.
    InsideSymbol,
    /// A name is set after its use.
    NameInUse,
    /// A collected symbol stands in a denominator.
    NotPolynomial,
    /// The products of the collected symbols are too many.
    TooManyTerms,
    /// Rules replace a symbol by something that holds it again.
    Cycle,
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
            Self::OtherDialect(dialect) => Some(dialect.flag()),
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
            Self::Text { kind, .. } | Self::Symbolic { kind, .. } => *kind,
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

    /// A fault that `dialect` would not find.
    pub(crate) fn needs<T>(
        dialect: Dialect,
        offset: usize,
        cause: impl Into<String>,
    ) -> Result<T, Self> {
        Self::of(ErrorKind::OtherDialect(dialect), offset, cause)
    }

    pub(crate) fn division_by_zero<T>(offset: usize) -> Result<T, Self> {
        Self::of(
            ErrorKind::DivisionByZero,
            offset,
            "division by zero: the divisor is identically 0",
        )
    }

    /// The same fault, in a text that looks like FORM's.
    pub(crate) fn in_form(self) -> Self {
        if self.kind != ErrorKind::Syntax {
            return self;
        }
        let cause = "this seems to be FORM's language, which has to be named".into();
        Self { kind: ErrorKind::OtherDialect(Dialect::Form), cause, ..self }
    }

    pub(crate) fn locate_in(self, source: Arc<str>, text: &str) -> Error {
        let origin = Some(Origin { source, place: Place::of(text, self.offset) });
        Error::Symbolic { origin, cause: self.cause, kind: self.kind }
    }

    pub(crate) fn locate(self, text: &str) -> Error {
        let Self { kind, offset, cause } = self;
        Error::Text { offset, place: Place::of(text, offset), cause, kind }
    }
}
