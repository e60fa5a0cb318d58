use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use ffield::Zp;
use multivariate::{Polynomial, Prober, RationalFunction};
use sparse::Factors;

/// How the terms are found modulo the first prime. Later primes, lifting and checks are the same for
/// all methods, and so are the results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Small factors, then Zippel's method or Ben-Or/Tiwari as the probes suggest.
    #[default]
    Auto,
    /// Nested Newton folding, for polynomials.
    Nested,
    /// The auxiliary t with a shift and homogenisation.
    AuxT,
    /// Zippel's method on numerator and denominator together.
    Zippel,
    /// Ben-Or and Tiwari's method, for polynomials.
    BenOrTiwari,
    /// Lines, MQRFR and Ben-Or/Tiwari.
    Lines,
}

impl Method {
    /// Every method.
    pub const ALL: &'static [Self] =
        &[Self::Auto, Self::Nested, Self::AuxT, Self::Zippel, Self::BenOrTiwari, Self::Lines];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Nested => "nested",
            Self::AuxT => "aux-t",
            Self::Zippel => "zippel",
            Self::BenOrTiwari => "ben-or-tiwari",
            Self::Lines => "lines",
        }
    }

    pub(crate) fn run(
        self,
        prober: &mut Prober<'_>,
    ) -> Result<(Factors, Vec<RationalFunction<Zp>>), multivariate::Error> {
        let quotients = |polynomials: Vec<Polynomial<Zp>>| {
            polynomials.into_iter().map(RationalFunction::from).collect()
        };
        let functions = match self {
            Self::Auto => return sparse::hybrid(prober),
            Self::Nested => quotients(multivariate::nested(prober)?),
            Self::AuxT => multivariate::auxiliary_t(prober)?,
            Self::Zippel => sparse::zippel(prober)?,
            Self::BenOrTiwari => quotients(sparse::ben_or_tiwari(prober)?),
            Self::Lines => sparse::lines(prober)?,
        };
        Ok((Factors::default(), functions))
    }
}

type Observer = Arc<dyn Fn(&Progress) + Send + Sync>;

/// The choices for a run. Start from `Options::default()` and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The method.
    pub method: Method,
    /// The seed of all primes and points. By default each run takes a fresh one.
    pub seed: Option<u64>,
    /// The number of threads. By default there is one for each processor.
    pub threads: Option<usize>,
    /// The size of the primes, from 31 to 63 bits. By default the black box chooses.
    pub prime_bits: Option<u32>,
    /// The highest sum of the numerator's and the denominator's degree on a line: 20,000 by default.
    pub max_degree: usize,
    /// The most primes: 2,000 by default, which is about 100,000 bits.
    pub max_primes: usize,
    /// The most probes: 100 million by default.
    pub max_probes: u64,
    /// How many probes cost as much as one, such as the number of a slow black box's workers.
    pub batch: usize,
    /// Whether to spend some probes to ask in as few rounds as possible.
    pub few_rounds: bool,
    /// Whether to keep the factors that were found, beside the expanded functions.
    pub factored: bool,
    /// Called, from any thread, whenever probes have been evaluated.
    pub on_progress: Option<Observer>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            seed: None,
            threads: None,
            prime_bits: None,
            max_degree: multivariate::Settings::default().max_degree,
            max_primes: 2000,
            max_probes: 100_000_000,
            batch: 1,
            few_rounds: false,
            factored: false,
            on_progress: None,
        }
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("method", &self.method)
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}

impl Options {
    /// The seed, or a fresh one. That is below 2^53, so that every JSON reader keeps it exact.
    pub fn seed_or_fresh(&self) -> u64 {
        self.seed.unwrap_or_else(|| {
            std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0) >> 11
        })
    }

    pub(crate) fn settings(&self, seed: u64) -> multivariate::Settings {
        let mut settings = multivariate::Settings::default();
        (settings.seed, settings.max_degree) = (seed, self.max_degree);
        (settings.batch, settings.few_rounds) = (self.batch.max(1), self.few_rounds);
        settings
    }
}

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
