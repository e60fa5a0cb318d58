//! Expressions as callers hold them, and arithmetic on them.

use num_bigint::BigInt;
use num_traits::Zero;

use crate::fraction::Fraction;
use crate::graph::Id;
use crate::{Error, Graph, natural_order};

/// An expression in a [`Graph`].
///
/// A node carries a digest of its value. A graph checks that, and so refuses the nodes of others,
/// but for a chance of 2^−32. A clone of a graph takes the nodes that were made before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node {
    id: Id,
    digest: u32,
}

impl Node {
    /// The constant 0 of every graph.
    pub const ZERO: Self = Self { id: Id::ZERO, digest: digest(0) };
    /// The constant 1 of every graph.
    pub const ONE: Self = Self { id: Id::ONE, digest: digest(1) };
}

/// Fibonacci hashing: every bit of the sample counts, even of a small integer.
const fn digest(sample: u64) -> u32 {
    (sample.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32
}

impl Graph {
    pub(crate) fn node(&self, id: Id) -> Node {
        Node { id, digest: digest(self.samples[id.index()]) }
    }

    pub(crate) fn id(&self, node: Node) -> Result<Id, Error> {
        if self.contains(node) { Ok(node.id) } else { Err(Error::ForeignNode) }
    }

    pub(crate) fn ids(&self, nodes: &[Node]) -> Result<Vec<Id>, Error> {
        nodes.iter().map(|&node| self.id(node)).collect()
    }

    #[track_caller]
    pub(crate) fn own(&self, node: Node) -> Id {
        assert!(self.contains(node), "{}", Error::ForeignNode);
        node.id
    }

    /// Whether this is a node of this graph.
    pub fn contains(&self, node: Node) -> bool {
        self.samples.get(node.id.index()).is_some_and(|&sample| digest(sample) == node.digest)
    }

    /// An integer.
    pub fn integer(&mut self, n: i64) -> Node {
        let id = self.constant(n.into());
        self.node(id)
    }

    /// A fraction of any size, or `None` if the denominator is zero.
    pub fn rational(&mut self, numerator: BigInt, denominator: BigInt) -> Option<Node> {
        if denominator.is_zero() {
            return None;
        }
        let id = self.constant(Fraction::new(numerator, denominator));
        Some(self.node(id))
    }

    /// The variable of this name, or what [`Graph::define`] made the name stand for. The name may be
    /// any text. Only one that [`Graph::name_of`] gives can also be written in an expression.
    pub fn variable(&mut self, name: &str) -> Node {
        self.mark_used(name);
        let id = self.named(name);
        self.node(id)
    }

    /// Every variable that was mentioned, in [natural order](natural_order).
    pub fn variables(&self) -> Vec<String> {
        let mut names = self.names.clone();
        names.sort_by(|a, b| natural_order(a, b));
        names
    }

    /// The number of variables that were mentioned.
    pub fn variable_count(&self) -> usize {
        self.names.len()
    }

    /// Whether an expression is identically zero. For degree d, a wrong `true` has a chance of
    /// about d/2^61.
    pub fn is_zero(&self, node: Node) -> bool {
        self.vanishes(self.own(node))
    }

    /// The value at the graph's random point, which can serve as a hash: equal functions have equal
    /// samples. It differs from one graph to the next.
    pub fn sample(&self, node: Node) -> u64 {
        self.samples[self.own(node).index()]
    }

    /// `a + b`.
    pub fn add(&mut self, a: Node, b: Node) -> Node {
        let id = self.plus(self.own(a), self.own(b));
        self.node(id)
    }

    /// `a - b`.
    pub fn sub(&mut self, a: Node, b: Node) -> Node {
        let id = self.minus(self.own(a), self.own(b));
        self.node(id)
    }

    /// `-a`.
    pub fn neg(&mut self, a: Node) -> Node {
        self.sub(Node::ZERO, a)
    }

    /// `a * b`.
    pub fn mul(&mut self, a: Node, b: Node) -> Node {
        let id = self.times(self.own(a), self.own(b));
        self.node(id)
    }

    /// `1 / a`, or `None` if `a` [is zero](Graph::is_zero).
    pub fn invert(&mut self, a: Node) -> Option<Node> {
        let id = self.inverse(self.own(a))?;
        Some(self.node(id))
    }

    /// `a / b`, or `None` if `b` [is zero](Graph::is_zero).
    pub fn div(&mut self, a: Node, b: Node) -> Option<Node> {
        let inverse = self.invert(b)?;
        Some(self.mul(a, inverse))
    }

    /// `base ^ exponent`, or `None` for a negative power of zero. `0^0` is 1.
    pub fn power(&mut self, base: Node, exponent: i64) -> Option<Node> {
        let base = if exponent < 0 { self.invert(base)? } else { base };
        let id = self.pow(self.own(base), exponent.unsigned_abs());
        Some(self.node(id))
    }

    /// The sum of any number of terms.
    pub fn sum(&mut self, terms: impl IntoIterator<Item = Node>) -> Node {
        terms.into_iter().fold(Node::ZERO, |sum, term| self.add(sum, term))
    }

    /// The product of any number of factors.
    pub fn product(&mut self, factors: impl IntoIterator<Item = Node>) -> Node {
        factors.into_iter().fold(Node::ONE, |product, factor| self.mul(product, factor))
    }
}
