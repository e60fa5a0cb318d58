//! `reconstruct` with a program or probe files as the black box.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;
use engine::{BlackBox, Checkpoint};

use super::reconstruct::Reconstruct;
use crate::black_boxes::exec::Exec;
use crate::black_boxes::{probe_files, ranks};
use crate::failure::Failure;
use crate::report::{Body, Entry, Kind};
use crate::runner::{Fingerprint, Job};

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

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".into())
}

pub(super) fn run(arguments: &Reconstruct) -> Result<(), Failure> {
    arguments.run.prepare(&arguments.printing)?;
    match &arguments.external.probe_files {
        Some(folder) => {
            probe_files::advance(external_job(arguments), folder, arguments.external.shards.get())
        }
        None => of_program(arguments, arguments.external.exec.as_deref().unwrap_or_default()),
    }
}

/// The job of a black box whose outputs are not yet counted.
fn external_job(Reconstruct { run, printing, symbolic, .. }: &Reconstruct) -> Job<'_> {
    let (variables, factored) =
        (symbolic.vars.iter().flat_map(|names| names.0.clone()).collect(), run.factored);
    let (kind, entries) = (Kind::Results, Vec::new());
    Job {
        run,
        printing,
        factored,
        kind,
        variables,
        series: None,
        entries,
        extra_probes: 0,
        started: Instant::now(),
    }
}

impl Job<'_> {
    pub(crate) fn with_unnamed(self, outputs: usize) -> Self {
        Self {
            entries: (0..outputs)
                .map(|index| Entry { name: None, body: Body::Value(index) })
                .collect(),
            ..self
        }
    }
}

fn of_program(arguments: &Reconstruct, command: &str) -> Result<(), Failure> {
    let (mut job, run) = (external_job(arguments), &arguments.run);
    let exec = Exec::new(command, job.variables.len(), arguments.external.timeout);
    if ranks::is_worker() {
        return ranks::serve(&exec);
    }
    job.extra_probes =
        exec.count_outputs(run, run.checkpoint.as_deref().and_then(Checkpoint::stored_outputs))?;
    let mut fingerprint = Fingerprint::new(true);
    fingerprint.add("exec", command);
    job.with_unnamed(exec.outputs()).reconstruct(&exec, fingerprint, true)
}
