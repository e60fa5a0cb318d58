use std::fmt;
use std::sync::Arc;

use apart::Apart;
use ffield::{Replay, Zp};
use multivariate::{Polynomial, Prober, RationalFunction};
use sparse::Factors;

use crate::{Cancel, Checkpoint, CheckpointError, Progress};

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
    /// Whether each output is also given as a product of irreducible factors.
    pub factored: bool,
    /// The variables in which each output is also given in partial fractions.
    pub apart: Option<Apart>,
    /// Called, from any thread, whenever probes have been evaluated or an output is finished.
    pub on_progress: Option<Observer>,
    /// Whether [`reconstruct_each`](crate::reconstruct_each) also expands an output that it gives in
    /// another form, as it does by default. For a large table that can be most of the time and memory.
    pub expanded: bool,
    /// The switch that ends the run from another thread.
    pub cancel: Cancel,
    /// The only primes that the black box takes, each between 2^23 and 2^63. They need not be smooth.
    /// A few, drawn at random, are kept for the check, and the others are used in their order.
    pub primes: Option<Vec<u64>>,
    /// The most bytes that the whole process may hold in memory. The run measures that between its
    /// steps, so it can pass the limit by what one step takes.
    pub max_memory: Option<u64>,
    /// The stored run that this one resumes.
    pub(crate) replay: Option<Replay>,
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
            apart: None,
            on_progress: None,
            expanded: true,
            cancel: Cancel::new(),
            primes: None,
            max_memory: None,
            replay: None,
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

    /// Makes a run with these options ask for the points that `checkpoint` holds: it takes the
    /// checkpoint's seed and its *plan*, the rules for choosing points of the release that started it.
    /// A run on [`Checkpoint::around`] does that by itself. A seed that differs is an error.
    pub fn follow(&mut self, checkpoint: &Checkpoint) -> Result<(), CheckpointError> {
        let replay = checkpoint.replay();
        if self.seed.is_some_and(|seed| seed != replay.seed) {
            return Err(CheckpointError::OtherSeed(checkpoint.folder().into(), replay.seed));
        }
        self.seed = Some(replay.seed);
        self.replay = Some(replay);
        Ok(())
    }
}
