//! The groups of flags that several commands share, and what each sets in a job.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use ratrec::{Format, Input, Job, Limits, Method, Options, Zp};

use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Reconstruction")]
pub(crate) struct Run {
    /// Print the denominator's irreducible factors, not the expanded form
    #[arg(long, help_heading = "Output")]
    pub(crate) factored: bool,
    /// Print partial fractions in the first of these variables, their coefficients in the second, and
    /// so on; `auto` picks the variables
    #[arg(long, value_name = "NAMES", value_parser = names, help_heading = "Output")]
    #[arg(conflicts_with_all = ["factored", "modulus"])]
    pub(crate) apart: Option<Names>,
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
    /// End the run, with its checkpoint usable, once it holds this many MB [default: no limit]
    #[arg(long, value_name = "MB", value_parser = clap::value_parser!(u64).range(1..), help_heading = "Limits")]
    pub(crate) max_memory: Option<u64>,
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
    #[arg(long, value_name = "NAME", help_heading = "Options")]
    pub(crate) encoding: Option<String>,
    /// The largest input, and so the longest line, in MB after unpacking [default: 4096; for gzip,
    /// 100 times the packed size or 32]
    #[arg(long, value_name = "MB")]
    pub(crate) max_input: Option<u64>,
    /// The deepest nesting of parentheses
    #[arg(long, value_name = "N", default_value_t = Limits::default().nesting)]
    pub(crate) max_nesting: usize,
    /// The largest exponent
    #[arg(long, value_name = "N", default_value_t = Limits::default().exponent)]
    pub(crate) max_exponent: u32,
    /// The most variables
    #[arg(long, value_name = "N", default_value_t = Limits::default().variables)]
    pub(crate) max_variables: usize,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(crate) struct Printing {
    /// The language of the result
    #[arg(long, value_name = "NAME", default_value = "text", value_parser = format())]
    pub(crate) format: Format,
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

/// Distinct names in the parser's spelling.
#[derive(Clone)]
pub(crate) struct Names(pub(crate) Vec<String>);

pub(crate) fn names(text: &str) -> Result<Names, ratrec::Error> {
    ratrec::parse_names(text).map(Names)
}

pub(crate) fn prime(text: &str) -> Result<Zp, String> {
    Zp::new(text.parse().map_err(|_| "expected a prime below 2^63, in decimal")?)
        .map_err(|error| error.to_string())
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::ALL.iter().map(|method| method.name())).map(|name| {
        Method::ALL.iter().copied().find(|method| method.name() == name).unwrap_or_default()
    })
}

fn format() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name()))
        .map(|name| Format::named(&name).unwrap_or_default())
}

/// A file, or standard input for `-`.
pub(crate) fn file(path: &Path) -> Input {
    if path == Path::new("-") { Input::stdin() } else { Input::file(path) }
}

/// The files and then the texts, or standard input if there are none. A terminal there would look like
/// a hang.
pub(crate) fn input(files: &[PathBuf], texts: &[String]) -> Result<Input, Failure> {
    if !files.is_empty() || !texts.is_empty() {
        Ok(files.iter().map(|path| file(path)).chain(texts.iter().map(Input::from)).collect())
    } else if std::io::stdin().is_terminal() {
        Err(Failure::usage("no input: name a file, give -e, or use `-` to type it; see --help"))
    } else {
        Ok(Input::stdin())
    }
}

impl Single {
    pub(crate) fn input(&self) -> Result<Input, Failure> {
        input(self.file.as_slice(), self.expression.as_slice())
    }
}

impl Run {
    pub(crate) fn apply(&self, job: &mut Job) {
        self.bounds.apply(job);
        job.modulus = self.modulus;
        job.checkpoint = self.checkpoint.clone();
        job.options.factored = self.factored;
        job.apart = self.apart.as_ref().map(|names| names.0.clone());
        job.options.method = self.method;
        job.options.seed = self.seed;
        job.options.threads = self.threads.map(usize::from);
        job.options.prime_bits = self.prime_bits;
        job.options.few_rounds = self.few_rounds;
        job.options.max_probes = self.max_probes;
        job.options.max_memory = self.max_memory.map(|megabytes| megabytes.saturating_mul(1 << 20));
    }
}

impl Bounds {
    pub(crate) fn apply(&self, job: &mut Job) {
        job.options.max_degree = self.max_degree;
        job.options.max_primes = self.max_primes;
    }
}

impl Reading {
    /// A job that reads as these flags say.
    pub(crate) fn job(&self) -> Job {
        let mut job = Job::default();
        job.encoding = self.encoding.clone();
        job.max_input = self.max_input;
        job.limits.nesting = self.max_nesting;
        job.limits.exponent = self.max_exponent;
        job.limits.variables = self.max_variables;
        job
    }
}
