//! Numbers, and the ways in which systems write a power of ten.

use super::{Lexer, Token};
use crate::error::Fault;
use crate::fraction::{Fraction, from_digits};
use crate::names::is_letter;
use crate::{Dialect, RemarkKind};

/// The largest power of ten in a number such as `1e-30`.
const LARGEST_SCALE: u64 = 100_000;

impl Lexer<'_> {
    fn digits(&mut self, into: &mut Vec<u8>) {
        loop {
            into.extend(self.eat_while(|c| c.is_ascii_digit()).bytes());
            if !self.eat_continuation() {
                return;
            }
        }
    }

    pub(super) fn number(&mut self) -> Result<Token, Fault> {
        let mut digits = Vec::new();
        self.digits(&mut digits);
        let whole = digits.len();
        let has_point = self.eat(".");
        if has_point {
            self.digits(&mut digits);
        }
        self.check_suffix(&digits)?;
        let scale = whole as i64 - digits.len() as i64 + self.power_of_ten(has_point)?;
        let value = Fraction::from(from_digits(&digits));
        Ok(Token::Number(match scale {
            0 => value,
            _ => value.times(&Fraction::from(10).pow(scale.max(i32::MIN.into()) as i32)),
        }))
    }

    /// What would be a product here, and is one number in programming languages.
    fn check_suffix(&mut self, digits: &[u8]) -> Result<(), Fault> {
        match self.rest().as_bytes() {
            [b'_', next, ..] if next.is_ascii_alphanumeric() => Fault::at(
                self.position,
                "a number has no `_`; write its digits together, and `*` where a product is meant",
            ),
            [b'x' | b'X' | b'b' | b'o', next, ..] if digits == b"0" && next.is_ascii_hexdigit() => {
                Fault::at(self.start, "only decimal numbers are read")
            }
            [unit @ (b'i' | b'j'), after @ ..]
                if !after
                    .first()
                    .is_some_and(|&c| c.is_ascii_alphanumeric() || b"[_".contains(&c)) =>
            {
                let unit = char::from(*unit);
                self.imaginary_suffix.get_or_insert((unit, self.position));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The exponent that follows a number's digits, or 0.
    fn power_of_ten(&mut self, has_point: bool) -> Result<i64, Fault> {
        let end = self.position;
        let is_spaced = !self.eat_while(|c| c == ' ').is_empty();
        let mark = match self.rest().as_bytes() {
            [b'*', b'^', ..] if !is_spaced => "*^",
            [letter, ..] if b"eEdDqQbBf".contains(letter) => &self.rest()[..1],
            _ => "",
        };
        self.position += mark.len();
        let is_negative = !self.eat("+") && (self.eat("-") || self.eat("−"));
        let digits = if mark.is_empty() { "" } else { self.eat_while(|c| c.is_ascii_digit()) };
        if digits.is_empty() || !self.is_exponent(mark, is_spaced, has_point, end)? {
            self.position = end;
            return Ok(0);
        }
        if mark != "*^" && self.peek().is_some_and(is_letter) {
            let cause = "could be a power of ten or a variable; write `*` where a product is meant";
            return Fault::at(end, format!("this `{mark}` {cause}"));
        }
        match digits.parse::<u64>() {
            Ok(power @ 0..=LARGEST_SCALE) if is_negative => Ok(-(power as i64)),
            Ok(power @ 0..=LARGEST_SCALE) => Ok(power as i64),
            _ => Fault::at(end, format!("a power of ten may be at most {LARGEST_SCALE} here")),
        }
    }

    /// Whether `mark` and the integer just read are an exponent, and no variable. Where only another
    /// system would say so, `1.5d-3` is refused, and `2d-3`, which is common, draws a remark.
    fn is_exponent(
        &mut self,
        mark: &str,
        is_spaced: bool,
        has_point: bool,
        end: usize,
    ) -> Result<bool, Fault> {
        let whole = &self.text[self.start..self.position];
        let (owner, system) = match (mark, is_spaced) {
            ("*^", _) => return Ok(true),
            _ if self.dialect == Dialect::Mathematica => return Ok(false),
            ("e" | "E", false) => {
                self.scientific.get_or_insert(whole);
                return Ok(true);
            }
            ("e" | "E", true) => (Dialect::Pari, "PARI"),
            ("d" | "D" | "q" | "Q", false) => (Dialect::Fortran, "Fortran"),
            ("b" | "B", false) => (Dialect::Maxima, "Maxima"),
            ("f", false) if has_point => (Dialect::Oscar, "Julia"),
            _ => return Ok(false),
        };
        if self.dialect != Dialect::Plain {
            return Ok(self.dialect == owner);
        }
        let cause =
            || format!("in `{whole:.40}`, `{mark}` could be a variable, or {system}'s exponent");
        if has_point {
            return Fault::needs(
                owner,
                end,
                cause() + "; write `*` for a product, or name the language",
            );
        }
        // PARI and Maxima always print a point.
        if owner == Dialect::Fortran && mark.eq_ignore_ascii_case("d") || mark == "E" {
            self.note(RemarkKind::OtherDialect(owner), end, || {
                cause() + "; it is read as a variable"
            });
        }
        Ok(false)
    }
}
