//! `reconstruct`.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::external::{self, External};
use super::symbolic::Symbolic;
use crate::arguments::{Printing, Reading, Run, input};
use crate::black_boxes::ranks;
use crate::driver::drive;
use crate::failure::Failure;

#[derive(Args)]
#[command(group(
    ArgGroup::new("on_expressions")
        .args(["from", "insert", "collect", "imaginary", "nested"])
        .multiple(true)
        .conflicts_with_all(["exec", "probe_files"])
))]
pub(crate) struct Reconstruct {
    /// Files of expressions separated by `;`, or `-` for standard input
    #[arg(value_name = "FILE")]
    pub(crate) files: Vec<PathBuf>,
    /// An expression to reconstruct
    #[arg(short, long = "expression", value_name = "EXPR", allow_hyphen_values = true)]
    pub(crate) expressions: Vec<String>,
    #[command(flatten)]
    pub(crate) symbolic: Symbolic,
    /// Keep the nesting of lists
    #[arg(long)]
    nested: bool,
    #[command(flatten)]
    pub(crate) external: External,
    #[command(flatten)]
    pub(crate) run: Run,
    #[command(flatten)]
    pub(crate) printing: Printing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

pub(crate) fn run(arguments: &Reconstruct) -> Result<(), Failure> {
    let _world = ranks::join()?;
    let Reconstruct { files, expressions, symbolic, external, run, printing, reading, .. } =
        arguments;
    let mut job = reading.job();
    run.apply(&mut job);
    symbolic.apply(&mut job);
    job.symbolic.nested = arguments.nested;
    external.apply(&mut job)?;
    if external.exec.is_some() || external.probe_files.is_some() {
        return external::run(job, arguments);
    }
    let input = input(files, expressions)?;
    drive(job, printing, run.stats.as_deref(), |job| job.simplify(input))
}
