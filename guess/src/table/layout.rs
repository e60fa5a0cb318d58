//! A record of how a text was read.

use crate::point::{Point, counted, listed};

/// The summary names at most this many lines or ranges of lines for each reason.
const MOST_LISTED: usize = 6;

/// How the numbers of a text were arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// Values alone, which are numbered as they come.
    Sequence,
    /// A row for each point, with its value last.
    #[default]
    Rows,
    /// A column for each point, with its value in the last row.
    Sideways,
    /// One variable down the first column, the other along the first row.
    TwoWay,
}

/// Why a line gave no point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Skip {
    /// Words above the table.
    Title,
    /// Units under the header.
    Units,
    /// Words under the table.
    Footer,
    /// It starts with `#`.
    Comment,
    /// A blank line within one column of values.
    Blank,
    /// It repeats an earlier row.
    Repeat,
}

/// How a text was read.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Layout {
    /// The arrangement.
    pub form: Form,
    /// The header's cell for each variable, as it was written.
    pub headings: Vec<Option<String>>,
    /// The header's cell for the value.
    pub value_heading: Option<String>,
    /// The value's column, from 1, or its row in a sideways table.
    pub value_column: Option<usize>,
    /// The lines that gave no point, in order.
    pub skipped: Vec<(usize, Skip)>,
    /// The empty cells of a sequence. Each keeps its place.
    pub missing: usize,
}

impl Layout {
    pub(super) fn summary(&self, variables: &[String], points: &[Point]) -> String {
        let lines = || points.iter().filter_map(|point| point.line);
        let lines = match lines().min().zip(lines().max()) {
            Some((first, last)) if first < last => format!(" (lines {first} to {last})"),
            Some((line, _)) if line > 1 => format!(" (line {line})"),
            _ => String::new(),
        };
        let [unit, across] =
            if self.form == Form::Sideways { ["column", "row"] } else { ["row", "column"] };
        let value = match (&self.value_heading, self.value_column) {
            (Some(heading), Some(column)) => format!("`{heading:.60}` in {across} {column}"),
            (Some(heading), None) => format!("`{heading:.60}`"),
            (None, Some(column)) => format!("{across} {column}"),
            (None, None) => String::new(),
        };
        let values = counted(points.len(), "value");
        let mut text = match (self.form, variables) {
            (Form::Sequence, [variable]) => format!(
                "read {values}{}{value}{lines} as a sequence, for {variable} = {} to {}",
                if value.is_empty() { "" } else { " of " },
                points[0].node[0],
                points[points.len() - 1].node[0]
            ),
            (Form::TwoWay, [down, along]) => format!(
                "read {values}{lines} as a function of {down}, down the first column, and {along}, along the first row"
            ),
            _ => format!(
                "read {}{lines}: {value} as a function of {}",
                counted(points.len(), unit),
                listed(variables)
            ),
        };
        if self.missing > 0 {
            text += &format!("; left a gap for {}", counted(self.missing, "empty cell"));
        }
        if !self.skipped.is_empty() {
            text += &format!("; skipped {}", self.skipped_lines());
        }
        text
    }

    fn skipped_lines(&self) -> String {
        let mut by_reason = self.skipped.clone();
        by_reason.sort_by_key(|&(_, reason)| reason);
        listed(by_reason.chunk_by(|a, b| a.1 == b.1).map(|group| {
            let ranges = group.chunk_by(|a, b| b.0 <= a.0 + 1).map(|run| {
                match [run[0].0, run[run.len() - 1].0] {
                    [first, last] if first < last => format!("{first} to {last}"),
                    [line, _] => line.to_string(),
                }
            });
            let more = if ranges.clone().count() > MOST_LISTED { " and more" } else { "" };
            let reason = match group[0].1 {
                Skip::Title => "title",
                Skip::Units => "units",
                Skip::Footer => "footer",
                Skip::Comment => "comment",
                Skip::Blank => "blank",
                Skip::Repeat => "repeated",
            };
            let noun = if group.len() == 1 { "line" } else { "lines" };
            format!("{noun} {}{more} ({reason})", listed(ranges.take(MOST_LISTED)))
        }))
    }
}
