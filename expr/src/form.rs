//! What surrounds the expressions in FORM's programs, tables and logs.

use std::borrow::Cow;

use crate::error::Fault;
use crate::lexer::{Lexer, Token};
use crate::names::is_letter;
use crate::place::lines_at;

const DEFINITIONS: [&str; 4] = ["l", "local", "g", "global"];
const RULES: [&str; 5] = ["id", "identify", "al", "also", "fill"];
const RULE_OPTIONS: [&str; 4] = ["only", "once", "many", "multi"];
/// Statements that change no value.
const DECLARATIONS: &str = "\
    auto autodeclare b bracket brackets cf cfun cfunction cfunctions ctable dimension extrasymbols f \
    format function functions i index indices off on polyfun polyratfun print s sym symbol symbols \
    table v vector vectors";

/// The word that starts a statement.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Keyword {
    Definition,
    Rule,
}

/// Skips declarations, and the keyword of the statement after them, if that has one.
pub(crate) fn keyword(lexer: &mut Lexer<'_>) -> Result<Option<Keyword>, Fault> {
    loop {
        let Some(word) = leading_word(lexer) else { return Ok(None) };
        if DECLARATIONS.split(' ').any(|own| own == word) {
            let rest = lexer.rest();
            let length = rest.find(';').map_or(rest.len(), |end| end + 1);
            lexer.resume_at(lexer.text.len() - rest.len() + length)?;
            continue;
        }
        let keyword = match &word[..] {
            word if DEFINITIONS.contains(&word) => Keyword::Definition,
            word if RULES.contains(&word) => Keyword::Rule,
            _ => {
                let cause = "is a statement or a product without `*`; FORM's programs are not run";
                return Fault::at(lexer.start, format!("{} {cause}", lexer.token));
            }
        };
        loop {
            lexer.advance()?;
            let is_option =
                leading_word(lexer).is_some_and(|word| RULE_OPTIONS.contains(&&word[..]));
            if !is_option && lexer.token != Token::Symbol(',') {
                return Ok(Some(keyword));
            }
        }
    }
}

/// The token in lower case, if it is a name that cannot be part of an expression.
fn leading_word(lexer: &Lexer<'_>) -> Option<String> {
    let Token::Name(name) = &lexer.token else { return None };
    let word = name.to_ascii_lowercase();
    let is_word = word.bytes().all(|byte| byte.is_ascii_alphabetic());
    let is_followed = lexer.rest().trim_start().starts_with(|c| is_letter(c) || "[,".contains(c));
    (is_word && is_followed || word == "print" || word == "format").then_some(word)
}

/// Whether a text starts as only FORM's do.
pub(crate) fn is_form(text: &str) -> bool {
    let is_code = |line: &&str| !line.trim().is_empty() && !line.starts_with(['*', '#']);
    let Some(first) = lines_at(text).map(|line| line.1).find(is_code) else { return false };
    let (word, rest) = first.trim_start().split_once([' ', '\t', ',', '=']).unwrap_or_default();
    let keywords = [
        "id",
        "identify",
        "fill",
        "local",
        "global",
        "symbol",
        "symbols",
        "cfunction",
        "cfunctions",
    ];
    let is_keyword = keywords.iter().any(|own| own.eq_ignore_ascii_case(word));
    is_keyword && rest.trim_start().starts_with(|c| is_letter(c) || c == '[')
        || is_banner(first)
        || is_statistics(first)
        || is_temporary(word)
}

/// `Z1_`, as the optimiser names the parts of an expression.
pub(crate) fn is_temporary(name: &str) -> bool {
    name.strip_suffix('_').is_some_and(|stem| stem.ends_with(|c: char| c.is_ascii_digit()))
}

fn is_banner(line: &str) -> bool {
    let version = ["FORM ", "TFORM ", "ParFORM "].iter().find_map(|name| line.strip_prefix(name));
    version.is_some_and(|version| version.starts_with(|c: char| c.is_ascii_digit()))
}

fn is_statistics(line: &str) -> bool {
    let marks = ["Generated terms", "Terms in output", "Terms left", "Terms active", "Bytes used"];
    line.contains(" sec out of ") || marks.iter().any(|mark| line.contains(mark))
}

/// The text with blanks in place of statistics, and in a log in place of all but the expressions
/// that were printed. Offsets and lines stay as they are.
pub(crate) fn without_chatter(text: &str) -> Cow<'_, str> {
    let is_log = lines_at(text).next().is_some_and(|line| is_banner(line.1));
    if !is_log && !is_statistics(text) {
        return Cow::Borrowed(text);
    }
    let mut kept = text.to_string();
    let mut is_in_expression = false;
    for (offset, line) in lines_at(text) {
        is_in_expression |= is_log && starts_printed_expression(line);
        if is_log && !is_in_expression || is_statistics(line) {
            kept.replace_range(offset..offset + line.len(), &" ".repeat(line.len()));
        }
        is_in_expression &= !line.trim_end().ends_with(';');
    }
    Cow::Owned(kept)
}

/// A log repeats the program with an indent of four, prints `F =` with one of three, and the
/// optimiser's `Z1_=` with one of six.
fn starts_printed_expression(line: &str) -> bool {
    let Some((before, _)) = line.split_once('=') else { return false };
    let name = before.trim_start_matches(' ');
    match before.len() - name.len() {
        3 => !is_statistics(line),
        6 => !name.contains(' '),
        _ => false,
    }
}
