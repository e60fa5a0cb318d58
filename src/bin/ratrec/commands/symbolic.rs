//! The flags that `reconstruct` and `solve` have for expressions.

use std::path::PathBuf;

use clap::Args;
use ratrec::Job;
use ratrec::expr::{Dialect, Graph};

use crate::arguments::{Names, file, names};

#[derive(Args)]
pub(crate) struct Symbolic {
    /// The variables, in order [default: those that occur, in natural order]
    #[arg(long, value_name = "NAMES", value_parser = names)]
    pub(crate) vars: Option<Names>,
    /// The input's language: form, fortran, maple, mathematica, maxima, oscar, pari, python or singular
    #[arg(long, value_name = "NAME")]
    from: Option<Dialect>,
    /// Substitute an expression for a variable
    #[arg(long, value_name = "NAME=EXPR")]
    set: Vec<String>,
    /// Apply a table of rules until none is left to apply, and collect in their heads
    #[arg(long, value_name = "FILE")]
    insert: Vec<PathBuf>,
    /// Give a sum of monomials in these names, or in the symbols with these heads
    #[arg(long, value_name = "NAMES", value_parser = names)]
    collect: Vec<Names>,
    /// Give the Laurent coefficients in a variable, up to an order, and theirs in the next
    #[arg(long, value_name = "NAME:ORDER,…", value_parser = series)]
    series: Vec<Orders>,
    /// Take this name as a square root of -1
    #[arg(long, value_name = "NAME")]
    imaginary: Option<String>,
}

#[derive(Clone)]
struct Orders(Vec<(String, i64)>);

/// A name may have commas in its brackets, so the list is split at its colons.
fn series(text: &str) -> Result<Orders, &'static str> {
    const EXPECTED: &str = "expected names with orders, such as eps:2 or eps:2,x:0";
    let mut orders = Vec::new();
    let mut rest = Some(text);
    while let Some(text) = rest {
        let (name, after) = text.split_once(':').ok_or(EXPECTED)?;
        let (order, later) = after.split_once(',').unzip();
        let order: i32 = order.unwrap_or(after).trim().parse().or(Err(EXPECTED))?;
        orders.push((Graph::name_of(name).ok_or(EXPECTED)?, order.into()));
        rest = later;
    }
    Ok(Orders(orders))
}

impl Symbolic {
    pub(crate) fn apply(&self, job: &mut Job) {
        job.variables = self.vars.as_ref().map(|names| names.0.clone());
        job.symbolic.from = self.from.unwrap_or_default();
        job.symbolic.set = self.set.clone();
        job.symbolic.insert = self.insert.iter().map(|path| file(path)).collect();
        job.symbolic.collect = self.collect.iter().flat_map(|names| names.0.clone()).collect();
        job.symbolic.series = self.series.iter().flat_map(|orders| orders.0.clone()).collect();
        job.symbolic.imaginary = self.imaginary.clone();
    }
}
