//! Text to tokens, in the spellings of several systems and of word processors.

mod blanks;
mod brackets;
mod name;
mod number;
mod singular;
mod skip;

use std::fmt;

use num_bigint::BigInt;

use crate::error::Fault;
use crate::fraction::Fraction;
use crate::remark::Note;
use crate::{Dialect, RemarkKind};

pub(crate) use singular::short_monomial;

/// The token of OSCAR's `//`, which binds tighter than `/`.
pub(crate) const TIGHT_DIVISION: char = '⫽';

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Token {
    Number(Fraction),
    Name(String),
    /// A coefficient and powers of letters, in Singular's short form.
    Monomial(Box<(Fraction, Vec<(char, i32)>)>),
    /// An exponent in superscript digits.
    Superscript(BigInt),
    /// An opening parenthesis, with the function before it.
    Open(Call),
    /// One of `+ - * / ^ ) { } , ; =`. Square brackets of lists count as braces, and `:=`, `==`,
    /// `->` and `:>` as `=`.
    Symbol(char),
    End,
}

/// What is done with the content of parentheses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Call {
    /// `(a)` and `num(a)`.
    Same,
    /// `den(a)`.
    Inverse,
    /// `rat(a, b)`.
    Ratio,
}

impl Token {
    pub(crate) fn starts_operand(&self) -> bool {
        matches!(self, Self::Number(_) | Self::Name(_) | Self::Monomial(_) | Self::Open(_))
    }

    fn ends_operand(&self) -> bool {
        !matches!(self, Self::Open(_) | Self::Symbol(_) | Self::End)
            || matches!(self, Self::Symbol(')' | '}'))
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(_) => f.write_str("a number"),
            Self::Name(name) => write!(f, "`{name:.80}`"),
            Self::Monomial(_) => f.write_str("a monomial"),
            Self::Superscript(_) => f.write_str("a superscript"),
            Self::Open(_) => f.write_str("`(`"),
            Self::Symbol(TIGHT_DIVISION) => f.write_str("`//`"),
            Self::Symbol(symbol) => write!(f, "`{symbol}`"),
            Self::End => f.write_str("the end of the input"),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Lexer<'a> {
    pub(crate) text: &'a str,
    pub(crate) dialect: Dialect,
    position: usize,
    pub(crate) token: Token,
    /// Where the token starts, and where the one before it ended.
    pub(crate) start: usize,
    previous_end: usize,
    /// The first remark of each kind.
    pub(crate) notes: Vec<Note>,
    /// The first number such as `2e-3`, which is in doubt if `e` proves to be a variable.
    pub(crate) scientific: Option<&'a str>,
    /// The first `i` or `j` that directly follows a number, with its offset.
    pub(crate) imaginary_suffix: Option<(char, usize)>,
}

impl<'a> Lexer<'a> {
    /// A lexer that has read no token yet.
    pub(crate) fn before(text: &'a str, position: usize, dialect: Dialect) -> Self {
        Self {
            text,
            dialect,
            position,
            token: Token::End,
            start: position,
            previous_end: position,
            notes: Vec::new(),
            scientific: None,
            imaginary_suffix: None,
        }
    }

    /// Reads a text that is one name and nothing else.
    pub(crate) fn one_name(text: &'a str, dialect: Dialect) -> Result<String, Fault> {
        let mut lexer = Self::before(text, 0, dialect.for_typing());
        lexer.advance()?;
        match (lexer.advance()?, &lexer.token) {
            (Token::Name(name), Token::End) => Ok(name),
            _ => Fault::at(0, format!("`{text:.80}` is not a name")),
        }
    }

    /// Whether the token is the first on its line.
    pub(crate) fn starts_line(&self) -> bool {
        self.text[self.previous_end..self.start].contains(['\n', '\r'])
    }

    /// The text of the token.
    pub(crate) fn spelling(&self) -> &'a str {
        &self.text[self.start..self.position]
    }

    /// The text after the token.
    pub(crate) fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    /// Moves on, and returns the token that was current.
    pub(crate) fn advance(&mut self) -> Result<Token, Fault> {
        self.previous_end = self.position;
        self.skip_blanks(self.token.ends_operand())?;
        self.start = self.position;
        let next = self.read()?;
        if next == Token::End {
            self.start = self.previous_end;
        }
        Ok(std::mem::replace(&mut self.token, next))
    }

    fn note(&mut self, kind: RemarkKind, offset: usize, message: impl FnOnce() -> String) {
        if self.notes.iter().all(|note| note.kind != kind) {
            self.notes.push(Note { kind, offset, message: message() });
        }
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

    fn at_number(&self) -> bool {
        matches!(self.rest().as_bytes(), [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..])
    }

    fn read(&mut self) -> Result<Token, Fault> {
        let Some(first) = self.peek() else { return Ok(Token::End) };
        if self.dialect == Dialect::Singular
            && let Some(monomial) = self.monomial()?
        {
            return Ok(monomial);
        }
        if self.at_number() {
            return self.number();
        }
        if self.at_name() {
            return self.name();
        }
        if superscript(first).is_some() {
            let run = self.eat_while(|c| superscript(c).is_some());
            return match String::from_iter(run.chars().filter_map(superscript)).parse() {
                Ok(exponent) => Ok(Token::Superscript(exponent)),
                Err(_) => Fault::at(self.start, "this superscript is not an integer"),
            };
        }
        self.punctuation(first)
    }

    fn punctuation(&mut self, first: char) -> Result<Token, Fault> {
        let pair = match self.rest().as_bytes() {
            [b'*', b'*', ..] => Some('^'),
            [b':' | b'=', b'=', ..] | [b'-' | b':', b'>', ..] => Some('='),
            [b'/', b'/', ..] if self.dialect == Dialect::Oscar => Some(TIGHT_DIVISION),
            _ => None,
        };
        self.position += if pair.is_some() { 2 } else { first.len_utf8() };
        Ok(Token::Symbol(match (pair.unwrap_or(plain_operator(first)), self.dialect) {
            ('(', _) => return Ok(Token::Open(Call::Same)),
            ('[', Dialect::Form) => return self.form_name(),
            ('\'' | '"', Dialect::Python) => return self.quoted_name(first).map(Token::Name),
            (own @ ('+' | '-' | '*' | '/' | '^' | ')' | '{' | '}' | ',' | ';' | '='), _) => own,
            (TIGHT_DIVISION, Dialect::Oscar) => TIGHT_DIVISION,
            ('[', _) => '{',
            (']', _) => '}',
            ('→', _) | (':', Dialect::Maxima | Dialect::Python) => '=',
            (':', Dialect::Maple) | ('$', Dialect::Maxima) => ';',
            _ => return self.stray(first),
        }))
    }

    /// Refuses a character, with the dialect that has a use for it.
    fn stray(&self, character: char) -> Result<Token, Fault> {
        if character == '`' {
            let cause = "a number with a precision mark is not exact; apply Rationalize first";
            return Fault::at(self.start, cause);
        }
        let shown = character.escape_debug();
        let cause = format!("the character `{shown}` has no meaning in a rational expression");
        match character {
            _ if self.dialect != Dialect::Plain => Fault::at(self.start, cause),
            '$' => Fault::needs(Dialect::Maxima, self.start, cause),
            '%' if self.rest().starts_with(char::is_alphabetic) => {
                Fault::needs(Dialect::Maxima, self.start, cause)
            }
            '&' => Fault::needs(Dialect::Fortran, self.start, cause),
            _ => Fault::at(self.start, cause),
        }
    }
}

/// The ASCII operator for a typographer's, and any other character as it is.
fn plain_operator(c: char) -> char {
    match c {
        '−' | '–' | '‐' | '‑' => '-',
        '·' | '×' | '⋅' | '∗' | '∙' => '*',
        '÷' | '∕' | '⁄' => '/',
        _ => c,
    }
}

fn superscript(c: char) -> Option<char> {
    if c.is_ascii() {
        return None;
    }
    let mut pairs = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺".chars().zip("0123456789-+".chars());
    pairs.find(|pair| pair.0 == c).map(|pair| pair.1)
}
