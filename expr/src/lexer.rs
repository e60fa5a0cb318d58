//! Text to tokens, in the spellings of several systems and of word processors.

use std::fmt;

use num_bigint::BigInt;

use crate::error::Fault;
use crate::fraction::{Fraction, from_digits};
use crate::names::{is_function, named_character};

/// The largest power of ten in a number such as `1e-30`.
const LARGEST_SCALE: u64 = 100_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Number(Fraction),
    Name(String),
    /// An exponent in superscript digits.
    Superscript(BigInt),
    /// One of `+ - * / ^ ( ) { } , ; =`. Square brackets of lists count as braces, and `:=`, `==`
    /// and `->` as `=`.
    Symbol(char),
    End,
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(_) => f.write_str("a number"),
            Self::Name(name) => write!(f, "`{name}`"),
            Self::Superscript(_) => f.write_str("a superscript"),
            Self::Symbol(symbol) => write!(f, "`{symbol}`"),
            Self::End => f.write_str("the end of the input"),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    text: &'a str,
    position: usize,
    pub(crate) token: Token,
    /// Where the token starts, and where the one before it ended.
    pub(crate) start: usize,
    previous_end: usize,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str) -> Result<Self, Fault> {
        let mut lexer = Self { text, position: 0, token: Token::End, start: 0, previous_end: 0 };
        lexer.advance()?;
        Ok(lexer)
    }

    /// Whether the token is the first on its line.
    pub(crate) fn starts_line(&self) -> bool {
        self.text[self.previous_end..self.start].contains(['\n', '\r'])
    }

    /// The text of the token.
    pub(crate) fn spelling(&self) -> &'a str {
        &self.text[self.start..self.position]
    }

    /// Moves on, and returns the token that was current.
    pub(crate) fn advance(&mut self) -> Result<Token, Fault> {
        self.previous_end = self.position;
        self.skip_blanks()?;
        self.start = self.position;
        let next = self.read()?;
        if next == Token::End {
            self.start = self.previous_end;
        }
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.position += if found { prefix.len() } else { 0 };
        found
    }

    fn eat_while(&mut self, accept: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let run = &rest[..rest.find(|c| !accept(c)).unwrap_or(rest.len())];
        self.position += run.len();
        run
    }

    /// A backslash at the end of a line joins the next to it, even inside a number or a name.
    fn eat_continuation(&mut self) -> bool {
        let Some(after) = self.rest().strip_prefix('\\') else { return false };
        let continues = after.trim_start_matches([' ', '\t']).starts_with(['\n', '\r']);
        if continues {
            self.position = self.text.len() - after.trim_start().len();
        }
        continues
    }

    fn skip_blanks(&mut self) -> Result<(), Fault> {
        loop {
            self.eat_while(|c| {
                c.is_whitespace()
                    || matches!(c, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{2062}' | '\u{1a}')
            });
            let start = self.position;
            if self.eat("#")
                || self.eat("//")
                    && self.text[..start]
                        .trim_end_matches([' ', '\t'])
                        .chars()
                        .next_back()
                        .is_none_or(|c| "\n\r;".contains(c))
            {
                self.eat_while(|c| c != '\n' && c != '\r');
            } else if self.position == start && self.eat("(*") {
                let mut depth = 1;
                while depth > 0 {
                    let Some(c) = self.peek() else {
                        return Fault::at(start, "this comment is never closed");
                    };
                    if self.eat("(*") {
                        depth += 1;
                    } else if self.eat("*)") {
                        depth -= 1;
                    } else {
                        self.position += c.len_utf8();
                    }
                }
            } else {
                self.position = start;
                if !self.eat_continuation() {
                    return Ok(());
                }
            }
        }
    }

    fn read(&mut self) -> Result<Token, Fault> {
        let Some(first) = self.peek() else { return Ok(Token::End) };
        if first.is_ascii_digit()
            || first == '.' && self.rest()[1..].starts_with(|c: char| c.is_ascii_digit())
        {
            return self.number();
        }
        if is_letter(first) || self.rest().starts_with("\\[") {
            return self.name();
        }
        if superscript(first).is_some() {
            let digits: String = self
                .eat_while(|c| superscript(c).is_some())
                .chars()
                .filter_map(superscript)
                .collect();
            return digits
                .parse()
                .map(Token::Superscript)
                .or_else(|_| Fault::at(self.start, "this superscript is not an integer"));
        }
        for (spelling, symbol) in [("**", '^'), (":=", '='), ("==", '='), ("->", '=')] {
            if self.eat(spelling) {
                return Ok(Token::Symbol(symbol));
            }
        }
        self.position += first.len_utf8();
        Ok(Token::Symbol(match first {
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '{' | '}' | ',' | ';' | '=' => first,
            '−' | '–' | '‐' | '‑' => '-',
            '·' | '×' | '⋅' | '∗' | '∙' => '*',
            '÷' | '∕' | '⁄' => '/',
            '[' => '{',
            ']' => '}',
            '→' => '=',
            '`' => {
                return Fault::at(
                    self.start,
                    "a number with a precision mark is not exact; apply Rationalize first",
                );
            }
            _ => {
                return Fault::at(
                    self.start,
                    format!(
                        "the character `{}` has no meaning in a rational expression",
                        first.escape_debug()
                    ),
                );
            }
        }))
    }

    fn digits(&mut self, into: &mut Vec<u8>) {
        loop {
            into.extend(self.eat_while(|c| c.is_ascii_digit()).bytes());
            if !self.eat_continuation() {
                return;
            }
        }
    }

    fn number(&mut self) -> Result<Token, Fault> {
        let mut digits = Vec::new();
        self.digits(&mut digits);
        let whole = digits.len();
        if self.eat(".") {
            self.digits(&mut digits);
        }
        let (mut scale, end) = (whole as i64 - digits.len() as i64, self.position);
        if self.eat("e") || self.eat("E") || self.eat("*^") {
            let is_negative = !self.eat("+") && (self.eat("-") || self.eat("−"));
            match self.eat_while(|c| c.is_ascii_digit()) {
                "" => self.position = end,
                _ if self.peek().is_some_and(is_letter) && !self.text[end..].starts_with('*') => {
                    return Fault::at(
                        end,
                        "this `e` could be a power of ten or a variable; write `*` where a product is meant",
                    );
                }
                power => match power.parse::<u64>() {
                    Ok(power @ 0..=LARGEST_SCALE) => {
                        scale += if is_negative { -(power as i64) } else { power as i64 }
                    }
                    _ => {
                        return Fault::at(
                            end,
                            format!("a power of ten may be at most {LARGEST_SCALE} here"),
                        );
                    }
                },
            }
        }
        let value = Fraction::from(from_digits(&digits));
        Ok(Token::Number(if scale == 0 {
            value
        } else {
            value.times(&Fraction::from(10).pow(scale.max(i32::MIN.into()) as i32))
        }))
    }

    fn name(&mut self) -> Result<Token, Fault> {
        let mut name = String::new();
        loop {
            let run =
                self.eat_while(|c| is_letter(c) || c.is_ascii_digit() || ('₀'..='₉').contains(&c));
            name.extend(run.chars().map(|c| match c {
                '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
                // The micro sign of Latin-1 looks the same as mu.
                'µ' => 'μ',
                _ => c,
            }));
            let start = self.position;
            if self.eat("\\[") {
                let long = self.eat_while(|c| c.is_ascii_alphabetic());
                match named_character(long).filter(|_| self.eat("]")) {
                    Some(letter) => name.push(letter),
                    None => return Fault::at(start, format!("`\\[{long}]` is not a Greek letter")),
                }
            } else if !self.eat_continuation() {
                break;
            }
        }
        let is_call = |rest: &str| rest.starts_with(['(', '[']) && !rest.starts_with("(*");
        // `gamma (1 + x)` may well be a product, but `sqrt (x)` never is.
        let is_also_a_letter = name == "gamma" || name == "zeta";
        let is_known_call =
            is_call(if is_also_a_letter { self.rest() } else { self.rest().trim_start() })
                && is_function(&name);
        if is_known_call {
            return Fault::at(
                self.start,
                format!(
                    "`{name}` is not a rational function; give its value a variable's name instead"
                ),
            );
        }
        if is_call(self.rest()) {
            let Some(indices) = self.indices() else {
                let hint = if self.rest().starts_with('(') {
                    "write `*` if a product is meant"
                } else {
                    "an index must be an integer"
                };
                return Fault::at(
                    self.start,
                    format!(
                        "`{name}` is used as a function, and functions are not rational; {hint}"
                    ),
                );
            };
            name.push_str(&indices);
        }
        Ok(Token::Name(name))
    }

    /// Integers in square brackets, spelled without blanks.
    fn indices(&mut self) -> Option<String> {
        let inside = self.rest().strip_prefix('[')?;
        let inside =
            &inside[..inside.find([']', '[']).filter(|&end| inside[end..].starts_with(']'))?];
        let index =
            |text: &str| Some(text.trim().replace('−', "-").parse::<i64>().ok()?.to_string());
        let indices: Vec<String> = inside.split(',').map(index).collect::<Option<_>>()?;
        self.position += inside.len() + 2;
        Some(format!("[{}]", indices.join(",")))
    }
}

fn is_letter(c: char) -> bool {
    // Superscript and modifier letters count as alphabetic, but `xⁿ` is no name.
    c == '_'
        || c.is_alphabetic()
            && !matches!(c, 'ª' | 'º' | '\u{2b0}'..='\u{2ff}' | '\u{1d2c}'..='\u{1dbf}' | '\u{2070}'..='\u{207f}')
}

fn superscript(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
        .chars()
        .zip("0123456789-+".chars())
        .find(|pair| !c.is_ascii() && pair.0 == c)
        .map(|pair| pair.1)
}
