use ffield::{BoxError, Oracle, Probes, Sampler, Values, Zp};

/// Why an interpolation modulo one prime gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The oracle could not go on.
    #[error(transparent)]
    Oracle(BoxError),
    /// Nearly every point failed.
    #[error("the black box cannot be evaluated at almost any point")]
    Undefined,
    /// No function within [`Settings::max_degree`] fits the values on a line.
    #[error("the values on a line fit no rational function of degree up to {0}")]
    DegreeLimit(usize),
    /// A method for polynomials met a denominator.
    #[error("the function is not a polynomial")]
    NotPolynomial,
    /// The values contradict each other. A random choice was special, which is rare for a large
    /// prime and is cured by another seed, or the black box gave a wrong value.
    #[error("the values do not fit one rational function")]
    Inconsistent,
    /// The method needs discrete logarithms, but p − 1 has too few small factors for the degrees.
    #[error("p - 1 has too few small factors for this method")]
    RoughPrime,
}

/// How a method goes about asking.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The seed of every random choice.
    pub seed: u64,
    /// The highest sum of the numerator's and the denominator's degree on a line.
    pub max_degree: usize,
    /// The points that the oracle can evaluate at the cost of one. Rounds are filled up to it where
    /// the points are likely to be needed.
    pub batch: usize,
    /// Whether to spend some probes to ask in as few rounds as possible.
    pub few_rounds: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self { seed: 0, max_degree: 20_000, batch: 1, few_rounds: false }
    }
}

/// A method's access to a black box modulo one prime. The points that it asks for depend only on
/// the settings and on the answers so far.
pub struct Prober<'a> {
    oracle: &'a mut dyn Oracle,
    field: Zp,
    variables: usize,
    outputs: usize,
    settings: Settings,
    sampler: Sampler,
}

impl<'a> Prober<'a> {
    /// After this many failed points in a row, the black box counts as undefined.
    pub const PATIENCE: usize = 32;

    /// A prober with the default settings.
    pub fn new(oracle: &'a mut dyn Oracle, field: Zp, variables: usize, outputs: usize) -> Self {
        Self {
            oracle,
            field,
            variables,
            outputs,
            settings: Settings::default(),
            sampler: Sampler::new(0),
        }
    }

    /// The same with other settings.
    pub fn with(self, settings: Settings) -> Self {
        Self { sampler: Sampler::new(settings.seed), settings, ..self }
    }

    /// The field.
    pub fn field(&self) -> Zp {
        self.field
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of functions.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// A random non-zero element.
    pub fn random(&mut self) -> u64 {
        self.sampler.unit(&self.field)
    }

    /// A random point with no coordinate zero.
    pub fn random_point(&mut self) -> Vec<u64> {
        self.sampler.units(&self.field, self.variables)
    }

    /// The settings for a prober that works through this one, with a seed of its own.
    pub fn derived_settings(&mut self) -> Settings {
        Settings { seed: self.sampler.word(), ..self.settings.clone() }
    }

    /// The values at a batch of points.
    pub fn ask(&mut self, probes: &Probes) -> Result<Values, Error> {
        if probes.is_empty() {
            return Ok(Values::new(0, self.outputs));
        }
        // An oracle built on another prober passes that one's errors on.
        let unwrap = |error: BoxError| error.downcast().map_or_else(Error::Oracle, |own| *own);
        let values = self.oracle.ask(probes).map_err(unwrap)?;
        let (asked, told) = ((probes.len(), self.outputs), (values.len(), values.outputs()));
        if asked != told {
            return Err(Error::Oracle(
                format!("the black box gave (points, outputs) {told:?}, not {asked:?}").into(),
            ));
        }
        Ok(values)
    }

    /// The values at one point, or `None` if it fails.
    pub fn ask_point(&mut self, point: &[u64]) -> Result<Option<Vec<u64>>, Error> {
        let mut probes = Probes::new(self.field, self.variables);
        probes.push(point);
        Ok(self.ask(&probes)?.point(0))
    }

    /// A random point that does not fail, and the values there.
    pub fn sample(&mut self) -> Result<(Vec<u64>, Vec<u64>), Error> {
        for _ in 0..Self::PATIENCE {
            let point = self.random_point();
            if let Some(values) = self.ask_point(&point)? {
                return Ok((point, values));
            }
        }
        Err(Error::Undefined)
    }
}

/// The oracle of a function that gives `outputs` values at a point, or `None` where it fails.
pub fn pointwise(
    outputs: usize,
    mut function: impl FnMut(&Zp, &[u64]) -> Option<Vec<u64>>,
) -> impl Oracle {
    move |probes: &Probes| {
        let mut values = Values::new(probes.len(), outputs);
        for index in 0..probes.len() {
            let row = function(probes.field(), &probes.point(index));
            if let Some(row) = row.as_ref().filter(|row| row.len() != outputs) {
                return Err(format!("the function gave {} values, not {outputs}", row.len()).into());
            }
            values.set(index, row.as_deref());
        }
        Ok(values)
    }
}
