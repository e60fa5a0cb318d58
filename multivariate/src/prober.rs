use ffield::{BoxError, Oracle, Outlook, Probes, Sampler, Values, Zp};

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

/// A version of the choice of points. Stored probes serve only a run that asks for the same points,
/// so a checkpoint names its plan, and each new choice is off under the plans before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Plan {
    /// The points of checkpoints and probe files of format 1.
    V1,
    /// Adds partial fractions, and asks only for the outputs that are open.
    V2,
    /// The current choice. It orders the variables for all outputs together, and finds several short
    /// coefficients with one probe.
    #[default]
    V3,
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
    /// The version of the choice of points.
    pub plan: Plan,
}

impl Default for Settings {
    fn default() -> Self {
        Self { seed: 0, max_degree: 20_000, batch: 1, few_rounds: false, plan: Plan::default() }
    }
}

/// A method's access to a black box modulo one prime. The points that it asks for depend only on
/// the settings and on the answers so far.
///
/// ```
/// use multivariate::{Prober, Zp, pointwise};
///
/// let mut oracle = pointwise(2, |zp, x| Some(vec![zp.add(x[0], x[1]), zp.mul(x[0], x[1])]));
/// let mut prober = Prober::new(&mut oracle, Zp::new(101)?, 2, 2);
/// assert_eq!(prober.ask_point(&[3, 4])?, Some(vec![7, 12]));
/// assert_eq!(prober.only(&[1], |product| product.ask_point(&[3, 4]))?, Some(vec![12]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

    /// The points that a scan should put in one round, though it may not need them all. With thousands
    /// of outputs, a round of one point takes half as long as one of thirty.
    pub fn full_round(&self) -> usize {
        const OUTPUTS_A_POINT: usize = 128;
        const MOST: usize = 64;
        if self.settings.plan >= Plan::V3 { (self.outputs / OUTPUTS_A_POINT).min(MOST) } else { 0 }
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
        checked(self.oracle.ask(probes), probes.len(), self.outputs)
    }

    /// The values of only the outputs with the indices `wanted`, one column for each.
    ///
    /// # Panics
    /// If the indices do not ascend, or there is no such output.
    pub fn ask_some(&mut self, probes: &Probes, wanted: &[usize]) -> Result<Values, Error> {
        self.assert_selection(wanted);
        if probes.is_empty() || wanted.is_empty() {
            return Ok(Values::new(probes.len(), wanted.len()));
        }
        if wanted.len() == self.outputs {
            return self.ask(probes);
        }
        checked(self.oracle.ask_some(probes, wanted), probes.len(), wanted.len())
    }

    /// Runs `work` on a prober that has only the outputs with the indices `wanted`, numbered from 0.
    /// It continues this one's random stream. What `work` [expects](Prober::expect) is not passed on.
    ///
    /// # Panics
    /// If the indices do not ascend, or there is no such output.
    pub fn only<T>(&mut self, wanted: &[usize], work: impl FnOnce(&mut Prober<'_>) -> T) -> T {
        self.assert_selection(wanted);
        let field = self.field;
        let variables = self.variables;
        let settings = self.settings.clone();
        let sampler = self.sampler.clone();
        let (result, sampler) = {
            let oracle = &mut selective(wanted.len(), |probes, some| {
                let outputs: Vec<usize> = some.iter().map(|&index| wanted[index]).collect();
                Ok(self.ask_some(probes, &outputs)?)
            });
            let mut narrow =
                Prober { oracle, field, variables, outputs: wanted.len(), settings, sampler };
            (work(&mut narrow), narrow.sampler)
        };
        self.sampler = sampler;
        result
    }

    /// Tells the oracle how far the method has come.
    pub fn expect(&mut self, outlook: Outlook) {
        self.oracle.expect(outlook);
    }

    fn assert_selection(&self, wanted: &[usize]) {
        assert!(wanted.is_sorted_by(|a, b| a < b), "the wanted outputs must ascend");
        assert!(wanted.last().is_none_or(|&last| last < self.outputs), "there is no such output");
    }

    /// The values at one point, or `None` if it fails.
    ///
    /// # Panics
    /// If the point does not have one value for each variable.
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

/// An oracle's answer, if it has the shape that was asked for.
fn checked(
    answer: Result<Values, BoxError>,
    points: usize,
    outputs: usize,
) -> Result<Values, Error> {
    // An oracle built on another prober passes that one's errors on.
    let values = answer.map_err(|error| error.downcast().map_or_else(Error::Oracle, |own| *own))?;
    let asked = (points, outputs);
    let told = (values.len(), values.outputs());
    if asked != told {
        let message = format!("the black box gave (points, outputs) {told:?}, not {asked:?}");
        return Err(Error::Oracle(message.into()));
    }
    Ok(values)
}

/// The oracle of a function that is told which of its `outputs` are wanted, in ascending order, and
/// gives one column for each. A plain closure as an oracle always has to give them all.
///
/// ```
/// use ffield::Values;
/// use multivariate::{Prober, Zp, selective};
///
/// // Output k is the constant k.
/// let mut oracle = selective(1000, |probes, wanted| {
///     let mut values = Values::new(probes.len(), wanted.len());
///     for (column, &output) in wanted.iter().enumerate() {
///         values.column_mut(column).fill(output as u64);
///     }
///     Ok(values)
/// });
/// let mut prober = Prober::new(&mut oracle, Zp::new(1009)?, 1, 1000);
/// assert_eq!(prober.only(&[5, 700], |two| two.sample())?.1, [5, 700]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn selective(
    outputs: usize,
    function: impl FnMut(&Probes, &[usize]) -> Result<Values, BoxError>,
) -> impl Oracle {
    Selective { outputs, function }
}

struct Selective<F> {
    outputs: usize,
    function: F,
}

impl<F: FnMut(&Probes, &[usize]) -> Result<Values, BoxError>> Oracle for Selective<F> {
    fn ask(&mut self, probes: &Probes) -> Result<Values, BoxError> {
        (self.function)(probes, &Vec::from_iter(0..self.outputs))
    }

    fn ask_some(&mut self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        (self.function)(probes, wanted)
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
