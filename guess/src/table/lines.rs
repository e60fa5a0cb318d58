//! The lines of a text, less what carries no cell: comments, rules and the tags of the OEIS.

use super::layout::Skip;

#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub(super) number: usize,
    pub(super) text: &'a str,
}

#[derive(Default)]
pub(super) struct Lines<'a> {
    pub(super) lines: Vec<Line<'a>>,
    /// The numbers of blank lines and rules, in order.
    pub(super) blank: Vec<usize>,
    pub(super) skipped: Vec<(usize, Skip)>,
    /// The index of the first term, if the text is an entry of the OEIS.
    pub(super) offset: Option<i64>,
}

impl<'a> Lines<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let mut found = Self::default();
        let lines = text.split('\n').flat_map(|line| line.trim_end_matches('\r').split('\r'));
        for (number, whole) in (1..).zip(lines) {
            let text = trimmed(without_comment(whole));
            if let Some((tag, content)) = oeis_field(text) {
                found.push_oeis(number, tag, content);
            } else if text.trim().is_empty() && text.len() < trimmed(whole).len() {
                found.skipped.push((number, Skip::Comment));
            } else if text.trim().is_empty() || is_rule(text) {
                found.blank.push(number);
            } else if !text.trim_start_matches('"').starts_with("sep=") {
                found.lines.push(Line { number, text: without_frame(text) });
            }
        }
        found
    }

    fn push_oeis(&mut self, number: usize, tag: char, content: &'a str) {
        match tag {
            'S' | 'T' | 'U' => {
                self.offset.get_or_insert(0);
                self.lines.push(Line { number, text: content.trim_start_matches([' ', ',']) });
            }
            'O' => self.offset = content.split(',').next().and_then(|n| n.trim().parse().ok()),
            _ => self.skipped.push((number, Skip::Comment)),
        }
    }
}

/// Tabs stay, since one at either end stands for an empty cell.
fn trimmed(line: &str) -> &str {
    line.trim_matches(|c: char| {
        c != '\t' && c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}' | '\u{200b}')
    })
}

/// A spreadsheet's error, such as `#N/A` or `#DIV/0!`, stands for a value and is no comment.
fn without_comment(line: &str) -> &str {
    let Some((before, rest)) = line.split_once('#') else { return line };
    let word = rest.split([',', ';', '\t', ' ', '"', '|']).next().unwrap_or_default();
    let is_error = ["N/A", "NV", "N/D"].contains(&word)
        || word.ends_with(['!', '?']) && !word.contains(char::is_lowercase);
    if is_error { line } else { before }
}

/// A line that Markdown, LaTeX or a database draws around a table or under its header.
fn is_rule(line: &str) -> bool {
    const LATEX: [&str; 6] =
        ["\\hline", "\\toprule", "\\midrule", "\\bottomrule", "\\begin{", "\\end{"];
    let is_drawn = line.chars().all(|c| "-=+:| \t─━┼├┤┌┐└┘┬┴".contains(c))
        && (line.contains('|') && line.contains('-')
            || ["--", "==", "─", "━"].iter().any(|stroke| line.contains(stroke)));
    let is_latex = LATEX.iter().any(|word| line.starts_with(word)) && !line.contains('&');
    is_drawn || is_latex || line.starts_with("```")
}

/// A row of Markdown or LaTeX without what stands at its ends.
fn without_frame(line: &str) -> &str {
    const BARS: [char; 2] = ['|', '│'];
    if let Some(inner) = line.strip_prefix(BARS).and_then(|rest| rest.strip_suffix(BARS)) {
        return inner;
    }
    let line = line.trim_start_matches("\\hline").trim_end_matches("\\hline");
    trimmed(trimmed(line).trim_end_matches("\\\\"))
}

/// The tag and content of `%S A000045 0,1,1,`. The compact `A000045 ,0,1,1,` counts as `%S`.
fn oeis_field(line: &str) -> Option<(char, &str)> {
    let tagged = line.strip_prefix('%');
    let (tag, rest) = match tagged {
        Some(rest) => (rest.chars().next()?, rest.get(1..)?.trim_start()),
        None => ('S', line),
    };
    let (digits, content) = rest.strip_prefix('A')?.split_at_checked(6)?;
    let is_field = digits.bytes().all(|byte| byte.is_ascii_digit())
        && (tagged.is_some() || content.starts_with(" ,"));
    is_field.then_some((tag, content))
}
