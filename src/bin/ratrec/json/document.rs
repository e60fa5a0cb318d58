//! The layout of a JSON result, and how it is read back as expressions.

use serde::{Deserialize, Serialize};

pub(super) const FORMAT: &str = "ratrec-result";
pub(super) const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
pub(super) struct Document {
    pub(super) format: String,
    pub(super) version: u32,
    pub(super) variables: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) modulus: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) series: Option<Series>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) comment: Option<String>,
    pub(super) results: Vec<Item>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Series {
    pub(super) variable: String,
    pub(super) order: i64,
}

/// A result, or a term of one. It is the product of what it has.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Item {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) unknown: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) power: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) numerator: Option<Terms>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) denominator: Option<Terms>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(super) factors: Vec<Factor>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) sum: Option<Vec<Item>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) decimal: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) root_of: Option<Terms>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Factor {
    pub(super) polynomial: Terms,
    pub(super) exponent: i32,
}

/// A coefficient is a string, as JSON numbers lose digits in most readers.
#[derive(Serialize, Deserialize)]
pub(super) struct Term {
    pub(super) coefficient: String,
    pub(super) exponents: Vec<u32>,
}

pub(super) type Terms = Vec<Term>;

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
