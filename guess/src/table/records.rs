//! Points as programs write them: `[(1, 1), (2, 4)]`, `{1: 1, 2: 4}` and `f(2) = 4`.

use super::cells::{self, BLANKS, CLOSERS, Cell, OPENERS, Row};
use super::lines::Line;
use super::numbers::is_number;

/// The rows of a text that ends in such records. The lines above them are split as usual.
pub(super) fn rows<'a>(lines: &[Line<'a>]) -> Option<Vec<Row<'a>>> {
    let (titles, records) = assignments(lines).or_else(|| tuples(lines))?;
    let title = |line: &Line<'a>| Row::of_line(*line, comma_or_blanks(line.text));
    (records.len() >= 2).then(|| lines[..titles].iter().map(title).chain(records).collect())
}

fn comma_or_blanks(text: &str) -> char {
    [';', ','].into_iter().find(|&mark| text.contains(mark)).unwrap_or(BLANKS)
}

fn without_label(text: &str) -> &str {
    cells::labelled_list(text).map_or(text, |(_, list)| list)
}

/// How many lines stand above a list of tuples, and a row for each. A tuple may wrap.
fn tuples<'a>(lines: &[Line<'a>]) -> Option<(usize, Vec<Row<'a>>)> {
    let start = lines.iter().position(|line| {
        let text = without_label(line.text);
        text.starts_with(OPENERS) && cells::is_numeric(text)
    })?;
    let mut rows = Vec::new();
    // The line and the text so far of the innermost tuple that is open.
    let mut open: Option<(usize, String)> = None;
    let is_filler = |c: char| c.is_whitespace() || c == ',' || c == ';';
    for (index, line) in lines.iter().enumerate().skip(start) {
        let text = if index == start { without_label(line.text) } else { line.text };
        for c in text.chars().chain([' ']) {
            if OPENERS.contains(&c) {
                let outer = open.replace((line.number, String::new()));
                outer.is_none_or(|(_, text)| text.chars().all(is_filler)).then_some(())?;
            } else if CLOSERS.contains(&c) {
                let Some((line, text)) = open.take() else { continue };
                let cells = cells::split(text.trim(), comma_or_blanks(&text));
                // Alone, (5) is an accountant's −5.
                (cells.len() > 1 || c != ')').then_some(())?;
                let owned = cells.into_iter().map(|cell| Cell::Owned(cell.into_owned()));
                rows.push(Row::new(line, owned.collect()));
            } else if let Some((_, text)) = &mut open {
                text.push(c);
            } else if !is_filler(c) {
                return None;
            }
        }
    }
    open.is_none().then_some((start, rows))
}

/// How many lines stand above those that give values to nodes, and a row for each value.
fn assignments<'a>(lines: &[Line<'a>]) -> Option<(usize, Vec<Row<'a>>)> {
    let mut by_line: Vec<Vec<Row<'a>>> =
        lines.iter().rev().map_while(|line| assignments_of(*line)).collect();
    by_line.reverse();
    let titles = lines.len() - by_line.len();
    let rows = by_line.concat();
    (!rows.is_empty()).then_some((titles, rows))
}

fn assignments_of(line: Line<'_>) -> Option<Vec<Row<'_>>> {
    let is_margin = |c: char| c.is_whitespace() || "{},;".contains(c);
    let list = line.text.split_once("= {").map_or(line.text, |(_, list)| list);
    // 1:30 is a time, unless it stands in braces.
    let colon = if line.text.contains(['{', '}']) { ":" } else { ": " };
    let mut rest = list.trim_matches(is_margin);
    let mut rows = Vec::new();
    let arrow = ["->", "=>", "→", ":=", "=", colon].into_iter().find(|arrow| rest.contains(arrow));
    while !rest.is_empty() {
        let (key, after) = rest.split_once(arrow?)?;
        // The last value may have a decimal comma.
        let end = after.find([',', ';']).filter(|_| !is_number(after)).unwrap_or(after.len());
        let mut cells = node_of(key.trim())?;
        cells.extend(cells::split(&after[..end], ';').into_iter().filter(|cell| is_number(cell)));
        is_number(after[..end].trim().trim_matches('"')).then_some(())?;
        rows.push(Row::new(line.number, cells));
        rest = after[end..].trim_start_matches(is_margin);
    }
    Some(rows)
}

/// The numbers of `2`, `(2, 3)`, `f(2, 3)` or `a[2]`.
fn node_of(key: &str) -> Option<Vec<Cell<'_>>> {
    let arguments = match key.split_once(OPENERS) {
        Some((name, rest)) if name.chars().all(char::is_alphabetic) => {
            rest.strip_suffix(CLOSERS)?
        }
        _ => key,
    };
    let cells = cells::split(arguments, if arguments.len() < key.len() { ',' } else { ';' });
    cells.iter().all(|cell| is_number(cell)).then_some(cells)
}
