//! Brings other arrangements to the usual one: a row for each point, with its value last.

use super::cells::{BLANKS, Cell, Row, is_name};
use super::fault::{Fault, ReadError};
use super::header::without_unit;
use super::numbers::is_number;
use crate::point::listed;

/// With an empty corner and fewer columns, a two-way table looks like a row that lacks a cell.
const FEWEST_UNNAMED_COLUMNS: usize = 3;

/// The index of the first row that is more than a title with a number in it.
pub(super) fn first_with_data(rows: &[Row<'_>]) -> Option<usize> {
    rows.iter().position(|row| row.is_data() || row.numbers() >= 2)
}

/// Whether each row is a name and its numbers. With more rows than numbers in each, the names are
/// rather a column of words.
pub(super) fn is_sideways(rows: &[Row<'_>]) -> bool {
    rows.len() >= 2 && rows.iter().all(Row::is_labelled) && rows[0].cells.len() > rows.len()
}

/// The columns as rows, each on the line of its last cell.
pub(super) fn transposed<'a>(rows: &[Row<'a>]) -> Result<Vec<Row<'a>>, ReadError> {
    let width = rows[0].cells.len();
    if let Some(row) = rows.iter().find(|row| row.cells.len() != width) {
        return Err(ragged(row, &rows[0]));
    }
    let line = rows[rows.len() - 1].line;
    let column = |index: usize| Row::new(line, rows.iter().map(|row| row.cell(index)).collect());
    Ok((0..width).map(column).collect())
}

pub(super) fn ragged(row: &Row<'_>, first: &Row<'_>) -> ReadError {
    let other_cells = first.cells.len();
    Fault::Ragged { cells: row.cells.len(), other_line: first.line, other_cells }.at(row.line)
}

/// A header and a row for each cell of a two-way table, whose corner is empty or like `x\y`.
pub(super) fn two_way<'a>(rows: &[Row<'a>], has_header: bool) -> Option<Vec<Row<'a>>> {
    let (top, body) = rows.split_first()?;
    let (corner, across) = top.cells.split_first()?;
    let names = corner.split_once(['\\', '/']).filter(|_| is_name(corner));
    let is_unnamed = corner.is_empty() && !has_header && across.len() >= FEWEST_UNNAMED_COLUMNS;
    let is_row = |row: &Row<'_>| {
        row.cells.is_empty() || is_number(&row.cells[0]) && row.cells.len() <= top.cells.len()
    };
    let is_two_way = (names.is_some() || is_unnamed)
        && across.len() >= 2
        && across.iter().all(|cell| is_number(cell))
        && body.len() >= 2
        && body.iter().all(is_row);
    if !is_two_way {
        return None;
    }
    let (down, along) = names.unwrap_or(("x", "y"));
    let header = [down, along, "value"].map(|name| Cell::Owned(name.trim().into()));
    let mut found = vec![Row::new(top.line, header.into())];
    for row in body {
        let filled = across.iter().zip(row.cells.iter().skip(1)).filter(|pair| !pair.1.is_empty());
        for (node, value) in filled {
            found.push(Row::new(row.line, vec![row.cell(0), node.clone(), value.clone()]));
        }
    }
    Some(found)
}

/// Keeps the columns that are named by heading or by number, and returns the index of the last.
pub(super) fn choose_columns(
    rows: &mut [Row<'_>],
    names: &[String],
    separator: char,
) -> Result<usize, ReadError> {
    let first_data = rows.iter().position(|row| row.numbers() >= names.len().min(2));
    let first_data = first_data.ok_or(Fault::NoData.at(1))?;
    let width = rows[first_data..].iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let column_in = |header: &Row<'_>, name: &str| {
        let by_number = name.parse::<usize>().ok().filter(|number| (1..=width).contains(number));
        let headings = || header.cells.iter();
        by_number
            .map(|number| number - 1)
            .or_else(|| headings().position(|cell| cell == name))
            .or_else(|| headings().position(|cell| without_unit(cell).eq_ignore_ascii_case(name)))
    };

    // The header is the first row that is wide enough and has most of the names.
    let known = |row: &Row<'_>| names.iter().filter_map(|name| column_in(row, name)).count();
    let top = (0..=first_data)
        .min_by_key(|&index| (names.len() - known(&rows[index]), rows[index].cells.len() < width))
        .unwrap_or(0);
    let header = &rows[top];
    let mut columns = Vec::new();
    for name in names {
        let Some(column) = column_in(header, name) else {
            let available =
                if header.numbers() == 0 { listed(&header.cells) } else { format!("1 to {width}") };
            return Err(Fault::NoSuchColumn { name: name.clone(), available }.at(header.line));
        };
        if columns.contains(&column) {
            return Err(Fault::RepeatedColumn(name.clone()).at(header.line));
        }
        columns.push(column);
    }

    // A cell too many, or one too few between blanks, would bring another column into place.
    let usual = rows[first_data].width().max(header.width());
    let is_shifted = |row: &&Row<'_>| match separator {
        BLANKS => row.numbers() > 0 && row.cells.len() != rows[first_data].cells.len(),
        _ => row.cells.len() > usual,
    };
    if let Some(row) = rows[first_data..].iter().find(is_shifted) {
        return Err(ragged(row, &rows[first_data]));
    }
    for row in &mut rows[top..] {
        *row = Row::new(row.line, columns.iter().map(|&column| row.cell(column)).collect());
    }
    Ok(columns.last().copied().unwrap_or(0))
}
