//! What a run tells of itself, as it goes and at its end.

use std::fmt;
use std::time::Duration;

/// What a run is doing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Finding degrees, factors and terms modulo a first prime.
    #[default]
    Terms,
    /// Finding the coefficients that are still open modulo a further prime.
    Coefficients,
    /// Comparing candidates with the black box.
    Check,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Terms => "finding terms",
            Self::Coefficients => "lifting coefficients",
            Self::Check => "checking",
        })
    }
}

/// How far a run has come.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The stage.
    pub stage: Stage,
    /// The number of the prime in use, from 1.
    pub prime: usize,
    /// The outputs that have passed their check.
    pub finished: usize,
    /// All outputs.
    pub outputs: usize,
    /// The probes so far.
    pub probes: u64,
    /// The outputs that the latest probes were for. It falls as the smaller ones are solved, long
    /// before they can be checked.
    pub open: usize,
    /// A rough estimate of the probes still needed at this prime, once the scans allow one.
    pub probes_left: Option<u64>,
    /// The bytes that the process holds in memory, where the system tells.
    pub memory: Option<u64>,
    /// A rough estimate of the most bytes that it will hold, once the scans allow one.
    pub memory_needed: Option<u64>,
    /// The step of a job that takes no probes, such as factoring. The other fields then mean nothing.
    pub activity: Option<String>,
}

/// What a run took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Statistics {
    /// The seed, which repeats the run.
    pub seed: u64,
    /// The points evaluated, over all primes, with scans, failures and checks.
    pub probes: u64,
    /// The batches that they came in.
    pub rounds: u64,
    /// The primes that were interpolated in. Those of the checks are not among them.
    pub primes: Vec<u64>,
    /// The whole time.
    pub time: Duration,
    /// The part of it spent waiting for the black box.
    pub blackbox_time: Duration,
}
