//! One stage of Zippel's method for one leaf: a new variable z is freed in its rest.
//!
//! The terms so far are the *parents*. Step j sets z to its anchor times qʲ, and finds the values of
//! the parents that are still open. Each is a polynomial in z, whose powers are among those on the
//! axis. A parent closes once it has as many values as it may have terms, or one more than a run of
//! neighbouring powers that explains them. So t terms cost at most t probes, beyond the anchor's
//! value, which the previous stage has left. In a leaf's last stage, short coefficients cost fewer:
//! see [`decoding`].

mod decoding;

use std::ops::{Range, RangeInclusive};

use ffield::{Field, Zp};

use self::decoding::Shortness;
use super::fit;
use super::grading::AxisTerms;

/// A rest in the variables freed so far.
#[derive(Default)]
pub(super) struct Terms {
    /// Those of all variables, for each term.
    pub(super) exponents: Vec<u32>,
    /// Each monomial at the ratios.
    pub(super) nodes: Vec<u64>,
    /// Each term at the anchor.
    pub(super) values: Vec<u64>,
}

/// The powers of q, which all leaves share.
pub(super) struct Steps {
    zp: Zp,
    powers: Vec<u64>,
    inverses: Vec<u64>,
    /// 1/(qᵏ − 1).
    inverse_gaps: Vec<u64>,
    /// The powers of qʲ for the current step.
    current: Vec<u64>,
}

impl Steps {
    /// `None` if two powers up to `degree` agree.
    pub(super) fn new(zp: Zp, q: u64, degree: usize) -> Option<Self> {
        let powers = zp.geometric(&1, &q, degree + 1);
        let inverses = zp.geometric(&1, &zp.inv(q)?, degree + 1);
        let mut inverse_gaps: Vec<u64> = powers.iter().map(|&power| zp.sub(power, 1)).collect();
        zp.invert_all(&mut inverse_gaps);
        let current = vec![1; degree + 1];
        (!inverse_gaps[1..].contains(&0)).then_some(Self {
            zp,
            powers,
            inverses,
            inverse_gaps,
            current,
        })
    }

    pub(super) fn advance(&mut self) {
        self.zp.mul_assign(&mut self.current, &self.powers);
    }

    /// Turns the first sums of terms·(q^power)ʲ into the terms, by Björck and Pereyra's method.
    fn solve(&self, powers: &[(u32, u64)], sums: &mut [u64]) {
        let zp = &self.zp;
        let power = |term: usize| powers[term].0 as usize;
        for round in 1..sums.len() {
            for term in (round..sums.len()).rev() {
                sums[term] =
                    zp.sub(sums[term], zp.mul(self.powers[power(round - 1)], sums[term - 1]));
            }
        }
        for round in (1..sums.len()).rev() {
            for term in round..sums.len() {
                let lower = power(term - round);
                let inverse = zp.mul(self.inverses[lower], self.inverse_gaps[power(term) - lower]);
                sums[term] = zp.mul(sums[term], inverse);
                sums[term - 1] = zp.sub(sums[term - 1], sums[term]);
            }
        }
    }
}

struct Child {
    parent: usize,
    power: u32,
    value: u64,
}

pub(super) struct Stage {
    parents: Terms,
    axis: AxisTerms,
    /// For each parent, the powers of the axis that it may have.
    candidates: Vec<Range<usize>>,
    open: Vec<usize>,
    /// Each parent's value at each step so far.
    history: Vec<Vec<u64>>,
    children: Vec<Child>,
    /// For each start on the axis, the polynomial that vanishes at the q^power of the run from there.
    /// A run is one shorter than the history.
    filters: Vec<Vec<u64>>,
    shortness: Shortness,
}

impl Stage {
    /// `None` if a parent has no candidate.
    pub(super) fn new(
        parents: Terms,
        axis: AxisTerms,
        candidates: Vec<Range<usize>>,
        steps: &Steps,
    ) -> Option<Self> {
        if candidates.iter().any(Range::is_empty) {
            return None;
        }
        let mut stage = Self {
            open: (0..candidates.len()).collect(),
            history: vec![parents.values.clone()],
            filters: vec![vec![1]; axis.len()],
            children: Vec::new(),
            shortness: Shortness::default(),
            parents,
            axis,
            candidates,
        };
        stage.close(steps);
        Some(stage)
    }

    pub(super) fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    pub(super) fn open_parents(&self) -> usize {
        self.open.len()
    }

    fn exponents(&self, parent: usize) -> &[u32] {
        let variables = self.parents.exponents.len() / self.parents.values.len();
        &self.parents.exponents[parent * variables..][..variables]
    }

    /// Leaves each open parent only the candidates among the `powers` for its exponents. `None` if one
    /// is left without.
    pub(super) fn narrow(
        &mut self,
        steps: &Steps,
        powers: impl Fn(&[u32]) -> RangeInclusive<i64>,
    ) -> Option<()> {
        for &parent in &self.open {
            let powers = powers(self.exponents(parent));
            let start = self.axis.partition_point(|term| i64::from(term.0) < *powers.start());
            let end = self.axis.partition_point(|term| i64::from(term.0) <= *powers.end());
            let own = &mut self.candidates[parent];
            *own = Some(own.start.max(start)..own.end.min(end)).filter(|own| !own.is_empty())?;
        }
        self.close(steps);
        Some(())
    }

    /// The points that the next step needs. The axis gives the sum of all parents, which saves one.
    pub(super) fn need(&self) -> usize {
        self.open.len().saturating_sub(1)
    }

    /// Takes a step. `column` starts with the rest's values at the points that it needs, and the later
    /// ones are filled in.
    pub(super) fn step(&mut self, steps: &Steps, column: &mut [u64]) -> Option<()> {
        let zp = &steps.zp;
        let moved = |power: u32, value: u64| zp.mul(value, steps.current[power as usize]);
        let mut values = vec![0; self.parents.values.len()];
        for &Child { parent, power, value } in &self.children {
            values[parent] = zp.add(values[parent], moved(power, value));
        }
        let on_axis =
            self.axis.iter().fold(0, |sum, &(power, value)| zp.add(sum, moved(power, value)));
        let mut sums = [&[on_axis], &*column].concat();
        fit::complete(zp, &self.parents.nodes, &mut values, &self.open, &mut sums)?;
        column.copy_from_slice(&sums[1..]);
        if self.is_open() {
            self.history.push(values);
            self.lengthen_filters(steps);
            self.close(steps);
        }
        Some(())
    }

    fn lengthen_filters(&mut self, steps: &Steps) {
        let zp = &steps.zp;
        let last = self.history.len() - 2;
        self.filters.truncate(self.axis.len() - last);
        for (filter, &(power, _)) in self.filters.iter_mut().zip(&self.axis[last..]) {
            let root = steps.powers[power as usize];
            filter.insert(0, 0);
            for index in 0..=last {
                filter[index] = zp.sub(filter[index], zp.mul(root, filter[index + 1]));
            }
        }
    }

    /// Closes the parents that their history determines.
    fn close(&mut self, steps: &Steps) {
        let zp = &steps.zp;
        let known = self.history.len();
        let mut sums = Vec::with_capacity(known);
        self.open.retain(|&parent| {
            sums.clear();
            sums.extend(self.history.iter().map(|values| values[parent]));
            let candidates = self.candidates[parent].clone();
            let is_explained = |&start: &usize| {
                let terms = self.filters[start].iter().zip(&sums);
                terms.fold(0, |sum, (&c, &value)| zp.add(sum, zp.mul(c, value))) == 0
            };
            let run = if candidates.len() <= known {
                candidates
            } else {
                let mut starts = candidates.start..=candidates.end + 1 - known;
                let Some(start) = (known > 1).then(|| starts.find(is_explained)).flatten() else {
                    return true;
                };
                start..start + known - 1
            };
            sums.truncate(run.len());
            steps.solve(&self.axis[run.clone()], &mut sums);
            let found = self.axis[run].iter().zip(&sums).filter(|(_, value)| **value != 0);
            self.children.extend(found.map(|(&(power, _), &value)| Child { parent, power, value }));
            false
        });
    }

    /// The terms with the new `variable`. `ratios` has the powers of its ratio.
    pub(super) fn into_terms(self, zp: &Zp, variable: usize, ratios: &[u64]) -> Terms {
        let mut terms = Terms::default();
        for &Child { parent, power, value } in &self.children {
            let first = terms.exponents.len();
            terms.exponents.extend_from_slice(self.exponents(parent));
            terms.exponents[first + variable] = power;
            terms.nodes.push(zp.mul(self.parents.nodes[parent], ratios[power as usize]));
            terms.values.push(value);
        }
        terms
    }
}
