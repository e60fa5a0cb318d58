//! Races Berlekamp–Massey against the schedule.
//!
//! A row of T terms shows its recurrence after 2T + 1 lines, however many candidates it has, and the
//! recurrence's roots are the nodes of its terms. So a row with 1,000 candidates and 20 terms is
//! solved after 41 lines. A race that is not won changes nothing.

use ffield::{Field, Zp};
use rayon::prelude::*;
use univariate::Nodes;

use super::{Row, Side, nodes_of};
use crate::Recurrence;
use crate::zippel::stage::RACING_GROWTH;
use crate::zippel::terms::Terms;

/// Every row races for this many lines. Beyond, only the scouts do until one wins, because a race
/// costs about as much time as solving the row.
const OPEN_RACE: usize = 96;
/// From this order on, a product tree finds the roots among the candidates faster than Horner's rule.
const TREE_ORDER: usize = 1024;
/// From this many lines on, the races take long enough to run side by side.
const PARALLEL_LINES: usize = 1024;

impl Side {
    /// Lets the open rows race on the first `lines` lines. Returns whether the schedule changed.
    pub(in crate::zippel) fn race(&mut self, zp: &Zp, lines: usize) -> bool {
        if lines >= PARALLEL_LINES {
            let mut is_racing = vec![false; self.rows.len()];
            for (position, &index) in self.queue.iter().enumerate() {
                is_racing[index] = self.is_racing(position, lines);
            }
            let racing = self.rows.iter_mut().zip(is_racing).filter(|(_, is_racing)| *is_racing);
            let racing: Vec<&mut Row> = racing.map(|(row, _)| row).collect();
            racing.into_par_iter().for_each(|row| row.feed_race(zp));
        }
        let mut has_won = false;
        for (position, &index) in self.queue.iter().enumerate() {
            let is_racing = self.is_racing(position, lines);
            let row = &mut self.rows[index];
            if !is_racing {
                row.race = None;
                continue;
            }
            let Some(occurs) = row.run_race(zp, &self.parents) else { continue };
            for (parent, occurs) in std::mem::take(&mut row.unknown).into_iter().zip(occurs) {
                if occurs {
                    row.unknown.push(parent);
                } else {
                    self.open_terms[parent as usize] -= 1;
                }
            }
            has_won = true;
            self.has_won_a_long_race |= lines > OPEN_RACE;
        }
        if has_won {
            self.schedule();
        }
        has_won
    }

    /// Whether the row at this `position` in the queue races after so many lines.
    fn is_racing(&self, position: usize, lines: usize) -> bool {
        let row = &self.rows[self.queue[position]];
        // The scouts are the row that is due last, and the one in the middle of the queue if it
        // has raced all along: the middle moves, and to start afresh each time would be dear.
        let is_scout = position == 0 || (position == self.queue.len() / 2 && row.race.is_some());
        let is_due_in_the_next_round = row.due <= lines + lines / RACING_GROWTH;
        (lines <= OPEN_RACE || is_scout || self.has_won_a_long_race) && !is_due_in_the_next_round
    }
}

impl Row {
    fn feed_race(&mut self, zp: &Zp) {
        let race = self.race.get_or_insert_with(|| Box::new(Recurrence::new(*zp)));
        race.extend(&self.samples[race.terms().len()..]);
    }

    /// Feeds the new samples to the race. If that wins it, says of each candidate whether it occurs.
    fn run_race(&mut self, zp: &Zp, parents: &Terms) -> Option<Vec<bool>> {
        self.feed_race(zp);
        let race = self.race.as_ref().filter(|race| race.spare() > 0)?;
        let nodes = nodes_of(parents, &self.unknown);
        let values = if race.order() < TREE_ORDER {
            zp.horner(race.characteristic().coefficients(), &nodes)
        } else {
            Nodes::new(*zp, &nodes).evaluate(&race.characteristic())
        };
        // A recurrence that holds only by chance has other roots than the candidates' nodes.
        let occurs: Vec<bool> = values.iter().map(|&value| value == 0).collect();
        let roots = occurs.iter().filter(|&&occurs| occurs).count();
        (roots == race.order()).then_some(occurs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two rows of 50 candidates, of which the first has these samples.
    fn side_with(zp: &Zp, samples: &[u64]) -> Side {
        let nodes = (2..52).collect();
        let parents = Terms { variables: 0, exponents: Vec::new(), nodes, values: vec![1; 50] };
        let row = |power, samples: &[u64]| Row::new(power, (0..50).collect(), samples.to_vec());
        Side::new(zp, parents, vec![row(0, samples), row(1, &[8, 1, 5])])
    }

    #[test]
    fn a_sparse_row_wins() {
        let zp = Zp::new(1_000_003).unwrap();
        let mut side = side_with(&zp, &[3, 3 * 7, 3 * 7 * 7]);
        assert!(side.race(&zp, 3));
        assert_eq!(side.rows[0].unknown, [5]);
        assert_eq!(side.horizon(), 1);
    }

    #[test]
    fn a_recurrence_whose_roots_are_no_candidates_leaves_the_schedule() {
        let zp = Zp::new(1_000_003).unwrap();
        let mut side = side_with(&zp, &[3, 3 * 99, 3 * 99 * 99]);
        assert!(!side.race(&zp, 3));
        assert_eq!(side.horizon(), 50);
    }
}
