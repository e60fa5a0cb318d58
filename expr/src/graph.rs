use ffield::{Field, Sampler, Zp};
use rustc_hash::FxHashMap;

use crate::fraction::Fraction;
use crate::natural_order;

/// Constants of up to this many bits are folded when they are combined.
const FOLDED_BITS: u64 = 120;
/// Common parts are merged within stretches of this many nodes. Merging distant ones would save little,
/// and would take the tables and the tape's registers out of the cache.
const MERGING_WINDOW: usize = 1 << 17;

/// An expression in a [`Graph`]. It means nothing in another graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub(crate) u32);

impl Node {
    /// The constant 0 of every graph.
    pub const ZERO: Self = Self(0);
    /// The constant 1 of every graph.
    pub const ONE: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Operands come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Constant(u32),
    Variable(u32),
    Add(Node, Node),
    Sub(Node, Node),
    Mul(Node, Node),
    Invert(Node),
}

impl Operation {
    pub(crate) fn operands(self) -> impl DoubleEndedIterator<Item = Node> {
        match self {
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) => [Some(a), Some(b)],
            Self::Invert(a) => [Some(a), None],
            Self::Constant(_) | Self::Variable(_) => [None, None],
        }
        .into_iter()
        .flatten()
    }
}

/// What the parser accepts. Its time and memory are linear in the text whatever these are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// The deepest nesting of parentheses.
    pub nesting: usize,
    /// The largest absolute value of an exponent.
    pub exponent: u32,
    /// The most distinct names.
    pub variables: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { nesting: 100_000, exponent: 1_000_000, variables: 1000 }
    }
}

/// Expressions that share their common parts.
///
/// The graph also keeps every node's value at one random point modulo a 62-bit prime, which tells
/// at once whether an expression is identically zero.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) operations: Vec<Operation>,
    pub(crate) constants: Vec<Fraction>,
    pub(crate) names: Vec<String>,
    pub(crate) limits: Limits,
    pub(crate) zp: Zp,
    pub(crate) samples: Vec<u64>,
    sampler: Sampler,
    by_operation: FxHashMap<Operation, Node>,
    by_value: FxHashMap<Fraction, Node>,
    by_name: FxHashMap<String, Node>,
    powers: FxHashMap<(Node, u64), Node>,
}

impl Default for Graph {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

impl Graph {
    /// An empty graph.
    pub fn new(limits: Limits) -> Self {
        // A prime that no text can know cannot be made to divide one of its numbers.
        let mut sampler =
            Sampler::new(std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0));
        let mut graph = Self {
            operations: Vec::new(),
            constants: Vec::new(),
            names: Vec::new(),
            limits,
            zp: sampler.prime(62),
            samples: Vec::new(),
            sampler,
            by_operation: FxHashMap::default(),
            by_value: FxHashMap::default(),
            by_name: FxHashMap::default(),
            powers: FxHashMap::default(),
        };
        (0..2).for_each(|n| _ = graph.integer(n));
        graph
    }

    fn push(&mut self, operation: Operation, sample: u64) -> Node {
        if self.operations.len() % MERGING_WINDOW == MERGING_WINDOW - 1 {
            self.by_operation.clear();
            self.powers.clear();
            self.by_value.retain(|_, node| *node <= Node::ONE);
        }
        self.operations.push(operation);
        self.samples.push(sample);
        Node(self.operations.len() as u32 - 1)
    }

    fn intern(&mut self, operation: Operation, sample: impl FnOnce(&Zp, &[u64]) -> u64) -> Node {
        let next = Node(self.operations.len() as u32);
        let node = *self.by_operation.entry(operation).or_insert(next);
        if node == next { self.push(operation, sample(&self.zp, &self.samples)) } else { node }
    }

    pub(crate) fn constant(&mut self, value: Fraction) -> Node {
        if let Some(&node) = self.by_value.get(&value) {
            return node;
        }
        let [above, below] = [&value.above, &value.below].map(|n| self.zp.big_integer(n));
        let node = self.push(
            Operation::Constant(self.constants.len() as u32),
            self.zp.div(above, below).unwrap_or(0),
        );
        // Long constants rarely recur, and would be held twice.
        if value.bits() <= FOLDED_BITS {
            self.by_value.insert(value.clone(), node);
        }
        self.constants.push(value);
        node
    }

    pub(crate) fn value_of(&self, node: Node) -> Option<&Fraction> {
        let Operation::Constant(index) = self.operations[node.index()] else { return None };
        Some(&self.constants[index as usize])
    }

    fn short_constants(&self, a: Node, b: Node) -> Option<(&Fraction, &Fraction)> {
        Some((self.value_of(a)?, self.value_of(b)?))
            .filter(|(a, b)| a.bits() + b.bits() <= FOLDED_BITS)
    }

    /// An integer.
    pub fn integer(&mut self, n: i64) -> Node {
        self.constant(n.into())
    }

    /// The variable of this name, or what [`Graph::define`] made the name stand for.
    pub fn variable(&mut self, name: &str) -> Node {
        if let Some(&node) = self.by_name.get(name) {
            return node;
        }
        let sample = self.sampler.unit(&self.zp);
        let node = self.push(Operation::Variable(self.names.len() as u32), sample);
        self.names.push(name.to_string());
        self.define(name, node);
        node
    }

    /// Makes a name stand for an expression in all that is read from now on.
    pub fn define(&mut self, name: &str, value: Node) {
        self.by_name.insert(name.to_string(), value);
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
        self.samples[node.index()] == 0
    }

    /// `a + b`.
    pub fn add(&mut self, a: Node, b: Node) -> Node {
        match (a, b, self.short_constants(a, b)) {
            (Node::ZERO, other, _) | (other, Node::ZERO, _) => other,
            (.., Some((a, b))) => self.constant(a.plus(b)),
            _ => self.intern(Operation::Add(a, b), |zp, at| zp.add(at[a.index()], at[b.index()])),
        }
    }

    /// `a - b`.
    pub fn sub(&mut self, a: Node, b: Node) -> Node {
        match self.short_constants(a, b) {
            _ if b == Node::ZERO => a,
            Some((a, b)) => self.constant(a.plus(&b.clone().negated())),
            None => {
                self.intern(Operation::Sub(a, b), |zp, at| zp.sub(at[a.index()], at[b.index()]))
            }
        }
    }

    /// `a * b`.
    pub fn mul(&mut self, a: Node, b: Node) -> Node {
        match (a.min(b), a.max(b), self.short_constants(a, b)) {
            (Node::ZERO, ..) => Node::ZERO,
            (Node::ONE, other, _) => other,
            (.., Some((a, b))) => self.constant(a.times(b)),
            (a, b, None) => {
                self.intern(Operation::Mul(a, b), |zp, at| zp.mul(at[a.index()], at[b.index()]))
            }
        }
    }

    /// `1 / a`, or `None` if `a` [is zero](Graph::is_zero).
    pub fn invert(&mut self, a: Node) -> Option<Node> {
        (!self.is_zero(a)).then(|| match self.value_of(a) {
            Some(value) => self.constant(value.pow(-1)),
            None => self.intern(Operation::Invert(a), |zp, at| zp.inv(at[a.index()]).unwrap_or(0)),
        })
    }

    /// Splitting the exponent evenly makes each distinct power of a base cost one product.
    pub(crate) fn pow(&mut self, base: Node, exponent: u64) -> Node {
        match (exponent, self.powers.get(&(base, exponent))) {
            (0, _) => Node::ONE,
            (1, _) => base,
            (_, Some(&power)) => power,
            (_, None) => {
                let [low, high] =
                    [exponent / 2, exponent.div_ceil(2)].map(|half| self.pow(base, half));
                let power = self.mul(low, high);
                self.powers.insert((base, exponent), power);
                power
            }
        }
    }

    /// The nodes that `roots` need, each after its operands. Depth first, which keeps few alive.
    pub(crate) fn needed(&self, roots: &[Node]) -> Vec<Node> {
        let (mut seen, mut order) = (vec![false; self.operations.len()], Vec::new());
        let mut pending: Vec<(Node, bool)> =
            roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((node, has_operands)) = pending.pop() {
            if has_operands {
                order.push(node);
            } else if !std::mem::replace(&mut seen[node.index()], true) {
                pending.push((node, true));
                pending.extend(
                    self.operations[node.index()].operands().rev().map(|operand| (operand, false)),
                );
            }
        }
        order
    }
}
