//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use ratrec::{Method, Options, Zp};

/// Exact polynomials and rational functions over Q from their values modulo primes
#[derive(Parser)]
#[command(
    name = "ratrec",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  ratrec reconstruct -e '1/(x-y) + x^2/3'
  ratrec solve reduction.kira --targets wanted.txt
  echo 0 1 5 14 30 55 | ratrec guess

The exit status is 0 for a checked result, 2 for bad usage or input, and 1 if there is no result."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Reconstruct expressions, or the outputs of any program
    #[command(after_help = "\
Examples:
  ratrec reconstruct -e '1/(x-y) + x^2/3'
  ratrec reconstruct amplitude.m --format mathematica --output result.m
  ratrec reconstruct -e '1/((d-4)*(d-s))' --set 'd=4-2*eps' --series eps:1
  ratrec reconstruct --exec './blackbox' --vars x,y --checkpoint run")]
    Reconstruct(Box<Reconstruct>),
    /// Solve a linear system whose coefficients depend on parameters
    #[command(after_help = "\
Examples:
  ratrec solve box.kira.gz --targets box.targets --format mathematica
  ratrec solve box.kira.gz --targets box.targets --list-masters
  ratrec solve -e 'a*x + y = 1; x - b*y = 2' --unknowns x,y")]
    Solve(Box<Solve>),
    /// Find the formula behind a sequence or a table of exact values
    #[command(after_help = "\
Examples:
  ratrec guess -e '0 1 5 14 30 55' --next 3
  ratrec guess table.csv --explain")]
    Guess(Guess),
    /// Factor a polynomial in one variable, over Q or modulo a prime
    #[command(after_help = "\
Examples:
  ratrec factor -e '3*x^2 - 27'
  ratrec factor -e 'x^4+x^3+3*x^2+4*x+5' --modulus 7")]
    Factor(Factor),
    /// Find the real roots of a polynomial in one variable, or its roots modulo a prime
    #[command(after_help = "\
Examples:
  ratrec roots -e 'x^3 - 2*x' --digits 50
  ratrec roots -e 'x^2 + 1' --modulus 13")]
    Roots(Roots),
    /// Find the fraction that has the given residues
    #[command(after_help = "\
Examples:
  ratrec lift 34:101 69:103
  ratrec lift --integer 2:3 3:5 2:7")]
    Lift(Lift),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Args)]
pub(crate) struct Reconstruct {
    /// Files of expressions separated by `;`, or `-` for standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// An expression to reconstruct
    #[arg(short, long = "expression", value_name = "EXPR", allow_hyphen_values = true)]
    pub(crate) expressions: Vec<String>,
    #[command(flatten)]
    pub(crate) symbolic: Symbolic,
    #[command(flatten)]
    pub(crate) external: External,
    #[command(flatten)]
    pub(crate) run: Run,
    #[command(flatten)]
    pub(crate) printing: Printing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Solve {
    /// Files of equations, plain or gzipped, folders of them, or `-` for standard input
    #[arg(value_name = "SYSTEM")]
    pub(crate) systems: Vec<PathBuf>,
    /// Equations, separated by `;`
    #[arg(short, long = "expression", value_name = "EQUATIONS", allow_hyphen_values = true)]
    pub(crate) expressions: Vec<String>,
    /// The unknowns of equations written with `=`; the first is eliminated first
    #[arg(long, value_name = "NAMES", value_parser = names)]
    pub(crate) unknowns: Option<Names>,
    /// A file of the unknowns to solve for [default: all]
    #[arg(long, value_name = "FILE")]
    pub(crate) targets: Option<PathBuf>,
    /// A file of unknowns to keep as masters
    #[arg(long, value_name = "FILE")]
    pub(crate) masters: Option<PathBuf>,
    /// List the masters that the targets reduce to, and reconstruct nothing
    #[arg(long)]
    pub(crate) list_masters: bool,
    #[command(flatten)]
    pub(crate) symbolic: Symbolic,
    #[command(flatten)]
    pub(crate) run: Run,
    #[command(flatten)]
    pub(crate) printing: Printing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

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
    /// Print the factors that were found, not the expanded form
    #[arg(long)]
    pub(crate) factored: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Your own black box")]
pub(crate) struct External {
    /// A shell command that reads lines `p x1 … xn` and answers lines `y1 … ym`, or `?`
    #[arg(long, value_name = "COMMAND", requires = "vars", conflicts_with_all = ["files", "expressions", "set", "series"])]
    pub(crate) exec: Option<String>,
    /// Give up if the command takes this many seconds for one answer [default: wait]
    #[arg(long, value_name = "SECONDS", requires = "exec", value_parser = seconds)]
    pub(crate) timeout: Option<Duration>,
    /// Exchange requests and answers as files in this folder, for batch systems
    #[arg(long, value_name = "DIR", requires = "vars",
        conflicts_with_all = ["files", "expressions", "set", "series", "exec", "checkpoint", "modulus"])]
    pub(crate) probe_files: Option<PathBuf>,
    /// The most files that a round's requests are split into
    #[arg(long, value_name = "N", default_value = "16", requires = "probe_files")]
    pub(crate) shards: NonZeroUsize,
}

#[derive(Args)]
#[command(next_help_heading = "Reconstruction")]
pub(crate) struct Run {
    /// How the terms are found
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = method())]
    pub(crate) method: Method,
    /// The number of threads, and of copies of an --exec command [default: one for each processor]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=4096))]
    pub(crate) threads: Option<u16>,
    /// The seed of all primes and points [default: a fresh one]
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// Reconstruct modulo this prime, not over Q
    #[arg(long, value_name = "P", value_parser = prime, conflicts_with = "prime_bits")]
    pub(crate) modulus: Option<Zp>,
    /// The size of the primes [default: 50, or 63 for your own black box]
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u32).range(31..=63))]
    pub(crate) prime_bits: Option<u32>,
    /// Spend some probes to ask in as few rounds as possible
    #[arg(long)]
    pub(crate) few_rounds: bool,
    /// Save every probe in this folder, and resume from it
    #[arg(long, value_name = "DIR")]
    pub(crate) checkpoint: Option<PathBuf>,
    /// Write probes, primes and times to this file as JSON
    #[arg(long, value_name = "FILE")]
    pub(crate) stats: Option<PathBuf>,
    /// The most probes
    #[arg(long, value_name = "N", default_value_t = Options::default().max_probes, help_heading = "Limits")]
    pub(crate) max_probes: u64,
    #[command(flatten)]
    pub(crate) bounds: Bounds,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Bounds {
    /// The highest degree of numerator plus denominator
    #[arg(long, value_name = "N", default_value_t = Options::default().max_degree)]
    pub(crate) max_degree: usize,
    /// The most primes
    #[arg(long, value_name = "N", default_value_t = Options::default().max_primes)]
    pub(crate) max_primes: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Reading {
    /// The encoding of the input files, such as windows-1253 [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding, help_heading = "Options")]
    pub(crate) encoding: Option<&'static encoding_rs::Encoding>,
    /// The largest input, and so the longest line, in MB after unpacking [default: 4096; for gzip,
    /// 100 times the packed size or 32]
    #[arg(long, value_name = "MB")]
    pub(crate) max_input: Option<u64>,
    /// The deepest nesting of parentheses
    #[arg(long, value_name = "N", default_value_t = expr::Limits::default().nesting)]
    pub(crate) max_nesting: usize,
    /// The largest exponent
    #[arg(long, value_name = "N", default_value_t = expr::Limits::default().exponent)]
    pub(crate) max_exponent: u32,
    /// The most variables
    #[arg(long, value_name = "N", default_value_t = expr::Limits::default().variables)]
    pub(crate) max_variables: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Printing {
    /// The language of the result
    #[arg(long, value_name = "NAME", default_value = "text")]
    pub(crate) format: Language,
    /// How numerator and denominator are scaled
    #[arg(long, value_name = "FORM", default_value = "integer")]
    pub(crate) normalize: Normalization,
    /// Write the result to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub(crate) output: Option<PathBuf>,
    /// Print no progress and no remarks
    #[arg(short, long)]
    pub(crate) quiet: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Language {
    Text,
    Mathematica,
    Python,
    Latex,
    Form,
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Normalization {
    /// Coprime integer coefficients
    Integer,
    /// The denominator's lowest term has coefficient 1
    Lowest,
}

/// One file, or the text itself.
#[derive(Args)]
pub(crate) struct Single {
    /// The input file, or `-` for standard input [default: standard input]
    #[arg(value_name = "FILE")]
    pub(crate) file: Option<PathBuf>,
    /// The input itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true, conflicts_with = "file")]
    pub(crate) expression: Option<String>,
}

#[derive(Args)]
pub(crate) struct Guess {
    #[command(flatten)]
    pub(crate) input: Single,
    /// Also print this many further terms
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=100_000))]
    pub(crate) next: u32,
    /// Show the difference table or the continued fraction on standard error
    #[arg(long)]
    pub(crate) explain: bool,
    /// Give the interpolating polynomial even if no value is left to confirm it
    #[arg(long)]
    pub(crate) interpolate: bool,
    /// The variables' names [default: the header's, or x]
    #[arg(long, value_name = "NAMES", value_parser = names)]
    pub(crate) vars: Option<Names>,
    /// Read all numbers as one sequence, however they are laid out
    #[arg(long)]
    pub(crate) sequence: bool,
    /// The decimal separator [default: detected]
    #[arg(long, value_name = "MARK")]
    pub(crate) decimal: Option<crate::guessing::numbers::Decimal>,
    /// Take decimals as exact even if they look rounded
    #[arg(long)]
    pub(crate) exact: bool,
    #[command(flatten)]
    pub(crate) printing: Printing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Factor {
    #[command(flatten)]
    pub(crate) input: Single,
    /// Work modulo this prime
    #[arg(long, value_name = "P", value_parser = prime)]
    pub(crate) modulus: Option<Zp>,
    #[command(flatten)]
    pub(crate) printing: Printing,
    #[command(flatten)]
    pub(crate) bounds: Bounds,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Roots {
    /// The decimal places of irrational roots
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    pub(crate) digits: u32,
    #[command(flatten)]
    pub(crate) polynomial: Factor,
}

#[derive(Args)]
pub(crate) struct Lift {
    /// The residues, each with its modulus
    #[arg(value_name = "RESIDUE:MODULUS", required = true)]
    pub(crate) residues: Vec<String>,
    /// Give the integer of least absolute value, not a fraction
    #[arg(long)]
    pub(crate) integer: bool,
    #[command(flatten)]
    pub(crate) printing: Printing,
}

/// Distinct names in the parser's spelling.
#[derive(Clone)]
pub(crate) struct Names(pub(crate) Vec<String>);

/// Splits a list at commas and blanks, but not at those in square brackets.
pub(crate) fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let mut is_inside = false;
    let separates = move |c: char| {
        is_inside = c == '[' || is_inside && c != ']';
        !is_inside && (c.is_whitespace() || ",;{}".contains(c))
    };
    text.split(separates).filter(|item| !item.is_empty())
}

fn names(text: &str) -> Result<Names, String> {
    let mut names: Vec<String> = Vec::new();
    for item in split_list(text) {
        let name = expr::Graph::name_of(item).ok_or_else(|| format!("`{item}` is not a name"))?;
        if names.contains(&name) {
            return Err(format!("`{name}` is listed twice"));
        }
        names.push(name);
    }
    Ok(Names(names))
}

fn series(text: &str) -> Result<(String, i64), String> {
    let parse = |(name, order): (&str, &str)| {
        Some((expr::Graph::name_of(name)?, order.trim().parse::<i32>().ok()?.into()))
    };
    text.rsplit_once(':')
        .and_then(parse)
        .ok_or_else(|| "expected a name and an order, such as eps:2".into())
}

fn prime(text: &str) -> Result<Zp, String> {
    Zp::new(text.parse().map_err(|_| "expected a prime below 2^63, in decimal")?)
        .map_err(|error| error.to_string())
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".into())
}

fn encoding(label: &str) -> Result<&'static encoding_rs::Encoding, String> {
    encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| "unknown encoding".into())
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).map(|name| {
        Method::ALL.iter().copied().find(|method| method.name() == name).unwrap_or_default()
    })
}

impl Reading {
    pub(crate) fn graph(&self) -> expr::Graph {
        let mut limits = expr::Limits::default();
        (limits.nesting, limits.exponent, limits.variables) =
            (self.max_nesting, self.max_exponent, self.max_variables);
        expr::Graph::new(limits)
    }
}

impl Bounds {
    pub(crate) fn options(&self) -> Options {
        let mut options = Options::default();
        (options.max_degree, options.max_primes) = (self.max_degree, self.max_primes);
        options
    }
}

impl Printing {
    /// Says something about the result on standard error.
    pub(crate) fn remark(&self, line: impl std::fmt::Display) {
        if !self.quiet {
            crate::failure::say(line);
        }
    }
}
