//! The flags that `reconstruct` and `solve` have for expressions.

use std::path::PathBuf;

use clap::Args;
use ratrec::Job;
use ratrec::expr::Dialect;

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

fn series(text: &str) -> Result<Orders, ratrec::Error> {
    let mut job = Job::default();
    job.set("series", text)?;
    Ok(Orders(job.symbolic.series))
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
