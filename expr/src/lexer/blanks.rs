//! What lies between tokens: blanks, comments and continuations.

use super::Lexer;
use crate::error::Fault;
use crate::{Dialect, RemarkKind};

/// This much of a line tells words from a formula.
const LOOKED_AT: usize = 200;

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{2062}' | '\u{1a}')
}

impl Lexer<'_> {
    /// A backslash at the end of a line joins the next to it, even inside a number or a name.
    pub(super) fn eat_continuation(&mut self) -> bool {
        let mark = if self.dialect == Dialect::Fortran { '&' } else { '\\' };
        let Some(after) = self.rest().strip_prefix(mark) else { return false };
        if !after.trim_start_matches([' ', '\t']).starts_with(['\n', '\r']) {
            return false;
        }
        self.position = self.text.len() - after.trim_start().len();
        if self.dialect == Dialect::Fortran {
            self.eat("&");
        }
        true
    }

    /// `after_operand` says whether an operator could stand here, which puts `//` in doubt.
    pub(super) fn skip_blanks(&mut self, after_operand: bool) -> Result<(), Fault> {
        loop {
            self.eat_while(is_blank);
            let is_form = self.dialect == Dialect::Form;
            let comments_line = match self.rest().as_bytes() {
                [b'(', b'*', ..] => {
                    self.skip_nested_comment()?;
                    continue;
                }
                [b'/', b'*', ..] => {
                    let Some(length) = self.rest()[2..].find("*/") else {
                        return Fault::at(self.position, "this comment is never closed");
                    };
                    self.position += length + 4;
                    continue;
                }
                [b'#', ..] if is_form => self.is_harmless_instruction()?,
                [b'#', ..] => true,
                [b'/', b'/', ..] => self.slashes_are_comment(after_operand)?,
                [b'*', ..] if is_form => self.is_in_first_column(),
                // `.sort` and `.end`.
                [b'.', b'a'..=b'z' | b'A'..=b'Z', ..] if is_form => self.is_first_on_line(),
                [b'!', ..] => self.dialect == Dialect::Fortran,
                [b'\\', b'\\', ..] => self.dialect == Dialect::Pari,
                [b'\\' | b'&', ..] if self.eat_continuation() => continue,
                // Fixed-form Fortran marks the line that continues.
                [b'&', ..] if self.dialect == Dialect::Fortran && self.is_first_on_line() => {
                    self.position += 1;
                    continue;
                }
                _ => false,
            };
            if !comments_line {
                return Ok(());
            }
            self.eat_while(|c| c != '\n' && c != '\r');
        }
    }

    pub(super) fn skip_nested_comment(&mut self) -> Result<(), Fault> {
        let start = self.position;
        let mut depth = 0;
        while let Some(c) = self.peek() {
            if self.eat("(*") {
                depth += 1;
            } else if self.eat("*)") {
                depth -= 1;
            } else {
                self.position += c.len_utf8();
            }
            if depth == 0 {
                return Ok(());
            }
        }
        Fault::at(start, "this comment is never closed")
    }

    fn is_in_first_column(&self) -> bool {
        let before = &self.text[..self.position];
        before.is_empty() || before.ends_with(['\n', '\r', '\u{feff}'])
    }

    fn is_first_on_line(&self) -> bool {
        let before = self.text[..self.position].trim_end_matches([' ', '\t']);
        before.is_empty() || before.ends_with(['\n', '\r'])
    }

    /// Skipping one of FORM's `#if` or `#include` would change what the text means.
    fn is_harmless_instruction(&self) -> Result<bool, Fault> {
        let after = &self.rest()[1..];
        let word = &after[..after.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(after.len())];
        let harmless = ["", "procedure", "endprocedure", "define", "message", "write", "optimize"];
        if harmless.iter().any(|own| own.eq_ignore_ascii_case(word)) {
            return Ok(true);
        }
        Fault::at(
            self.position,
            format!("FORM's preprocessor is not run, so `#{word}` is not read"),
        )
    }

    /// `//` starts a comment in C and Singular, divides in OSCAR, and applies a function in
    /// Mathematica. After an operand, what follows it decides.
    fn slashes_are_comment(&mut self, after_operand: bool) -> Result<bool, Fault> {
        match self.dialect {
            Dialect::Oscar => return Ok(false),
            Dialect::Python | Dialect::Mathematica => {
                return Fault::at(self.position, "`//` is no rational operation in this language");
            }
            Dialect::Singular => return Ok(true),
            _ if !after_operand => return Ok(true),
            _ => {}
        }
        let line = self.rest()[2..].chars().take_while(|c| !"\n\r#".contains(*c));
        let line: String = line.take(LOOKED_AT).collect();
        if is_prose(&line) {
            return Ok(true);
        }
        let is_word = line.starts_with(' ') && line.trim().len() > 2 && is_letters(line.trim());
        if !is_word && !self.is_first_on_line() {
            let cause = "expected a comment in words after `//`, which divides only in OSCAR";
            return Fault::needs(Dialect::Oscar, self.position, cause);
        }
        self.note(RemarkKind::OtherDialect(Dialect::Oscar), self.position, || {
            "`//` and the rest of its line are skipped as a comment; in OSCAR it divides".into()
        });
        Ok(true)
    }
}

fn is_letters(text: &str) -> bool {
    text.chars().all(char::is_alphabetic)
}

/// Whether a text is empty, or has words side by side or the punctuation of sentences.
fn is_prose(text: &str) -> bool {
    let words: Vec<&str> = text.split_whitespace().collect();
    let side_by_side = |pair: &[&str]| {
        pair[0].ends_with(char::is_alphanumeric) && pair[1].starts_with(char::is_alphanumeric)
    };
    let ends_sentence = |word: &&str| {
        word.strip_suffix(['.', ':', '?', '!']).is_some_and(|w| w.ends_with(char::is_alphabetic))
    };
    words.is_empty() || words.windows(2).any(side_by_side) || words.iter().any(ends_sentence)
}
