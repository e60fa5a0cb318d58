//! `solve`.

use std::path::PathBuf;

use clap::Args;
use ratrec::Solving;

use super::symbolic::Symbolic;
use crate::arguments::{Names, Printing, Reading, Run, file, input, names};
use crate::black_boxes::ranks;
use crate::driver::drive;
use crate::failure::Failure;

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

pub(crate) fn run(arguments: &Solve) -> Result<(), Failure> {
    let _world = ranks::join()?;
    let Solve { run, printing, .. } = arguments;
    let mut job = arguments.reading.job();
    run.apply(&mut job);
    arguments.symbolic.apply(&mut job);
    let mut solving = Solving::default();
    solving.unknowns = arguments.unknowns.as_ref().map(|names| names.0.clone());
    solving.targets = arguments.targets.as_deref().map(file);
    solving.masters = arguments.masters.as_deref().map(file);
    solving.list_masters = arguments.list_masters;
    solving.ignored = printing.output.iter().chain(&run.stats).cloned().collect();
    let system = input(&arguments.systems, &arguments.expressions)?;
    drive(job, printing, run.stats.as_deref(), |job| job.solve(system, &solving))
}
