//! The rows of a numerator or a denominator during one stage.
//!
//! The terms of a parent add up to its value, so its last open term needs no line: it is what the
//! others leave. That is why the row that is solved last costs nothing, and why the order matters.

mod race;
mod row;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use ffield::{Field, Zp};
use rayon::prelude::*;

pub(super) use self::row::Row;
use super::terms::Terms;
use crate::Vandermonde;
use crate::sequences::power_sums::PowerSums;

/// Solved rows are evaluated on several threads from this many lines times parents on.
const PARALLEL_WORK: usize = 1 << 16;

/// What the solved rows and the parents say about a run of lines.
pub(super) struct Settled {
    first_line: usize,
    /// Each solved row's power and values, by rising power.
    rows: Vec<(usize, Vec<u64>)>,
    open_sums: Vec<u64>,
}

impl Settled {
    /// The sum of the open rows on a line, which is their polynomial in τ at 1.
    pub(super) fn open_sum(&self, line: usize) -> u64 {
        self.open_sums[line - self.first_line]
    }

    /// The polynomial of the solved rows on a line, at each of its nodes.
    pub(super) fn solved_part(&self, zp: &Zp, line: usize, nodes: &[u64]) -> Vec<u64> {
        let index = line - self.first_line;
        match &self.rows[..] {
            [] => vec![0; nodes.len()],
            [(0, constant)] => vec![constant[index]; nodes.len()],
            [.., (highest, _)] => {
                let mut coefficients = vec![0; highest + 1];
                for (power, values) in &self.rows {
                    coefficients[*power] = values[index];
                }
                zp.horner(&coefficients, nodes)
            }
        }
    }
}

pub(super) struct Side {
    parents: Terms,
    /// By rising power.
    rows: Vec<Row>,
    /// For each parent, its value less those of its known terms, …
    rest: Vec<u64>,
    /// … and the number of its terms that are not known.
    open_terms: Vec<u32>,
    /// The open rows, the first due last.
    queue: Vec<usize>,
    horizon: usize,
    /// The sum of the parents on the lines, which is the side at τ = 1.
    total: Option<PowerSums>,
    has_won_a_long_race: bool,
}

impl Side {
    pub(super) fn new(zp: &Zp, parents: Terms, rows: Vec<Row>) -> Self {
        let mut rest = parents.values.clone();
        let mut open_terms = vec![0; parents.len()];
        for row in &rows {
            for &parent in &row.unknown {
                open_terms[parent as usize] += 1;
            }
            for &(parent, value) in &row.known {
                rest[parent as usize] = zp.sub(rest[parent as usize], value);
            }
        }
        let mut side = Self {
            queue: (0..rows.len()).collect(),
            parents,
            rows,
            rest,
            open_terms,
            horizon: 0,
            total: None,
            has_won_a_long_race: false,
        };
        side.schedule();
        side
    }

    /// The number of lines after which every row is solved.
    pub(super) fn horizon(&self) -> usize {
        self.horizon
    }

    /// Decides when each open row is due, by playing the stage through with counts alone: the row
    /// with the fewest unknowns is always solved next.
    fn schedule(&mut self) {
        // A row's unknowns are its terms that are not the last open one of their parent.
        let mut open_terms = self.open_terms.clone();
        let mut unknowns = vec![None; self.rows.len()];
        // The exclusive or of a parent's open rows names the last one, when only one is left.
        let mut last_row = vec![0; open_terms.len()];
        for &row in &self.queue {
            let mut count = 0;
            for &parent in &self.rows[row].unknown {
                last_row[parent as usize] ^= row;
                count += usize::from(open_terms[parent as usize] > 1);
            }
            unknowns[row] = Some(count);
        }

        // A row enters the heap again whenever its count falls. Its older entries find it solved.
        let mut heap: BinaryHeap<_> =
            self.queue.drain(..).map(|row| Reverse((unknowns[row], row))).collect();
        let mut due = 0;
        while let Some(Reverse((_, row))) = heap.pop() {
            let Some(count) = unknowns[row].take() else { continue };
            due = due.max(count);
            self.rows[row].due = due;
            self.queue.push(row);
            for parent in self.rows[row].unknown.iter().map(|&parent| parent as usize) {
                open_terms[parent] -= 1;
                last_row[parent] ^= row;
                if open_terms[parent] == 1 {
                    let other = last_row[parent];
                    unknowns[other] = unknowns[other].map(|count| count - 1);
                    heap.push(Reverse((unknowns[other], other)));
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

    /// The powers of the rows that are open on a line, ascending. There is never just one.
    pub(super) fn open_powers(&self, line: usize) -> Vec<u32> {
        let open = self.rows.iter().filter(|row| row.solved.is_none() && row.due > line);
        open.map(|row| row.power).collect()
    }

    /// Records the open rows' values on the next line, given for `powers`, which include theirs.
    pub(super) fn record(&mut self, powers: &[u32], values: &[u64]) {
        // Both ascend, so each search goes on where the last one ended.
        let mut given = powers.iter().zip(values);
        for row in self.rows.iter_mut().filter(|row| row.solved.is_none()) {
            if let Some((_, &value)) = given.find(|&(&power, _)| power == row.power) {
                row.samples.push(value);
            }
        }
    }

    /// What is known on `lines`. Each call goes on where the last one ended, and none goes past the
    /// output's `horizon`.
    pub(super) fn settled(&mut self, zp: &Zp, lines: Range<usize>, horizon: usize) -> Settled {
        let is_parallel = lines.len() * self.parents.len() > PARALLEL_WORK;
        let evaluate = |row: &mut Row| row.values(zp, &lines, horizon);
        let mut open_sums = vec![0; lines.len()];
        let mut sum_parents = || {
            if !self.queue.is_empty() {
                let total = self.total.get_or_insert_with(|| {
                    let Terms { nodes, values, .. } = &self.parents;
                    PowerSums::new(zp, nodes.clone(), values.clone(), lines.start..self.horizon)
                });
                total.add_to(zp, &mut open_sums, lines.start, self.horizon);
            }
        };
        let rows: Vec<(usize, Vec<u64>)> = if is_parallel {
            rayon::join(|| self.rows.par_iter_mut().filter_map(evaluate).collect(), sum_parents).0
        } else {
            sum_parents();
            self.rows.iter_mut().filter_map(evaluate).collect()
        };
        // The open rows add up to the parents less the solved rows.
        if !self.queue.is_empty() {
            for (_, values) in &rows {
                zp.sub_assign(&mut open_sums, values);
            }
        }
        Settled { first_line: lines.start, rows, open_sums }
    }

    /// Solves the rows that are due. `later` are the lines still to come. `None` if two monomials
    /// share a node.
    pub(super) fn solve_due(&mut self, zp: &Zp, later: Range<usize>) -> Option<()> {
        while let Some(first) = self.queue.pop_if(|&mut row| self.rows[row].due <= later.start) {
            // 1. The last open term of a parent is what the others leave. By the schedule, no more
            //    unknowns than samples remain.
            let Row { unknown, known, .. } = &mut self.rows[first];
            let mut unknown = std::mem::take(unknown);
            for parent in
                unknown.extract_if(.., |&mut parent| self.open_terms[parent as usize] == 1)
            {
                known.push((parent, self.rest[parent as usize]));
            }

            // 2. The next rows share the system, if they have the same unknowns and no such term.
            let open_terms =
                unknown.iter().map(|&parent| self.open_terms[parent as usize] as usize);
            let most_alike = open_terms.min().map_or(1, |fewest| fewest - 1);
            let is_alike = |row: &Row| row.due <= later.start && row.unknown == unknown;
            let mut alike = vec![first];
            while alike.len() < most_alike
                && let Some(next) = self.queue.pop_if(|&mut row| is_alike(&self.rows[row]))
            {
                alike.push(next);
            }
            self.solve(zp, &alike, &unknown, &later)?;
        }
        Some(())
    }

    /// Finds the `unknown` terms of some rows, and takes each out of its parent.
    fn solve(
        &mut self,
        zp: &Zp,
        alike: &[usize],
        unknown: &[u32],
        later: &Range<usize>,
    ) -> Option<()> {
        let system = match unknown {
            [] => None,
            _ => Some(Vandermonde::new(*zp, &nodes_of(&self.parents, unknown)).ok()?),
        };
        let mut rows: Vec<Row> =
            alike.iter().map(|&row| std::mem::take(&mut self.rows[row])).collect();
        let solve = |row: &mut Row| row.solve(zp, &self.parents, unknown, system.as_ref(), later);
        if (rows.len() - 1) * unknown.len().pow(2) > PARALLEL_WORK {
            rows.par_iter_mut().try_for_each(solve)?;
        } else {
            rows.iter_mut().try_for_each(solve)?;
        }
        for (row, &index) in rows.into_iter().zip(alike) {
            for &(parent, value) in &row.known[row.known.len() - unknown.len()..] {
                self.rest[parent as usize] = zp.sub(self.rest[parent as usize], value);
                self.open_terms[parent as usize] -= 1;
            }
            self.rows[index] = row;
        }
        Some(())
    }

    /// The solved side, by power and then by parent. `ratio` is the new variable's.
    pub(super) fn into_terms(
        self,
        zp: &Zp,
        variable: usize,
        ratio: u64,
        keeps_zeros: bool,
    ) -> Terms {
        let is_kept = |term: &(u32, u64)| keeps_zeros || term.1 != 0;
        let count =
            self.rows.iter().flat_map(|row| &row.known).filter(|term| is_kept(term)).count();
        let mut terms = Terms::with_capacity(self.parents.variables, count);
        for Row { power, mut known, .. } in self.rows {
            known.retain(is_kept);
            known.sort_unstable();
            let first_term = terms.len();
            for (parent, value) in known {
                let first_exponent = terms.exponents.len();
                terms.exponents.extend_from_slice(self.parents.monomial(parent as usize));
                terms.exponents[first_exponent + variable] = power;
                terms.nodes.push(self.parents.nodes[parent as usize]);
                terms.values.push(value);
            }
            zp.scale(&mut terms.nodes[first_term..], &zp.pow(ratio, power.into()));
        }
        terms
    }
}

fn nodes_of(parents: &Terms, some: &[u32]) -> Vec<u64> {
    some.iter().map(|&parent| parents.nodes[parent as usize]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The example at the head of the method, with the anchor at 1 and a ratio of 2.
    #[test]
    fn the_shortest_row_is_solved_first_and_the_last_is_free() {
        let zp = Zp::new(101).unwrap();
        let exponents = vec![0, 0, 1, 0, 2, 0];
        let parents =
            Terms { variables: 2, exponents, nodes: vec![1, 2, 4], values: vec![6, 5, 4] };
        let rows = vec![
            Row::new(0, vec![0, 1, 2], vec![1 + 2]),
            Row::new(1, vec![0, 1, 2], vec![3 + 4]),
            Row::new(2, vec![0, 1], vec![5]),
        ];
        let mut side = Side::new(&zp, parents, rows);
        assert_eq!(Vec::from_iter(side.rows.iter().map(|row| row.due)), [3, 3, 2]);
        assert_eq!(side.horizon(), 3);

        assert_eq!(side.open_powers(1), [0, 1, 2]);
        assert_eq!(side.settled(&zp, 1..2, 3).open_sum(1), 5 + 22 + 5);
        side.record(&[0, 1, 2], &[1 + 2 * 2, 3 * 2 + 4 * 4, 5]);
        side.solve_due(&zp, 2..3).unwrap();

        assert_eq!(side.open_powers(2), [0, 1]);
        assert_eq!(side.settled(&zp, 2..3, 3).solved_part(&zp, 2, &[3]), [5 * 3 * 3]);
        side.record(&[0, 1], &[1 + 2 * 4, 3 * 4 + 4 * 16]);
        side.solve_due(&zp, 3..3).unwrap();

        let terms = side.into_terms(&zp, 1, 7, false);
        assert_eq!(terms.exponents, [0, 0, 1, 0, 1, 1, 2, 1, 0, 2]);
        assert_eq!(terms.values, [1, 2, 3, 4, 5]);
        assert_eq!(terms.nodes, [1, 2, 2 * 7, 4 * 7, 7 * 7]);
    }
}
