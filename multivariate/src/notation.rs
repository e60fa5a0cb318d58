//! Printing.

use std::fmt::{self, Display, Write};

use ffield::Field;

use crate::{Polynomial, RationalFunction, threads};

/// Powers are most of a large result, so the text of up to this many of each variable is made once.
const MOST_PREPARED: usize = 64;

/// How a language writes polynomials. The default is `(3+2*x1)/(1+x1*x2^2)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Notation {
    /// The variables. Those beyond the list are `x1`, `x2`, … by position.
    pub names: Vec<String>,
    /// What stands between factors.
    pub times: &'static str,
    /// What stands before and after an exponent.
    pub power: [&'static str; 2],
    /// What stands before, between and after a numerator and a denominator.
    pub fraction: [&'static str; 3],
    /// Longer sums are nested in parentheses, for parsers that recurse on each term.
    pub longest_sum: usize,
}

impl Default for Notation {
    fn default() -> Self {
        Self {
            names: Vec::new(),
            times: "*",
            power: ["^", ""],
            fraction: ["(", ")/(", ")"],
            longest_sum: usize::MAX,
        }
    }
}

impl Notation {
    /// The default notation with these variables.
    pub fn with_names<S: ToString>(names: impl IntoIterator<Item = S>) -> Self {
        Self { names: names.into_iter().map(|name| name.to_string()).collect(), ..Self::default() }
    }

    /// The text of a polynomial.
    pub fn polynomial<F: Field<Elem: Display>>(&self, polynomial: &Polynomial<F>) -> String {
        let mut text = String::from(if polynomial.is_empty() { "0" } else { "" });
        self.push_sum(&mut text, polynomial, 0..polynomial.len());
        text
    }

    /// The text of a quotient, or of its numerator alone if the denominator is 1.
    pub fn function<F: Field<Elem: Display>>(&self, function: &RationalFunction<F>) -> String {
        let [above, below] =
            [function.numerator(), function.denominator()].map(|part| self.polynomial(part));
        let [open, bar, close] = self.fraction;
        if below == "1" { above } else { [open, &above, bar, &below, close].concat() }
    }

    fn push_sum<F: Field<Elem: Display>>(
        &self,
        text: &mut String,
        sum: &Polynomial<F>,
        terms: std::ops::Range<usize>,
    ) {
        let group = terms.len().div_ceil(self.longest_sum.max(2));
        if group > 1 {
            let group = group.max(self.longest_sum);
            for start in terms.clone().step_by(group) {
                text.push_str(if start == terms.start { "(" } else { "+(" });
                self.push_sum(text, sum, start..terms.end.min(start + group));
                text.push(')');
            }
            return;
        }
        let first = terms.start;
        let powers = self.powers(sum.variables(), (sum.degree() as usize).min(terms.len() / 8));
        let parts = threads::in_parts(terms, |part| self.terms(sum, part, first, &powers));
        text.reserve(parts.iter().map(String::len).sum());
        text.extend(parts);
    }

    /// For each variable, the text of its powers from the first to the `highest`.
    fn powers(&self, variables: usize, highest: usize) -> Vec<Vec<String>> {
        let power = |variable: usize, exponent: u32| {
            let mut text = String::from(self.times);
            self.push_power(&mut text, variable, exponent);
            text
        };
        let exponents = || 1..=highest.min(MOST_PREPARED) as u32;
        let of_variable =
            |variable| exponents().map(|exponent| power(variable, exponent)).collect();
        (0..variables).map(of_variable).collect()
    }

    fn push_power(&self, text: &mut String, variable: usize, exponent: u32) {
        match self.names.get(variable) {
            Some(name) => text.push_str(name),
            None => text.push_str(&format!("x{}", variable + 1)),
        }
        if exponent > 1 {
            text.extend([self.power[0], itoa::Buffer::new().format(exponent), self.power[1]]);
        }
    }

    /// Some terms of a sum that starts at `first`, each with its sign.
    fn terms<F: Field<Elem: Display>>(
        &self,
        sum: &Polynomial<F>,
        terms: std::ops::Range<usize>,
        first: usize,
        powers: &[Vec<String>],
    ) -> String {
        let mut text = String::with_capacity(16 * terms.len());
        let mut short = itoa::Buffer::new();
        let mut long = String::new();
        for term in terms {
            let coefficient = &sum.coefficients()[term];
            let integer = sum.field().short_integer(coefficient);
            let number = match integer {
                Some(integer) => short.format(integer),
                None => {
                    long.clear();
                    // Writing to a string cannot fail.
                    let _ = write!(long, "{coefficient}");
                    &long
                }
            };
            let plus = if term == first { "" } else { "+" };
            let (sign, size) = number.strip_prefix('-').map_or((plus, number), |size| ("-", size));
            text.push_str(sign);
            let start = text.len();
            match integer.is_none().then(|| size.split_once('/')).flatten() {
                // Only a notation that does not write a slash needs its own.
                Some((above, below)) if !self.fraction[1].contains('/') => {
                    text.extend([
                        self.fraction[0],
                        above,
                        self.fraction[1],
                        below,
                        self.fraction[2],
                    ]);
                }
                _ if size != "1" => text.push_str(size),
                _ => {}
            }
            for (variable, &exponent) in
                sum.monomial(term).iter().enumerate().filter(|(_, e)| **e > 0)
            {
                let skipped = if text.len() > start { 0 } else { self.times.len() };
                match powers[variable].get(exponent as usize - 1) {
                    Some(power) => text.push_str(&power[skipped..]),
                    None => {
                        text.push_str(&self.times[skipped..]);
                        self.push_power(&mut text, variable, exponent);
                    }
                }
            }
            text.push_str(if text.len() == start { "1" } else { "" });
        }
        text
    }
}

impl<F: Field<Elem: Display>> Display for Polynomial<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Notation::default().polynomial(self))
    }
}

impl<F: Field<Elem: Display>> Display for RationalFunction<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Notation::default().function(self))
    }
}
