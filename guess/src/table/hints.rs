//! What the user says about a text.

use super::numbers::Decimal;

/// What settles the reading of a text. Start from `Hints::default()`, which detects everything and
/// refuses what could mean two things.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Hints {
    /// Whether all numbers are one sequence, however they are laid out.
    pub sequence: bool,
    /// Whether each point is a column, with its value in the last row.
    pub sideways: bool,
    /// The columns to use, each by its heading or its number from 1: the variables, and then the
    /// value. One column alone is a sequence. By default all are used.
    pub columns: Vec<String>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// Whether decimals are exact even if they look rounded.
    pub exact: bool,
}
