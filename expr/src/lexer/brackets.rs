//! The brackets of an opaque symbol, in their one spelling.
//!
//! The content is not parsed. It is copied without blanks and comments, with `*` between operands
//! that stand side by side, and with Mathematica's brackets: `f[x]` for a call and `{a,b}` for a list.
//! So `INT("a", [1, 0])` in Maple and `INT["a",{1,0}]` are one symbol, and `Log[s t]` is `Log[s*t]`.

use super::blanks::is_blank;
use super::{Lexer, plain_operator};
use crate::Dialect;
use crate::error::Fault;
use crate::names::is_function;

/// No program nests symbols deeper, and whoever prints one may recurse this far.
const DEEPEST: usize = 200;

/// A bracket that is open.
struct Open {
    offset: usize,
    /// The character that closes it in the text, and in the spelling.
    closer: char,
    spelled_closer: char,
}

/// What was copied last.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    /// A name that starts at this offset of the spelling.
    Name(usize),
    /// The end of a call, which can be called in turn.
    Call,
    Operand,
    Operator,
}

impl Lexer<'_> {
    /// Appends to a head the brackets that start here, and any that follow them: `f[1][x]`.
    pub(super) fn brackets(&mut self, name: &mut String) -> Result<(), Fault> {
        let mut open: Vec<Open> = Vec::new();
        self.open_bracket(Last::Call, true, name, &mut open)?;
        let mut last = Last::Operator;
        while let Some(innermost) = open.last() {
            self.skip_blanks_inside()?;
            let Some(next) = self.peek() else {
                let opener = &self.text[innermost.offset..=innermost.offset];
                return Fault::at(innermost.offset, format!("this `{opener}` is never closed"));
            };
            last = match next {
                '[' if self.dialect == Dialect::Form && last == Last::Operator => {
                    let start = name.len();
                    self.position += 1;
                    name.push_str(&self.bracketed_name()?);
                    Last::Name(start)
                }
                '(' | '[' | '{' => {
                    let is_call = self.is_call(next, last);
                    self.open_bracket(last, is_call, name, &mut open)?;
                    Last::Operator
                }
                ')' | ']' | '}' if next != innermost.closer => {
                    let opener = &self.text[innermost.offset..=innermost.offset];
                    let cause = format!("this `{opener}` is not closed before `{next}`");
                    return Fault::at(innermost.offset, cause);
                }
                ')' | ']' | '}' => {
                    let closer = innermost.spelled_closer;
                    self.position += 1;
                    name.push(closer);
                    open.pop();
                    if closer == ']' { Last::Call } else { Last::Operand }
                }
                _ => self.copy_token(next, last, name)?,
            };
            if open.is_empty() && self.peek() == Some('[') {
                self.open_bracket(last, true, name, &mut open)?;
                last = Last::Operator;
            }
        }
        Ok(())
    }

    fn skip_blanks_inside(&mut self) -> Result<(), Fault> {
        loop {
            self.eat_while(is_blank);
            if self.rest().starts_with("(*") {
                self.skip_nested_comment()?;
            } else if !self.eat_continuation() {
                return Ok(());
            }
        }
    }

    fn is_call(&self, bracket: char, last: Last) -> bool {
        match bracket {
            '[' => last != Last::Operator || !self.dialect.calls_with_parentheses(),
            '(' => matches!(last, Last::Name(_)) && self.dialect.calls_with_parentheses(),
            _ => false,
        }
    }

    fn open_bracket(
        &mut self,
        last: Last,
        is_call: bool,
        name: &mut String,
        open: &mut Vec<Open>,
    ) -> Result<(), Fault> {
        if open.len() == DEEPEST {
            let cause = format!("the brackets of a symbol are nested deeper than {DEEPEST}");
            return Fault::at(self.position, cause);
        }
        let (closer, ungrouped) = match self.peek() {
            Some('(') => (')', ['(', ')']),
            Some('[') => (']', ['{', '}']),
            _ => ('}', ['{', '}']),
        };
        let [opener, spelled_closer] = if is_call { ['[', ']'] } else { ungrouped };
        let is_product = match last {
            Last::Name(start) => !is_function(&name[start..]),
            other => other != Last::Operator,
        };
        if is_product && !is_call {
            name.push('*');
        }
        name.push(opener);
        open.push(Open { offset: self.position, closer, spelled_closer });
        self.position += 1;
        Ok(())
    }

    /// Copies a name, a number, a string or any other one character.
    fn copy_token(&mut self, next: char, last: Last, name: &mut String) -> Result<Last, Fault> {
        let is_quote = next == '"' || next == '\'' && self.dialect == Dialect::Python;
        if !(is_quote || self.at_number() || self.at_name()) {
            self.position += next.len_utf8();
            match plain_operator(next) {
                '+' if name.ends_with(['[', '{', ',']) => {}
                '*' if self.eat("*") => name.push('^'),
                operator => name.push(operator),
            }
            return Ok(Last::Operator);
        }
        if last != Last::Operator {
            name.push('*');
        }
        if is_quote {
            self.copy_string(next, name)?;
        } else if self.at_number() {
            self.copy_number(name);
        } else {
            let start = name.len();
            if self.dialect == Dialect::Python && self.rest().starts_with("Symbol(") {
                self.position += "Symbol".len();
                name.push_str(&self.python_symbol()?);
            } else {
                self.word(name)?;
            }
            return Ok(Last::Name(start));
        }
        Ok(Last::Operand)
    }

    fn copy_number(&mut self, name: &mut String) {
        let start = name.len();
        loop {
            name.push_str(self.eat_while(|c| c.is_ascii_digit() || c == '.'));
            if !self.eat_continuation() {
                break;
            }
        }
        let marks: &[u8] = match self.dialect {
            Dialect::Mathematica => b"",
            Dialect::Fortran => b"eEdDqQ",
            Dialect::Maxima => b"eEbB",
            _ => b"eE",
        };
        let has_exponent = match self.rest().as_bytes() {
            [mark, b'0'..=b'9', ..] | [mark, b'+' | b'-', b'0'..=b'9', ..] => marks.contains(mark),
            _ => false,
        };
        if has_exponent {
            self.position += 1;
            name.push('e');
            name.push_str(self.eat_while(|c| c == '+' || c == '-'));
            name.push_str(self.eat_while(|c| c.is_ascii_digit()));
        } else if name[start..].starts_with('0') && !name[start..].contains('.') {
            // `01` is 1, and an index `-0` is 0.
            let zeros = name.len() - start - name[start..].trim_start_matches('0').len();
            name.drain(start..start + zeros.min(name.len() - start - 1));
            if ["[-0", ",-0"].iter().any(|end| name.ends_with(end)) {
                name.remove(start - 1);
            }
        }
    }

    fn copy_string(&mut self, quote: char, name: &mut String) -> Result<(), Fault> {
        let start = self.position;
        self.position += 1;
        name.push('"');
        loop {
            name.push_str(self.eat_while(|c| !matches!(c, '\\' | '"' | '\n' | '\r') && c != quote));
            match self.peek() {
                None | Some('\n' | '\r') => return Fault::at(start, "this quote is never closed"),
                Some('\\') => self.copy_escape(name),
                Some(c) if c == quote => break,
                Some(_) => {
                    name.push_str("\\\"");
                    self.position += 1;
                }
            }
        }
        self.position += 1;
        name.push('"');
        Ok(())
    }

    /// What a backslash starts in a string.
    fn copy_escape(&mut self, name: &mut String) {
        let start = self.position;
        if self.eat("\\\r\n") || self.eat("\\\n") || self.eat("\\\r") {
            return;
        }
        if self.rest().starts_with("\\[")
            && let Ok(letter) = self.escaped_letter()
        {
            return name.push(letter);
        }
        self.position = start + 1;
        self.position += self.peek().map_or(0, char::len_utf8);
        name.push_str(&self.text[start..self.position]);
    }
}
