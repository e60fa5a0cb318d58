//! `cargo xtask`: the workspace's tests, lints and benchmarks.

mod bench;
mod layers;
mod semver;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode, Stdio};

use clap::Parser;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Tests, lints and benchmarks of the workspace
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Run the tests of the workspace, or of one crate
    Test {
        /// A crate's folder, or `ratrec`
        #[arg(value_name = "CRATE")]
        folder: Option<String>,
    },
    /// Check formatting, clippy's lints, the API docs and which crate may use which
    Lint,
    /// Fail if the public API breaks that of the release; it needs cargo-semver-checks
    Semver,
    /// Run the bench-suite, and fail if any workload takes more probes than the baseline
    Bench(bench::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Test { folder } => test(folder.as_deref()),
        Task::Lint => lint(),
        Task::Semver => semver::check(),
        Task::Bench(arguments) => bench::run(&arguments),
    };
    outcome
        .inspect_err(|error| eprintln!("xtask: {error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn test(folder: Option<&str>) -> Result {
    match folder.map(|folder| folder.trim_start_matches("ratrec-").trim_end_matches('/')) {
        None => run(&mut cargo("test --workspace")),
        Some(name @ ("ratrec" | "xtask")) => run(cargo("test --package").arg(name)),
        Some(folder) => run(cargo("test --package").arg(format!("ratrec-{folder}"))),
    }
}

fn lint() -> Result {
    layers::check(&metadata()?)?;
    run(&mut cargo("fmt --all --check"))?;
    run(&mut cargo("clippy --workspace --all-targets -- -D warnings"))?;
    run(cargo("doc --workspace --no-deps").env("RUSTDOCFLAGS", "-D warnings"))
}

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

fn cargo(arguments: &str) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.args(arguments.split(' ')).current_dir(root());
    command
}

fn metadata() -> Result<serde_json::Value> {
    Ok(serde_json::from_str(&output(&mut cargo("metadata --no-deps --format-version 1"))?)?)
}

fn target_folder() -> Result<PathBuf> {
    Ok(metadata()?["target_directory"].as_str().unwrap_or("target").into())
}

/// Puts a revision in a clone, which leaves the working tree and the repository alone.
fn check_out(revision: &str, clone: &Path) -> Result {
    let git = |folder: &Path, arguments: &[&str]| {
        output(Command::new("git").current_dir(folder).args(arguments))
    };
    let commit = git(root(), &["rev-parse", "--verify", &format!("{revision}^{{commit}}")])?;
    if !clone.exists() {
        git(
            root(),
            &["clone", "--quiet", "--shared", "--no-checkout", ".", &clone.to_string_lossy()],
        )?;
    }
    git(clone, &["checkout", "--quiet", "--force", "--detach", &commit]).map(drop)
}

fn run(command: &mut Command) -> Result {
    output(command.stdout(Stdio::inherit())).map(drop)
}

fn output(command: &mut Command) -> Result<String> {
    let shown = format!("{:?} {:?}", command.get_program(), Vec::from_iter(command.get_args()));
    let output =
        command.stderr(Stdio::inherit()).output().map_err(|error| format!("{shown}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{shown} failed").into());
    }
    Ok(String::from_utf8(output.stdout)?.trim_end().to_string())
}
