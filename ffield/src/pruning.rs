//! A program without the steps that some of its outputs do not need.

use std::ops::Range;

use crate::program::PREFETCH_DISTANCE;
use crate::{Program, Step};

impl Program {
    /// The program for the ascending `outputs` alone, which it numbers from 0. It has the same registers
    /// and constants, and takes about as long to make as a few points take to run.
    ///
    /// ```
    /// use ffield::{Program, Step};
    ///
    /// let steps = vec![Step::Input(0, 0), Step::Mul(1, 0, 0), Step::Output(0, 1), Step::Output(1, 0)];
    /// assert_eq!(Program::new(steps).keeping(&[1]).steps(), [Step::Input(0, 0), Step::Output(0, 0)]);
    /// ```
    ///
    /// # Panics
    /// May panic if a step reads a register that none writes.
    pub fn keeping(&self, outputs: &[usize]) -> Self {
        let (runs, groups) = self.needed(outputs);
        let length = runs.iter().map(Range::len).sum();
        let mut steps = Vec::with_capacity(length);
        for run in &runs {
            steps.extend_from_slice(&self.steps[run.clone()]);
        }
        for step in &mut steps {
            if let Step::Output(output, _) = step {
                *output = outputs.partition_point(|&other| other < *output as usize) as u32;
            }
        }
        let mut prefetches = Vec::new();
        if !self.prefetches.is_empty() {
            prefetches.reserve_exact(length + PREFETCH_DISTANCE);
            for run in runs {
                prefetches.extend_from_slice(&self.prefetches[run]);
            }
            prefetches.resize(length + PREFETCH_DISTANCE, [0; 2]);
        }
        Self { steps, groups, prefetches, outputs: outputs.len(), ..*self }
    }

    /// The runs of steps that the outputs need, and the lengths of the groups that those make.
    fn needed(&self, outputs: &[usize]) -> (Vec<Range<usize>>, Vec<u8>) {
        let mut is_live = vec![false; self.registers()];
        let mut runs: Vec<Range<usize>> = Vec::new();
        let mut keep = |steps: Range<usize>| match runs.last_mut() {
            Some(run) if run.start == steps.end => run.start = steps.start,
            _ => runs.push(steps),
        };
        let mut groups = Vec::with_capacity(self.groups.len());
        let mut end = self.steps.len();
        for &length in self.groups.iter().rev() {
            let group = end - usize::from(length)..end;
            end = group.start;
            let mut kept = 0;
            match self.steps[group.start] {
                Step::Output(output, from) => {
                    if outputs.binary_search(&(output as usize)).is_ok() {
                        is_live[from as usize] = true;
                        keep(group);
                        kept = 1;
                    }
                }
                // Any of some joint inversions can still be joined.
                Step::Invert(..) => {
                    for index in group.rev() {
                        if pass_back(&self.steps[index], &mut is_live) {
                            keep(index..index + 1);
                            kept += 1;
                        }
                    }
                }
                // The steps of a sum all write one register, so they stay or go together.
                _ => {
                    let mut steps = self.steps[group.clone()].iter().rev();
                    if steps.all(|step| pass_back(step, &mut is_live)) {
                        keep(group);
                        kept = length;
                    }
                }
            }
            groups.extend((kept > 0).then_some(kept));
        }
        runs.reverse();
        groups.reverse();
        (runs, groups)
    }
}

/// Turns the registers that matter after a step into those before it. Returns whether the step matters.
#[inline(always)]
fn pass_back(step: &Step, is_live: &mut [bool]) -> bool {
    let (written, [a, b, c]) = step.registers();
    let matters = written.is_some_and(|to| std::mem::take(&mut is_live[to as usize]));
    if matters {
        let mut revive = |read: Option<u32>| read.map(|read| is_live[read as usize] = true);
        revive(a);
        revive(b);
        revive(c);
    }
    matters
}
