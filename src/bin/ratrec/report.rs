//! Results of any command, and their text in each language.

use std::fmt::Display;

use ffield::Field;
use multivariate::{Notation, Polynomial, RationalFunction};
use ratrec::Format;
use rayon::prelude::*;

use crate::arguments::{Normalization, Printing};
use crate::failure::Failure;

/// A field whose elements can be printed.
pub(crate) trait Printable: Field<Elem: Display> {}
impl<F: Field<Elem: Display>> Printable for F {}

/// A function times powers of factors.
#[derive(Clone)]
pub(crate) struct Value<F: Field> {
    pub(crate) function: RationalFunction<F>,
    pub(crate) factors: Vec<(Polynomial<F>, i32)>,
}

impl<F: Field> From<RationalFunction<F>> for Value<F> {
    fn from(function: RationalFunction<F>) -> Self {
        Self { function, factors: Vec::new() }
    }
}

/// A value times a master, times a power of the series' variable.
pub(crate) struct Term {
    pub(crate) unknown: Option<String>,
    pub(crate) power: Option<i64>,
    /// An index into the report's values.
    pub(crate) value: usize,
}

pub(crate) enum Body {
    Value(usize),
    Sum(Vec<Term>),
    /// The digits of a real root, and the value that is its minimal polynomial.
    Decimal(String, usize),
    Unknown(String),
}

pub(crate) struct Entry {
    pub(crate) name: Option<String>,
    pub(crate) body: Body,
}

/// What the entries are together, where that decides how a language writes them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    /// A single one stands alone.
    Results,
    /// Even one or none is a list.
    List,
    /// Replacement rules for unknowns.
    Rules,
}

pub(crate) struct Report<F: Field> {
    pub(crate) kind: Kind,
    pub(crate) field: F,
    pub(crate) variables: Vec<String>,
    pub(crate) series: Option<(String, i64)>,
    pub(crate) values: Vec<Value<F>>,
    pub(crate) entries: Vec<Entry>,
    /// A line that is part of the result, but not an expression.
    pub(crate) comment: Option<String>,
}

impl<F: Printable> Report<F> {
    pub(crate) fn new(kind: Kind, field: F, variables: Vec<String>) -> Self {
        Self {
            kind,
            field,
            variables,
            series: None,
            values: Vec::new(),
            entries: Vec::new(),
            comment: None,
        }
    }

    pub(crate) fn push(&mut self, name: Option<String>, value: impl Into<Value<F>>) {
        self.entries.push(Entry { name, body: Body::Value(self.values.len()) });
        self.values.push(value.into());
    }

    pub(crate) fn print(mut self, printing: &Printing) -> Result<(), Failure> {
        if printing.normalize == Normalization::Lowest {
            self.values = self
                .values
                .into_iter()
                .map(|value| Value { function: value.function.normalized(), ..value })
                .collect();
        }
        let text = match printing.format {
            Format::Json => crate::json::write(&self),
            format => self.text(format),
        };
        crate::output::deliver(&text, printing.output.as_deref())?;
        // Freeing millions of coefficients just before the exit would only take time.
        std::mem::forget(self);
        Ok(())
    }

    fn text(&self, format: Format) -> String {
        let notation = format.notation(&self.variables);
        let spell = |name: &str| format.notation(&[name]).names.concat();
        let values: Vec<String> =
            self.values.par_iter().map(|value| value_text(&notation, value)).collect();
        let is_list = matches!(format, Format::Mathematica | Format::Python)
            && (self.kind != Kind::Results
                || self.entries.len() != 1
                || self.entries[0].name.is_some());
        let is_table =
            format == Format::Python && self.entries.iter().any(|entry| entry.name.is_some());
        let mut text = self.preamble(format, &spell);
        text.extend(is_list.then_some(if format == Format::Python && !is_table {
            "[\n"
        } else {
            "{\n"
        }));
        for (entry, number) in self.entries.iter().zip(1..) {
            text += &match (format, entry.name.as_deref()) {
                (Format::Form, Some(name)) if self.kind == Kind::Rules => {
                    format!("id {} = ", spell(name))
                }
                (Format::Form, Some(name)) if !self.variables.iter().any(|own| own == name) => {
                    format!("Local {} = ", spell(name))
                }
                (Format::Form, _) => format!("Local [result{number}] = "),
                (Format::Python, Some(name)) if self.kind == Kind::Rules => {
                    format!("{}: ", spell(name))
                }
                (Format::Python, Some(name)) => format!("'{name}': "),
                (Format::Python, None) if is_table => format!("{number}: "),
                (Format::Mathematica, Some(name)) => format!("{} -> ", spell(name)),
                (_, Some(name)) => format!("{} = ", spell(name)),
                (_, None) => String::new(),
            };
            match &entry.body {
                Body::Value(index) => text += &values[*index],
                Body::Decimal(digits, _) => text += digits,
                Body::Unknown(name) => text += &spell(name),
                Body::Sum(terms) if terms.is_empty() => text.push('0'),
                Body::Sum(terms) => {
                    let texts: Vec<String> = terms
                        .iter()
                        .map(|term| self.term_text(&notation, &spell, term, &values[term.value]))
                        .collect();
                    text += &texts.join(" + ");
                }
            }
            text += match format {
                Format::Text | Format::Form => ";\n",
                _ if is_list && number < self.entries.len() => ",\n",
                _ => "\n",
            };
        }
        text.extend(is_list.then_some(if format == Format::Python && !is_table {
            "]\n"
        } else {
            "}\n"
        }));
        text.extend(self.comment.as_ref().map(|comment| match format {
            Format::Mathematica => format!("(* {comment} *)\n"),
            Format::Latex => format!("% {comment}\n"),
            Format::Form => format!("* {comment}\n"),
            _ => format!("# {comment}\n"),
        }));
        text
    }

    /// FORM needs every name declared.
    fn preamble(&self, format: Format, spell: &impl Fn(&str) -> String) -> String {
        let mut names: Vec<&String> =
            self.variables.iter().chain(self.series.iter().map(|series| &series.0)).collect();
        for entry in self.entries.iter().filter(|_| format == Format::Form) {
            names.extend(entry.name.iter().filter(|_| self.kind == Kind::Rules));
            match &entry.body {
                Body::Sum(terms) => names.extend(terms.iter().flat_map(|term| &term.unknown)),
                Body::Unknown(name) => names.push(name),
                Body::Value(_) | Body::Decimal(..) => {}
            }
        }
        let mut seen = std::collections::HashSet::new();
        let names: Vec<String> =
            names.into_iter().filter(|name| seen.insert(*name)).map(|name| spell(name)).collect();
        if format == Format::Form && !names.is_empty() {
            format!("Symbols {};\n", names.join(", "))
        } else {
            String::new()
        }
    }

    fn term_text(
        &self,
        notation: &Notation,
        spell: &impl Fn(&str) -> String,
        term: &Term,
        value: &str,
    ) -> String {
        let [raise, close] = notation.power;
        let power =
            self.series.as_ref().zip(term.power).and_then(|((variable, _), power)| match power {
                0 => None,
                1 => Some(spell(variable)),
                ..0 if close.is_empty() => Some(format!("{}{raise}({power})", spell(variable))),
                _ => Some(format!("{}{raise}{power}{close}", spell(variable))),
            });
        let mut factors: Vec<String> =
            term.unknown.as_deref().map(spell).into_iter().chain(power).collect();
        // A lone constant term needs no parentheses, but one in a series or after a master is clearer with them.
        let is_bare = factors.is_empty() && self.series.is_none() && value.starts_with('(');
        factors.extend(
            (value != "1" || factors.is_empty())
                .then(|| if is_bare { value.to_string() } else { format!("({value})") }),
        );
        factors.join(notation.times)
    }
}

fn value_text<F: Printable>(notation: &Notation, Value { function, factors }: &Value<F>) -> String {
    if factors.is_empty() {
        return notation.function(function);
    }
    let is_quotient =
        !function.denominator().is_constant() || factors.iter().any(|factor| factor.1 < 0);
    let side = |rest: &Polynomial<F>, sign: i32| {
        let wrap = |polynomial: &Polynomial<F>| match notation.polynomial(polynomial) {
            text if polynomial.len() > 1 => format!("({text})"),
            text => text,
        };
        let power = |(factor, exponent): &(Polynomial<F>, i32)| match sign * exponent {
            ..=0 => None,
            1 => Some(wrap(factor)),
            exponent => Some(format!(
                "{}{}{exponent}{}",
                wrap(factor),
                notation.power[0],
                notation.power[1]
            )),
        };
        let powers = factors.iter().filter_map(power).collect::<Vec<String>>().join(notation.times);
        let own: Vec<_> = factors.iter().filter(|factor| sign * factor.1 > 0).collect();
        match wrap(rest).as_str() {
            // The quotient's own parentheses are enough for a lone factor.
            "1" if is_quotient && matches!(own[..], [(_, 1 | -1)]) => {
                notation.polynomial(&own[0].0)
            }
            _ if powers.is_empty() => notation.polynomial(rest),
            "1" => powers,
            "-1" => format!("-{powers}"),
            rest => [rest, notation.times, &powers].concat(),
        }
    };
    let (above, below, [open, bar, close]) =
        (side(function.numerator(), 1), side(function.denominator(), -1), notation.fraction);
    if below == "1" { above } else { [open, &above, bar, &below, close].concat() }
}
