//! Programs cut down to some of the outputs.
//!
//! Over a run the wanted outputs shrink, often by a few at a time, and making a cut costs as much as
//! several points do. So a cut for a superset goes on serving until the points that it has served
//! would have paid for a new one, which at most doubles the cost of the best choice in hindsight.

use std::sync::Arc;

use ffield::{Probes, Program, Step, Values};
use rustc_hash::FxHashMap;

use super::arrange::allocate;

/// Making a cut takes about as long as running its source at this many points.
const CUTTING_POINTS: usize = 32;
/// A new cut is assumed to save at least this part of its source, however few outputs it drops:
/// one part in so many.
const LEAST_SAVING: usize = 16;
/// Choosing registers anew takes several times as long as cutting, so it waits until a cut is this
/// many times shorter.
const SHRINKAGE: usize = 4;
/// A run alternates between a few sets, such as the open outputs and those being checked.
const KEPT_CUTS: usize = 4;
/// Decoding the steps costs as much as this many points, so no call is cheaper.
const CHEAPEST_CALL: usize = 8;

/// A program for some outputs of a tape.
#[derive(Debug)]
pub(super) struct Cut {
    program: Program,
    /// The tape's index of each of its outputs, ascending.
    outputs: Vec<usize>,
    /// The tape's index of each of its constants, unless it has them all.
    constants: Option<Vec<u32>>,
    /// The length of the program that its registers and constants were chosen for.
    arranged_for: usize,
}

impl Cut {
    /// Cuts `wanted` out of a cut that covers them, or else out of the whole program.
    fn new(whole: &Program, source: Option<&Self>, wanted: &[usize]) -> Self {
        let program = match source {
            Some(source) => source.program.keeping(&source.positions(wanted)),
            None => whole.keeping(wanted),
        };
        let cut = Self {
            program,
            outputs: wanted.to_vec(),
            constants: source.and_then(|source| source.constants.clone()),
            arranged_for: source.map_or(whole.steps().len(), |source| source.arranged_for),
        };
        let is_far_shorter = SHRINKAGE * cut.program.steps().len() < cut.arranged_for;
        if is_far_shorter { cut.rearranged() } else { cut }
    }

    /// The same with only the registers and constants that it uses, as every call prepares them all.
    fn rearranged(self) -> Self {
        let mut steps = allocate(self.program.steps().iter().copied(), self.program.registers());
        let mut constants = Vec::new();
        let mut slots = FxHashMap::default();
        for step in &mut steps {
            if let Step::Constant(_, k) | Step::Scale(.., k) | Step::AddScaled(.., k) = step {
                let original = self.constants.as_ref().map_or(*k, |own| own[*k as usize]);
                *k = *slots.entry(original).or_insert_with(|| {
                    constants.push(original);
                    constants.len() as u32 - 1
                });
            }
        }
        let arranged_for = steps.len();
        Self { program: Program::new(steps), constants: Some(constants), arranged_for, ..self }
    }

    /// Where those of `wanted` that it has stand among its outputs.
    fn positions(&self, wanted: &[usize]) -> Vec<usize> {
        wanted.iter().filter_map(|output| self.outputs.binary_search(output).ok()).collect()
    }

    fn covers(&self, wanted: &[usize]) -> bool {
        let mut own = self.outputs.iter();
        wanted.len() <= self.outputs.len()
            && wanted.iter().all(|output| own.find(|&own| own >= output) == Some(output))
    }

    /// The values of `wanted`, which it must cover, from the tape's constants.
    pub(super) fn run(&self, constants: &[u64], probes: &Probes, wanted: &[usize]) -> Values {
        let select = |own: &Vec<u32>| own.iter().map(|&k| constants[k as usize]).collect();
        let own: Option<Vec<u64>> = self.constants.as_ref().map(select);
        let values = self.program.run(own.as_deref().unwrap_or(constants), probes);
        if wanted.len() == self.outputs.len() {
            return values;
        }
        values.select_outputs(&self.positions(wanted))
    }
}

/// The latest cuts of one program.
#[derive(Debug, Default)]
pub(super) struct Cuts {
    /// The one used last comes last.
    recent: Vec<Arc<Cut>>,
    /// An estimate of the work since the last cut that a better one would have saved, in steps
    /// times points.
    wasted: usize,
}

impl Cuts {
    /// The cut to run `points` points of `wanted` on, or `None` for the whole program.
    pub(super) fn choose(
        &mut self,
        whole: &Program,
        wanted: &[usize],
        points: usize,
    ) -> Option<Arc<Cut>> {
        let best = self.shortest_covering(wanted);
        if best.as_ref().is_some_and(|cut| cut.outputs.len() == wanted.len()) {
            return best;
        }
        // The saving is unknown until the cut is made. The share of the outputs dropped stands in.
        let length = best.as_ref().map_or(whole, |cut| &cut.program).steps().len();
        let outputs = best.as_ref().map_or(whole.outputs(), |cut| cut.outputs.len());
        let saving = (length - length / outputs * wanted.len()).max(length / LEAST_SAVING);
        self.wasted = self.wasted.saturating_add(saving.saturating_mul(points.max(CHEAPEST_CALL)));
        if self.wasted < length.saturating_mul(CUTTING_POINTS) {
            return best;
        }
        Some(self.exact(whole, wanted))
    }

    /// The cut for just these outputs.
    pub(super) fn exact(&mut self, whole: &Program, wanted: &[usize]) -> Arc<Cut> {
        let source = self.shortest_covering(wanted);
        if let Some(cut) = source.as_ref().filter(|cut| cut.outputs.len() == wanted.len()) {
            return Arc::clone(cut);
        }
        let cut = Arc::new(Cut::new(whole, source.as_deref(), wanted));
        self.wasted = 0;
        self.recent.push(Arc::clone(&cut));
        // The oldest go first, and all together take no more memory than twice the whole.
        let held = |cuts: &[Arc<Cut>]| cuts.iter().map(|c| c.program.steps().len()).sum::<usize>();
        while self.recent.len() > KEPT_CUTS || held(&self.recent) > 2 * whole.steps().len() {
            self.recent.remove(0);
        }
        cut
    }

    /// It also marks that cut as used last.
    fn shortest_covering(&mut self, wanted: &[usize]) -> Option<Arc<Cut>> {
        let covering = (0..self.recent.len()).filter(|&index| self.recent[index].covers(wanted));
        // An exact cut is the shortest, as every other has its steps and more outputs.
        let index = covering.min_by_key(|&index| self.recent[index].program.steps().len())?;
        self.recent[index..].rotate_left(1);
        self.recent.last().cloned()
    }
}

#[cfg(test)]
mod tests {
    use ffield::{BlackBox, Probes, Sampler, Zp};

    use crate::{Graph, Tape};

    /// Outputs that share parts, and whose inversions are all independent.
    fn tape(outputs: usize) -> Tape {
        let mut graph = Graph::default();
        let text = |i: usize| format!("(x+{})^7/(y-{i}) + {i}/3*(x*y+{})^3", i % 5, i % 3);
        let nodes: Vec<_> = (0..outputs).map(|i| graph.parse_one(&text(i)).unwrap()).collect();
        graph.compile(&nodes, &["x", "y"]).unwrap()
    }

    #[test]
    fn any_sequence_of_subsets_gets_the_values_of_the_whole() {
        let tape = tape(40);
        let mut sampler = Sampler::new(1);
        let mut wanted = Vec::new();
        for _ in 0..200 {
            if wanted.is_empty() || sampler.below(8) == 0 {
                wanted = (0..40).collect();
            }
            wanted.retain(|_| sampler.below(5) > 0);
            let zp = sampler.prime(50);
            let len = sampler.below(100) as usize;
            let columns = vec![sampler.units(&zp, len), sampler.units(&zp, len)];
            let probes = Probes::from_columns(zp, len, columns);
            let expected = tape.evaluate(&probes).unwrap().select_outputs(&wanted);
            assert_eq!(tape.evaluate_some(&probes, &wanted).unwrap(), expected);
        }
        assert!(!tape.cuts.lock().unwrap().recent.is_empty());
    }

    #[test]
    fn one_output_costs_what_it_would_alone() {
        assert_eq!(tape(40).steps_for(&[0]), tape(1).steps_for(&[0]));
    }

    #[test]
    fn only_a_wanted_output_fails_a_point() {
        let tape = tape(4);
        let probes = Probes::from_columns(Zp::new(101).unwrap(), 1, vec![vec![1], vec![2]]);
        assert!(tape.evaluate_some(&probes, &[0, 2]).unwrap().failed(0));
        assert!(!tape.evaluate_some(&probes, &[0]).unwrap().failed(0));
        assert!(tape.evaluate_some(&probes, &[4]).is_err());
        assert!(tape.evaluate_some(&probes, &[1, 0]).is_err());
    }
}
