//! Records a reduction in few operations.
//!
//! The order of the unknowns only decides which are masters. Once those are known, any way of solving
//! gives the same rules, and Laporta's is far from the cheapest. So:
//!
//! 1. `square` keeps the equations that have weight in the goals, with as many unknowns.
//! 2. `blocks` splits those into the smallest sets that must be solved together.
//! 3. `factor` decomposes each set into triangular factors, with pivots that keep them sparse. Every
//!    unknown is then a short sum of earlier ones: a network with masters in and goals out.
//! 4. `network` multiplies that out. Near the masters it carries each unknown's few masters forwards,
//!    and near the goals it carries each unknown's few goals backwards.

mod accumulator;
mod blocks;
mod directions;
mod factor;
mod network;
mod square;

use expr::{Graph, Node};
use rustc_hash::FxHashMap;

use self::square::Square;
use crate::elimination::Terms;
use crate::point::Point;
use crate::reduction::{Overview, Problem};

/// Stands for no index.
const NONE: u32 = u32::MAX;

/// Each goal in terms of masters, highest first. `None` if a random point proves special.
pub(crate) fn record(
    graph: &mut Graph,
    problem: &Problem<'_>,
    point: &Point,
    overview: &Overview,
) -> Option<Vec<Terms<Node>>> {
    let square = Square::of(graph, problem, overview)?;
    let network = factor::network(graph, &square)?;
    let mut solutions = network.multiply_out(graph);
    for terms in &mut solutions {
        terms.iter_mut().for_each(|term| term.0 = square.masters[term.0 as usize]);
        terms.sort_unstable_by_key(|&(rank, _)| std::cmp::Reverse(rank));
    }

    // Nothing above used the overview's point but to choose equations, so it checks all the rest.
    let nodes: Vec<Node> = solutions.iter().flatten().map(|term| term.1).collect();
    let mut values = point.values(graph, &nodes)?.into_iter();
    let mut first_with = FxHashMap::default();
    for (terms, expected) in solutions.iter_mut().zip(&overview.solutions) {
        if !terms.iter().map(|term| term.0).zip(&mut values).eq(expected.iter().copied()) {
            return None;
        }
        // Coefficients that agree at two random points are equal, and become one node.
        for ((_, node), &(_, value)) in terms.iter_mut().zip(expected) {
            *node = *first_with.entry((value, graph.sample(*node))).or_insert(*node);
        }
    }
    Some(solutions)
}

/// The terms in ascending order, with each index once and no coefficient zero.
fn merged(graph: &mut Graph, mut terms: Terms<Node>) -> Terms<Node> {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let is_repeated = next.0 == kept.0;
        if is_repeated {
            kept.1 = graph.add(kept.1, next.1);
        }
        is_repeated
    });
    terms.retain(|term| !graph.is_zero(term.1));
    terms
}

#[cfg(test)]
mod tests;
