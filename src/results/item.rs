//! One result, and its terms.

use std::borrow::Cow;
use std::fmt;

use ffield::{BigRational, Field, Q};

use super::{Body, Entry, Kind, Layout, Part, Results, Value};
use crate::{Format, Function};

/// One of the [`Results`]: a sum of [`Term`]s, perhaps with a name. It prints without its name.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub(super) results: &'a Results,
    pub(super) entry: &'a Entry,
}

/// A monomial in symbols, times a rational function of the variables.
#[derive(Clone, Debug)]
pub struct Term<'a> {
    symbols: Vec<(&'a str, i64)>,
    value: Cow<'a, Value>,
}

impl<'a> Item<'a> {
    /// Its label, or the unknown that it is the rule for.
    pub fn name(&self) -> Option<&'a str> {
        self.entry.name.as_deref()
    }

    /// Its terms. A plain function is one term without symbols, and an irrational root has none.
    pub fn terms(&self) -> Vec<Term<'a>> {
        let Results { layout, values, .. } = self.results;
        let term = |symbols, index: usize| Term { symbols, value: Cow::Borrowed(&values[index]) };
        match &self.entry.body {
            Body::Value(index) => vec![term(Vec::new(), *index)],
            Body::Sum(summands) => summands
                .iter()
                .map(|summand| term(layout.monomial(summand).collect(), summand.value))
                .collect(),
            Body::Unknown(name) => {
                let one = Value::constant(layout.variables.len(), Q.one());
                vec![Term { symbols: vec![(name, 1)], value: Cow::Owned(one) }]
            }
            Body::Decimal(..) => Vec::new(),
        }
    }

    /// The rounded digits, if it is an irrational root.
    pub fn decimal(&self) -> Option<&'a str> {
        match &self.entry.body {
            Body::Decimal(digits, _) => Some(digits),
            _ => None,
        }
    }

    /// The expanded function, if the result is one quotient over Q, factored or not, with no symbols.
    pub fn function(&self) -> Option<Function> {
        if self.results.modulus().is_some() || self.decimal().is_some() {
            return None;
        }
        let variables = self.results.variables();
        let zero = Value::constant(variables.len(), Q.zero());
        let terms = self.terms();
        let parts = match &terms[..] {
            [] => &zero.parts[..],
            [term] if term.symbols.is_empty() => term.parts(),
            _ => return None,
        };
        let [part] = parts else { return None };
        Function::of_part(variables.to_vec(), part)
    }

    /// A copy of this result alone, as for storing it.
    pub fn to_results(&self) -> Results {
        let Results { layout, values, .. } = self.results;
        let mut alone = Results::new(Layout::new(Kind::Results, layout.variables.clone()));
        alone.layout.modulus = layout.modulus;
        alone.layout.series = layout.series.clone();
        let mut entry = self.entry.clone();
        let indices: Vec<&mut usize> = match &mut entry.body {
            Body::Value(index) | Body::Decimal(_, index) => vec![index],
            Body::Sum(summands) => summands.iter_mut().map(|summand| &mut summand.value).collect(),
            Body::Unknown(_) => Vec::new(),
        };
        for index in indices {
            alone.values.push(values[*index].clone());
            *index = alone.values.len() - 1;
        }
        alone.layout.entries.push(entry);
        alone
    }

    /// The expression in a language, with no name, declaration or terminator.
    pub fn format(&self, format: Format) -> String {
        crate::print::body(&self.results.layout, &self.results.values, self.entry, format)
    }
}

impl fmt::Display for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(Format::Text))
    }
}

impl fmt::Debug for Item<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Item").field("name", &self.name()).field("terms", &self.terms()).finish()
    }
}

impl<'a> Term<'a> {
    /// The masters, collected names and variables of series, each with its exponent.
    pub fn symbols(&self) -> &[(&'a str, i64)] {
        &self.symbols
    }

    /// The parts whose sum is the coefficient. There are several only in partial fractions.
    pub fn parts(&self) -> &[Part] {
        &self.value.parts
    }

    /// The coefficient's value, or `None` at a pole of a part or if the point does not have one value
    /// for each variable.
    pub fn eval(&self, point: &[BigRational]) -> Option<BigRational> {
        let fits = |part: &Part| part.numerator().variables() == point.len();
        self.parts().iter().map(|part| fits(part).then(|| part.eval(point))?).sum()
    }
}
