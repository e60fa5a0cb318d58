//! Names, and what a bracket after one means.

use super::{Call, Lexer, Token};
use crate::error::Fault;
use crate::names::{is_function, is_letter, named_character};
use crate::{Dialect, Graph};

impl Lexer<'_> {
    pub(super) fn at_name(&self) -> bool {
        match self.rest().as_bytes() {
            [b'\\', b'[' | b':', ..] => true,
            [b'%', next, ..] => self.dialect == Dialect::Maxima && next.is_ascii_alphabetic(),
            _ => self.peek().is_some_and(is_letter),
        }
    }

    /// Appends a name without its brackets, in its one spelling.
    pub(super) fn word(&mut self, name: &mut String) -> Result<(), Fault> {
        let first = name.len();
        if self.eat("%") {
            // Other dialects can read this back.
            name.push('_');
        }
        loop {
            let run =
                self.eat_while(|c| is_letter(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c));
            if run.is_ascii() {
                name.push_str(run);
            } else {
                name.extend(run.chars().map(usual_character));
            }
            match self.rest().as_bytes() {
                [b'\\', b'[' | b':', ..] => {
                    let start = self.position;
                    match self.escaped_letter() {
                        Ok(letter) => name.push(letter),
                        // Inside brackets, even `\[ScriptL]` and `\[Infinity]` are just text.
                        Err(_) if first > 0 && self.eat("]") => {
                            name.push_str(&self.text[start..self.position])
                        }
                        Err(fault) => return Err(fault),
                    }
                }
                [b'`', ..] => {
                    self.position += 1;
                    self.eat_continuation();
                    if !self.at_name() || self.peek() == Some('%') {
                        return Fault::at(self.position, "expected a name after its context");
                    }
                    // Mathematica finds the symbols of these contexts by their short names.
                    if matches!(&name[first..], "Global" | "System") {
                        name.truncate(first);
                    } else {
                        name.push('`');
                    }
                }
                // Mathematica's `x$12` is a name, and Maxima's `x$` a statement.
                [b'$', next, ..] if next.is_ascii_digit() && self.dialect != Dialect::Maxima => {
                    self.position += 1;
                    name.push('$');
                }
                _ if self.eat_continuation() => {}
                _ => return Ok(()),
            }
        }
    }

    /// `\[Epsilon]` or `\:03f5`.
    pub(super) fn escaped_letter(&mut self) -> Result<char, Fault> {
        let start = self.position;
        if self.eat("\\:") {
            let code = self.rest().get(..4).and_then(|hex| u32::from_str_radix(hex, 16).ok());
            let Some(letter) = code.and_then(char::from_u32).filter(|&c| is_letter(c)) else {
                return Fault::at(start, "this `\\:` is not the code of a letter");
            };
            self.position += 4;
            return Ok(usual_character(letter));
        }
        self.eat("\\[");
        let long = self.eat_while(|c| c.is_ascii_alphabetic());
        match named_character(long).filter(|_| self.eat("]")) {
            Some(letter) => Ok(letter),
            None => Fault::at(start, format!("`\\[{long:.40}]` is not a Greek letter")),
        }
    }

    pub(super) fn name(&mut self) -> Result<Token, Fault> {
        let mut name = String::new();
        self.word(&mut name)?;
        let next = self.rest().trim_start();
        let is_adjacent = next.len() == self.rest().len();
        match next.as_bytes() {
            [b'[', ..] if is_adjacent => self.brackets(&mut name)?,
            [b'[', ..] if self.dialect == Dialect::Mathematica && self.is_on_this_line(next) => {
                self.position = self.text.len() - next.len();
                self.brackets(&mut name)?
            }
            [b'(', b'*', ..] => {}
            [b'(', ..] => return self.call(name, next, is_adjacent),
            // Mathematica's `f@1`, which Kira and Ratracer use for numbered unknowns.
            [b'@', b'0'..=b'9', ..] if is_adjacent => {
                self.position += 1;
                name = format!("{name}[{}]", self.eat_while(|c| c.is_ascii_digit()));
            }
            [b'.', letter, ..]
                if self.dialect == Dialect::Form && is_adjacent && letter.is_ascii_alphabetic() =>
            {
                self.position += 1;
                name = format!("Dot[{name},");
                self.word(&mut name)?;
                name.push(']');
            }
            _ if !is_adjacent && next.starts_with(char::is_alphanumeric) => {
                self.check_bare_call(&name, next)?
            }
            _ => {}
        }
        Ok(Token::Name(name))
    }

    fn is_on_this_line(&self, later: &str) -> bool {
        !self.text[self.position..self.text.len() - later.len()].contains(['\n', '\r'])
    }

    /// `sin x` is no product.
    fn check_bare_call(&self, name: &str, next: &str) -> Result<(), Fault> {
        if !is_function(name) || !self.is_on_this_line(next) {
            return Ok(());
        }
        let advice = format!("write `{name}[…]` to keep it as a symbol, or `*` for a product");
        Fault::at(self.start, format!("`{name}` is not a rational function; {advice}"))
    }

    /// A name that `next`, which starts with a parenthesis, follows.
    fn call(&mut self, mut name: String, next: &str, is_adjacent: bool) -> Result<Token, Fault> {
        let is_call = match self.dialect {
            // FORM has no products without `*`, and wraps its lines anywhere.
            Dialect::Form => true,
            dialect => dialect.calls_with_parentheses() && self.is_on_this_line(next),
        };
        if !is_call {
            self.check_product(&name, is_adjacent)?;
            return Ok(Token::Name(name));
        }
        self.position = self.text.len() - next.len();
        let call = match (self.dialect, &name[..]) {
            (Dialect::Form, name) => form_arithmetic(name),
            (Dialect::Python, "Integer" | "S") => Some(Call::Same),
            (Dialect::Python, "Rational" | "Fraction") => Some(Call::Ratio),
            (Dialect::Python, "Symbol") => return self.python_symbol().map(Token::Name),
            _ => None,
        };
        if let Some(call) = call {
            self.position += 1;
            return Ok(Token::Open(call));
        }
        self.brackets(&mut name)?;
        Ok(Token::Name(name))
    }

    /// Refuses `name(…)` where it could well be a function's value.
    fn check_product(&self, name: &str, is_adjacent: bool) -> Result<(), Fault> {
        let as_symbol = format!("write `{name}[…]` to keep it as a symbol");
        let (dialect, cause) = match name {
            _ if is_function(name) => (
                Dialect::Python,
                format!("is not a rational function; {as_symbol}, or name the language"),
            ),
            _ if self.dialect == Dialect::Mathematica => return Ok(()),
            _ if form_arithmetic(name).is_some() => {
                (Dialect::Form, "is used as a function, which is arithmetic only in FORM".into())
            }
            _ if !is_adjacent => return Ok(()),
            "Symbol" | "Integer" => (Dialect::Python, "is used as a function of SymPy's".into()),
            _ => (
                Dialect::Form,
                format!(
                    "is used as a function; {as_symbol}, `*` if a product is meant, or name the language"
                ),
            ),
        };
        Fault::needs(dialect, self.start, format!("`{name}` {cause}"))
    }

    /// `('x')` after `Symbol`, with any assumptions.
    pub(super) fn python_symbol(&mut self) -> Result<String, Fault> {
        self.eat("(");
        self.eat_while(char::is_whitespace);
        let Some(quote @ ('\'' | '"')) = self.peek() else {
            return Fault::at(self.position, "expected a name in quotes");
        };
        self.position += 1;
        let name = self.quoted_name(quote)?;
        self.eat_while(|c| c != ')');
        if self.eat(")") { Ok(name) } else { Fault::at(self.start, "this `(` is not closed") }
    }

    /// What follows an opening quote in Python.
    pub(super) fn quoted_name(&mut self, quote: char) -> Result<String, Fault> {
        let content = self.eat_while(|c| c != quote && c != '\n');
        if self.peek() != Some(quote) {
            return Fault::at(self.start, "this quote is never closed");
        }
        self.position += 1;
        Ok(any_name(&content.replace("\\\"", "\"")))
    }

    /// What follows an opening `[` in FORM, where `[a_1]` and `[1-x]` are names.
    pub(super) fn form_name(&mut self) -> Result<Token, Fault> {
        let mut name = self.bracketed_name()?;
        if self.peek() == Some('(') {
            self.brackets(&mut name)?;
        }
        Ok(Token::Name(name))
    }

    /// The same without arguments.
    pub(super) fn bracketed_name(&mut self) -> Result<String, Fault> {
        let rest = self.rest();
        let mut depth = 1;
        let closes = |c: char| {
            depth += i64::from(c == '[') - i64::from(c == ']');
            depth == 0
        };
        let Some(length) = rest.find(closes) else {
            return Fault::at(self.position - 1, "this `[` is never closed");
        };
        self.position += length + 1;
        Ok(any_name(&rest[..length]))
    }
}

/// A text as a name. If it is not one already, it is wrapped so that results can be read again.
fn any_name(text: &str) -> String {
    let wrapped = || {
        let bare: String = text.split_whitespace().collect();
        format!("Name[\"{}\"]", bare.replace('\\', "\\\\").replace('"', "\\\""))
    };
    Graph::name_of(text).unwrap_or_else(wrapped)
}

fn form_arithmetic(name: &str) -> Option<Call> {
    match name {
        "num" | "Num" => Some(Call::Same),
        "den" | "Den" | "denom_" => Some(Call::Inverse),
        "rat" | "Rat" => Some(Call::Ratio),
        _ => None,
    }
}

fn usual_character(c: char) -> char {
    match c {
        '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
        // The micro sign of Latin-1 looks the same as mu.
        'µ' => 'μ',
        _ => c,
    }
}
