//! The JSON form of results. It is also read, as input to `reconstruct`.

use multivariate::Polynomial;
use serde::{Deserialize, Serialize};

use crate::report::{Body, Printable, Report};

const FORMAT: &str = "ratrec-result";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Document {
    format: String,
    version: u32,
    variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    modulus: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    series: Option<Series>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    comment: Option<String>,
    results: Vec<Item>,
}

#[derive(Serialize, Deserialize)]
struct Series {
    variable: String,
    order: i64,
}

/// A result, or a term of one. It is the product of what it has.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Item {
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unknown: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    power: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    numerator: Option<Terms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    denominator: Option<Terms>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    factors: Vec<Factor>,
    #[serde(skip_serializing_if = "Option::is_none")]
    sum: Option<Vec<Item>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    decimal: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    root_of: Option<Terms>,
}

#[derive(Serialize, Deserialize)]
struct Factor {
    polynomial: Terms,
    exponent: i32,
}

/// A coefficient is a string, as JSON numbers lose digits in most readers.
#[derive(Serialize, Deserialize)]
struct Term {
    coefficient: String,
    exponents: Vec<u32>,
}

type Terms = Vec<Term>;

fn terms<F: Printable>(polynomial: &Polynomial<F>) -> Terms {
    polynomial
        .terms()
        .map(|(exponents, c)| Term { coefficient: c.to_string(), exponents: exponents.to_vec() })
        .collect()
}

pub(crate) fn write<F: Printable>(report: &Report<F>) -> String {
    let value = |index: usize| {
        let value = &report.values[index];
        let factors = value
            .factors
            .iter()
            .map(|(factor, exponent)| Factor { polynomial: terms(factor), exponent: *exponent });
        let [numerator, denominator] = [value.function.numerator(), value.function.denominator()]
            .map(|part| Some(terms(part)));
        Item { numerator, denominator, factors: factors.collect(), ..Item::default() }
    };
    let item = |body: &Body| match body {
        Body::Value(index) => value(*index),
        Body::Unknown(name) => Item { unknown: Some(name.clone()), ..Item::default() },
        Body::Decimal(digits, index) => Item {
            decimal: Some(digits.clone()),
            root_of: value(*index).numerator,
            ..Item::default()
        },
        Body::Sum(terms) => {
            let sum = terms.iter().map(|term| Item {
                unknown: term.unknown.clone(),
                power: term.power,
                ..value(term.value)
            });
            Item { sum: Some(sum.collect()), ..Item::default() }
        }
    };
    let document = Document {
        format: FORMAT.into(),
        version: VERSION,
        variables: report.variables.clone(),
        modulus: Some(report.field.characteristic()).filter(|&p| p != 0).map(|p| p.to_string()),
        series: report.series.clone().map(|(variable, order)| Series { variable, order }),
        comment: report.comment.clone(),
        results: report
            .entries
            .iter()
            .map(|entry| Item { name: entry.name.clone(), ..item(&entry.body) })
            .collect(),
    };
    serde_json::to_string(&document).unwrap_or_default() + "\n"
}

/// A stored result as expressions.
pub(crate) struct Stored {
    pub(crate) text: String,
    pub(crate) variables: Vec<String>,
    pub(crate) modulus: Option<String>,
}

/// `None` if the text is not JSON: a list of expressions has no quotation mark.
pub(crate) fn read(text: &str) -> Option<Result<Stored, String>> {
    text.trim_start().strip_prefix('{')?.trim_start().starts_with('"').then(|| {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u32,
        }
        let unreadable = |error: serde_json::Error| format!("this JSON is not a ratrec result: {error}");
        let Header { format, version } = serde_json::from_str(text).map_err(unreadable)?;
        if format != FORMAT || version != VERSION {
            return Err(format!("this is version {version} of `{format}`, and this ratrec reads version {VERSION} of `{FORMAT}`"));
        }
        let document: Document = serde_json::from_str(text).map_err(unreadable)?;
        let statement = |item: &Item| {
            let label = item.name.as_ref().map(|name| format!("{name} = ")).unwrap_or_default();
            Some(format!("{label}{};\n", document.expression(item)?))
        };
        let text = document.results.iter().map(statement).collect::<Option<String>>();
        let text = text.ok_or("a term does not have one exponent for each variable, or has a power without a series")?;
        Ok(Stored { text, variables: document.variables, modulus: document.modulus })
    })
}

impl Document {
    fn polynomial(&self, terms: &Terms) -> Option<String> {
        let term = |term: &Term| {
            let powers = self
                .variables
                .iter()
                .zip(&term.exponents)
                .map(|(name, exponent)| format!("*{name}^{exponent}"));
            (term.exponents.len() == self.variables.len())
                .then(|| format!("+({}){}", term.coefficient, powers.collect::<String>()))
        };
        Some(format!("(0{})", terms.iter().map(term).collect::<Option<String>>()?))
    }

    fn expression(&self, item: &Item) -> Option<String> {
        let mut factors: Vec<String> = item.unknown.iter().chain(&item.decimal).cloned().collect();
        if let Some(power) = item.power {
            factors.push(format!("{}^({power})", self.series.as_ref()?.variable));
        }
        let quotient = item
            .numerator
            .iter()
            .map(|terms| (terms, 1))
            .chain(item.denominator.iter().map(|terms| (terms, -1)));
        for (terms, exponent) in
            quotient.chain(item.factors.iter().map(|factor| (&factor.polynomial, factor.exponent)))
        {
            factors.push(format!("{}^({exponent})", self.polynomial(terms)?));
        }
        if let Some(sum) = &item.sum {
            factors.push(format!(
                "(0{})",
                sum.iter()
                    .map(|term| Some(format!("+{}", self.expression(term)?)))
                    .collect::<Option<String>>()?
            ));
        }
        Some(factors.join("*"))
    }
}
