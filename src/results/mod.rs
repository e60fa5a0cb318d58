//! The one kind of result that every job gives.

mod item;
mod layout;
mod stored;
mod value;

use std::fmt;

use engine::{Reconstruction, Statistics};
use ffield::{Kernel, Zp};
pub use item::{Item, Term};
pub(crate) use layout::{Body, Entry, Kind, Layout, Mark, Summand};
pub(crate) use stored::{FORMAT, PLAIN_VERSION, VERSION};
pub use value::Part;
pub(crate) use value::{Coefficients, Value};

use crate::function::checked_names;
use crate::{Error, Format, Remark};

/// The checked results of a [`Job`](crate::Job), with its remarks and statistics. They print as
/// [`Format::Text`].
///
/// ```
/// use ratrec::{Format, Job, Results};
///
/// let results = Job::default().simplify("f = 1/x + 1/y; g = x^2")?;
/// assert_eq!(results.get("f").unwrap().function(), Some("(x+y)/(x*y)".parse()?));
///
/// let stored = results.format(Format::Json)?;
/// assert_eq!(Results::from_json(&stored)?.to_string(), "f = (x+y)/(x*y);\ng = x^2;\n");
/// # Ok::<(), ratrec::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Results {
    pub(crate) layout: Layout,
    pub(crate) values: Vec<Value>,
    pub(crate) remarks: Vec<Remark>,
    pub(crate) effort: Option<Effort>,
}

/// What a reconstruction took, and how much it found.
#[derive(Clone, Debug)]
pub(crate) struct Effort {
    pub(crate) statistics: Statistics,
    pub(crate) outputs: usize,
    pub(crate) terms: usize,
}

impl Results {
    pub(crate) fn new(layout: Layout) -> Self {
        Self { layout, values: Vec::new(), remarks: Vec::new(), effort: None }
    }

    pub(crate) fn push(&mut self, name: Option<String>, value: impl Into<Value>) {
        self.layout.entries.push(Entry { name, body: Body::Value(self.values.len()) });
        self.values.push(value.into());
    }

    /// The layout with the engine's outputs as its values.
    pub(crate) fn of<F: Coefficients>(layout: Layout, found: Reconstruction<F>) -> Self {
        let sizes = found.functions.iter().map(value::size);
        let effort = Effort {
            terms: sizes.sum(),
            outputs: found.functions.len(),
            statistics: found.statistics,
        };
        let value = |(function, factored): (_, Option<engine::Factored<F>>)| match factored {
            Some(factored) => Value::from(Part::new(factored.rest, factored.factors)),
            None => Value::from(function),
        };
        let values = match &found.apart[..] {
            [] => found.functions.into_iter().zip(found.factored).map(value).collect(),
            sums => sums.iter().map(Value::from).collect(),
        };
        Self { values, effort: Some(effort), ..Self::new(layout) }
    }

    /// Names the variables of what [`engine::reconstruct`] or a [`Session`](crate::Session) found.
    ///
    /// ```
    /// use ratrec::{BlackBox, Closure, Options, Results, Session};
    ///
    /// let black_box = Closure::new(1, 1, |_, x| vec![1 / x[0] + 2]);
    /// let mut session = Session::start(1, 1, Options::default());
    /// while let Some(probes) = session.ask() {
    ///     session.tell(black_box.evaluate(&probes)?);
    /// }
    /// let results = Results::from_reconstruction(&["s"], session.finish()?)?;
    /// assert_eq!(results.item(0).and_then(|item| item.function()), Some("1/s + 2".parse()?));
    /// # Ok::<(), ratrec::BoxError>(())
    /// ```
    pub fn from_reconstruction(
        variables: &[impl AsRef<str>],
        found: Reconstruction,
    ) -> Result<Self, Error> {
        let count = found.functions.first().map_or(variables.len(), |f| f.numerator().variables());
        let layout = Layout::unnamed(checked_names(variables, count)?, found.functions.len());
        Ok(Self::of(layout, found))
    }

    /// The variables, in the order of each polynomial's exponents.
    pub fn variables(&self) -> &[String] {
        &self.layout.variables
    }

    /// The prime that the coefficients are residues of, if they are not fractions.
    pub fn modulus(&self) -> Option<u64> {
        self.layout.modulus
    }

    /// The number of results.
    pub fn len(&self) -> usize {
        self.layout.entries.len()
    }

    /// Whether there is no result, as for a polynomial with no roots.
    pub fn is_empty(&self) -> bool {
        self.layout.entries.is_empty()
    }

    /// The results in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Item<'_>> {
        self.layout.entries.iter().map(|entry| Item { results: self, entry })
    }

    /// The result with this index.
    pub fn item(&self, index: usize) -> Option<Item<'_>> {
        self.layout.entries.get(index).map(|entry| Item { results: self, entry })
    }

    /// The first result with this label, or the rule for this unknown.
    pub fn get(&self, name: &str) -> Option<Item<'_>> {
        self.iter().find(|item| item.name() == Some(name))
    }

    /// Lines that are part of the result but not expressions, such as a sequence's recurrence.
    pub fn comment(&self) -> Option<&str> {
        self.layout.comment.as_deref()
    }

    /// What the job had to say.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }

    /// What the job took, if it was a reconstruction. The time includes the reading of its input.
    pub fn statistics(&self) -> Option<&Statistics> {
        self.effort.as_ref().map(|effort| &effort.statistics)
    }

    /// The statistics as the JSON document that `--stats` writes.
    pub fn statistics_json(&self) -> Option<String> {
        let Effort { statistics, outputs, terms } = self.effort.as_ref()?;
        let first_prime = statistics.primes.first().and_then(|&p| Zp::new(p).ok());
        let kernel = first_prime.map_or(Kernel::active(), |zp| zp.kernel());
        let json = serde_json::json!({
            "format": "ratrec-stats",
            "version": 1,
            "probes": statistics.probes,
            "primes": statistics.primes.len(),
            "rounds": statistics.rounds,
            "seconds": statistics.time.as_secs_f64(),
            "blackbox_seconds": statistics.blackbox_time.as_secs_f64(),
            "seed": statistics.seed,
            "outputs": outputs,
            "terms": terms,
            "kernel": kernel.name(),
            "moduli": statistics.primes.iter().map(u64::to_string).collect::<Vec<String>>(),
        });
        Some(format!("{json:#}\n"))
    }

    /// All results in a language, as the command prints them. It fails only for irrational roots in
    /// FORM, which has no decimals.
    pub fn format(&self, format: Format) -> Result<String, Error> {
        crate::print::whole(&self.layout, &self.values, format)
    }
}

impl fmt::Display for Results {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(Format::Text).map_err(|_| fmt::Error)?)
    }
}
