//! What a reader should be told of a text that was accepted.

use std::fmt;

use crate::place::prefix;
use crate::{Dialect, Graph, Origin};

/// A long text that has one habit has it a thousand times, and a few examples tell it all.
const MOST_OF_A_KIND: usize = 3;

/// Something was read in a way that its writer may not have meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remark {
    /// What it is about.
    pub kind: RemarkKind,
    /// The same for people.
    pub message: String,
    /// Where, if the text [had a name](Graph::read).
    pub origin: Option<Origin>,
}

/// What a [`Remark`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RemarkKind {
    /// This dialect would read the text differently.
    OtherDialect(Dialect),
    /// A variable has a name that often means √−1.
    ImaginaryUnit,
    /// A variable is named like a function, a keyword, an infinity or a product of others.
    SuspectName,
    /// A symbol such as `Sqrt[2]` obeys equations, which are not used.
    AlgebraicSymbol,
    /// Two results have one label.
    RepeatedLabel,
    /// A name was [set](Graph::set), and does not occur.
    UnusedSetting,
    /// A symbol has rules that differ.
    ConflictingRules,
    /// No rule of a table applies.
    UnusedTable,
}

impl RemarkKind {
    /// The flag of the `ratrec` command that gives the other reading.
    pub fn flag(self) -> Option<&'static str> {
        match self {
            Self::OtherDialect(dialect) => Some(dialect.flag()),
            Self::ImaginaryUnit => Some("--imaginary"),
            _ => None,
        }
    }
}

/// The origin, the message and the flag.
impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", prefix(&self.origin), self.message)?;
        self.kind.flag().map_or(Ok(()), |flag| write!(f, " ({flag})"))
    }
}

/// A remark before its line and column are worked out.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub(crate) kind: RemarkKind,
    pub(crate) offset: usize,
    pub(crate) message: String,
}

/// All remarks of a graph.
#[derive(Clone, Debug, Default)]
pub(crate) struct Remarks {
    all: Vec<Remark>,
    taken: usize,
}

impl Graph {
    /// The remarks on all that was read since the last call. None is made twice, and at most three
    /// of a kind.
    ///
    /// ```
    /// let mut graph = expr::Graph::default();
    /// graph.parse("x + I*y")?;
    /// assert_eq!(graph.take_remarks()[0].kind, expr::RemarkKind::ImaginaryUnit);
    /// # Ok::<(), expr::Error>(())
    /// ```
    pub fn take_remarks(&mut self) -> Vec<Remark> {
        let Remarks { all, taken } = &mut self.remarks;
        all[std::mem::replace(taken, all.len())..].to_vec()
    }

    pub(crate) fn remark(&mut self, kind: RemarkKind, origin: Option<Origin>, message: String) {
        let alike = || self.remarks.all.iter().filter(|remark| remark.kind == kind);
        if alike().count() < MOST_OF_A_KIND && alike().all(|remark| remark.message != message) {
            self.remarks.all.push(Remark { kind, message, origin });
        }
    }
}
