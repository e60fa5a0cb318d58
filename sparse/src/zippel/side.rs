//! The rows of a numerator or a denominator during one stage.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use ffield::{Field, Zp};
use rayon::prelude::*;
use univariate::Nodes;

use super::terms::Terms;
use crate::sequences::power_sums::PowerSums;
use crate::{Recurrence, Vandermonde};

/// Every row races for this many lines. Beyond, only two scouts do until one wins, because a race
/// costs about as much time as solving the row.
const OPEN_RACE: usize = 96;

/// The terms with one power of the new variable. A term is named by its *parent*, the index of its
/// monomial in the earlier variables.
#[derive(Default)]
pub(super) struct Row {
    pub(super) power: u32,
    /// The terms that may occur.
    pub(super) unknown: Vec<u32>,
    pub(super) known: Vec<(u32, u64)>,
    /// The row's value on each line so far.
    pub(super) samples: Vec<u64>,
    /// The number of lines after which the row is solved.
    due: usize,
    race: Option<Recurrence<Zp>>,
    /// Once the row is solved, its values on later lines.
    solved: Option<Vec<PowerSums>>,
}

impl Row {
    pub(super) fn new(power: u32, unknown: Vec<u32>, samples: Vec<u64>) -> Self {
        Self { power, unknown, samples, ..Self::default() }
    }
}

/// What the solved rows and the previous stage say about a run of lines.
pub(super) struct Settled {
    /// Each solved row's power and values.
    pub(super) rows: Vec<(usize, Vec<u64>)>,
    /// The sum of the open rows.
    pub(super) open_sum: Vec<u64>,
}

pub(super) struct Side {
    pub(super) parents: Terms,
    pub(super) rows: Vec<Row>,
    /// The terms of a parent add up to its value in the previous stage. This is what the solved
    /// ones leave, so a parent's last open term needs no probe.
    rest: Vec<u64>,
    open_terms: Vec<u32>,
    /// The open rows, the first due last.
    queue: Vec<usize>,
    /// The number of lines after which every row is solved.
    pub(super) horizon: usize,
    /// The previous stage's values on the lines.
    total: Option<PowerSums>,
    has_won_a_long_race: bool,
}

impl Side {
    pub(super) fn new(zp: &Zp, parents: Terms, rows: Vec<Row>) -> Self {
        let (mut rest, mut open_terms) = (parents.values.clone(), vec![0; parents.len()]);
        for row in &rows {
            row.unknown.iter().for_each(|&parent| open_terms[parent as usize] += 1);
            row.known.iter().for_each(|&(parent, value)| {
                rest[parent as usize] = zp.sub(rest[parent as usize], value)
            });
        }
        let queue = (0..rows.len()).collect();
        let mut side = Self {
            parents,
            rows,
            rest,
            open_terms,
            queue,
            horizon: 0,
            total: None,
            has_won_a_long_race: false,
        };
        side.schedule();
        side
    }

    /// Decides when each open row is solved: always the one with the fewest unknowns next.
    fn schedule(&mut self) {
        let mut open_terms = self.open_terms.clone();
        // The exclusive or of a parent's open rows names the last one.
        let (mut last_row, mut counts) = (vec![0; open_terms.len()], vec![None; self.rows.len()]);
        for &row in &self.queue {
            let parents = self.rows[row].unknown.iter().map(|&parent| parent as usize);
            parents.clone().for_each(|parent| last_row[parent] ^= row);
            counts[row] = Some(parents.filter(|&parent| open_terms[parent] > 1).count());
        }
        let mut heap: BinaryHeap<_> =
            self.queue.drain(..).map(|row| Reverse((counts[row], row))).collect();
        let mut due = 0;
        while let Some(Reverse((_, row))) = heap.pop() {
            let Some(count) = counts[row].take() else { continue };
            due = due.max(count);
            self.rows[row].due = due;
            self.queue.push(row);
            for parent in self.rows[row].unknown.iter().map(|&parent| parent as usize) {
                (open_terms[parent], last_row[parent]) =
                    (open_terms[parent] - 1, last_row[parent] ^ row);
                if open_terms[parent] == 1 {
                    let other = last_row[parent];
                    counts[other] = counts[other].map(|count| count - 1);
                    heap.push(Reverse((counts[other], other)));
                }
            }
        }
        self.queue.reverse();
        self.horizon = due;
    }

    /// The first line after `line` on which fewer rows are open.
    pub(super) fn next_change(&self, line: usize) -> Option<usize> {
        self.queue.iter().rev().map(|&row| self.rows[row].due).find(|&due| due > line)
    }

    /// The powers of the rows that are open on a line, ascending.
    pub(super) fn open_powers(&self, line: usize) -> Vec<u32> {
        self.rows
            .iter()
            .filter(|row| row.solved.is_none() && row.due > line)
            .map(|row| row.power)
            .collect()
    }

    /// Records the open rows' values on the next line, given for `powers`, which include theirs.
    pub(super) fn record(&mut self, powers: &[u32], values: &[u64]) {
        let mut given = powers.iter().zip(values);
        for row in self.rows.iter_mut().filter(|row| row.solved.is_none()) {
            row.samples
                .extend(given.find(|(power, _)| **power == row.power).map(|(_, value)| value));
        }
    }

    pub(super) fn settled(&mut self, zp: &Zp, lines: Range<usize>, horizon: usize) -> Settled {
        let evaluate = |row: &mut Row| {
            let sums = row.solved.as_mut().filter(|sums| !sums.is_empty())?;
            let mut values = vec![0; lines.len()];
            sums.iter_mut().for_each(|sums| sums.add_to(zp, &mut values, lines.start, horizon));
            Some((row.power as usize, values))
        };
        let rows: Vec<(usize, Vec<u64>)> = if lines.len() * self.parents.len() > 1 << 16 {
            self.rows.par_iter_mut().filter_map(evaluate).collect()
        } else {
            self.rows.iter_mut().filter_map(evaluate).collect()
        };
        let mut open_sum = vec![0; lines.len()];
        if !self.queue.is_empty() {
            let (parents, end) = (&self.parents, self.horizon);
            let new = || {
                PowerSums::new(zp, parents.nodes.clone(), parents.values.clone(), lines.start..end)
            };
            self.total.get_or_insert_with(new).add_to(zp, &mut open_sum, lines.start, end);
            rows.iter().for_each(|(_, values)| zp.sub_assign(&mut open_sum, values));
        }
        Settled { rows, open_sum }
    }

    /// Solves the rows that are due. `later` are the lines still to come. `None` if two monomials
    /// share a node.
    pub(super) fn solve_due(&mut self, zp: &Zp, later: Range<usize>) -> Option<()> {
        while let Some(row) = self.queue.pop_if(|&mut row| self.rows[row].due <= later.start) {
            self.solve(zp, row, &later)?;
        }
        Some(())
    }

    fn solve(&mut self, zp: &Zp, row: usize, later: &Range<usize>) -> Option<()> {
        let row = &mut self.rows[row];
        let (mut unknown, mut samples) =
            (std::mem::take(&mut row.unknown), std::mem::take(&mut row.samples));
        for parent in unknown.extract_if(.., |&mut parent| self.open_terms[parent as usize] == 1) {
            row.known.push((parent, self.rest[parent as usize]));
        }
        let node = |parent: u32| self.parents.nodes[parent as usize];
        let sums_of = |terms: &[(u32, u64)], lines: Range<usize>| {
            let (nodes, values): (Vec<u64>, Vec<u64>) =
                terms.iter().filter(|t| t.1 != 0).map(|t| (node(t.0), t.1)).unzip();
            (!nodes.is_empty() && !lines.is_empty())
                .then(|| PowerSums::new(zp, nodes, values, lines))
        };
        let (mut continued, mut summed) = (None, row.known.len());
        if !unknown.is_empty() {
            if let Some(mut sums) = sums_of(&row.known, 0..unknown.len()) {
                let mut values = vec![0; unknown.len()];
                sums.add_to(zp, &mut values, 0, unknown.len());
                zp.sub_assign(&mut samples, &values);
            }
            let system = Vandermonde::new(
                *zp,
                &unknown.iter().map(|&parent| node(parent)).collect::<Vec<_>>(),
            )
            .ok()?;
            for (&parent, value) in unknown.iter().zip(system.solve(samples.get(..unknown.len())?))
            {
                row.known.push((parent, value));
                self.rest[parent as usize] = zp.sub(self.rest[parent as usize], value);
                self.open_terms[parent as usize] -= 1;
            }
            continued = PowerSums::continuing(system.vanishing(), &samples, later);
            summed += if continued.is_none() { unknown.len() } else { 0 };
        }
        row.solved = Some(
            continued.into_iter().chain(sums_of(&row.known[..summed], later.clone())).collect(),
        );
        row.race = None;
        Some(())
    }

    /// Races Berlekamp–Massey against the schedule: a row of T terms shows its recurrence after
    /// 2T + 1 lines, and the roots pick its terms from the candidates. Returns whether the schedule
    /// changed.
    pub(super) fn race(&mut self, zp: &Zp, lines: usize) -> bool {
        let scouts = [0, self.queue.len() / 2].map(|position| self.queue.get(position).copied());
        let mut has_won = false;
        for &index in &self.queue {
            let row = &mut self.rows[index];
            let is_scout =
                scouts.contains(&Some(index)) && row.race.is_some() || scouts[0] == Some(index);
            if row.due <= lines + lines / 8
                || !(lines <= OPEN_RACE || is_scout || self.has_won_a_long_race)
            {
                row.race = None;
                continue;
            }
            let race = row.race.get_or_insert_with(|| Recurrence::new(*zp));
            race.extend(&row.samples[race.terms().len()..]);
            if race.spare() == 0 {
                continue;
            }
            let nodes: Vec<u64> =
                row.unknown.iter().map(|&parent| self.parents.nodes[parent as usize]).collect();
            let (characteristic, order) = (race.characteristic(), race.order());
            let values = if order < 1024 {
                zp.horner(characteristic.coefficients(), &nodes)
            } else {
                Nodes::new(*zp, &nodes).evaluate(&characteristic)
            };
            if values.iter().filter(|&&value| value == 0).count() == order {
                let mut values = values.into_iter();
                for parent in row.unknown.extract_if(.., |_| values.next() != Some(0)) {
                    self.open_terms[parent as usize] -= 1;
                }
                has_won = true;
                self.has_won_a_long_race |= lines > OPEN_RACE;
            }
        }
        if has_won {
            self.schedule();
        }
        has_won
    }

    /// The solved side, by power and then by parent. `ratio` is the new variable's.
    pub(super) fn into_terms(
        self,
        zp: &Zp,
        variable: usize,
        ratio: u64,
        keep_zeros: bool,
    ) -> Terms {
        let (variables, count) =
            (self.parents.variables, self.rows.iter().map(|row| row.known.len()).sum());
        let [nodes, values] = [(); 2].map(|()| Vec::with_capacity(count));
        let mut terms =
            Terms { variables, exponents: Vec::with_capacity(count * variables), nodes, values };
        for Row { power, mut known, .. } in self.rows {
            known.sort_unstable();
            let first = terms.len();
            for (parent, value) in known.into_iter().filter(|&(_, value)| keep_zeros || value != 0)
            {
                terms.exponents.extend_from_slice(self.parents.monomial(parent as usize));
                terms.exponents[terms.values.len() * variables + variable] = power;
                terms.nodes.push(self.parents.nodes[parent as usize]);
                terms.values.push(value);
            }
            zp.scale(&mut terms.nodes[first..], &zp.pow(ratio, power.into()));
        }
        terms
    }
}
