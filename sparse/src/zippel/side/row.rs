//! One row of a side: its terms from its samples, and its values once it is solved.

use std::ops::Range;

use ffield::{Field, Zp};

use crate::sequences::power_sums::PowerSums;
use crate::zippel::terms::Terms;
use crate::{Recurrence, Vandermonde};

/// The terms with one power of the new variable. A term is named by the index of its parent.
#[derive(Default)]
pub(in crate::zippel) struct Row {
    pub(in crate::zippel) power: u32,
    /// The terms that may occur.
    pub(in crate::zippel) unknown: Vec<u32>,
    /// Terms with their values at the anchor.
    pub(in crate::zippel) known: Vec<(u32, u64)>,
    /// The row's value on each line so far.
    pub(super) samples: Vec<u64>,
    /// The number of lines after which the row is solved.
    pub(super) due: usize,
    pub(super) race: Option<Box<Recurrence<Zp>>>,
    /// Once the row is solved, its values on later lines are the sum of these.
    pub(super) solved: Option<Vec<PowerSums>>,
}

impl Row {
    pub(in crate::zippel) fn new(power: u32, unknown: Vec<u32>, samples: Vec<u64>) -> Self {
        Self { power, unknown, samples, ..Self::default() }
    }

    /// Finds the `unknown` terms, if there are any, by their `system`. They come last among the known
    /// ones. It also prepares the row's values on the `later` lines.
    pub(super) fn solve(
        &mut self,
        zp: &Zp,
        parents: &Terms,
        unknown: &[u32],
        system: Option<&Vandermonde<Zp>>,
        later: &Range<usize>,
    ) -> Option<()> {
        let mut samples = std::mem::take(&mut self.samples);
        self.unknown = Vec::new();
        self.race = None;
        let Some(system) = system else {
            self.solved = Some(Vec::from_iter(sums_of(zp, parents, &self.known, later)));
            return Some(());
        };

        // Without the known terms, the samples are power sums of the unknown ones.
        let count = unknown.len();
        let samples = samples.get_mut(..count)?;
        if let Some(mut known) = sums_of(zp, parents, &self.known, &(0..count)) {
            let mut values = vec![0; count];
            known.add_to(zp, &mut values, 0, count);
            zp.sub_assign(samples, &values);
        }
        let known_before = self.known.len();
        self.known.extend(unknown.iter().copied().zip(system.solve(samples)));

        // On later lines the new terms continue the samples' recurrence, which the system has at
        // hand. If that does not pay, they are summed with the others.
        let continued = PowerSums::continuing(system.vanishing(), samples, later);
        let to_sum = if continued.is_some() { &self.known[..known_before] } else { &self.known };
        let summed = sums_of(zp, parents, to_sum, later);
        self.solved = Some(continued.into_iter().chain(summed).collect());
        Some(())
    }

    /// Its power and its values on `lines`, if it is solved and not zero.
    pub(super) fn values(
        &mut self,
        zp: &Zp,
        lines: &Range<usize>,
        horizon: usize,
    ) -> Option<(usize, Vec<u64>)> {
        let parts = self.solved.as_mut().filter(|parts| !parts.is_empty())?;
        let mut values = vec![0; lines.len()];
        for part in parts {
            part.add_to(zp, &mut values, lines.start, horizon);
        }
        Some((self.power as usize, values))
    }
}

/// The values of some terms of a row on `lines`, unless there is nothing to sum.
fn sums_of(
    zp: &Zp,
    parents: &Terms,
    terms: &[(u32, u64)],
    lines: &Range<usize>,
) -> Option<PowerSums> {
    if lines.is_empty() {
        return None;
    }
    let occurring = terms.iter().filter(|&&(_, value)| value != 0);
    let (nodes, values): (Vec<u64>, Vec<u64>) =
        occurring.map(|&(parent, value)| (parents.nodes[parent as usize], value)).unzip();
    (!nodes.is_empty()).then(|| PowerSums::new(zp, nodes, values, lines.clone()))
}
