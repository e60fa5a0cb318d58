//! The steps from a text to its points.

use ffield::{BigRational, Field, Q};

use super::cells::{self, BLANKS, Row, has_digit, is_ellipsis, is_name};
use super::fault::{Fault, ReadError};
use super::hints::Hints;
use super::layout::{Form, Layout, Skip};
use super::lines::Lines;
use super::numbers::{self, Decimal, Precision};
use super::{arrange, commas, header, records};
use crate::point::Point;

struct Reader<'a> {
    hints: &'a Hints,
    rows: Vec<Row<'a>>,
    separator: char,
    layout: Layout,
    header: Option<Row<'a>>,
    /// The numbers of the blank lines.
    blank: Vec<usize>,
    /// The index of a sequence's first term.
    offset: i64,
}

/// The points in the order of the text.
pub(super) fn read(text: &str, hints: &Hints) -> Result<(Vec<Point>, Layout), ReadError> {
    let mut reader = Reader::split(text, hints)?;
    reader.arrange()?;
    reader.take_header()?;
    reader.drop_idle_columns();
    let decimal = match hints.decimal {
        Some(decimal) => decimal,
        None => commas::decimal_mark(&reader.rows, reader.separator)?,
    };
    let points = match reader.is_sequence() {
        true => reader.sequence(decimal)?,
        false => reader.table(decimal)?,
    };
    Ok((points, reader.layout))
}

impl<'a> Reader<'a> {
    fn split(text: &'a str, hints: &'a Hints) -> Result<Self, ReadError> {
        let Lines { lines, blank, skipped, offset } = Lines::new(text);
        let split_at = |separator: char| -> Vec<Row<'a>> {
            lines.iter().map(|line| Row::of_line(*line, separator)).collect()
        };
        let (mut rows, separator) = match records::rows(&lines) {
            Some(rows) => (rows, ','),
            None => {
                let separator = cells::separator(&lines);
                let rows = split_at(separator);
                let is_one_column = separator == ','
                    && offset.is_none()
                    && commas::are_in_numbers(&lines, &rows, hints)?;
                if is_one_column { (split_at(BLANKS), BLANKS) } else { (rows, separator) }
            }
        };
        // A line that only opens or closes a list has no cell at all.
        rows.retain(|row| row.width() > 0);
        let is_sequence = hints.sequence || offset.is_some();
        let form = if is_sequence { Form::Sequence } else { Form::Rows };
        let layout = Layout { form, skipped, ..Layout::default() };
        Ok(Self {
            hints,
            rows,
            separator,
            layout,
            header: None,
            blank,
            offset: offset.unwrap_or(0),
        })
    }

    /// Leaves a row for each point, or the terms of a sequence, under whatever stood above them.
    fn arrange(&mut self) -> Result<(), ReadError> {
        self.drop_ends();
        if let Some(first) = arrange::first_with_data(&self.rows) {
            let has_header = first > 0 && self.rows[first - 1].cells.len() > 1;
            let body = &self.rows[first..];
            let is_open = self.layout.form == Form::Rows;
            let is_wrapped = self.separator == ',' && body[0].padding == 1;
            let mut turned = None;
            if self.hints.sideways || is_open && arrange::is_sideways(body) {
                self.layout.form = Form::Sideways;
                let filled = body.iter().filter(|row| !row.cells.is_empty());
                turned = Some(arrange::transposed(&filled.cloned().collect::<Vec<_>>())?);
            } else if let Some(rows) = arrange::two_way(body, has_header).filter(|_| is_open) {
                self.layout.form = Form::TwoWay;
                turned = Some(rows);
            } else if body[0].is_labelled()
                && !body[0].hides_a_value()
                && self.hints.columns.is_empty()
                && body[1..].iter().all(|row| row.first_word().is_none())
                && (body.len() == 1 || !is_open || is_wrapped && !has_header)
            {
                self.layout.form = Form::Sequence;
                self.layout.value_heading = Some(self.rows[first].cells.remove(0).into());
            }
            if let Some(turned) = turned {
                let titles = self.rows[..first].iter().filter(|row| !row.cells.is_empty());
                self.layout.skipped.extend(titles.map(|row| (row.line, Skip::Title)));
                self.rows = turned;
            }
        }
        if !self.hints.columns.is_empty() {
            let columns = &self.hints.columns;
            let last = arrange::choose_columns(&mut self.rows, columns, self.separator)?;
            self.layout.value_column = Some(last + 1);
        }
        Ok(())
    }

    /// Drops what follows the last value: empty rows, an ellipsis, and a footer without a digit.
    fn drop_ends(&mut self) {
        let width = self.rows.iter().rev().find(|row| row.is_data()).map(|row| row.cells.len());
        while let Some(last) = self.rows.last_mut() {
            while last.cells.pop_if(|cell| is_ellipsis(cell) || cell.is_empty()).is_some() {}
            let is_footer = last.cells.first().is_some_and(|cell| is_name(cell))
                && width.is_some_and(|width| width > 1 && width != last.cells.len())
                && !last.cells.iter().any(|cell| has_digit(cell));
            if is_footer {
                self.layout.skipped.push((last.line, Skip::Footer));
            } else if !last.cells.is_empty() {
                break;
            }
            self.rows.pop();
        }
        // Each row of a sideways table may trail off.
        for row in self.rows.iter_mut().filter(|row| row.cells.first().is_some_and(|c| is_name(c)))
        {
            row.cells.pop_if(|cell| is_ellipsis(cell));
        }
    }

    /// Takes away all rows above the first row of numbers.
    fn take_header(&mut self) -> Result<(), ReadError> {
        let Some(first) = self.rows.iter().position(Row::is_data) else {
            let mixed = self.rows.iter().max_by_key(|row| (row.numbers(), usize::MAX - row.line));
            return Err(match mixed.filter(|row| row.numbers() > 0) {
                Some(row) if self.rows.len() == 1 => {
                    Fault::NotANumber(row.first_word().unwrap_or_default().into()).at(row.line)
                }
                Some(row) => {
                    Fault::TextColumn(row.first_word().unwrap_or_default().into()).at(row.line)
                }
                None => Fault::NoData.at(self.rows.first().map_or(1, |row| row.line)),
            });
        };
        let width = self.rows[first].cells.len();
        // Empty rows between the header and the first value stay: in one column they are cells.
        let words = self.rows[..first].iter().rposition(|row| !row.cells.is_empty());
        let mut above: Vec<Row<'a>> = self.rows.drain(..words.map_or(first, |at| at + 1)).collect();
        above.retain(|row| !row.cells.is_empty());
        header::check_titles(&above, width, self.separator)?;
        self.header = header::take(above, width, self.separator, &mut self.layout.skipped);

        let is_one_column = self.rows.iter().all(|row| row.cells.len() <= 1);
        if !is_one_column || self.header.is_none() {
            let leading = self.rows.iter().take_while(|row| row.cells.is_empty()).count();
            self.rows.drain(..leading);
        }
        // With a heading for a further column, the rows are a table that lacks its values.
        let first = self.rows.iter().find(|row| row.is_data());
        if let Some((header, row)) = self.header.as_ref().zip(first)
            && let Some(heading) = header.cells.get(width)
        {
            if row.padding > 0 && self.rows.len() > 1 && self.layout.form != Form::Sequence {
                return Err(Fault::EmptyCell(Some(heading.to_string())).at(row.line));
            }
            self.layout.skipped.push((header.line, Skip::Title));
            self.header = None;
        }
        Ok(())
    }

    /// Empty columns on the left, and the unnamed row numbers that data frames write, are no variables.
    fn drop_idle_columns(&mut self) {
        let filled = || self.rows.iter().filter(|row| !row.cells.is_empty());
        let width = filled().map(|row| row.cells.len()).min().unwrap_or(0);
        let is_empty = |&column: &usize| filled().all(|row| row.cells[column].is_empty());
        let mut idle = (0..width).take_while(is_empty).count();
        let counts_from = |start: usize| {
            filled().zip(start..).all(|(row, index)| row.cell(idle) == index.to_string())
        };
        let has_index = width > idle + 2 && (counts_from(0) || counts_from(1));
        if let Some(header) = &mut self.header {
            if header.width() < width && has_index {
                header.cells.insert(0, "".into());
            }
            let is_unnamed = ["", "Unnamed: 0"].contains(&&*header.cell(idle));
            idle += usize::from(has_index && is_unnamed && self.hints.columns.is_empty());
        }
        if let Some(header) = self.header.take_if(|header| header.width() < width) {
            self.layout.skipped.push((header.line, Skip::Title));
        }
        for row in self.rows.iter_mut().chain(&mut self.header) {
            row.cells.drain(..idle.min(row.cells.len()));
        }
        if width > 1 && self.layout.form != Form::TwoWay {
            self.layout.value_column.get_or_insert(width);
        }
    }

    fn is_sequence(&self) -> bool {
        let Some((last, rest)) = self.rows.split_last() else { return true };
        let is_wrapped = self.separator == ','
            && last.padding == 0
            && rest.iter().all(|row| row.padding > 0 && !row.cells.is_empty());
        let is_list = self.header.is_none() && self.hints.columns.is_empty();
        self.layout.form == Form::Sequence
            || is_list && (rest.is_empty() || is_wrapped)
            || self.rows.iter().all(|row| row.cells.len() <= 1)
    }

    /// Numbers the cells as they come. An empty one keeps its place.
    fn sequence(&mut self, decimal: Decimal) -> Result<Vec<Point>, ReadError> {
        let is_one_column = self.rows.iter().all(|row| row.cells.len() <= 1);
        // Lines end with the same run of separators, or with one that joins them to the next.
        let but_last = &self.rows[..self.rows.len() - 1];
        let is_block = but_last.iter().all(|row| row.width() == self.rows[0].width());
        let is_padded = self.rows[but_last.len()].width() == self.rows[0].width();
        let least_padding = but_last.iter().map(|row| row.padding).min().unwrap_or(0);
        let usual_padding = if is_padded { least_padding } else { least_padding.min(1) };
        let mut column = Column::new(decimal);
        let mut points = Vec::new();
        let mut index = self.offset;
        for (position, row) in self.rows.iter().enumerate() {
            for cell in &row.cells {
                if !cell.is_empty() {
                    let value = column.read(cell, row.line)?;
                    points.push(Point {
                        node: vec![Q.integer(index)],
                        value,
                        line: Some(row.line),
                    });
                }
                index = index.saturating_add(1);
            }
            let empty_cells = match row.padding {
                _ if is_one_column => usize::from(row.cells.is_empty()),
                _ if row.cells.is_empty() || position == but_last.len() => 0,
                padding if is_block => padding - usual_padding,
                padding => padding.saturating_sub(1),
            };
            index = index.saturating_add(empty_cells as i64);
        }
        column.check(self.hints)?;

        self.layout.form = Form::Sequence;
        self.layout.headings = vec![None];
        self.layout.missing = (index.abs_diff(self.offset) as usize).saturating_sub(points.len());
        if is_one_column {
            self.layout.value_heading = self.heading(0).or(self.layout.value_heading.take());
            self.note_blank_lines()?;
        } else {
            self.layout.value_column = None;
            self.layout.skipped.extend(self.header.as_ref().map(|row| (row.line, Skip::Title)));
        }
        Ok(points)
    }

    /// In one column, a spreadsheet saves an empty cell as a blank line. Those that space all lines
    /// evenly are none; the others are noted, for the search to try both readings.
    fn note_blank_lines(&mut self) -> Result<(), ReadError> {
        let first = self.rows[0].line;
        let last = self.rows[self.rows.len() - 1].line;
        self.blank.retain(|line| (first..last).contains(line));
        let Some(&blank) = self.blank.first() else { return Ok(()) };
        let mut distances = self.rows.windows(2).map(|pair| pair[1].line - pair[0].line);
        let spacing = distances.next();
        if !distances.all(|distance| Some(distance) == spacing) {
            self.layout.skipped.extend(self.blank.iter().map(|&line| (line, Skip::Blank)));
        } else if self.header.as_ref().is_some_and(|header| header.line + 1 == first) {
            return Err(Fault::BlankLine.at(blank));
        }
        Ok(())
    }

    fn heading(&self, column: usize) -> Option<String> {
        Some(self.header.as_ref()?.cell(column).into_owned()).filter(|cell| !cell.is_empty())
    }

    fn table(&mut self, decimal: Decimal) -> Result<Vec<Point>, ReadError> {
        // A header comes again on each page of a long printout.
        let header = self.header.as_ref();
        let is_header = |row: &mut Row<'_>| header.is_some_and(|header| header.cells == row.cells);
        let repeats = self.rows.extract_if(.., is_header).map(|row| (row.line, Skip::Repeat));
        self.layout.skipped.extend(repeats);
        self.rows.retain(|row| !row.cells.iter().all(|cell| is_ellipsis(cell)));

        let width = self.rows[0].cells.len();
        let mut columns: Vec<Column<'_>> = (0..width).map(|_| Column::new(decimal)).collect();
        let mut points = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            if row.cells.len() > width || row.width() < width {
                return Err(arrange::ragged(row, &self.rows[0]));
            }
            let mut node = Vec::with_capacity(width);
            for (index, column) in columns.iter_mut().enumerate() {
                let cell = row.cells.get(index).filter(|cell| !cell.is_empty());
                let cell =
                    cell.ok_or_else(|| Fault::EmptyCell(self.heading(index)).at(row.line))?;
                node.push(column.read(cell, row.line)?);
            }
            points.extend(node.pop().map(|value| Point { node, value, line: Some(row.line) }));
        }
        columns.iter().try_for_each(|column| column.check(self.hints))?;
        self.layout.headings = (0..width - 1).map(|column| self.heading(column)).collect();
        self.layout.value_heading = self.heading(width - 1);
        Ok(points)
    }
}

/// Reads the numbers of one column, and remembers how they were written.
struct Column<'a> {
    decimal: Decimal,
    cells: Vec<(usize, &'a str)>,
    precisions: Vec<Precision>,
}

impl<'a> Column<'a> {
    fn new(decimal: Decimal) -> Self {
        Self { decimal, cells: Vec::new(), precisions: Vec::new() }
    }

    fn read(&mut self, cell: &'a str, line: usize) -> Result<BigRational, ReadError> {
        let written = numbers::parse(cell, self.decimal);
        let written = written.ok_or_else(|| Fault::NotANumber(cell.into()).at(line))?;
        self.cells.push((line, cell));
        self.precisions.push(written.precision);
        Ok(written.value)
    }

    fn check(&self, hints: &Hints) -> Result<(), ReadError> {
        match numbers::first_rounded(&self.precisions).map(|index| self.cells[index]) {
            Some((line, cell)) if !hints.exact => Err(Fault::Rounded(cell.into()).at(line)),
            _ => Ok(()),
        }
    }
}
