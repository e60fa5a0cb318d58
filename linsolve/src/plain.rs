//! The plain way to record a reduction: Laporta's elimination with numbers, and again with nodes on
//! the equations that it used. It is the reference for `plan`, and takes over if that fails.
//!
//! A checkpoint of version 1 has one output for each distinct node made here, so the order of the
//! operations is part of that format.

use expr::{Graph, Node};

use crate::Error;
use crate::elimination::{Elimination, Terms};
use crate::point::Point;
use crate::reduction::Problem;
use crate::system::Term;
use crate::unknown::CONSTANT;

/// Each goal in terms of masters, highest first. `None` if the point proves special.
pub(crate) fn record(
    graph: &mut Graph,
    problem: &Problem<'_>,
    point: &Point,
) -> Result<Option<Vec<Terms<Node>>>, Error> {
    let Some(values) = point.values(graph, &problem.nodes) else { return Ok(None) };
    let Problem { system, ranks, order, nodes, goals, .. } = problem;
    fn terms_with<V: Copy>(terms: &[Term], ranks: &[u32], values: &[V]) -> Terms<V> {
        terms.iter().map(|&(unknown, c)| (ranks[unknown as usize], values[c as usize])).collect()
    }
    let given = |position: usize| &system.terms[system.span(order[position] as usize)];

    let mut numeric = Elimination::new(point.zp, ranks.len());
    let mut pivots = Vec::with_capacity(order.len());
    for position in 0..order.len() {
        pivots.push(numeric.add(&terms_with(given(position), ranks, &values), position));
        if pivots[position] == Some(CONSTANT) {
            return Err(problem.inconsistency(order[position]));
        }
    }
    let goal_with = |goal: &[Term], values: &[u64]| -> Terms<u64> {
        goal.iter().map(|&(rank, c)| (rank, values[c as usize])).collect()
    };
    let expected: Vec<Terms<u64>> =
        goals.iter().map(|goal| numeric.solution(&goal_with(goal, &values))).collect();
    let wanted: Vec<u32> = goals.iter().flatten().map(|term| term.0).collect();
    let needed = numeric.equations_behind(&wanted);
    drop(numeric);

    // The graph has its own random point, so recording also confirms the pivots.
    let mut recorded = Elimination::new(graph, ranks.len());
    let has_same_pivots = needed.into_iter().all(|position| {
        recorded.add(&terms_with(given(position), ranks, nodes), position) == pivots[position]
    });
    let solve = |goal: &Vec<Term>| {
        let terms: Terms<Node> = goal.iter().map(|&(rank, c)| (rank, nodes[c as usize])).collect();
        recorded.solution(&terms)
    };
    let solutions: Vec<Terms<Node>> = goals.iter().map(solve).collect();
    let has_same_masters = solutions.iter().zip(&expected).all(|(found, expected)| {
        found.iter().map(|term| term.0).eq(expected.iter().map(|term| term.0))
    });
    Ok((has_same_pivots && has_same_masters).then_some(solutions))
}
