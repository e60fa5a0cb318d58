//! Why there is no formula, or no value of it.

use std::fmt;

use ffield::BigRational;

use crate::limits::{MOST_DIGITS, MOST_TERMS};
use crate::point::{abridged, counted, listed};

/// With this many values, the want of a formula is hardly the want of more values.
pub(crate) const MANY_VALUES: usize = 40;
/// A message names at most this many outliers or variables.
const MOST_NAMED: usize = 10;

/// Why there is no formula, or no value of it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Nothing fits with a value to spare.
    #[error("no formula fits {}{cause}", these(*values))]
    NoFormula {
        /// How many values there are.
        values: usize,
        /// The likely reason.
        cause: Cause,
    },
    /// Nothing fits with a node to spare in these variables.
    #[error("no formula is confirmed in every variable: {}", first_of(.0, "; "))]
    Unconfirmed(Vec<Shortfall>),
    /// A formula fits all values but these, which are more than [`Options::outliers`](crate::Options::outliers).
    #[error("no formula fits all {values} values, but one fits all except {}: {}", outliers.len(), first_of(outliers, "; "))]
    Outliers {
        /// How many values there are.
        values: usize,
        /// Those that do not fit.
        outliers: Vec<Outlier>,
    },
    /// The table has no next node.
    #[error("only a table in one variable with equally spaced nodes can be continued")]
    NoNextNode,
    /// Names or coordinates are not one for each variable.
    #[error("the table has {}, not {given}", counted(*needed, "variable"))]
    VariableCount {
        /// How many were given.
        given: usize,
        /// How many variables there are.
        needed: usize,
    },
    /// A recurrence was asked for the first of these nodes, but its nodes start with the other two.
    #[error("the recurrence has terms at {}, {}, ..., and none at {}", .0[1], .0[2], .0[0])]
    BetweenNodes(Box<[BigRational; 3]>),
    /// More terms were asked for than [`MOST_TERMS`] and [`MOST_DIGITS`] allow.
    #[error(
        "at most {allowed} further terms can be given: the limits are {MOST_TERMS} terms and {} million digits in all",
        MOST_DIGITS / 1_000_000
    )]
    TooManyTerms {
        /// How many are within the limits.
        allowed: usize,
    },
    /// A recurrence cannot reach a node within those limits.
    #[error(
        "that node is too far: the limits are 500000 digits for a term, and {MOST_TERMS} steps and {} million digits on the way to it",
        MOST_DIGITS / 1_000_000
    )]
    TooFar,
    /// A formula was found modulo a prime, but its coefficients were not, for this reason.
    #[error("the formula's coefficients could not be found: {0}")]
    Lifting(String),
}

impl Error {
    /// Whether the request was sound and the values gave no formula. Otherwise the request is at fault.
    pub fn is_no_formula(&self) -> bool {
        matches!(
            self,
            Self::NoFormula { .. }
                | Self::Unconfirmed(_)
                | Self::Outliers { .. }
                | Self::Lifting(_)
        )
    }

    /// The first prime divided a number that decides the formula, which is a chance of one in billions.
    pub(crate) fn unlucky_prime() -> Self {
        Self::Lifting("a random prime was unlucky; try again".into())
    }
}

fn these(values: usize) -> String {
    if values == 1 { "this 1 value".into() } else { format!("these {values} values") }
}

pub(crate) fn first_of(items: &[impl fmt::Display], between: &str) -> String {
    let mut texts: Vec<String> = items.iter().take(MOST_NAMED).map(ToString::to_string).collect();
    texts.extend(
        (items.len() > MOST_NAMED).then(|| format!("and {} more", items.len() - MOST_NAMED)),
    );
    texts.join(between)
}

/// The likely reason that no formula fits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// The values are few, so more may help.
    FewValues,
    /// The values are many, and have no formula of the kinds that are tried.
    OtherKind,
    /// The values are decimals, which may be rounded.
    Decimals,
    /// The nodes are not equally spaced, so no recurrence was tried.
    UnevenNodes,
    /// The values are more than the terms that are tried in several variables, which are this many.
    TermLimit(usize),
    /// There are no more rows than columns, so the text may have been meant otherwise.
    FewRows,
    /// This blank line may stand for a missing value.
    BlankLine(usize),
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FewValues => f.write_str(" with one to spare as a check; give more"),
            Self::OtherKind => f.write_str(
                " with one to spare: no polynomial, rational function or linear recurrence was found, so they are probably of another kind",
            ),
            Self::Decimals => f.write_str(
                " with one to spare; they are taken as exact, and if they are rounded or measured, none will",
            ),
            Self::UnevenNodes => f.write_str(
                " with one to spare; no recurrence was tried, since the nodes are not equally spaced",
            ),
            Self::TermLimit(terms) => {
                write!(f, " within {terms} terms, which is the limit in several variables")
            }
            Self::FewRows => f.write_str(" with one to spare, since the table has no more rows than columns"),
            Self::BlankLine(line) => write!(
                f,
                " across the blank line {line}; if a value is missing there, fill it in or number the rows, and otherwise delete the line"
            ),
        }
    }
}

/// A variable in which no formula has a node to spare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Shortfall {
    /// Its name.
    pub variable: String,
    /// How many nodes it has.
    pub nodes: usize,
    /// What is lacking.
    pub lack: Lack,
}

/// What a variable lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Lack {
    /// More nodes, if there is a formula at all.
    Nodes,
    /// It has many nodes, and the values are no rational function of it.
    Formula,
    /// Along it the values follow a recurrence, as powers do, and no rational function.
    Recurrence,
}

impl Lack {
    pub(crate) fn of_nodes(nodes: usize) -> Self {
        if nodes < MANY_VALUES { Self::Nodes } else { Self::Formula }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { variable, nodes, lack } = self;
        match lack {
            Lack::Nodes if *nodes == 1 => {
                write!(f, "{variable} needs more nodes, since it never changes")
            }
            Lack::Nodes => write!(
                f,
                "{variable} needs more nodes, since nothing fits along it with one of its {nodes} to spare"
            ),
            Lack::Formula => write!(
                f,
                "no polynomial or rational function of {variable} fits its {nodes} nodes with one to spare"
            ),
            Lack::Recurrence => write!(
                f,
                "along {variable} the values follow a recurrence, as powers do, and recurrences are found only in one variable"
            ),
        }
    }
}

/// A value that a formula misses, while it meets nearly all others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outlier {
    /// Its node.
    pub node: Vec<BigRational>,
    /// The line that it stands on.
    pub line: Option<usize>,
    /// The value in the table.
    pub given: BigRational,
    /// The value that would fit, unless the formula has a pole there.
    pub expected: Option<BigRational>,
}

impl fmt::Display for Outlier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "f({}) = {}", listed(&self.node), abridged(&self.given))?;
        if let Some(line) = self.line {
            write!(f, " on line {line}")?;
        }
        match &self.expected {
            Some(value) => write!(f, ", where {} would fit", abridged(value)),
            None => f.write_str(", where the formula has a pole"),
        }
    }
}
