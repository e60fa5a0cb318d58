//! The oracle that a method sees: some of the black box's outputs, without their factors.

use ffield::{BoxError, Oracle, Outlook, Probes, Values, Zp};
use multivariate::{Error, Prober};
use sparse::Factors;

use super::recall::Recall;
use crate::source::Source;

pub(crate) struct Asker<'a, 'b> {
    source: &'a mut Source<'b>,
    /// The black box's index of each of the method's outputs, ascending.
    outputs: &'a [usize],
    /// By the method's indices.
    factors: &'a Factors,
    recall: Option<&'a mut Recall>,
}

impl<'a, 'b> Asker<'a, 'b> {
    pub(crate) fn new(
        source: &'a mut Source<'b>,
        outputs: &'a [usize],
        factors: &'a Factors,
    ) -> Self {
        Self { source, outputs, factors, recall: None }
    }

    /// The same, with the answers going through `recall`.
    pub(super) fn recalling(self, recall: &'a mut Recall) -> Self {
        Self { recall: Some(recall), ..self }
    }

    /// Runs `work` on this oracle modulo `zp`.
    pub(crate) fn probing<T>(
        mut self,
        zp: Zp,
        seed: u64,
        work: impl FnOnce(&mut Prober<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let settings = self.source.settings(seed);
        let variables = self.source.variables;
        let outputs = self.outputs.len();
        work(&mut Prober::new(&mut self, zp, variables, outputs).with(settings))
    }

    fn undivided(&mut self, probes: &Probes, outputs: &[usize]) -> Result<Values, BoxError> {
        match &mut self.recall {
            Some(recall) => recall.ask(self.source, probes, outputs),
            None => self.source.ask(probes, outputs),
        }
    }
}

impl Oracle for Asker<'_, '_> {
    fn ask(&mut self, probes: &Probes) -> Result<Values, BoxError> {
        let mut values = self.undivided(probes, self.outputs)?;
        self.factors.divide(probes, &mut values);
        Ok(values)
    }

    fn ask_some(&mut self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let outputs: Vec<usize> = wanted.iter().map(|&index| self.outputs[index]).collect();
        let mut values = self.undivided(probes, &outputs)?;
        self.factors.divide_some(probes, wanted, &mut values);
        Ok(values)
    }

    fn expect(&mut self, outlook: Outlook) {
        self.source.monitor.expect(outlook.probes, outlook.terms);
    }
}
