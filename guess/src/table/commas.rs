//! What a comma or a point means: the end of a cell, a decimal mark or a group of thousands.

use super::cells::{BLANKS, Row};
use super::fault::{Fault, ReadError};
use super::header::without_unit;
use super::hints::Hints;
use super::lines::Line;
use super::numbers::{self, Decimal};

/// This many rows like `1,1`, `2,4`, `3,9`, `4,16` are hardly a column of decimals.
const FEWEST_PLAIN_ROWS: usize = 4;

/// Whether the lines, which commas split into `rows`, are rather one number each.
pub(super) fn are_in_numbers(
    lines: &[Line<'_>],
    rows: &[Row<'_>],
    hints: &Hints,
) -> Result<bool, ReadError> {
    let Some(first) = rows.iter().position(Row::is_data) else { return Ok(false) };
    let data = &rows[first..];
    let texts = || lines[first..].iter().map(|line| line.text);
    let all_fit = |decimal: Decimal| texts().all(|text| numbers::fits(text, decimal));
    let is_spaced = texts().any(|text| text.contains(", "));
    if hints.columns.len() > 1 || is_spaced {
        return Ok(false);
    }
    if hints.decimal == Some(Decimal::Comma) {
        return Ok(!texts().any(|text| text.contains('"')));
    }

    let heading = first.checked_sub(1).map(|index| &rows[index]);
    let lone_heading = heading.filter(|row| row.width() == 1);
    let has_lone_cell = data.iter().any(|row| row.width() == 1);
    if lone_heading.is_some() && has_lone_cell && data.len() > 1 {
        return Ok(!texts().any(|text| text.ends_with(',')));
    }
    let is_open = (all_fit(Decimal::Point) || all_fit(Decimal::Comma))
        && data.len() > 1
        && (heading.is_none() || lone_heading.is_some());
    if !is_open {
        return Ok(false);
    }
    // No one writes 000 or 05 in a cell of its own.
    let is_padded = |cell: &str| cell.len() > 1 && cell.starts_with('0');
    let has_padded = data.iter().any(|row| row.cells.iter().skip(1).any(|cell| is_padded(cell)));
    let is_column_heading = lone_heading.is_some_and(|row| {
        let is_short = without_unit(&row.cells[0]).split(' ').count() == 1;
        let is_repetitive = data.iter().all(|row| row.cell(1) == data[0].cell(1));
        row.line + 1 == data[0].line && (is_short || is_repetitive) && !is_plain_table(data)
    });
    match hints.decimal {
        _ if !has_padded && !is_column_heading => Ok(false),
        Some(decimal) => Ok(all_fit(decimal)),
        None => Err(Fault::NumberOrCells(lines[first].text.into()).at(data[0].line)),
    }
}

/// Whether the first cells count up and the second grow longer.
fn is_plain_table(rows: &[Row<'_>]) -> bool {
    let index = |row: &Row<'_>| row.cell(0).parse::<i32>().ok().map(i64::from);
    let length = |row: &Row<'_>| row.cell(1).len();
    let follows = |pair: &[Row<'_>]| {
        index(&pair[0]).is_some_and(|before| index(&pair[1]) == Some(before + 1))
            && length(&pair[0]) <= length(&pair[1])
    };
    rows.len() >= FEWEST_PLAIN_ROWS
        && rows.windows(2).all(follows)
        && length(&rows[0]) < length(&rows[rows.len() - 1])
}

/// The mark under which every cell is a number. If both will do and they differ, only the custom of
/// comma-separated and blank-separated files decides.
pub(super) fn decimal_mark(rows: &[Row<'_>], separator: char) -> Result<Decimal, ReadError> {
    let marked = || {
        let cells = rows.iter().flat_map(|row| row.cells.iter().map(|cell| (row.line, cell)));
        cells.filter(|(_, cell)| cell.contains('.') || cell.contains(','))
    };
    let all_fit = |decimal: Decimal| marked().all(|(_, cell)| numbers::fits(cell, decimal));
    let has_custom = [',', BLANKS, '|', '&'].contains(&separator);
    let doubtful = marked().find(|(_, cell)| cell.contains(',') || !has_custom);
    match (all_fit(Decimal::Point), all_fit(Decimal::Comma), doubtful) {
        (true, true, Some((line, cell))) => {
            Err(Fault::DecimalsOrThousands(cell.to_string()).at(line))
        }
        (false, true, _) => Ok(Decimal::Comma),
        _ => Ok(Decimal::Point),
    }
}
