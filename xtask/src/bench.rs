//! Builds what the bench-suite compares.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::{Result, cargo, check_out, root, target_folder};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Also fail if a workload is slower than at this git revision, which is measured in turn
    #[arg(long, value_name = "REVISION")]
    against: Option<String>,
    /// Write the baseline instead of comparing with it
    #[arg(long)]
    save: bool,
    /// Flags for the bench-suite; `-- --help` lists them
    #[arg(last = true)]
    rest: Vec<String>,
}

pub(crate) fn run(Arguments { against, save, rest }: &Arguments) -> Result {
    let target = target_folder()?;
    crate::run(&mut cargo("build --release --package ratrec --package ratrec-bench-suite"))?;
    let mut suite = Command::new(target.join(format!("release/bench-suite{EXE_SUFFIX}")));
    suite.arg("--ratrec").arg(command_in(&target));
    suite
        .arg(if *save { "--save" } else { "--baseline" })
        .arg(root().join("bench-suite/baseline.json"));
    if let Some(revision) = against {
        suite.arg("--against").arg(build_revision(revision, &target.join("revisions"))?);
    }
    crate::run(suite.args(rest))
}

fn command_in(target: &Path) -> PathBuf {
    target.join(format!("release/ratrec{EXE_SUFFIX}"))
}

fn build_revision(revision: &str, clone: &Path) -> Result<PathBuf> {
    check_out(revision, clone)?;
    crate::run(cargo("build --release --package ratrec --target-dir target").current_dir(clone))?;
    Ok(command_in(&clone.join("target")))
}
