//! A solution that is evaluated at given points, and not reconstructed.

use expr::Tape;
use ffield::{BlackBox, BoxError, Probes, Values};

use crate::Remark;
use crate::results::{Body, Layout, Summand};

/// A system's solution as a black box, from [`Job::evaluator`](crate::Job::evaluator). It has one
/// output for each coefficient, in the order in which [`Job::solve`](crate::Job::solve) gives them.
#[derive(Debug)]
pub struct Evaluator {
    tape: Tape,
    /// The tape's output for each of its own. Equal coefficients share one.
    sources: Vec<usize>,
    variables: Vec<String>,
    labels: Vec<(String, String)>,
    pub(super) remarks: Vec<Remark>,
}

impl Evaluator {
    pub(super) fn new(tape: Tape, layout: &Layout) -> Self {
        let factor = |summand: &Summand| {
            let power = |(name, exponent): (&str, i64)| match exponent {
                1 => name.to_string(),
                ..=0 => format!("{name}^({exponent})"),
                _ => format!("{name}^{exponent}"),
            };
            let powers: Vec<String> = layout.monomial(summand).map(power).collect();
            if powers.is_empty() { "1".into() } else { powers.join("*") }
        };
        let mut sources = Vec::new();
        let mut labels = Vec::new();
        for (entry, number) in layout.entries.iter().zip(1usize..) {
            let name = entry.name.clone().unwrap_or_else(|| number.to_string());
            let factors = match &entry.body {
                Body::Sum(summands) => summands.iter().map(factor).collect(),
                _ => vec!["1".to_string()],
            };
            sources.extend(entry.body.values());
            labels.extend(factors.into_iter().map(|factor| (name.clone(), factor)));
        }
        Self { tape, sources, variables: layout.variables.clone(), labels, remarks: Vec::new() }
    }

    /// The names of a point's coordinates, in order.
    pub fn variable_names(&self) -> &[String] {
        &self.variables
    }

    /// For each output, the target or amplitude that it belongs to and what it multiplies there: a
    /// master, a product of symbols, or `1`. An amplitude without a name has its number, from 1.
    pub fn labels(&self) -> &[(String, String)] {
        &self.labels
    }

    /// What was remarked while the system was read and reduced.
    pub fn remarks(&self) -> &[Remark] {
        &self.remarks
    }
}

impl BlackBox for Evaluator {
    fn variables(&self) -> usize {
        self.variables.len()
    }

    fn outputs(&self) -> usize {
        self.sources.len()
    }

    fn prime_bits_for(&self, points: usize) -> u32 {
        self.tape.prime_bits_for(points)
    }

    fn lanes(&self) -> usize {
        self.tape.lanes()
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        Ok(self.tape.evaluate(probes)?.select_outputs(&self.sources))
    }

    fn evaluate_some(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let sources = wanted.iter().map(|&output| self.sources.get(output).copied());
        let sources: Vec<usize> =
            sources.collect::<Option<_>>().ok_or("there is no such output")?;
        let mut distinct = sources.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let position = |source: &usize| distinct.partition_point(|other| other < source);
        let positions: Vec<usize> = sources.iter().map(position).collect();
        Ok(self.tape.evaluate_some(probes, &distinct)?.select_outputs(&positions))
    }
}
