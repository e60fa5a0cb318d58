//! Reading a JSON result. `print/json.rs` writes it, and `docs/formats.md` gives its fields.

use ffield::{BigRational, Field, Q};
use multivariate::{Polynomial, RationalFunction};
use serde::Deserialize;

use super::{Body, Entry, Kind, Layout, Mark, Part, Results, Summand};
use crate::Error;

pub(crate) const FORMAT: &str = "ratrec-result";
/// The version with `symbols`, without which a reader would get wrong values.
pub(crate) const VERSION: u32 = 2;
/// Results that need no `symbols` are still written as version 1, which every release reads.
pub(crate) const PLAIN_VERSION: u32 = 1;

#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Deserialize)]
struct Document {
    variables: Vec<String>,
    modulus: Option<String>,
    series: Option<Series>,
    #[serde(default)]
    further_series: Vec<Series>,
    comment: Option<String>,
    nesting: Option<Vec<String>>,
    results: Vec<Item>,
    #[serde(flatten)]
    details: serde_json::Map<String, serde_json::Value>,
}

#[derive(Deserialize)]
struct Series {
    variable: String,
    order: i64,
}

/// A result, or a term of one. It is the product of what it has.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Item {
    name: Option<String>,
    unknown: Option<String>,
    power: Option<i64>,
    symbols: Vec<Symbol>,
    numerator: Option<Terms>,
    denominator: Option<Terms>,
    factors: Vec<Factor>,
    sum: Option<Vec<Item>>,
    decimal: Option<String>,
    root_of: Option<Terms>,
}

#[derive(Deserialize)]
struct Symbol {
    name: String,
    exponent: i64,
}

#[derive(Deserialize)]
struct Factor {
    polynomial: Terms,
    exponent: i32,
}

#[derive(Deserialize)]
struct Term {
    coefficient: String,
    exponents: Vec<u32>,
}

type Terms = Vec<Term>;

/// A summand with one part in place of the index of its value.
struct Product {
    symbols: Vec<(String, i64)>,
    powers: Vec<i64>,
    part: Part,
}

impl Results {
    /// Whether a text is meant as JSON: a list of expressions does not start with a quotation mark.
    pub(crate) fn is_json(text: &str) -> bool {
        text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
    }

    /// Reads what any release wrote in [`Format::Json`](crate::Format::Json). It is taken as it stands,
    /// and not checked again.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        let unreadable = |cause: &dyn std::fmt::Display| {
            Error::input(format!("this JSON is not a ratrec result: {cause}"))
        };
        let Header { format, version } =
            serde_json::from_str(text).map_err(|error| unreadable(&error))?;
        if format != FORMAT || !(PLAIN_VERSION..=VERSION).contains(&version) {
            return Err(Error::input(format!(
                "this is version {version} of `{format}`, and this ratrec reads up to version {VERSION} of `{FORMAT}`"
            )));
        }
        let document: Document = serde_json::from_str(text).map_err(|error| unreadable(&error))?;
        document.into_results().map_err(|cause| unreadable(&cause))
    }
}

impl Document {
    fn into_results(mut self) -> Result<Results, String> {
        let mut layout = Layout::new(Kind::Results, self.variables);
        let modulus = self.modulus.map(|digits| digits.parse()).transpose();
        layout.modulus = modulus.map_err(|_| "the modulus is not a number")?;
        let series = self.series.into_iter().chain(self.further_series);
        layout.series = series.map(|series| (series.variable, series.order)).collect();
        layout.comment = self.comment;
        layout.nesting =
            self.nesting.map(|marks| nesting(marks, self.results.len())).transpose()?;
        self.details.retain(|field, _| field != "format" && field != "version");
        layout.details = self.details;

        let mut results = Results::new(layout);
        for mut item in self.results {
            let name = item.name.take();
            let body = results.body_of(item)?;
            results.layout.entries.push(Entry { name, body });
        }
        Ok(results)
    }
}

fn nesting(marks: Vec<String>, entries: usize) -> Result<Vec<Mark>, String> {
    let unbalanced = || "the nesting does not fit the results".to_string();
    let mut depth = 0usize;
    let mut read = Vec::new();
    for mark in marks {
        read.push(match &mark[..] {
            "." => Mark::Entry,
            "}" => {
                depth = depth.checked_sub(1).ok_or_else(unbalanced)?;
                Mark::Close
            }
            _ => {
                depth += 1;
                let label = mark.strip_suffix('{').ok_or_else(unbalanced)?;
                Mark::Open((!label.is_empty()).then(|| label.to_string()))
            }
        });
    }
    let count = read.iter().filter(|mark| **mark == Mark::Entry).count();
    if depth == 0 && count == entries { Ok(read) } else { Err(unbalanced()) }
}

impl Results {
    /// Adds an item's values, and gives the body that refers to them.
    fn body_of(&mut self, item: Item) -> Result<Body, String> {
        let variables = self.variables().len();
        if let Some(digits) = item.decimal {
            let minimal = polynomial(item.root_of.unwrap_or_default(), variables)?;
            self.values.push(RationalFunction::from(minimal).into());
            return Ok(Body::Decimal(digits, self.values.len() - 1));
        }
        let has_value = item.numerator.is_some() || item.denominator.is_some();
        let has_more = !item.factors.is_empty() || !item.symbols.is_empty() || item.power.is_some();
        if let (Some(name), None, false) = (&item.unknown, &item.sum, has_value || has_more) {
            return Ok(Body::Unknown(name.clone()));
        }

        // Neighbours with the same monomial are the parts of one value.
        let is_sum = item.sum.is_some();
        let mut summands: Vec<Summand> = Vec::new();
        for Product { symbols, powers, part } in self.products(item)? {
            match summands.last() {
                Some(last) if last.symbols == symbols && last.powers == powers => {
                    self.values[last.value].parts.push(part);
                }
                _ => {
                    summands.push(Summand { symbols, powers, value: self.values.len() });
                    self.values.push(part.into());
                }
            }
        }
        Ok(match &summands[..] {
            [only]
                if self.layout.monomial(only).next().is_none()
                    && (!is_sum || self.values[only.value].parts.len() > 1)
                    && (!is_sum || self.layout.series.is_empty()) =>
            {
                Body::Value(only.value)
            }
            _ => Body::Sum(summands),
        })
    }

    /// An item with its sums multiplied out. The JSON parser bounds the depth.
    fn products(&self, mut item: Item) -> Result<Vec<Product>, String> {
        let sum = item.sum.take();
        let own = self.product(item)?;
        let Some(sum) = sum else { return Ok(vec![own]) };
        let mut products = Vec::new();
        for item in sum {
            for product in self.products(item)? {
                products.push(product.times(&own));
            }
        }
        Ok(products)
    }

    fn product(&self, item: Item) -> Result<Product, String> {
        let variables = self.variables().len();
        let series = &self.layout.series;
        let mut powers = vec![0; series.len()];
        if let Some(power) = item.power {
            *powers.first_mut().ok_or("a term has a power without a series")? = power;
        }
        let mut symbols: Vec<(String, i64)> =
            item.unknown.map(|name| (name, 1)).into_iter().collect();
        for Symbol { name, exponent } in item.symbols {
            match series.iter().position(|(variable, _)| *variable == name) {
                Some(index) => powers[index] = powers[index].saturating_add(exponent),
                None => symbols.push((name, exponent)),
            }
        }
        let side = |terms: Option<Terms>| match terms {
            Some(terms) => polynomial(terms, variables),
            None => Ok(Polynomial::constant(Q, variables, Q.one())),
        };
        let quotient = RationalFunction::new(side(item.numerator)?, side(item.denominator)?)
            .ok_or("a denominator is zero")?;
        let mut factors = Vec::new();
        for factor in item.factors {
            factors.push((polynomial(factor.polynomial, variables)?, factor.exponent));
        }
        Ok(Product { symbols, powers, part: Part { quotient, factors } })
    }
}

impl Product {
    fn times(mut self, outer: &Self) -> Self {
        self.symbols.splice(..0, outer.symbols.iter().cloned());
        for (power, more) in self.powers.iter_mut().zip(&outer.powers) {
            *power = power.saturating_add(*more);
        }
        let sides = [(outer.part.numerator(), 1), (outer.part.denominator(), -1)];
        for (side, exponent) in sides {
            if !side.is_constant() || side.coefficients() != [Q.one()] {
                self.part.factors.push((side.clone(), exponent));
            }
        }
        self.part.factors.extend(outer.part.factors.iter().cloned());
        self
    }
}

fn polynomial(terms: Terms, variables: usize) -> Result<Polynomial<Q>, String> {
    let mut read = Vec::with_capacity(terms.len());
    for Term { coefficient, exponents } in terms {
        if exponents.len() != variables {
            return Err("a term does not have one exponent for each variable".into());
        }
        let number: BigRational = coefficient
            .trim()
            .parse()
            .map_err(|_| format!("the coefficient `{coefficient:.40}` is not a fraction"))?;
        read.push((exponents, number));
    }
    Ok(Polynomial::new(Q, variables, read))
}
