//! Values and sums of them as expressions.

use ffield::Q;
use multivariate::Polynomial;

use super::{Format, Printer, python};
use crate::results::{Body, Part, Summand, Value};

impl Printer<'_> {
    pub(super) fn value_expression(&self, value: &Value) -> String {
        let parts: Vec<String> = value.parts.iter().map(|part| self.part(part)).collect();
        let text = self.sum(parts);
        if self.format == Format::Python { python::with_short_integers(text) } else { text }
    }

    pub(super) fn push_expression<'t>(
        &self,
        text: &mut String,
        body: &Body,
        values: &dyn Fn(usize) -> &'t str,
    ) {
        match body {
            Body::Value(index) => text.push_str(values(*index)),
            Body::Decimal(digits, _) => text.push_str(digits),
            Body::Unknown(name) => text.push_str(&self.format.spell(name)),
            Body::Sum(summands) => {
                let term = |summand: &Summand| self.summand(summand, values(summand.value));
                text.push_str(&self.sum(summands.iter().map(term).collect()));
            }
        }
    }

    fn sum(&self, mut terms: Vec<String>) -> String {
        if self.format == Format::Python {
            terms = python::in_short_sums(terms);
        }
        let mut terms = terms.into_iter();
        let mut text = terms.next().unwrap_or_else(|| "0".into());
        for term in terms {
            match term.strip_prefix('-') {
                Some(rest) => text.extend([" - ", rest]),
                None => text.extend([" + ", &term]),
            }
        }
        text
    }

    fn summand(&self, summand: &Summand, value: &str) -> String {
        let power = |(name, exponent): (&str, i64)| self.power(self.format.spell(name), exponent);
        let mut factors: Vec<String> = self.layout.monomial(summand).map(power).collect();
        // A lone constant term needs no parentheses, but one in a series or after a symbol is clearer with them.
        let is_lone = factors.is_empty() && self.layout.series.is_empty() && value.starts_with('(');
        let is_one_rat = self.format == Format::FormTable && !value.contains(' ');
        if is_lone || is_one_rat && value != "1" {
            factors.push(value.to_string());
        } else if value != "1" || factors.is_empty() {
            factors.push(format!("({value})"));
        }
        factors.join(self.notation.times)
    }

    fn power(&self, base: String, exponent: i64) -> String {
        let [raise, close] = self.notation.power;
        match exponent {
            1 => base,
            _ if exponent < 0 && close.is_empty() => format!("{base}{raise}({exponent})"),
            _ => format!("{base}{raise}{exponent}{close}"),
        }
    }

    fn part(&self, part: &Part) -> String {
        let above = self.side(part, part.numerator(), 1);
        let below = self.side(part, part.denominator(), -1);
        let is_rat = self.format == Format::FormTable && above != "0" && above != "1";
        if below == "1" && !is_rat {
            return above;
        }
        let [open, bar, close] = match self.format {
            Format::FormTable => ["rat(", ",", ")"],
            _ => self.notation.fraction,
        };
        enclosed(open, above, &[bar, &below, close])
    }

    /// `rest` times the factors whose exponents have this sign.
    fn side(&self, part: &Part, rest: &Polynomial<Q>, sign: i64) -> String {
        let own: Vec<(&Polynomial<Q>, i64)> = part
            .factors
            .iter()
            .map(|(factor, exponent)| (factor, sign * i64::from(*exponent)))
            .filter(|&(_, exponent)| exponent > 0)
            .collect();
        if own.is_empty() {
            return self.notation.polynomial(rest);
        }
        let is_quotient =
            !part.denominator().is_constant() || part.factors.iter().any(|factor| factor.1 < 0);
        let powers = || {
            let power = |&(factor, exponent)| self.power(self.base(factor, exponent), exponent);
            own.iter().map(power).collect::<Vec<String>>().join(self.notation.times)
        };
        let rest = self.base(rest, 1);
        match (rest.as_str(), &own[..]) {
            // The quotient's own parentheses are enough for a lone factor.
            ("1", [(factor, 1)]) if is_quotient => self.notation.polynomial(factor),
            ("1", _) => powers(),
            ("-1", _) => format!("-{}", powers()),
            _ => rest + self.notation.times + &powers(),
        }
    }

    /// A polynomial as a factor of a product, in parentheses unless it binds tightly enough.
    fn base(&self, polynomial: &Polynomial<Q>, exponent: i64) -> String {
        let text = self.notation.polynomial(polynomial);
        let is_name = || self.notation.names.contains(&text);
        let is_bare = polynomial.len() <= 1 && (exponent == 1 || is_name());
        if is_bare { text } else { enclosed("(", text, &[")"]) }
    }
}

/// A long text stays in its memory, as fresh pages would cost more than moving it.
fn enclosed(before: &str, mut text: String, after: &[&str]) -> String {
    text.reserve_exact(before.len() + after.iter().map(|part| part.len()).sum::<usize>());
    text.insert_str(0, before);
    text.extend(after.iter().copied());
    text
}
