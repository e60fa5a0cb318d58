//! Results as JSON.

mod document;

pub(crate) use document::read;
use document::{Document, FORMAT, Factor, Item, Series, Term, Terms, VERSION};
use multivariate::Polynomial;

use crate::report::{Body, Printable, Report};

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
