//! Whole runs of `ratrec`, in turn with peers, as a Markdown table.

mod baseline;
mod chart;
mod families;
mod measure;
mod table;
mod workload;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::baseline::Baseline;
use crate::measure::{Contestant, Row, Rules};
use crate::workload::Workload;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The name of the ratrec given with `--against`.
const EARLIER: &str = "earlier";

/// Whole runs of ratrec, in turn with peers, as a Markdown table
#[derive(Parser)]
struct Arguments {
    /// The command to measure
    #[arg(long, value_name = "PATH", default_value = "ratrec")]
    ratrec: PathBuf,
    /// An earlier ratrec; it is a failure to be slower
    #[arg(long, value_name = "PATH")]
    against: Option<PathBuf>,
    /// More flags for the command to measure, such as '--apart d'
    #[arg(long, value_name = "FLAGS", default_value = "", allow_hyphen_values = true)]
    flags: String,
    /// More flags for the earlier one
    #[arg(long, value_name = "FLAGS", default_value = "", allow_hyphen_values = true)]
    earlier_flags: String,
    /// Give each ratrec a checkpoint, and show its size
    #[arg(long)]
    checkpoint: bool,
    /// Count the processor's time, not the clock's
    #[arg(long)]
    processor_time: bool,
    /// A shell command to run in turn. {file}, {vars} and {targets} stand for the workload's; a line
    /// `probes N` near the end of its output is shown. It runs on systems if it has {targets}, else on expressions
    #[arg(long, value_name = "NAME=COMMAND")]
    peer: Vec<String>,
    /// More workloads: each NAME.txt, and each NAME.kira or NAME.kira.gz with its NAME.targets
    #[arg(long, value_name = "DIR")]
    folder: Vec<PathBuf>,
    /// Also run the pairs that differ tenfold in terms and in outputs, and one large output, many small ones and both
    #[arg(long)]
    scaling: bool,
    /// Run only these workloads
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// Runs of each ratrec, with the seeds 1, 2, …; the least time and the most probes count
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = clap::value_parser!(u64).range(1..))]
    runs: u64,
    /// The threads of each ratrec
    #[arg(long, value_name = "N", default_value_t = 1)]
    threads: usize,
    /// Also run the command on one thread, to show what the others gain
    #[arg(long)]
    one_thread: bool,
    /// Fail if a workload takes more probes than in this baseline
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write a baseline
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Draw the times as SVG
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
}

fn main() -> ExitCode {
    run(&Arguments::parse())
        .inspect_err(|error| eprintln!("bench-suite: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn run(arguments: &Arguments) -> Result {
    let baseline = arguments.baseline.as_deref().map(Baseline::read).transpose()?;
    let scratch = tempfile::tempdir()?;
    let mut workloads = Workload::generated(scratch.path(), arguments.scaling)?;
    for folder in &arguments.folder {
        let found = Workload::in_folder(folder)
            .map_err(|error| format!("{}: {error}", folder.display()))?;
        workloads.retain(|own| found.iter().all(|other| other.name != own.name));
        workloads.extend(found);
    }
    if let Some(name) =
        arguments.only.iter().find(|&name| workloads.iter().all(|own| own.name != *name))
    {
        return Err(format!("--only: there is no workload {name}").into());
    }
    workloads
        .retain(|workload| arguments.only.is_empty() || arguments.only.contains(&workload.name));

    let ratrec = |name: &str, path: &PathBuf, flags: &str, threads: usize| {
        let threads = format!("--threads={threads}");
        let flags = flags.split_whitespace().map(String::from).chain([threads]).collect();
        (name.to_string(), Contestant::Ratrec { path: path.clone(), flags })
    };
    let own =
        |name: &str, threads: usize| ratrec(name, &arguments.ratrec, &arguments.flags, threads);
    let earlier = |path| ratrec(EARLIER, path, &arguments.earlier_flags, arguments.threads);
    let mut contestants = vec![own("ratrec", arguments.threads)];
    contestants.extend(arguments.one_thread.then(|| own("one thread", 1)));
    contestants.extend(arguments.against.iter().map(earlier));
    for peer in &arguments.peer {
        let (name, command) = peer.split_once('=').ok_or("--peer: expected NAME=COMMAND")?;
        contestants.push((name.to_string(), Contestant::Peer(command.to_string())));
    }
    let rules = Rules {
        runs: arguments.runs,
        is_processor_time: arguments.processor_time,
        has_checkpoint: arguments.checkpoint,
        scratch: scratch.path(),
    };
    let measure = |workload: &Workload| {
        eprintln!("measuring {}", workload.name);
        Row::measure(workload, &contestants, &rules)
    };
    let rows: Vec<Row> = workloads.iter().map(measure).collect::<Result<_>>()?;

    print!("{}", table::markdown(&rows));
    if let Some(path) = &arguments.chart {
        std::fs::write(path, chart::svg(&rows))?;
    }
    if let Some(path) = &arguments.save {
        Baseline::of(&rows).write(path)?;
    }
    let mut regressions: Vec<String> =
        rows.iter().filter_map(|row| row.slowdown(EARLIER)).collect();
    regressions.extend(baseline.iter().flat_map(|baseline| baseline.rises(&rows)));
    if regressions.is_empty() {
        Ok(())
    } else {
        Err(format!("regressions:\n{}", regressions.join("\n")).into())
    }
}
