//! Laporta's elimination with numbers, which finds the masters and the equations that are needed.
//!
//! It keeps rules as `elimination` does, and also a log of how each came about: every version of a
//! rule is a multiple of its equation plus multiples of earlier versions. Reading the log backwards
//! gives the weight that each equation has in the goals. Many an equation is used on the way but
//! cancels in the end, and only a weight of zero shows that.

use ffield::{Sampler, Zp};

use crate::elimination::Terms;
use crate::system::Term;

const NONE: u32 = u32::MAX;

/// One state of a rule: `scale · (equation + Σ multiple · earlier version)`.
struct Version {
    scale: u64,
    /// `NONE` for a rule that was brought up to date, whose old version is among the earlier ones.
    equation: u32,
    /// Where its earlier versions start in the log.
    first: usize,
}

pub(crate) struct Survey<'a> {
    zp: Zp,
    /// The value of each coefficient.
    values: &'a [u64],
    rules: Vec<Terms<u64>>,
    /// The present version of each unknown's rule, or `NONE` while it is open.
    current: Vec<u32>,
    versions: Vec<Version>,
    log: Terms<u64>,
    /// The versions that went into the goals, times a random number for each goal.
    in_goals: Terms<u64>,
    sampler: Sampler,
    /// The row that is being summed, and each unknown's position in it, or `NONE`.
    row: Terms<u64>,
    positions: Vec<u32>,
}

impl<'a> Survey<'a> {
    pub(crate) fn new(zp: Zp, sampler: Sampler, values: &'a [u64], unknowns: usize) -> Self {
        Self {
            zp,
            values,
            rules: vec![Vec::new(); unknowns],
            current: vec![NONE; unknowns],
            versions: Vec::new(),
            log: Vec::new(),
            in_goals: Vec::new(),
            sampler,
            row: Vec::new(),
            positions: vec![NONE; unknowns],
        }
    }

    pub(crate) fn is_solved(&self, unknown: u32) -> bool {
        self.current[unknown as usize] != NONE
    }

    /// Solves an equation for its highest open unknown, and returns that. `None` if it is redundant.
    pub(crate) fn add(&mut self, terms: &[Term], equation: u32) -> Option<u32> {
        let first = self.substitute(terms);
        let Some(highest) = (0..self.row.len()).max_by_key(|&position| self.row[position].0) else {
            self.log.truncate(first);
            return None;
        };
        let (pivot, coefficient) = self.row.swap_remove(highest);
        let scale = self.zp.inv(self.zp.neg(coefficient)).unwrap_or(0);
        self.rules[pivot as usize] =
            self.row.iter().map(|&(unknown, c)| (unknown, self.zp.mul(c, scale))).collect();
        self.push_version(pivot, Version { scale, equation, first });
        Some(pivot)
    }

    /// A sum in terms of open unknowns, highest first. From now on it counts as a goal.
    pub(crate) fn reduce(&mut self, goal: &[Term]) -> Terms<u64> {
        let first = self.substitute(goal);
        let weight = self.sampler.unit(&self.zp);
        let used = self.log.drain(first..);
        self.in_goals.extend(used.map(|(version, c)| (version, self.zp.mul(c, weight))));
        self.row.sort_unstable_by_key(|&(unknown, _)| std::cmp::Reverse(unknown));
        self.row.clone()
    }

    /// The equations that have weight in the goals, in the order that they were added.
    pub(crate) fn needed(&self) -> Vec<u32> {
        let zp = self.zp;
        let mut weights = vec![0; self.versions.len()];
        for &(version, weight) in &self.in_goals {
            weights[version as usize] = zp.add(weights[version as usize], weight);
        }
        let mut needed = Vec::new();
        let mut end = self.log.len();
        for (index, version) in self.versions.iter().enumerate().rev() {
            let earlier = &self.log[version.first..std::mem::replace(&mut end, version.first)];
            if weights[index] == 0 {
                continue;
            }
            let weight = zp.mul(weights[index], version.scale);
            for &(used, multiple) in earlier {
                weights[used as usize] = zp.add(weights[used as usize], zp.mul(weight, multiple));
            }
            needed.extend(Some(version.equation).filter(|&equation| equation != NONE));
        }
        needed.reverse();
        needed
    }

    /// Which unknowns are zero, once the open ones outside `masters` are set to zero.
    pub(crate) fn vanishing(&mut self, is_master: &[bool]) -> Vec<bool> {
        let zp = self.zp;
        let mut solution: Vec<u64> = Vec::with_capacity(self.rules.len());
        for (rule, &is_master) in self.rules.iter().zip(is_master) {
            let start = if is_master { self.sampler.unit(&zp) } else { 0 };
            let add =
                |sum, &(lower, c): &(u32, u64)| zp.add(sum, zp.mul(c, solution[lower as usize]));
            solution.push(rule.iter().fold(start, add));
        }
        solution.into_iter().map(|value| value == 0).collect()
    }

    fn push_version(&mut self, unknown: u32, version: Version) {
        self.current[unknown as usize] = self.versions.len() as u32;
        self.versions.push(version);
    }

    /// Leaves the terms, free of solved unknowns, in `row`. Returns where their log starts.
    fn substitute(&mut self, terms: &[Term]) -> usize {
        terms.iter().for_each(|&(unknown, _)| self.update(unknown));
        let first = self.log.len();
        let values = self.values;
        self.sum(terms.iter().map(|&(unknown, index)| (unknown, values[index as usize])));
        first
    }

    fn is_stale(&self, unknown: u32) -> bool {
        self.rules[unknown as usize].iter().any(|term| self.is_solved(term.0))
    }

    /// Frees an unknown's rule of solved unknowns, and first theirs.
    fn update(&mut self, unknown: u32) {
        if !self.is_stale(unknown) {
            return;
        }
        let mut pending = vec![(unknown, false)];
        while let Some((unknown, is_ready)) = pending.pop() {
            if is_ready {
                let first = self.log.len();
                self.log.push((self.current[unknown as usize], 1));
                let mut rule = std::mem::take(&mut self.rules[unknown as usize]);
                self.sum(rule.drain(..));
                rule.extend_from_slice(&self.row);
                self.rules[unknown as usize] = rule;
                self.push_version(unknown, Version { scale: 1, equation: NONE, first });
            } else if self.is_stale(unknown) {
                pending.push((unknown, true));
                let lower = self.rules[unknown as usize].iter().map(|term| term.0);
                pending.extend(lower.filter(|&lower| self.is_solved(lower)).map(|u| (u, false)));
            }
        }
    }

    /// Sums terms into `row`, with each solved unknown replaced by its rule, which must be up to date.
    fn sum(&mut self, terms: impl Iterator<Item = (u32, u64)>) {
        let Self { zp, row, positions, .. } = self;
        row.clear();
        let mut add = |unknown: u32, value: u64| match positions[unknown as usize] {
            NONE => {
                positions[unknown as usize] = row.len() as u32;
                row.push((unknown, value));
            }
            position => row[position as usize].1 = zp.add(row[position as usize].1, value),
        };
        for (unknown, coefficient) in terms {
            match self.current[unknown as usize] {
                NONE => add(unknown, coefficient),
                version => {
                    self.log.push((version, coefficient));
                    for &(lower, factor) in &self.rules[unknown as usize] {
                        add(lower, zp.mul(factor, coefficient));
                    }
                }
            }
        }
        row.retain(|&(unknown, value)| {
            positions[unknown as usize] = NONE;
            value != 0
        });
    }
}
