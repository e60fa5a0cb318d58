//! From lines to rows of cells.

use std::borrow::Cow;

use super::lines::Line;
use super::numbers::is_number;

/// The separator is judged from this many lines at the end, which are the least likely to be titles.
const JUDGED_LINES: usize = 50;
pub(super) const OPENERS: [char; 3] = ['(', '[', '{'];
pub(super) const CLOSERS: [char; 3] = [')', ']', '}'];
/// As a separator, this stands for any run of blanks.
pub(super) const BLANKS: char = ' ';

pub(super) type Cell<'a> = Cow<'a, str>;

#[derive(Clone)]
pub(super) struct Row<'a> {
    pub(super) line: usize,
    /// The last is not empty.
    pub(super) cells: Vec<Cell<'a>>,
    /// How many empty cells followed.
    pub(super) padding: usize,
    /// Whether `:` or `=` set off the first cell.
    pub(super) has_label: bool,
}

impl<'a> Row<'a> {
    pub(super) fn new(line: usize, mut cells: Vec<Cell<'a>>) -> Self {
        let padding = cells.iter().rev().take_while(|cell| cell.is_empty()).count();
        cells.truncate(cells.len() - padding);
        Self { line, cells, padding, has_label: false }
    }

    /// The row of a line. In `Squares: 0, 1, 4` the label becomes a cell of its own.
    pub(super) fn of_line(line: Line<'a>, separator: char) -> Self {
        let cells = |text: &'a str| split(without_brackets(text), separator);
        if let Some((label, list)) = labelled_list(line.text) {
            let mut row = Self::new(line.number, cells(list));
            if row.numbers() > 0 && row.first_word().is_none_or(is_ellipsis) {
                row.cells.insert(0, label.into());
                return Self { has_label: true, ..row };
            }
        }
        Self::new(line.number, cells(line.text))
    }

    /// The cells, with the empty ones at the end.
    pub(super) fn width(&self) -> usize {
        self.cells.len() + self.padding
    }

    /// The cell of a column, which is empty beyond the last.
    pub(super) fn cell(&self, column: usize) -> Cell<'a> {
        self.cells.get(column).cloned().unwrap_or_default()
    }

    pub(super) fn numbers(&self) -> usize {
        self.cells.iter().filter(|cell| is_number(cell)).count()
    }

    /// The first cell that is neither a number nor empty.
    pub(super) fn first_word(&self) -> Option<&str> {
        self.cells.iter().map(|cell| &**cell).find(|cell| !cell.is_empty() && !is_number(cell))
    }

    /// Whether it has numbers and no words.
    pub(super) fn is_data(&self) -> bool {
        !self.cells.is_empty() && self.first_word().is_none()
    }

    /// Whether the first cell may end in a value, as in `Squares 0, 1, 4`.
    pub(super) fn hides_a_value(&self) -> bool {
        !self.has_label && self.cell(0).rsplit(' ').next().is_some_and(is_number)
    }

    /// Whether it is a name and then at least two numbers.
    pub(super) fn is_labelled(&self) -> bool {
        let Some((label, rest)) = self.cells.split_first() else { return false };
        is_name(label)
            && rest.len() >= 2
            && rest.iter().all(|cell| cell.is_empty() || is_number(cell))
    }
}

pub(super) fn is_ellipsis(cell: &str) -> bool {
    ["...", "…", "....", "\\dots", "\\ldots"].contains(&cell)
}

/// What programs write in place of a value that they do not have.
fn is_placeholder(cell: &str) -> bool {
    const WORDS: [&str; 10] =
        ["n/a", "na", "n.a.", "nan", "null", "none", "inf", "infinity", "undefined", "?"];
    cell.starts_with(['#', '∞']) || WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Whether a cell is a number, or seems to stand for one: `12O`, `1..5` or `#N/A`, but not `3n+1`.
pub(super) fn is_meant_as_number(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '−', '+', '.', '~', '<', '>', '(']);
    let is_formula = cell.contains(char::is_alphabetic)
        && (unsigned.contains(['+', '-', '*', '^', '(', '/', '²', '³'])
            || cell.ends_with(['n', 'x', 'k']));
    is_number(cell)
        || is_placeholder(cell)
        || unsigned.is_empty() && !cell.is_empty()
        || unsigned.starts_with(char::is_numeric) && !is_formula
}

pub(super) fn is_name(cell: &str) -> bool {
    cell.contains(char::is_alphabetic) && !is_meant_as_number(cell)
}

/// Whether a text has no letter but those of scientific notation.
pub(super) fn is_numeric(text: &str) -> bool {
    !text.contains(|c: char| c.is_alphabetic() && c != 'e' && c != 'E')
}

pub(super) fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

/// The label and the rest of `Squares: 0, 1, 4`, `a = [0, 1, 4]` or `array([0, 1, 4])`.
pub(super) fn labelled_list(text: &str) -> Option<(&str, &str)> {
    let assigned = text.rfind([':', '=']).map(|at| (&text[..at], &text[at + 1..]));
    let (label, list) = assigned.unwrap_or(("", text));
    let call = list.find("([").map(|at| list.split_at(at));
    let (label, list) = match call {
        Some((function, list)) if label.is_empty() => (function, list),
        Some((_, list)) => (label, list),
        None => (label, list),
    };
    let label = label.trim_end_matches(':').trim();
    (is_name(label) && is_numeric(list)).then_some((label, list.trim()))
}

/// A line without the brackets of a list that starts or ends on it.
fn without_brackets(text: &str) -> &str {
    let text = text.trim_end_matches(';');
    if !text.starts_with(OPENERS) && !text.ends_with(CLOSERS) || !is_numeric(text) {
        return text;
    }
    // Alone, (5) is an accountant's −5.
    let is_list = text.contains(", ") || text.contains(['[', ']']);
    let inner = text.trim_matches(|c| "[]{} ".contains(c) || is_list && "()".contains(c));
    if inner.is_empty() || has_digit(inner) { inner } else { text }
}

/// Splits outside quotation marks, and outside the brackets of a heading such as `f(x,y)`.
pub(super) fn split(line: &str, separator: char) -> Vec<Cell<'_>> {
    let heeds_brackets = line.matches(OPENERS).count() == line.matches(CLOSERS).count()
        && !line.starts_with(['[', '{']);
    let is_separator = |c: char| {
        c == separator
            || separator == '|' && c == '│'
            || separator == BLANKS && c.is_whitespace() && c != '\u{202f}'
    };
    let mut cells = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    let mut is_quoted = false;
    for (at, c) in line.char_indices() {
        match c {
            '0'..='9' => {}
            '"' | '“' | '”' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '(' | '[' | '{' if heeds_brackets => depth += 1,
            ')' | ']' | '}' if heeds_brackets => depth -= 1,
            _ if depth <= 0 && is_separator(c) => {
                cells.push(&line[start..at]);
                start = at + c.len_utf8();
            }
            _ => {}
        }
    }
    cells.push(&line[start..]);
    cells.retain(|cell| separator != BLANKS || !cell.is_empty());
    cells.into_iter().map(unquoted).collect()
}

/// A cell without its quotation marks, or the emphasis of Markdown and LaTeX.
fn unquoted(cell: &str) -> Cell<'_> {
    const QUOTES: [char; 3] = ['"', '“', '”'];
    let is_margin = |c: char| c.is_whitespace() || QUOTES.contains(&c) || c == '\u{200b}';
    let cell = cell.trim_matches(is_margin);
    let within = |mark: &str| cell.strip_prefix(mark)?.strip_suffix(mark);
    let cell = ["**", "*", "`", "$", "'"].into_iter().find_map(within).unwrap_or(cell).trim();
    if cell.is_ascii() && !cell.contains('"') {
        return cell.into();
    }
    cell.chars().filter(|c| !QUOTES.contains(c)).map(narrow).collect()
}

/// The ASCII character for one of the full-width forms that East Asian keyboards give.
fn narrow(c: char) -> char {
    match c {
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32).unwrap_or(c),
        _ => c,
    }
}

/// The first of tab, semicolon, bar, ampersand and comma that a line of numbers has, or else blanks.
pub(super) fn separator(lines: &[Line<'_>]) -> char {
    let last = lines.iter().rev().take(JUDGED_LINES).map(|line| {
        let text = labelled_list(line.text).map_or(line.text, |(_, list)| list);
        without_brackets(text.trim_matches(|c: char| c.is_whitespace() || c == ';'))
    });
    let mut judged: Vec<&str> = last.filter(|text| has_digit(text)).collect();
    if judged.iter().any(|text| is_numeric(text)) {
        judged.retain(|text| is_numeric(text));
    }
    let occurs = |separator: char| judged.iter().any(|text| split(text, separator).len() > 1);
    // In `1 0,5`, blanks part the cells and the comma is in a number.
    let is_several_numbers = |cell: &Cell<'_>| {
        !is_number(cell)
            && !cell.contains(char::is_alphabetic)
            && split(cell, BLANKS).iter().filter(|word| is_number(word)).count() > 1
    };
    let has_commas_in_numbers =
        || judged.iter().any(|text| split(text, ',').iter().any(is_several_numbers));
    ['\t', ';', '|', '&', ',']
        .into_iter()
        .find(|&separator| occurs(separator) && (separator != ',' || !has_commas_in_numbers()))
        .unwrap_or(BLANKS)
}
