//! Compares the public API with that of the release.

use std::process::Command;

use crate::{Result, cargo, output, root, run};

/// The commit whose API must keep working.
const RELEASED: &str = "a636f0e";

/// Needs `cargo-semver-checks`. Crates that the release did not have cannot break anything.
pub(crate) fn check() -> Result {
    let files = output(Command::new("git").current_dir(root()).args([
        "ls-tree",
        "-r",
        "--name-only",
        RELEASED,
    ]))?;
    let libraries = files.lines().filter_map(|file| file.strip_suffix("/src/lib.rs"));
    let mut command =
        cargo("semver-checks --default-features --release-type minor --package ratrec");
    for folder in libraries {
        command.arg("--package").arg(format!("ratrec-{folder}"));
    }
    run(command.args(["--baseline-rev", RELEASED]))
}
