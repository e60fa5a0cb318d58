//! A network of sums, and how it is multiplied out.
//!
//! The first vertices are the masters. Every other is a sum of multiples of earlier ones, and so is
//! each goal. The coefficient of a master in a goal is the sum over all paths between them.

use expr::{Graph, Node};

use super::accumulator::Accumulator;
use super::directions::Directions;
use super::merged;
use crate::elimination::Terms;

/// A vertex whose terms times its users exceed this is never worth bypassing.
const LARGEST_BYPASS: usize = 200;
/// Nor is one that a longer sum than this uses, as each new term there shifts the later ones.
const LONGEST_USER: usize = 2000;
/// The second pass over the vertices bypasses a tenth as many as the first, and a third hardly any.
const BYPASS_PASSES: usize = 2;

pub(super) struct Network {
    pub(super) masters: usize,
    /// The terms of each vertex, by ascending source.
    pub(super) sums: Vec<Terms<Node>>,
    pub(super) goals: Vec<Terms<Node>>,
}

impl Network {
    pub(super) fn new(masters: usize) -> Self {
        Self { masters, sums: vec![Vec::new(); masters], goals: Vec::new() }
    }

    /// The vertex of a sum of earlier ones.
    pub(super) fn push(&mut self, graph: &mut Graph, terms: Terms<Node>) -> u32 {
        let terms = merged(graph, terms);
        if let [(same, Node::ONE)] = terms[..] {
            return same;
        }
        self.sums.push(terms);
        self.sums.len() as u32 - 1
    }

    /// Each goal in terms of masters.
    pub(super) fn multiply_out(mut self, graph: &mut Graph) -> Vec<Terms<Node>> {
        let directions = Directions::cheapest(&self);
        self.shorten(graph, &directions);
        let is_backward = &directions.is_backward;
        let mut sum = Accumulator::new(graph, self.goals.len().max(self.masters));
        let (weights, is_needed) = self.backwards(graph, &mut sum, is_backward);

        // Forwards: each remaining vertex in terms of masters.
        let mut vectors: Vec<Terms<Node>> = vec![Vec::new(); self.sums.len()];
        let mut meetings: Vec<Terms<Node>> = vec![Vec::new(); self.goals.len()];
        for vertex in (0..self.sums.len()).filter(|&v| is_needed[v] && !is_backward[v]) {
            if vertex < self.masters {
                sum.add(graph, Node::ONE, &[(vertex as u32, Node::ONE)]);
            }
            for &(source, factor) in &self.sums[vertex] {
                sum.add(graph, factor, &vectors[source as usize]);
            }
            vectors[vertex] = sum.take(graph);
            for &(goal, weight) in &weights[vertex] {
                meetings[goal as usize].push((vertex as u32, weight));
            }
        }

        // Every path from a master to a goal leaves the forward part at exactly one vertex.
        let meet = |meetings: &Terms<Node>| {
            for &(vertex, weight) in meetings {
                sum.add(graph, weight, &vectors[vertex as usize]);
            }
            sum.take(graph)
        };
        meetings.iter().map(meet).collect()
    }

    /// The weight that each vertex has in each goal through backward vertices alone, and which
    /// vertices matter at all.
    fn backwards(
        &self,
        graph: &mut Graph,
        sum: &mut Accumulator,
        is_backward: &[bool],
    ) -> (Vec<Terms<Node>>, Vec<bool>) {
        // `users` has the edges turned round. The goals count as the last vertices.
        let mut users: Vec<Terms<Node>> = vec![Vec::new(); self.sums.len()];
        let mut weights: Vec<Terms<Node>> = vec![Vec::new(); self.sums.len()];
        for (terms, goal) in self.goals.iter().zip(0..) {
            for &(source, factor) in terms {
                users[source as usize].push((weights.len() as u32, factor));
            }
            weights.push(vec![(goal, Node::ONE)]);
        }
        let mut is_needed = vec![false; self.sums.len()];
        for (vertex, terms) in self.sums.iter().enumerate().rev() {
            for (user, factor) in std::mem::take(&mut users[vertex]) {
                sum.add(graph, factor, &weights[user as usize]);
            }
            weights[vertex] = sum.take(graph);
            is_needed[vertex] |= !weights[vertex].is_empty();
            if !is_needed[vertex] {
                continue;
            }
            for &(source, factor) in terms {
                if is_backward[vertex] {
                    users[source as usize].push((vertex as u32, factor));
                } else {
                    is_needed[source as usize] = true;
                }
            }
        }
        (weights, is_needed)
    }

    /// Bypasses vertices: puts a vertex's terms into the sums that use it, where the edges that go
    /// cost more than the new ones and their products. Goals and the meeting place stay as they are.
    fn shorten(&mut self, graph: &mut Graph, directions: &Directions) {
        let mut users = vec![Vec::new(); self.sums.len()];
        for (terms, vertex) in self.sums.iter().zip(0u32..) {
            terms.iter().for_each(|term| users[term.0 as usize].push(vertex));
        }
        let mut is_in_goal = vec![false; self.sums.len()];
        self.goals.iter().flatten().for_each(|term| is_in_goal[term.0 as usize] = true);
        let is_backward = &directions.is_backward;
        for _ in 0..BYPASS_PASSES {
            for vertex in self.masters..self.sums.len() {
                let own = &users[vertex];
                let may_go = !is_in_goal[vertex]
                    && (1..=LARGEST_BYPASS).contains(&(self.sums[vertex].len() * own.len()))
                    && own.iter().all(|&user| self.sums[user as usize].len() <= LONGEST_USER)
                    && own.iter().all(|&user| is_backward[user as usize] == is_backward[vertex]);
                if may_go && self.bypass_pays(vertex as u32, own, directions) {
                    self.bypass(graph, vertex as u32, &mut users);
                }
            }
        }
    }

    fn has_edge(&self, from: u32, to: u32) -> bool {
        self.sums[to as usize].binary_search_by_key(&from, |term| term.0).is_ok()
    }

    fn bypass_pays(&self, vertex: u32, users: &[u32], directions: &Directions) -> bool {
        let sources = || self.sums[vertex as usize].iter().map(|term| term.0);
        let mut saved: u64 = sources().map(|source| directions.weight(source, vertex)).sum();
        let mut spent = 0;
        for &user in users {
            saved += directions.weight(vertex, user);
            let new = sources().filter(|&source| !self.has_edge(source, user));
            spent += sources().len() as u64;
            spent += new.map(|source| directions.weight(source, user)).sum::<u64>();
        }
        saved > spent
    }

    fn bypass(&mut self, graph: &mut Graph, vertex: u32, users: &mut [Vec<u32>]) {
        let terms = std::mem::take(&mut self.sums[vertex as usize]);
        for user in std::mem::take(&mut users[vertex as usize]) {
            let sum = &mut self.sums[user as usize];
            let Ok(position) = sum.binary_search_by_key(&vertex, |term| term.0) else { continue };
            let (_, factor) = sum.remove(position);
            for &(source, own) in &terms {
                let product = graph.mul(factor, own);
                match sum.binary_search_by_key(&source, |term| term.0) {
                    Ok(at) => sum[at].1 = graph.add(sum[at].1, product),
                    Err(at) => {
                        sum.insert(at, (source, product));
                        users[source as usize].push(user);
                    }
                }
            }
            for (source, _) in sum.extract_if(.., |term| graph.is_zero(term.1)) {
                forget(&mut users[source as usize], user);
            }
        }
        terms.iter().for_each(|term| forget(&mut users[term.0 as usize], vertex));
    }
}

/// A list of users that is too long for a bypass stays so, and searching it would take long.
fn forget(users: &mut Vec<u32>, user: u32) {
    if users.len() <= LARGEST_BYPASS {
        users.retain(|&other| other != user);
    }
}
