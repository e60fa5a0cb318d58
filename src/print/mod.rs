//! Results as text in each language.
//!
//! A document is entries between joints. The joints follow from the layout alone, and an entry needs
//! only the texts of its own values, so [`Outlet`] can write a document while it is being found.

mod expression;
mod form;
mod format;
mod joints;
mod json;
mod outlet;
mod python;

use std::collections::HashMap;

pub use format::Format;
use multivariate::Notation;
pub(crate) use outlet::Outlet;
use rayon::prelude::*;

use crate::Error;
use crate::results::{Body, Entry, Layout, Value};

/// Printing fewer terms than this does not pay for starting threads.
const FEW_TERMS: usize = 8192;

/// Writes the pieces of one document.
struct Printer<'a> {
    layout: &'a Layout,
    format: Format,
    notation: Notation,
}

impl<'a> Printer<'a> {
    fn new(layout: &'a Layout, format: Format) -> Self {
        Self { layout, format, notation: format.notation(&layout.variables) }
    }

    /// What stands before each entry, and after the last.
    fn joints(&self) -> Result<Vec<String>, Error> {
        let has_decimal =
            || self.layout.entries.iter().any(|entry| matches!(entry.body, Body::Decimal(..)));
        match self.format {
            Format::Form | Format::FormTable if has_decimal() => {
                Err(Error::input("FORM has no decimals, so irrational roots need another --format"))
            }
            Format::Json => Ok(json::joints(self.layout)),
            _ => Ok(joints::of(self.layout, self.format)),
        }
    }

    fn value(&self, value: &Value) -> String {
        match self.format {
            Format::Json => json::value(value),
            _ => self.value_expression(value),
        }
    }

    fn values(&self, values: &[&Value]) -> Vec<String> {
        let in_turn = || values.iter().map(|value| self.value(value)).collect();
        if values.iter().map(|value| value.terms()).sum::<usize>() <= FEW_TERMS {
            return in_turn();
        }
        let together = || values.par_iter().map(|value| self.value(value)).collect();
        if rayon::current_thread_index().is_some() {
            return together();
        }
        crate::running::in_own_pool(None, together).unwrap_or_else(|_| in_turn())
    }

    /// Appends an entry, given the texts of its values.
    fn push_entry<'t>(&self, text: &mut String, entry: &Entry, values: &dyn Fn(usize) -> &'t str) {
        match self.format {
            Format::Json => json::push_entry(text, self.layout, entry, values),
            Format::FormTable if joints::is_master(self.layout, entry) => {}
            _ => self.push_expression(text, &entry.body, values),
        }
    }
}

/// The whole document.
pub(crate) fn whole(layout: &Layout, values: &[Value], format: Format) -> Result<String, Error> {
    let printer = Printer::new(layout, format);
    let mut joints = printer.joints()?.into_iter();
    let values: Vec<String> = printer.values(&values.iter().collect::<Vec<&Value>>());
    let mut text = String::new();
    for entry in &layout.entries {
        text.extend(joints.next());
        printer.push_entry(&mut text, entry, &|index| &values[index]);
    }
    text.extend(joints);
    Ok(text)
}

/// One entry with nothing around it.
pub(crate) fn body(layout: &Layout, values: &[Value], entry: &Entry, format: Format) -> String {
    let printer = Printer::new(layout, format);
    let indices = entry.body.values();
    let needed: Vec<&Value> = indices.iter().map(|&index| &values[index]).collect();
    let texts: HashMap<usize, String> = indices.into_iter().zip(printer.values(&needed)).collect();
    let mut text = String::new();
    match format {
        Format::Json => json::push_entry(&mut text, layout, entry, &|index| &texts[&index]),
        _ => printer.push_expression(&mut text, &entry.body, &|index| &texts[&index]),
    }
    text
}
