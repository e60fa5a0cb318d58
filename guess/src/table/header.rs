//! What stands above the numbers: titles, the header and units.

use super::cells::{BLANKS, CLOSERS, Cell, OPENERS, Row, is_meant_as_number};
use super::fault::{Fault, ReadError};
use super::layout::Skip;
use super::numbers::is_number;

/// Symbols that are more often a unit than a variable when they stand under another heading.
const UNITS: &str = "m km cm mm um µm μm nm in ft yd mi s ms us µs μs ns sec min h hr d yr g kg mg lb \
    oz l L ml mL N kN J kJ W kW kWh Pa kPa MPa bar V mV A mA K C °C °F ° Hz kHz MHz mol rad deg eV \
    MeV GeV Ω ohm % $ € £ EUR USD GBP CHF pcs count unit units seconds second minutes hours days \
    years meters metres meter metre grams kilograms degrees - 1";

/// Whether a cell is a unit such as `(m)`, `kg` or `m/s^2`.
fn is_unit(cell: &str) -> bool {
    let is_known = |part: &str| {
        let symbol = part.trim_end_matches(|c: char| c.is_numeric() || "^-⁻".contains(c));
        UNITS.split(' ').any(|unit| unit == part || unit == symbol)
    };
    cell.is_empty() || cell.starts_with(OPENERS) || cell.split(['/', '*', '·', ' ']).all(is_known)
}

/// The name in `t (s)`, `t [s]`, `t / s`, `t, s` or `t in s`.
pub(super) fn without_unit(heading: &str) -> &str {
    let bracketed = heading.find(OPENERS).filter(|_| heading.ends_with(CLOSERS));
    if let Some((name, rest)) = bracketed.map(|at| heading.split_at(at)) {
        // Without a blank, s[1,2] is a name and f(x) a function.
        let is_a_unit = name.ends_with(' ') || is_unit(&rest[1..rest.len() - 1]);
        return if is_a_unit && !is_number(&rest[1..rest.len() - 1]) {
            name.trim()
        } else {
            heading
        };
    }
    let named = |mark: &str| heading.split_once(mark).filter(|(_, unit)| is_unit(unit.trim()));
    [" in ", ",", "/"].into_iter().find_map(named).map_or(heading, |(name, _)| name.trim())
}

/// A name such as `x1`, `ε` or `s[1,2]`.
fn is_variable(name: &str) -> bool {
    let indexed = name.strip_suffix(']').and_then(|name| name.split_once('['));
    let (head, indices) = indexed.unwrap_or((name, "0"));
    head.starts_with(char::is_alphabetic)
        && head.chars().all(|c| c.is_alphabetic() || c.is_ascii_digit() || c == '_')
        && indices.split(',').all(|index| index.parse::<i32>().is_ok())
}

/// A name for each variable: its heading's, or else the usual letter, or else a letter that is free.
pub(super) fn names(headings: &[Option<String>]) -> Vec<String> {
    const LETTERS: [&str; 3] = ["x", "y", "z"];
    let mut taken = std::collections::HashSet::new();
    let own: Vec<Option<&str>> = headings
        .iter()
        .map(|heading| heading.as_deref().map(without_unit))
        .map(|name| name.filter(|name| is_variable(name) && taken.insert(name.to_string())))
        .collect();
    let letters = if headings.len() <= LETTERS.len() { &LETTERS[..] } else { &[] };
    let name = |(index, own): (usize, Option<&str>)| {
        let usual = letters.iter().cycle().skip(index).take(letters.len()).map(|&name| name.into());
        let mut candidates = usual.chain((index + 1..).map(|number| format!("x{number}")));
        own.map(String::from).or_else(|| candidates.find(|name| taken.insert(name.clone())))
    };
    own.into_iter().enumerate().filter_map(name).collect()
}

/// Refuses a row above the first row of numbers if it is data with a slip in it.
pub(super) fn check_titles(
    above: &[Row<'_>],
    width: usize,
    separator: char,
) -> Result<(), ReadError> {
    for (index, row) in above.iter().enumerate() {
        let is_last = index + 1 == above.len();
        let is_like_data = match &row.cells[..] {
            [only] if width == 1 => is_meant_as_number(only) || is_last && is_hedged(only),
            [_] => false,
            [_, _] if width == 1 && is_last && is_hedged(&row.cells.join(" ")) => true,
            // `Count: 5` directly above a column may be its first value.
            [_, _] if width == 1 && is_last && row.has_label => true,
            cells if cells.len() != width && width > 1 => false,
            cells if cells.iter().all(|cell| is_meant_as_number(cell)) => true,
            // Between blanks, `Table 3` is a title, but `l 3` is a slip.
            _ if is_last && row.first_word().is_some_and(|word| word.len() == 1) && width > 1 => {
                row.numbers() > 0
            }
            cells if separator == BLANKS || width == 1 || !is_last => {
                is_number(&cells[0]) && (is_last || cells.len() == width)
            }
            _ => row.numbers() > 0,
        };
        let is_mostly_numbers = row.numbers() >= 2 && 2 * row.numbers() >= row.cells.len();
        if (is_like_data || is_mostly_numbers) && !is_units_row(above, index) {
            let word = row.first_word().unwrap_or_default().to_string();
            let fault = match row.cells.len() == width {
                true => Fault::NotANumber(word),
                false => Fault::DataInTitle(word),
            };
            return Err(fault.at(row.line));
        }
    }
    Ok(())
}

/// Whether a text is a number after a word, like `about 5` and unlike the heading `Run 5`.
fn is_hedged(text: &str) -> bool {
    text.starts_with(char::is_lowercase)
        && text.split_once(' ').is_some_and(|(_, rest)| is_number(rest))
}

fn is_units_row(above: &[Row<'_>], index: usize) -> bool {
    let row = &above[index];
    index > 0
        && index + 1 == above.len()
        && above[index - 1].cells.len() >= row.cells.len().max(2)
        && row.cells.iter().all(|cell| is_unit(cell) && !is_number(cell))
}

/// Takes the header of a table with `width` columns from the rows above it, and skips the others.
/// A header may be one cell short, as above the row numbers that R writes, or longer than the rows.
pub(super) fn take<'a>(
    mut above: Vec<Row<'a>>,
    width: usize,
    separator: char,
    skipped: &mut Vec<(usize, Skip)>,
) -> Option<Row<'a>> {
    let is_bracketed = |row: &Row<'_>| row.cells.iter().all(|cell| cell.starts_with(OPENERS));
    let last = above.len().saturating_sub(1);
    if last > 0 && (is_units_row(&above, last) || is_bracketed(&above[last])) {
        skipped.extend(above.pop().map(|row| (row.line, Skip::Units)));
    }
    if let Some(row) = above.last_mut().filter(|row| separator == BLANKS && row.width() > width) {
        row.cells = match width {
            1 => vec![row.cells.join(" ").into()],
            _ => with_units_joined(std::mem::take(&mut row.cells)),
        };
    }
    let header = above.pop_if(|row| match separator {
        BLANKS if row.numbers() > 0 => false,
        BLANKS => row.cells.len() == width || width > 2 && row.cells.len() == width - 1,
        _ => row.cells.len() >= width || row.cells.len() > 1 && row.width() + 1 >= width,
    });
    skipped.extend(above.iter().map(|row| (row.line, Skip::Title)));
    header
}

/// Between blanks, `t (s)` has come apart.
fn with_units_joined(cells: Vec<Cell<'_>>) -> Vec<Cell<'_>> {
    let mut joined: Vec<Cell<'_>> = Vec::new();
    for cell in cells {
        match joined.last_mut() {
            Some(name) if cell.starts_with(OPENERS) => *name = format!("{name} {cell}").into(),
            _ => joined.push(cell),
        }
    }
    joined
}
