//! Tables of exact values, and how they are read from text.

mod arrange;
mod cells;
mod commas;
mod fault;
mod header;
mod hints;
mod layout;
mod lines;
mod numbers;
mod reader;
mod records;

pub use fault::{Fault, ReadError};
use ffield::{BigRational, Field, Q};
pub use hints::Hints;
pub use layout::{Form, Layout, Skip};
pub use numbers::{Decimal, number};

use crate::error::Error;
use crate::exact::same;
use crate::point::Point;

/// Exact values at distinct nodes. There is at least one value and one variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    variables: Vec<String>,
    points: Vec<Point>,
    layout: Layout,
}

impl Table {
    /// Reads a sequence or a table as people, spreadsheets and programs write them.
    ///
    /// ```
    /// use guess::{Hints, Table};
    ///
    /// let table = Table::read("Free fall\nt (s);d (m)\n1;4,9\n2;19,6\n", &Hints::default())?;
    /// assert_eq!(table.points()[1].value.to_string(), "98/5");
    /// assert_eq!(
    ///     table.summary(),
    ///     "read 2 rows (lines 3 to 4): `d (m)` in column 2 as a function of t; skipped line 1 (title)"
    /// );
    /// # Ok::<(), guess::ReadError>(())
    /// ```
    pub fn read(text: &str, hints: &Hints) -> Result<Self, ReadError> {
        let (points, layout) = reader::read(text, hints)?;
        Self::with_layout(points, layout)
    }

    /// The table of these points, whose variables are x, y and z. A point that is given twice
    /// counts once, so that it cannot confirm itself.
    pub fn new(points: impl IntoIterator<Item = Point>) -> Result<Self, ReadError> {
        let points: Vec<Point> = points.into_iter().collect();
        let variables = points.first().map_or(0, |point| point.node.len());
        if let Some(index) = points.iter().position(|point| point.node.len() != variables) {
            let cells = points[index].node.len() + 1;
            let fault = Fault::Ragged { cells, other_line: 1, other_cells: variables + 1 };
            return Err(fault.at(index + 1));
        }
        let value_column = Some(variables + 1);
        let layout = Layout { headings: vec![None; variables], value_column, ..Layout::default() };
        Self::with_layout(points, layout)
    }

    /// The table of f(0), f(1), ….
    pub fn sequence(values: impl IntoIterator<Item = BigRational>) -> Result<Self, ReadError> {
        let points = (0..).zip(values).map(|(n, value)| Point::new(vec![Q.integer(n)], value));
        let layout = Layout { form: Form::Sequence, headings: vec![None], ..Layout::default() };
        Self::with_layout(points.collect(), layout)
    }

    fn with_layout(points: Vec<Point>, mut layout: Layout) -> Result<Self, ReadError> {
        if points.is_empty() || layout.headings.is_empty() {
            return Err(Fault::NoData.at(1));
        }
        let mut numbered: Vec<(usize, Point)> =
            (1..).zip(points).map(|(place, point)| (point.line.unwrap_or(place), point)).collect();
        numbered.sort_by(|a, b| a.1.node.cmp(&b.1.node));
        for pair in numbered.windows(2).filter(|pair| pair[0].1.node == pair[1].1.node) {
            let line = pair[1].0;
            if !same(&pair[0].1.value, &pair[1].1.value) {
                let values = Box::new([pair[0].1.value.clone(), pair[1].1.value.clone()]);
                return Err(Fault::Contradiction { line, other_line: pair[0].0, values }.at(line));
            }
            layout.skipped.push((line, Skip::Repeat));
        }
        numbered.dedup_by(|a, b| a.1.node == b.1.node);
        layout.skipped.sort_unstable();
        let points = numbered.into_iter().map(|(_, point)| point).collect();
        Ok(Self { variables: header::names(&layout.headings), points, layout })
    }

    /// The points, by rising node.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The variables' names: the header's without their units, or else x, y and z.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Gives each variable another name.
    pub fn rename(&mut self, names: Vec<String>) -> Result<(), Error> {
        if names.len() != self.variables.len() {
            return Err(Error::VariableCount { given: names.len(), needed: self.variables.len() });
        }
        self.variables = names;
        Ok(())
    }

    /// How the text was read.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// One line that names the variables, the value's column, the rows used and the lines skipped.
    pub fn summary(&self) -> String {
        self.layout.summary(&self.variables, &self.points)
    }
}
