//! `reconstruct` with a program or probe files as the black box.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use ratrec::external::{Program, Settings};
use ratrec::{Batching, Job};

use super::reconstruct::Reconstruct;
use crate::arguments::file;
use crate::black_boxes::ranks;
use crate::driver::drive;
use crate::failure::Failure;
use crate::interrupt;

#[derive(Args)]
#[command(next_help_heading = "Your own black box")]
pub(crate) struct External {
    /// A shell command that reads lines `p x1 … xn` and answers lines `y1 … ym`, or `?`
    #[arg(long, value_name = "COMMAND", requires = "vars", conflicts_with_all = ["files", "expressions", "set", "series"])]
    pub(crate) exec: Option<String>,
    /// Give up if the command takes this many seconds for one answer [default: wait]
    #[arg(long, value_name = "SECONDS", requires = "exec", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Kill the command if it has not ended this many seconds after the end of its input
    #[arg(long, value_name = "SECONDS", default_value = "30", requires = "exec", value_parser = seconds)]
    grace: Duration,
    /// Exchange requests and answers as files in this folder, for batch systems
    #[arg(long, value_name = "DIR", requires = "vars",
        conflicts_with_all = ["files", "expressions", "set", "series", "exec", "checkpoint", "modulus"])]
    pub(crate) probe_files: Option<PathBuf>,
    /// A label for the probe files, such as the jobs' command; another label's folder is refused
    #[arg(long, value_name = "LABEL", requires = "probe_files", allow_hyphen_values = true)]
    problem: Option<String>,
    /// The most files that a round's requests are split into
    #[arg(long, value_name = "N", default_value = "16", requires = "probe_files")]
    shards: NonZeroUsize,
    /// A file of the only primes that the black box takes, one on each line
    #[arg(long, value_name = "FILE", conflicts_with_all = ["modulus", "prime_bits"])]
    primes: Option<PathBuf>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or_else(|| "expected a positive number of seconds".into())
}

impl External {
    pub(super) fn apply(&self, job: &mut Job) -> Result<(), Failure> {
        if let Some(path) = self.primes.as_deref().filter(|_| !ranks::is_worker()) {
            job.options.primes = Some(job.read_primes(file(path))?);
        }
        Ok(())
    }
}

pub(super) fn run(job: Job, arguments: &Reconstruct) -> Result<(), Failure> {
    let Reconstruct { external, run, printing, .. } = arguments;
    let stats = run.stats.as_deref();
    if let Some(folder) = &external.probe_files {
        if ranks::is_worker() {
            return Ok(());
        }
        let mut batching = Batching::default();
        batching.label = external.problem.clone();
        batching.shards = external.shards.get();
        return drive(job, printing, stats, |job| job.probe_files(folder, &batching));
    }

    let command = external.exec.as_deref().unwrap_or_default();
    let mut settings = Settings::default();
    settings.timeout = external.timeout;
    settings.grace = external.grace;
    interrupt::watch_children(&settings);
    if ranks::is_worker() {
        let variables = job.variables.map_or(0, |names| names.len());
        ranks::serve(Ok(&Program::on_demand(command, variables, &settings)));
        return Ok(());
    }
    drive(job, printing, stats, |job| job.run_program(command, &settings))
}
