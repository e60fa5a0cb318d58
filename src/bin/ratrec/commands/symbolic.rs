//! The flags that `reconstruct` and `solve` have for expressions.

use clap::Args;
use ratrec::Job;

use crate::arguments::{Names, names};

#[derive(Args)]
pub(crate) struct Symbolic {
    /// The variables, in order [default: those that occur, in natural order]
    #[arg(long, value_name = "NAMES", value_parser = names)]
    pub(crate) vars: Option<Names>,
    /// Substitute an expression for a variable
    #[arg(long, value_name = "NAME=EXPR")]
    pub(crate) set: Vec<String>,
    /// Give the Laurent coefficients in one variable, up to an order
    #[arg(long, value_name = "NAME:ORDER", value_parser = series)]
    pub(crate) series: Option<(String, i64)>,
}

fn series(text: &str) -> Result<(String, i64), String> {
    let parse = |(name, order): (&str, &str)| {
        Some((expr::Graph::name_of(name)?, order.trim().parse::<i32>().ok()?.into()))
    };
    text.rsplit_once(':')
        .and_then(parse)
        .ok_or_else(|| "expected a name and an order, such as eps:2".into())
}

impl Symbolic {
    pub(crate) fn apply(&self, job: &mut Job) {
        job.variables = self.vars.as_ref().map(|names| names.0.clone());
        job.symbolic.set = self.set.clone();
        job.symbolic.series = self.series.iter().cloned().collect();
    }
}
