use expr::{Graph, Node};

use super::NONE;
use crate::elimination::Terms;

/// Sums multiples of sparse vectors.
pub(super) struct Accumulator {
    terms: Terms<Node>,
    /// Each index's position in `terms`, or `NONE`.
    positions: Vec<u32>,
    minus_one: Node,
}

impl Accumulator {
    /// For vectors whose indices are below `width`.
    pub(super) fn new(graph: &mut Graph, width: usize) -> Self {
        Self { terms: Vec::new(), positions: vec![NONE; width], minus_one: graph.integer(-1) }
    }

    pub(super) fn add(&mut self, graph: &mut Graph, factor: Node, vector: &[(u32, Node)]) {
        for &(index, entry) in vector {
            let position = &mut self.positions[index as usize];
            let Some((_, sum)) = self.terms.get_mut(*position as usize) else {
                *position = self.terms.len() as u32;
                self.terms.push((index, graph.mul(factor, entry)));
                continue;
            };
            // −1 is among the commonest coefficients, and needs no product.
            *sum = if factor == self.minus_one {
                graph.sub(*sum, entry)
            } else {
                let product = graph.mul(factor, entry);
                graph.add(*sum, product)
            };
        }
    }

    /// The sum so far, without the entries that vanish. A new sum begins.
    pub(super) fn take(&mut self, graph: &Graph) -> Terms<Node> {
        self.terms.iter().for_each(|term| self.positions[term.0 as usize] = NONE);
        self.terms.retain(|term| !graph.is_zero(term.1));
        self.terms.drain(..).collect()
    }
}
