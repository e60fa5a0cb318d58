//! The layout of a sequence or a table: separators, quotes, titles and headers.

use ffield::{BigRational, Field, Q};

use super::numbers::{self, Decimal};

/// What the user said about the layout.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints {
    pub(crate) is_sequence: bool,
    pub(crate) decimal: Option<Decimal>,
    pub(crate) is_exact: bool,
}

pub(crate) struct Point {
    pub(crate) node: Vec<BigRational>,
    pub(crate) value: BigRational,
}

pub(crate) struct Table {
    /// The header's cell above each variable, if there is one.
    pub(crate) headings: Vec<Option<String>>,
    /// They have distinct nodes, in ascending order.
    pub(crate) points: Vec<Point>,
}

/// A line's number, and what is wrong there.
pub(crate) type Fault = (usize, String);

struct Row {
    line: usize,
    cells: Vec<String>,
}

fn is_number(cell: &str) -> bool {
    [Decimal::Point, Decimal::Comma]
        .into_iter()
        .any(|decimal| numbers::parse(cell, decimal).is_some())
}

/// A spreadsheet's error, such as `#N/A`, stands for a value and is no comment.
fn without_comment(line: &str) -> &str {
    const ERRORS: [&str; 7] = ["N/A", "DIV/0!", "VALUE!", "REF!", "NAME?", "NUM!", "NULL!"];
    let comment = line.split_once('#');
    comment
        .filter(|(_, rest)| !ERRORS.iter().any(|error| rest.starts_with(error)))
        .map_or(line, |(before, _)| before)
}

/// The index of the first row of numbers. If there is none, the fault is a cell that stands beside one.
fn first_data(rows: &[Row]) -> Result<usize, Fault> {
    let word = |row: &Row| row.cells.iter().position(|cell| !cell.is_empty() && !is_number(cell));
    rows.iter().position(|row| word(row).is_none()).ok_or_else(|| {
        match rows.iter().find(|row| row.cells.iter().any(|cell| is_number(cell))) {
            Some(row) => {
                let cell = &row.cells[word(row).unwrap_or(0)];
                (
                    row.line,
                    format!("`{cell:.60}` is not an exact number; every column must hold numbers"),
                )
            }
            None => {
                (rows.first().map_or(1, |row| row.line), "there is no row of exact numbers".into())
            }
        }
    })
}

/// Splits outside quotation marks. A blank as the separator stands for any run of blanks.
fn split(line: &str, separator: char) -> Vec<String> {
    let (mut cells, mut is_quoted) = (vec![String::new()], false);
    for c in line.chars() {
        match c {
            '"' | '“' | '”' => is_quoted = !is_quoted,
            _ if !is_quoted
                && (c == separator || separator == ' ' && c.is_whitespace() && c != '\u{202f}') =>
            {
                cells.push(String::new())
            }
            _ => cells.last_mut().into_iter().for_each(|cell| cell.push(c)),
        }
    }
    let mut cells: Vec<String> = cells
        .iter()
        .map(|cell| cell.trim().to_string())
        .filter(|cell| separator != ' ' || !cell.is_empty())
        .collect();
    while cells.pop_if(|cell| cell.is_empty() || cell == "..." || cell == "…").is_some() {}
    cells
}

/// The first of tab, semicolon, bar and comma that a line of numbers has, or else blanks.
fn separator(lines: &[(usize, &str)]) -> char {
    let data = || {
        lines
            .iter()
            .rev()
            .take(50)
            .map(|(_, line)| line.trim_matches(|c: char| c.is_whitespace() || c == ';'))
    };
    let has = |separator: char| {
        data().any(|line| split(line, separator).len() > 1 || line.ends_with(separator))
    };
    // In `1 0,5`, blanks part the cells and the comma is in a number.
    let is_in_numbers = data().any(|line| {
        split(line, ',').iter().any(|cell| {
            !is_number(cell)
                && split(cell, ' ').iter().filter(|word| is_number(word)).count() > 1
                && !cell.contains(char::is_alphabetic)
        })
    });
    ['\t', ';', '|', ',']
        .into_iter()
        .find(|&separator| has(separator) && (separator != ',' || !is_in_numbers))
        .unwrap_or(' ')
}

pub(crate) fn parse<'a>(
    lines: impl Iterator<Item = (usize, &'a str)>,
    hints: Hints,
) -> Result<Table, Fault> {
    let strip = |(number, line): (usize, &'a str)| {
        let line = without_comment(line).trim_matches(|c: char| {
            c != '\t' && c.is_whitespace() || "{}[]\u{feff}\u{1a}".contains(c)
        });
        (!line.trim().is_empty() && !line.trim_start_matches('"').starts_with("sep="))
            .then_some((number, line))
    };
    let lines: Vec<(usize, &str)> = lines.filter_map(strip).collect();
    let mut separator = separator(&lines);
    let split_all = |separator: char| -> Vec<Row> {
        let rows = lines
            .iter()
            .map(|&(line, text)| Row { line, cells: split(text.trim_end_matches(';'), separator) });
        rows.filter(|row| !row.cells.is_empty()).collect()
    };
    let mut rows = split_all(separator);
    let mut first = first_data(&rows)?;
    let is_narrow_header = first > 0
        && rows[first - 1].cells.len() == 1
        && rows[first..].iter().any(|row| row.cells.len() == 1);
    if separator == ','
        && (hints.decimal == Some(Decimal::Comma) || is_narrow_header && rows.len() > first + 1)
        && !lines.iter().any(|line| line.1.contains(", "))
    {
        separator = ' ';
        rows = split_all(separator);
        first = first_data(&rows)?;
    }
    let mut above: Vec<Row> = rows.drain(..first).collect();
    let width = rows[0].cells.len();
    let is_value =
        |cell: &String| cell.starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '#');
    // A row that has the table's shape and starts with a number is data with a slip in it, not a title.
    if let Some(row) = above.pop_if(|row| {
        (row.cells.len() == width || width == 1)
            && row.cells.iter().any(is_value)
            && (width > 1 && separator != ' ' || is_value(&row.cells[0]))
    }) {
        rows.insert(0, row);
    }
    // A row of units, such as `(m),(s)`, may stand below the header.
    let is_units = |row: &mut Row| {
        row.cells.iter().all(|cell| cell.is_empty() || cell.starts_with(['(', '[', '-', '%']))
    };
    if above.len() > 1 {
        above.pop_if(is_units);
    }
    let mut header = above.pop().map(|row| row.cells).unwrap_or_default();
    let first_text = lines.iter().find(|line| line.0 == rows[0].line).map_or("", |line| line.1);
    if let Some(heading) = header
        .get(width)
        .filter(|_| separator != ' ' && first_text.ends_with(separator) && rows.len() > 1)
    {
        return Err((rows[0].line, format!("the cell under `{heading:.60}` is empty")));
    }
    header.truncate(if header.len() == width { width } else { 0 });

    // Empty columns on the left, and the unnamed row numbers that data frames write, are no variables.
    let is_index = |rows: &[Row]| {
        rows.iter()
            .zip(0..)
            .all(|(row, index)| [index, index + 1].iter().any(|n| row.cells[0] == n.to_string()))
    };
    while rows.iter().all(|row| row.cells.len() > 1)
        && (rows.iter().all(|row| row.cells[0].is_empty())
            || header.len() > 2 && header[0].is_empty() && is_index(&rows))
    {
        rows.iter_mut().for_each(|row| _ = row.cells.remove(0));
        header.drain(..header.len().min(1));
    }
    let ends_open = |line: &(usize, &str)| line.1.ends_with(',');
    let is_wrapped = separator == ','
        && header.is_empty()
        && lines.split_last().is_some_and(|(last, rest)| {
            !ends_open(last) && rest[first.min(rest.len())..].iter().all(ends_open)
        });
    let is_sequence = hints.is_sequence
        || is_wrapped
        || rows.len() == 1 && header.is_empty()
        || rows.iter().all(|row| row.cells.len() == 1);
    if let Some(row) =
        rows.iter().find(|row| !is_sequence && row.cells.len() != rows[0].cells.len())
    {
        let (own, usual, line) = (row.cells.len(), rows[0].cells.len(), rows[0].line);
        return Err((
            row.line,
            format!(
                "this row has {own} cells, but line {line} has {usual}; give --sequence if all are terms of one sequence"
            ),
        ));
    }

    let decimal = hints.decimal.map_or_else(|| decimal_mark(&rows, separator), Ok)?;
    let mut points: Vec<(usize, Point)> = Vec::new();
    for Row { line, cells } in &rows {
        let mut numbers = cells
            .iter()
            .map(|cell| number(cell, decimal, hints).map_err(|cause| (*line, cause)))
            .collect::<Result<Vec<BigRational>, Fault>>()?;
        if is_sequence {
            let indices = (points.len() as i64..).map(|index| vec![Q.integer(index)]);
            points.extend(indices.zip(numbers).map(|(node, value)| (*line, Point { node, value })));
        } else if let Some(value) = numbers.pop() {
            points.push((*line, Point { node: numbers, value }));
        }
    }
    let headings = (0..points[0].1.node.len())
        .map(|column| header.get(column).filter(|_| !is_sequence).cloned())
        .collect();
    Ok(Table { headings, points: distinct(points)? })
}

/// The mark under which every cell is a number. If both will do and they differ, only the custom of
/// comma-separated and blank-separated files decides.
fn decimal_mark(rows: &[Row], separator: char) -> Result<Decimal, Fault> {
    let cells = || {
        rows.iter()
            .flat_map(|row| row.cells.iter().map(|cell| (row.line, cell)))
            .filter(|(_, cell)| cell.contains(['.', ',']))
    };
    let fits = |decimal: Decimal| cells().all(|(_, cell)| numbers::parse(cell, decimal).is_some());
    match (
        fits(Decimal::Point),
        fits(Decimal::Comma),
        cells().find(|(_, cell)| cell.contains(',') || "\t;".contains(separator)),
    ) {
        (true, true, Some((line, cell))) => Err((
            line,
            format!(
                "`{cell}` could have decimals or thousands; give --decimal point or --decimal comma"
            ),
        )),
        (false, true, _) => Ok(Decimal::Comma),
        _ => Ok(Decimal::Point),
    }
}

fn number(cell: &str, decimal: Decimal, hints: Hints) -> Result<BigRational, String> {
    match numbers::parse(cell, decimal) {
        Some(written) if !hints.is_exact && written.looks_rounded() => Err(format!(
            "`{cell:.60}` looks rounded, and exact values are needed; write a fraction or all digits, or give --exact"
        )),
        Some(written) => Ok(written.value),
        None if cell.is_empty() => Err("a cell is empty".into()),
        None => Err(format!("`{cell:.60}` is not an exact number")),
    }
}

/// A point that is given twice counts once, so that it cannot confirm itself.
fn distinct(mut points: Vec<(usize, Point)>) -> Result<Vec<Point>, Fault> {
    points.sort_by(|a, b| a.1.node.cmp(&b.1.node));
    if let Some([(first, a), (second, b)]) = points
        .windows(2)
        .find(|pair| pair[0].1.node == pair[1].1.node && pair[0].1.value != pair[1].1.value)
    {
        return Err((
            *second,
            format!(
                "line {second} gives the value {}, but line {first} gives {} at the same node",
                b.value, a.value
            ),
        ));
    }
    points.dedup_by(|a, b| a.1.node == b.1.node);
    Ok(points.into_iter().map(|(_, point)| point).collect())
}
