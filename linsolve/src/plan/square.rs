//! The part of a system that the goals need, as a regular matrix.

use expr::{Graph, Node};

use super::{NONE, merged};
use crate::elimination::Terms;
use crate::point::Point;
use crate::reduction::{Overview, Problem};
use crate::survey::Survey;
use crate::system::Term;

/// Each round of dropping unknowns that vanish takes an elimination, and the later ones drop few.
const PRUNING_ROUNDS: usize = 2;

/// As many independent equations as unknowns, besides the masters. The masters are the first
/// columns, and row i belongs to the i-th column after them.
pub(super) struct Square {
    /// The rank of each master.
    pub(super) masters: Vec<u32>,
    pub(super) rows: Vec<Terms<Node>>,
    pub(super) goals: Vec<Terms<Node>>,
}

/// Equations and goals in few columns, which are in the order of their ranks.
struct Part {
    ranks: Vec<u32>,
    rows: Vec<Vec<Term>>,
    goals: Vec<Vec<Term>>,
}

/// What elimination at a point shows of a part.
struct Outcome {
    /// The column that each row is solved for, or `NONE`.
    pivots: Vec<u32>,
    /// Each goal's masters, by rank.
    masters: Vec<Vec<u32>>,
    needed: Vec<u32>,
    is_master: Vec<bool>,
    vanishes: Vec<bool>,
}

impl Part {
    fn of(problem: &Problem<'_>, equations: &[u32]) -> Self {
        let rows = || equations.iter().map(|&equation| problem.row(equation));
        let mut columns = vec![NONE; problem.ranks.len()];
        for &(rank, _) in rows().flatten().chain(problem.goals.iter().flatten()) {
            columns[rank as usize] = 0;
        }
        let ranks: Vec<u32> =
            (0..columns.len() as u32).filter(|&rank| columns[rank as usize] != NONE).collect();
        ranks.iter().zip(0..).for_each(|(&rank, column)| columns[rank as usize] = column);
        let renumber =
            |row: &[Term]| row.iter().map(|&(rank, c)| (columns[rank as usize], c)).collect();
        let goals = problem.goals.iter().map(|goal| renumber(goal)).collect();
        Self { rows: rows().map(renumber).collect(), goals, ranks }
    }

    fn survey(&self, point: &Point, values: &[u64]) -> Outcome {
        let mut survey = Survey::new(point.zp, point.sampler(), values, self.ranks.len());
        let pivots = self.rows.iter().zip(0..).map(|(row, i)| survey.add(row, i).unwrap_or(NONE));
        let pivots = pivots.collect();
        let mut is_master = vec![false; self.ranks.len()];
        let mut masters = Vec::new();
        for goal in &self.goals {
            let solution = survey.reduce(goal);
            solution.iter().for_each(|term| is_master[term.0 as usize] = true);
            masters.push(solution.iter().map(|term| self.ranks[term.0 as usize]).collect());
        }
        let vanishes = survey.vanishing(&is_master);
        Outcome { pivots, masters, needed: survey.needed(), is_master, vanishes }
    }
}

impl Square {
    /// `None` if a second random point contradicts the overview.
    pub(super) fn of(
        graph: &mut Graph,
        problem: &Problem<'_>,
        overview: &Overview,
    ) -> Option<Self> {
        let point = Point::random();
        let values = point.values(graph, &problem.nodes)?;
        let mut part = Part::of(problem, &overview.needed);
        let mut outcome = part.survey(&point, &values);

        // An open unknown that is no master cancels in the goals, so it may be set to zero. Others
        // then vanish too, which can make more equations needless, and so on.
        for round in 0.. {
            let is_confirmed =
                outcome.masters.iter().zip(&overview.solutions).all(|(masters, expected)| {
                    masters.iter().eq(expected.iter().map(|term| &term.0))
                });
            if !is_confirmed {
                return None;
            }
            let rows =
                outcome.needed.iter().map(|&row| std::mem::take(&mut part.rows[row as usize]));
            let mut rows: Vec<Vec<Term>> = rows.collect();
            if round >= PRUNING_ROUNDS {
                outcome.pivots.iter().filter(|&&pivot| pivot != NONE).for_each(|&pivot| {
                    outcome.vanishes[pivot as usize] = false;
                });
            }
            for row in rows.iter_mut().chain(&mut part.goals) {
                row.retain(|term| !outcome.vanishes[term.0 as usize]);
            }
            let is_square = rows.len() == part.rows.len()
                && outcome.pivots.iter().all(|&pivot| !outcome.vanishes[pivot as usize]);
            part.rows = rows;
            if is_square {
                break;
            }
            outcome = part.survey(&point, &values);
        }

        let masters = (0..part.ranks.len() as u32).filter(|&old| outcome.is_master[old as usize]);
        let mut columns = vec![NONE; part.ranks.len()];
        for (old, new) in masters.clone().chain(outcome.pivots).zip(0..) {
            columns[old as usize] = new;
        }
        let mut with_nodes = |row: &Vec<Term>| {
            let term = |&(old, c): &Term| (columns[old as usize], problem.nodes[c as usize]);
            merged(graph, row.iter().map(term).collect())
        };
        Some(Self {
            masters: masters.map(|old| part.ranks[old as usize]).collect(),
            rows: part.rows.iter().map(&mut with_nodes).collect(),
            goals: part.goals.iter().map(&mut with_nodes).collect(),
        })
    }
}
