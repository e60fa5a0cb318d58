//! The rows of a table.

use std::fmt;

use ffield::BigRational;

/// A value, and the node at which it is given.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// One number for each variable.
    pub node: Vec<BigRational>,
    /// The value there.
    pub value: BigRational,
    /// The line of the text that it stands on, from 1.
    pub line: Option<usize>,
}

impl Point {
    /// A point that does not come from a text.
    pub fn new(node: Vec<BigRational>, value: BigRational) -> Self {
        Self { node, value, line: None }
    }
}

/// The distance between neighbours, if there is one variable and its nodes are equally spaced.
pub(crate) fn common_step(points: &[&Point]) -> Option<BigRational> {
    let mut steps = points.windows(2).map(|pair| &pair[1].node[0] - &pair[0].node[0]);
    let first = steps.next()?;
    (points[0].node.len() == 1 && steps.all(|step| step == first)).then_some(first)
}

/// Items with commas between them.
pub(crate) fn listed(items: impl IntoIterator<Item = impl fmt::Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A count with its noun, as in "1 row" and "2 rows".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A number for a message, without the middle of a long one.
pub(crate) fn abridged(number: &BigRational) -> String {
    const END: usize = 100;
    let text = number.to_string();
    if text.len() <= 2 * END {
        return text;
    }
    format!("{}...{}", &text[..END], &text[text.len() - END..])
}
