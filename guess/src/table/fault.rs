//! Why a table cannot be read.

use ffield::BigRational;

use crate::point::abridged;

/// A fault, and the line that has it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("line {line}: {fault}")]
#[non_exhaustive]
pub struct ReadError {
    /// The line, from 1. For points that come from no text, it is their position.
    pub line: usize,
    /// What is wrong there.
    pub fault: Fault,
}

/// What is wrong in a table.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// Nothing but titles and comments.
    #[error("there is no row of exact numbers")]
    NoData,
    /// A cell among numbers is not one.
    #[error("`{0:.60}` is not an exact number")]
    NotANumber(String),
    /// No row has only numbers. [`Hints::columns`](crate::Hints::columns) can leave the words out.
    #[error("`{0:.60}` is not an exact number; every column must hold numbers")]
    TextColumn(String),
    /// A line above the table holds numbers, and also this.
    #[error(
        "`{0:.60}` is not an exact number, but this line holds data; if it is a title, put # before it"
    )]
    DataInTitle(String),
    /// A row lacks a cell, under this heading if there is one.
    #[error("{} is empty", .0.as_ref().map_or("a cell".into(), |name| format!("the cell under `{name:.60}`")))]
    EmptyCell(Option<String>),
    /// A blank line follows each value but not the header, so the lines may be empty cells.
    #[error(
        "this blank line may be an empty cell or only space; delete it, or write \"\" for a missing value"
    )]
    BlankLine,
    /// Rows differ in length. [`Hints::sequence`](crate::Hints::sequence) takes them as they come.
    #[error("this row has {cells} cells, but line {other_line} has {other_cells}")]
    Ragged {
        /// The cells of this row.
        cells: usize,
        /// The first row.
        other_line: usize,
        /// Its cells.
        other_cells: usize,
    },
    /// A number such as `1.500`. [`Hints::decimal`](crate::Hints::decimal) decides.
    #[error("`{0:.60}` could have decimals or thousands")]
    DecimalsOrThousands(String),
    /// A line such as `1,5` under one heading. [`Hints::decimal`](crate::Hints::decimal) decides.
    #[error("`{0:.60}` could be one number or several cells")]
    NumberOrCells(String),
    /// A number such as `0.3333333`. [`Hints::exact`](crate::Hints::exact) takes it as it stands.
    #[error("`{0:.60}` looks rounded, and exact values are needed; write a fraction or all digits")]
    Rounded(String),
    /// One node has two values.
    #[error(
        "line {line} gives the value {}, but line {other_line} gives {} at the same node",
        abridged(&values[1]),
        abridged(&values[0])
    )]
    Contradiction {
        /// The later line.
        line: usize,
        /// The earlier line.
        other_line: usize,
        /// The earlier value and the later one.
        values: Box<[BigRational; 2]>,
    },
    /// A chosen column does not exist.
    #[error("there is no column `{name:.60}`; the columns are {available:.300}")]
    NoSuchColumn {
        /// What was asked for.
        name: String,
        /// The headings, or the range of numbers.
        available: String,
    },
    /// A column was chosen twice.
    #[error("the column `{0:.60}` is chosen twice")]
    RepeatedColumn(String),
}

impl Fault {
    pub(super) fn at(self, line: usize) -> ReadError {
        ReadError { line, fault: self }
    }
}
