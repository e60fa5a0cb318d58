//! Singular's short form of monomials: `3x2y` is 3·x²·y.

use super::{Lexer, Token};
use crate::error::Fault;
use crate::fraction::{Fraction, from_digits};

/// The letters and exponents of a word, if Singular could have printed it as a monomial: no letter
/// comes twice, and no exponent is 0 or 1.
pub(crate) fn short_monomial(word: &str) -> Option<Vec<(char, i32)>> {
    let mut powers: Vec<(char, i32)> = Vec::new();
    let mut rest = word;
    while let Some(letter) = rest.chars().next() {
        if !letter.is_ascii_alphabetic() || powers.iter().any(|power| power.0 == letter) {
            return None;
        }
        let after = rest[1..].trim_start_matches(|c: char| c.is_ascii_digit());
        let exponent = match &rest[1..rest.len() - after.len()] {
            "" => 1,
            digits if digits == "1" || digits.starts_with('0') => return None,
            digits => digits.parse().ok()?,
        };
        powers.push((letter, exponent));
        rest = after;
    }
    Some(powers)
}

impl Lexer<'_> {
    /// A monomial, unless what stands here is a number, a label, or a name that means the same in
    /// every dialect.
    pub(super) fn monomial(&mut self) -> Result<Option<Token>, Fault> {
        let above = self.eat_while(|c| c.is_ascii_digit());
        // `1/2x` is one token, and means x/2.
        let has_bar = !above.is_empty() && self.eat("/");
        let below = if has_bar { self.eat_while(|c| c.is_ascii_digit()) } else { "1" };
        let word = self.eat_while(|c| c.is_ascii_alphanumeric() || c == '_');
        let next = self.rest().trim_start();
        let is_name = word.len() == 1 || next.starts_with(['=', '[', '(']);
        let is_keyword = matches!(word, "poly" | "number" | "ideal");
        if word.is_empty() || below.is_empty() || above.is_empty() && (is_name || is_keyword) {
            self.position = self.start;
            return Ok(None);
        }
        let whole = self.spelling();
        let powers =
            short_monomial(word).filter(|_| !next.starts_with('^') && !next.starts_with("**"));
        let Some(powers) = powers else {
            let cause = "is not in Singular's short form; text with `*` and `^` needs no dialect";
            return Fault::at(self.start, format!("`{whole:.40}` {cause}"));
        };
        let above = if above.is_empty() { "1" } else { above };
        let [above, below] = [above, below].map(|digits| from_digits(digits.as_bytes()));
        if below == 0.into() {
            return Fault::division_by_zero(self.start);
        }
        Ok(Some(Token::Monomial(Box::new((Fraction::new(above, below), powers)))))
    }
}
