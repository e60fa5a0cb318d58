//! Rough estimates of the work to come.

use ffield::Outlook;
use multivariate::Prober;

use super::grid::Grid;
use super::survey::Survey;
use super::terms::Terms;

/// About how many terms a side will have. It has `terms` in `free` variables that occur in it, and
/// `rows` powers of each further variable.
///
/// Most functions are bounded by a total degree d, and then the k-th variable multiplies the terms
/// by (d + k)/k. For a sparse function, the powers that occur stand in for d + 1.
pub(crate) fn expected_terms(terms: usize, free: usize, rows: impl Iterator<Item = usize>) -> f64 {
    let mut expected = terms as f64;
    for (rows, position) in rows.filter(|&rows| rows > 1).zip(free + 1..) {
        expected *= (rows - 1 + position) as f64 / position as f64;
    }
    expected
}

/// What the oracle is told while the stages run.
#[derive(Default)]
pub(super) struct Forecast {
    outlook: Outlook,
    /// The outputs that the present stage is the last for, ascending.
    ending: Vec<usize>,
}

impl Forecast {
    /// For a refit, whose size is known.
    pub(super) fn of_known_size(probes: usize, terms: usize) -> Self {
        let mut outlook = Outlook::default();
        outlook.probes = probes as u64;
        outlook.terms = terms as u64;
        Self { outlook, ending: Vec::new() }
    }

    /// For the stages from `level` on, of the `outputs` that have these `sides` so far. The other
    /// outputs of the survey count as done, with `terms_done` terms together.
    pub(super) fn of_discovery(
        survey: &Survey,
        grid: &Grid,
        level: usize,
        outputs: &[usize],
        sides: &[[Terms; 2]],
        terms_done: usize,
    ) -> Self {
        let (free, later) = grid.order.split_at(level);
        let mut forecast = Self::of_known_size(0, terms_done);
        forecast.outlook.outputs_done = survey.outputs() - outputs.len();
        for (&output, sides) in outputs.iter().zip(sides) {
            let mut new_terms = 0u64;
            for (side, terms) in sides.iter().enumerate() {
                let rows = |&variable: &usize| survey.rows(variable, output, side);
                let occurring = free.iter().map(rows).filter(|&rows| rows > 1).count();
                let expected =
                    expected_terms(terms.len(), occurring, later.iter().map(rows)) as u64;
                new_terms = new_terms.saturating_add(expected - terms.len() as u64);
                forecast.outlook.terms = forecast.outlook.terms.saturating_add(expected);
            }
            forecast.outlook.probes = forecast.outlook.probes.max(new_terms);
            if !later.iter().skip(1).any(|&variable| survey.depends_on(variable, output)) {
                forecast.ending.push(output);
            }
        }
        forecast
    }

    /// Says that the next stage is the last for these ascending `outputs`.
    pub(super) fn ends_with(&mut self, outputs: Vec<usize>) {
        self.ending = outputs;
    }

    pub(super) fn spend(&mut self, probes: usize) {
        self.outlook.probes = self.outlook.probes.saturating_sub(probes as u64);
    }

    /// Notes that an output needs no more lines in the present stage.
    pub(super) fn leaves_stage(&mut self, output: usize) {
        self.outlook.outputs_done += usize::from(self.ending.binary_search(&output).is_ok());
    }

    pub(super) fn tell(&self, prober: &mut Prober<'_>) {
        prober.expect(self.outlook);
    }
}
