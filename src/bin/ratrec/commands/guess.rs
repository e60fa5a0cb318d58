//! `guess`.

use clap::{Args, ValueEnum};
use ratrec::{BigRational, Guessing, guess};

use crate::arguments::{Names, Printing, Reading, Single, names};
use crate::driver::drive;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Guess {
    #[command(flatten)]
    input: Single,
    /// Also print this many further terms: at most 100,000, of 100 million digits in all
    #[arg(long, value_name = "N", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=guess::MOST_TERMS as i64))]
    next: u32,
    /// Also print the value at this node, such as 1/2 or 3,4; may be repeated
    #[arg(long, value_name = "NODE", value_parser = node, allow_hyphen_values = true)]
    at: Vec<Node>,
    /// Accept a formula that misses up to this many values
    #[arg(long, value_name = "N", default_value_t = 0)]
    outliers: u32,
    /// Show the difference table or the continued fraction on standard error
    #[arg(long)]
    explain: bool,
    /// Give the interpolating polynomial even if no value is left to confirm it
    #[arg(long)]
    interpolate: bool,
    /// The variables' names [default: the header's, or x]
    #[arg(long, value_name = "NAMES", value_parser = names)]
    vars: Option<Names>,
    /// The columns to use, by heading or number, with the value last [default: all]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    columns: Vec<String>,
    /// Read all numbers as one sequence, however they are laid out
    #[arg(long)]
    sequence: bool,
    /// Read each column as a point, with its value in the last row
    #[arg(long, conflicts_with = "sequence")]
    sideways: bool,
    /// The decimal separator [default: detected]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// Take decimals as exact even if they look rounded
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

type Node = Vec<BigRational>;

fn node(text: &str) -> Result<Node, String> {
    let number = |cell: &str| guess::number(cell).ok_or(format!("`{cell}` is not an exact number"));
    text.split(',').map(number).collect()
}

pub(crate) fn run(arguments: &Guess) -> Result<(), Failure> {
    let mut guessing = Guessing::default();
    guessing.hints.columns = arguments.columns.iter().map(|name| name.trim().into()).collect();
    guessing.hints.sequence = arguments.sequence;
    guessing.hints.sideways = arguments.sideways;
    guessing.hints.decimal = arguments.decimal.map(|decimal| match decimal {
        Decimal::Point => guess::Decimal::Point,
        Decimal::Comma => guess::Decimal::Comma,
    });
    guessing.hints.exact = arguments.exact;
    guessing.options.interpolate = arguments.interpolate;
    guessing.options.outliers = arguments.outliers as usize;
    guessing.next = arguments.next as usize;
    guessing.at = arguments.at.clone();
    guessing.explain = arguments.explain;

    let input = arguments.input.input()?;
    let mut job = arguments.reading.job();
    job.variables = arguments.vars.as_ref().map(|names| names.0.clone());
    drive(job, &arguments.printing, None, |job| job.guess(input, &guessing))
}
