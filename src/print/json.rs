//! Results as JSON, piece by piece. Serde would build a string and a list for each of millions of
//! terms, so it quotes only the names here. `results/stored.rs` reads what this writes.

use std::fmt::Write;

use ffield::Q;
use multivariate::Polynomial;
use serde_json::json;

use crate::results::{
    Body, Entry, FORMAT, Layout, Mark, PLAIN_VERSION, Part, Summand, VERSION, Value,
};

const NUMERATOR: &str = "\"numerator\":";
const DENOMINATOR: &str = ",\"denominator\":";

pub(super) fn joints(layout: &Layout) -> Vec<String> {
    let mut joints = vec![",".to_string(); layout.entries.len()];
    joints.push("]}\n".into());
    match layout.entries.len() {
        0 => joints[0].insert_str(0, &head(layout)),
        _ => joints[0] = head(layout),
    }
    joints
}

fn head(layout: &Layout) -> String {
    let needs_symbols = |entry: &Entry| match &entry.body {
        Body::Sum(summands) => summands.iter().any(|summand| !split(layout, summand).1.is_empty()),
        _ => false,
    };
    let is_plain = layout.series.len() <= 1 && !layout.entries.iter().any(needs_symbols);
    let version = if is_plain { PLAIN_VERSION } else { VERSION };
    let mut fields = vec![
        format!("\"format\":\"{FORMAT}\",\"version\":{version}"),
        format!("\"variables\":{}", json!(layout.variables)),
    ];
    fields.extend(layout.modulus.map(|modulus| format!("\"modulus\":\"{modulus}\"")));
    let series: Vec<String> = layout
        .series
        .iter()
        .map(|(variable, order)| format!("{{\"variable\":{},\"order\":{order}}}", json!(variable)))
        .collect();
    fields.extend(series.first().map(|first| format!("\"series\":{first}")));
    if series.len() > 1 {
        fields.push(format!("\"further_series\":[{}]", series[1..].join(",")));
    }
    fields.extend(layout.comment.as_ref().map(|text| format!("\"comment\":{}", json!(text))));
    if let Some(marks) = &layout.nesting {
        let spell = |mark: &Mark| match mark {
            Mark::Open(label) => format!("{}{{", label.as_deref().unwrap_or_default()),
            Mark::Entry => ".".into(),
            Mark::Close => "}".into(),
        };
        fields.push(format!(
            "\"nesting\":{}",
            marks.iter().map(spell).collect::<serde_json::Value>()
        ));
    }
    fields.extend(layout.details.iter().map(|(field, value)| format!("{}:{value}", json!(field))));
    format!("{{{},\"results\":[", fields.join(","))
}

/// A summand's `unknown`, and its `symbols`: all that `unknown` and `power` cannot say.
fn split<'a>(layout: &'a Layout, summand: &'a Summand) -> (Option<&'a str>, Vec<(&'a str, i64)>) {
    let unknown = match &summand.symbols[..] {
        [(name, 1)] => Some(&name[..]),
        _ => None,
    };
    let first_series = layout.series.first().map(|(variable, _)| &variable[..]);
    let is_said = |name: &str| Some(name) == unknown || Some(name) == first_series;
    (unknown, layout.monomial(summand).filter(|(name, _)| !is_said(name)).collect())
}

/// The fields of a value, without the braces around them.
pub(super) fn value(value: &Value) -> String {
    let mut text = String::new();
    match &value.parts[..] {
        [part] => push_part(&mut text, part),
        parts => {
            text += "\"sum\":";
            push_objects(&mut text, parts, push_part);
        }
    }
    text
}

pub(super) fn push_entry<'t>(
    text: &mut String,
    layout: &Layout,
    entry: &Entry,
    values: &dyn Fn(usize) -> &'t str,
) {
    text.push('{');
    text.extend(entry.name.as_ref().map(|name| format!("\"name\":{},", json!(name))));
    match &entry.body {
        Body::Value(index) => text.push_str(values(*index)),
        Body::Unknown(name) => text.push_str(&format!("\"unknown\":{}", json!(name))),
        Body::Decimal(digits, index) => {
            let fields = values(*index).trim_start_matches(NUMERATOR);
            let minimal = fields.split(DENOMINATOR).next().unwrap_or(fields);
            text.push_str(&format!("\"decimal\":{},\"root_of\":{minimal}", json!(digits)));
        }
        Body::Sum(summands) => {
            text.push_str("\"sum\":");
            push_objects(text, summands, |text, summand| {
                push_monomial(text, layout, summand);
                text.push_str(values(summand.value));
            });
        }
    }
    text.push('}');
}

/// The fields of a summand's monomial, each with a comma after it.
fn push_monomial(text: &mut String, layout: &Layout, summand: &Summand) {
    let (unknown, symbols) = split(layout, summand);
    text.extend(unknown.map(|name| format!("\"unknown\":{},", json!(name))));
    text.extend(summand.powers.first().map(|power| format!("\"power\":{power},")));
    if !symbols.is_empty() {
        text.push_str("\"symbols\":");
        push_objects(text, symbols, |text, (name, exponent)| {
            text.push_str(&format!("\"name\":{},\"exponent\":{exponent}", json!(name)));
        });
        text.push(',');
    }
}

fn push_part(text: &mut String, part: &Part) {
    text.push_str(NUMERATOR);
    push_polynomial(text, part.numerator());
    text.push_str(DENOMINATOR);
    push_polynomial(text, part.denominator());
    if !part.factors.is_empty() {
        text.push_str(",\"factors\":");
        push_objects(text, &part.factors, |text, (factor, exponent)| {
            text.push_str("\"polynomial\":");
            push_polynomial(text, factor);
            text.push_str(&format!(",\"exponent\":{exponent}"));
        });
    }
}

/// A coefficient is a string, as JSON numbers lose digits in most readers.
fn push_polynomial(text: &mut String, polynomial: &Polynomial<Q>) {
    push_objects(text, polynomial.terms(), |text, (exponents, coefficient)| {
        // Writing to a string cannot fail.
        let _ = write!(text, "\"coefficient\":\"{coefficient}\",\"exponents\":[");
        for (index, exponent) in exponents.iter().enumerate() {
            let _ = write!(text, "{}{exponent}", if index > 0 { "," } else { "" });
        }
        text.push(']');
    });
}

/// A list with one object for each item, whose fields `push_fields` writes.
fn push_objects<T>(
    text: &mut String,
    items: impl IntoIterator<Item = T>,
    push_fields: impl Fn(&mut String, T),
) {
    text.push('[');
    for (index, item) in items.into_iter().enumerate() {
        text.push_str(if index > 0 { ",{" } else { "{" });
        push_fields(text, item);
        text.push('}');
    }
    text.push(']');
}
