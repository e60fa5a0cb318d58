//! `det` and `inverse`.

use std::path::PathBuf;

use clap::Args;
use ratrec::{Error, Input, Job, Results};

use super::symbolic::Symbolic;
use crate::arguments::{Printing, Reading, Run, input};
use crate::black_boxes::ranks;
use crate::driver::drive;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Matrices {
    /// Files of matrices, plain or gzipped, or `-` for standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A matrix, as a list of rows
    #[arg(short, long = "expression", value_name = "MATRIX")]
    expressions: Vec<String>,
    #[command(flatten)]
    symbolic: Symbolic,
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    reading: Reading,
}

pub(crate) fn run(
    arguments: &Matrices,
    work: fn(&Job, Input) -> Result<Results, Error>,
) -> Result<(), Failure> {
    let _world = ranks::join()?;
    let mut job = arguments.reading.job();
    arguments.run.apply(&mut job);
    arguments.symbolic.apply(&mut job);
    let matrices = input(&arguments.files, &arguments.expressions)?;
    drive(job, &arguments.printing, arguments.run.stats.as_deref(), |job| work(job, matrices))
}
