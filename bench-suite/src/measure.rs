//! Runs commands on a workload, in turn, so that a noisy machine slows all alike.
//!
//! Linux starts a child's peak memory at its parent's, so the suite itself must stay small.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use serde::Deserialize;
use wait4::Wait4;

use crate::Result;
use crate::workload::Workload;

/// The least of several runs is steady to about this factor plus these seconds.
const NOISE: (f64, f64) = (1.15, 0.005);

/// How every contestant is run and timed.
pub(crate) struct Rules<'a> {
    /// The runs of each ratrec, with the seeds 1, 2, ….
    pub(crate) runs: u64,
    /// Whether time is the processor's, which other work on the machine disturbs less than the clock.
    pub(crate) is_processor_time: bool,
    /// Whether each ratrec writes a checkpoint.
    pub(crate) has_checkpoint: bool,
    pub(crate) scratch: &'a Path,
}

pub(crate) enum Contestant {
    Ratrec { path: PathBuf, flags: Vec<String> },
    Peer(String),
}

/// What `ratrec --stats` adds to what any command shows.
#[derive(Clone, Default, Deserialize)]
pub(crate) struct Statistics {
    pub(crate) probes: Option<u64>,
    pub(crate) primes: u64,
    pub(crate) terms: u64,
    pub(crate) blackbox_seconds: f64,
}

#[derive(Clone, Default)]
pub(crate) struct Measurement {
    pub(crate) contestant: String,
    /// From start to exit.
    pub(crate) seconds: f64,
    pub(crate) megabytes: f64,
    pub(crate) checkpoint_megabytes: Option<f64>,
    pub(crate) fewest_probes: Option<u64>,
    pub(crate) statistics: Statistics,
}

/// The measurements of one workload, ratrec's first.
pub(crate) struct Row {
    pub(crate) workload: String,
    pub(crate) measurements: Vec<Measurement>,
}

fn tail(path: &Path) -> io::Result<String> {
    let (mut file, mut bytes) = (File::open(path)?, Vec::new());
    file.seek(SeekFrom::Start(file.metadata()?.len().saturating_sub(1 << 16)))?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn megabytes_in(folder: &Path) -> io::Result<f64> {
    let sizes = folder.read_dir()?.map(|entry| Ok(entry?.metadata()?.len()));
    Ok(sizes.sum::<io::Result<u64>>()? as f64 / f64::from(1 << 20))
}

impl Contestant {
    /// `None` if it sits this run out. Peers can take minutes, so they run once.
    fn command(&self, workload: &Workload, seed: u64, stats: &Path) -> Result<Option<Command>> {
        Ok(match self {
            Self::Ratrec { path, flags } => {
                let mut command = Command::new(path);
                match &workload.targets {
                    Some(targets) => command.args(["solve", "--targets"]).arg(targets),
                    None => command.arg("reconstruct"),
                };
                command.arg(&workload.file).arg("--quiet").arg("--stats").arg(stats);
                command.arg(format!("--seed={seed}")).args(flags).args(&workload.flags);
                Some(command)
            }
            Self::Peer(template)
                if seed > 1 || template.contains("{targets}") != workload.targets.is_some() =>
            {
                None
            }
            Self::Peer(template) => {
                let variables =
                    if template.contains("{vars}") { workload.variables()? } else { String::new() };
                let script = template
                    .replace("{file}", "\"$1\"")
                    .replace("{vars}", "\"$2\"")
                    .replace("{targets}", "\"$3\"");
                let mut command = Command::new("sh");
                command
                    .args(["-c", &script, "sh"])
                    .arg(&workload.file)
                    .arg(variables)
                    .args(&workload.targets);
                Some(command)
            }
        })
    }

    fn measure(
        &self,
        name: &str,
        workload: &Workload,
        seed: u64,
        rules: &Rules<'_>,
    ) -> Result<Option<Measurement>> {
        let stats = rules.scratch.join("stats");
        let printed = rules.scratch.join("printed");
        let Some(mut command) = self.command(workload, seed, &stats)? else { return Ok(None) };
        let mut checkpoint = None;
        if rules.has_checkpoint && matches!(self, Self::Ratrec { .. }) {
            let folder = checkpoint.insert(tempfile::tempdir_in(rules.scratch)?);
            command.arg("--checkpoint").arg(folder.path());
        }
        command.stdin(Stdio::null()).stdout(File::create(&printed)?);
        let start = Instant::now();
        let usage =
            command.spawn().map_err(|error| format!("cannot start {name}: {error}"))?.wait4()?;
        let processor = usage.rusage.utime + usage.rusage.stime;
        let seconds =
            if rules.is_processor_time { processor } else { start.elapsed() }.as_secs_f64();
        if !usage.status.success() {
            return Err(format!("{name} failed on {}: {}", workload.name, usage.status).into());
        }
        let statistics: Statistics = match self {
            Self::Ratrec { .. } => serde_json::from_slice(&fs::read(stats)?)?,
            Self::Peer(_) => {
                let count = |line: &str| line.strip_prefix("probes ")?.trim().parse().ok();
                let probes = tail(&printed)?.lines().rev().find_map(count);
                Statistics { probes, ..Statistics::default() }
            }
        };
        let megabytes = usage.rusage.maxrss as f64 / f64::from(1 << 20);
        let checkpoint_megabytes =
            checkpoint.map(|folder| megabytes_in(folder.path())).transpose()?;
        let fewest_probes = statistics.probes;
        Ok(Some(Measurement {
            contestant: name.into(),
            seconds,
            megabytes,
            checkpoint_megabytes,
            fewest_probes,
            statistics,
        }))
    }
}

impl Measurement {
    /// Noise only adds time, so the least counts. Of the rest, the worst does.
    fn merge(&mut self, other: Self) {
        let (own, new) = (&mut self.statistics, other.statistics);
        (own.probes, own.primes) = (own.probes.max(new.probes), own.primes.max(new.primes));
        self.fewest_probes = self.fewest_probes.min(other.fewest_probes);
        self.megabytes = self.megabytes.max(other.megabytes);
        if other.seconds < self.seconds {
            (self.seconds, own.blackbox_seconds) = (other.seconds, new.blackbox_seconds);
        }
    }
}

impl Row {
    pub(crate) fn measure(
        workload: &Workload,
        contestants: &[(String, Contestant)],
        rules: &Rules<'_>,
    ) -> Result<Self> {
        let mut measurements: Vec<Measurement> = Vec::new();
        for (seed, (name, contestant)) in
            (1..=rules.runs).flat_map(|seed| contestants.iter().map(move |one| (seed, one)))
        {
            let Some(new) = contestant.measure(name, workload, seed, rules)? else { continue };
            match measurements.iter_mut().find(|own| own.contestant == *name) {
                Some(own) => own.merge(new),
                None => measurements.push(new),
            }
        }
        Ok(Self { workload: workload.name.clone(), measurements })
    }

    pub(crate) fn own(&self) -> &Measurement {
        &self.measurements[0]
    }

    /// Says so if ratrec is slower than `contestant` by more than noise.
    pub(crate) fn slowdown(&self, contestant: &str) -> Option<String> {
        let (now, before) = (
            self.own().seconds,
            self.measurements.iter().find(|one| one.contestant == contestant)?.seconds,
        );
        (now > before * NOISE.0 + NOISE.1)
            .then(|| format!("{}: {now:.3} s, up from {before:.3} s", self.workload))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slowdown_beyond_noise_is_reported() {
        let taking = |now: f64| {
            let measurements = [("ratrec", now), ("earlier", 1.0)].map(|(name, seconds)| {
                Measurement { contestant: name.into(), seconds, ..Measurement::default() }
            });
            Row { workload: "dense".into(), measurements: measurements.into() }.slowdown("earlier")
        };
        assert_eq!(taking(1.1), None);
        assert_eq!(taking(1.3).unwrap(), "dense: 1.300 s, up from 1.000 s");
    }
}
