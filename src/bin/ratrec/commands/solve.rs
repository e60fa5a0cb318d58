//! `solve`.

use std::io::{stdin, stdout};
use std::path::PathBuf;

use clap::Args;
use ratrec::external::ServeError;
use ratrec::{Input, Job, Solving};

use super::symbolic::Symbolic;
use crate::arguments::{Names, Printing, Reading, Run, file, input, names};
use crate::black_boxes::ranks;
use crate::driver::{drive, size_thread_pool};
use crate::failure::{Failure, say};
use crate::output;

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
    /// A file of unknowns to keep as masters, or of combinations such as `N[1] = (d-3)*F[1,1]`
    #[arg(long, value_name = "FILE")]
    pub(crate) masters: Option<PathBuf>,
    /// A file of expressions that are linear in the unknowns, to reduce in place of targets
    #[arg(long, value_name = "FILE", conflicts_with = "targets")]
    pub(crate) amplitudes: Vec<PathBuf>,
    /// Leave a target that no equation mentions as it is
    #[arg(long)]
    pub(crate) keep_unmentioned: bool,
    /// List the masters that the targets reduce to, and reconstruct nothing
    #[arg(long)]
    pub(crate) list_masters: bool,
    /// Answer lines `p x1 … xn` on standard input with the coefficients modulo p, as a black box
    #[arg(long, conflicts_with_all = ["list_masters", "list_outputs", "output", "checkpoint"])]
    pub(crate) serve: bool,
    /// List the variables and the outputs of --serve, and reconstruct nothing
    #[arg(long, conflicts_with = "list_masters")]
    pub(crate) list_outputs: bool,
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
    let Solve { run, printing, .. } = arguments;
    let mut job = arguments.reading.job();
    run.apply(&mut job);
    arguments.symbolic.apply(&mut job);
    let mut solving = Solving::default();
    solving.unknowns = arguments.unknowns.as_ref().map(|names| names.0.clone());
    solving.targets = arguments.targets.as_deref().map(file);
    solving.masters = arguments.masters.as_deref().map(file);
    solving.amplitudes = (!arguments.amplitudes.is_empty())
        .then(|| arguments.amplitudes.iter().map(|path| file(path)).collect());
    solving.keep_unmentioned = arguments.keep_unmentioned;
    solving.list_masters = arguments.list_masters;
    solving.ignored = printing.output.iter().chain(&run.stats).cloned().collect();
    let system = input(&arguments.systems, &arguments.expressions)?;
    if arguments.serve || arguments.list_outputs {
        return evaluate(arguments, job, system, &solving);
    }
    let _world = ranks::join()?;
    drive(job, printing, run.stats.as_deref(), |job| job.solve(system, &solving))
}

/// `--serve` and `--list-outputs`.
fn evaluate(arguments: &Solve, job: Job, system: Input, solving: &Solving) -> Result<(), Failure> {
    let Solve { systems, expressions, targets, masters, amplitudes, printing, .. } = arguments;
    let mut files = systems.iter().chain(targets).chain(masters).chain(amplitudes);
    let is_piped = systems.is_empty() && expressions.is_empty();
    if arguments.serve && (is_piped || files.any(|path| path.as_os_str() == "-")) {
        return Err(Failure::usage("--serve reads its requests on standard input; name a file"));
    }
    size_thread_pool(job.options.threads);
    let evaluator = job.evaluator(system, solving)?;
    evaluator.remarks().iter().filter(|own| own.is_urgent() || !printing.quiet).for_each(say);
    if arguments.list_outputs {
        let mut text = format!("# request: p {}\n", evaluator.variable_names().join(" "));
        for ((target, master), position) in evaluator.labels().iter().zip(1..) {
            text += &format!("{position}\t{target}\t{master}\n");
        }
        return output::deliver(text, printing.output.as_deref());
    }
    ratrec::external::serve(&evaluator, stdin(), stdout()).map_err(|error| match error {
        ServeError::Request(_) => Failure::usage(error),
        _ => Failure::no_result(error),
    })
}
