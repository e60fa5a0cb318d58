//! The store of expressions. Inside the crate they are [`Id`]s, and outside [`Node`]s.

use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use ffield::{Field, Sampler, Zp};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Dialect;
use crate::fraction::Fraction;
use crate::reader::Origins;
use crate::remark::Remarks;
use crate::settings::Setting;
use crate::symbols::has_brackets;

/// Constants of up to this many bits are folded when they are combined.
const FOLDED_BITS: u64 = 120;
/// Common parts are merged within stretches of this many nodes. Merging distant ones would save little,
/// and would take the tables and the tape's registers out of the cache.
const MERGING_WINDOW: usize = 1 << 17;

/// The position of an expression in its graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub(crate) u32);

impl Id {
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Operands come before the nodes that use them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Constant(u32),
    Variable(u32),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Invert(Id),
}

impl Operation {
    pub(crate) fn operands(self) -> impl DoubleEndedIterator<Item = Id> {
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
    /// The most distinct names without brackets. Symbols such as `F[1,0]` are mostly replaced or
    /// collected, so they are not counted.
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
///
/// ```
/// let mut graph = expr::Graph::default();
/// let x = graph.variable("x");
/// let square = graph.power(x, 2).unwrap();
/// let parsed = graph.parse_one("(x + 1)*(x - 1) + 1")?;
/// let difference = graph.sub(parsed, square);
/// assert!(graph.is_zero(difference));
/// # Ok::<(), expr::Error>(())
/// ```
///
/// # Panics
///
/// Given a [`Node`](crate::Node) of another graph, a method that returns an [`Error`](crate::Error)
/// returns `ForeignNode`, and any other panics.
#[derive(Clone, Debug)]
pub struct Graph {
    pub(crate) operations: Vec<Operation>,
    pub(crate) constants: Vec<Fraction>,
    pub(crate) names: Vec<String>,
    pub(crate) limits: Limits,
    pub(crate) zp: Zp,
    pub(crate) samples: Vec<u64>,
    pub(crate) by_name: FxHashMap<String, Id>,
    /// How many of the names have no brackets.
    pub(crate) plain_names: usize,
    pub(crate) dialect: Dialect,
    pub(crate) imaginary: Option<Id>,
    pub(crate) settings: FxHashMap<String, Setting>,
    /// The labels of all statements that were read.
    pub(crate) labels: FxHashSet<String>,
    /// The names of the tables that have had a rule for a symbol.
    pub(crate) used_tables: FxHashSet<Arc<str>>,
    pub(crate) origins: Origins,
    pub(crate) remarks: Remarks,
    /// Gives each name its sample, so that clones of a graph agree on the names that they add.
    hasher: RandomState,
    by_operation: FxHashMap<Operation, Id>,
    by_value: FxHashMap<Fraction, Id>,
    powers: FxHashMap<(Id, u64), Id>,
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
        let hasher = RandomState::new();
        let mut sampler = Sampler::new(hasher.hash_one(0));
        // Modulo such a prime, the imaginary unit has a sample too.
        let zp = loop {
            let zp = sampler.prime(62);
            if zp.modulus() % 4 == 1 {
                break zp;
            }
        };
        let mut graph = Self {
            operations: Vec::new(),
            constants: Vec::new(),
            names: Vec::new(),
            limits,
            zp,
            samples: Vec::new(),
            by_name: FxHashMap::default(),
            plain_names: 0,
            dialect: Dialect::Plain,
            imaginary: None,
            settings: FxHashMap::default(),
            labels: FxHashSet::default(),
            used_tables: FxHashSet::default(),
            origins: Origins::default(),
            remarks: Remarks::default(),
            hasher,
            by_operation: FxHashMap::default(),
            by_value: FxHashMap::default(),
            powers: FxHashMap::default(),
        };
        graph.constant(0.into());
        graph.constant(1.into());
        graph
    }

    fn push(&mut self, operation: Operation, sample: u64) -> Id {
        if self.operations.len() % MERGING_WINDOW == MERGING_WINDOW - 1 {
            self.by_operation.clear();
            self.powers.clear();
            self.by_value.retain(|_, id| *id <= Id::ONE);
        }
        let index = u32::try_from(self.operations.len()).expect("a graph holds 2^32 nodes at most");
        self.operations.push(operation);
        self.samples.push(sample);
        Id(index)
    }

    fn intern(&mut self, operation: Operation, sample: impl FnOnce(&Zp, &[u64]) -> u64) -> Id {
        let next = Id(self.operations.len() as u32);
        let id = *self.by_operation.entry(operation).or_insert(next);
        if id == next { self.push(operation, sample(&self.zp, &self.samples)) } else { id }
    }

    pub(crate) fn constant(&mut self, value: Fraction) -> Id {
        if let Some(&id) = self.by_value.get(&value) {
            return id;
        }
        let [above, below] = [&value.above, &value.below].map(|n| self.zp.big_integer(n));
        let sample = if below == 1 { above } else { self.zp.div(above, below).unwrap_or(0) };
        let id = self.push(Operation::Constant(self.constants.len() as u32), sample);
        // Long constants rarely recur, and would be held twice.
        if value.bits() <= FOLDED_BITS {
            self.by_value.insert(value.clone(), id);
        }
        self.constants.push(value);
        id
    }

    pub(crate) fn value_of(&self, id: Id) -> Option<&Fraction> {
        let Operation::Constant(index) = self.operations[id.index()] else { return None };
        Some(&self.constants[index as usize])
    }

    fn short_constants(&self, a: Id, b: Id) -> Option<(&Fraction, &Fraction)> {
        Some((self.value_of(a)?, self.value_of(b)?))
            .filter(|(a, b)| a.bits() + b.bits() <= FOLDED_BITS)
    }

    /// The variable of this name, or what the name was made to stand for.
    pub(crate) fn named(&mut self, name: &str) -> Id {
        if let Some(&id) = self.by_name.get(name) {
            return id;
        }
        let sample = Sampler::new(self.hasher.hash_one(name)).unit(&self.zp);
        self.new_variable(name, sample)
    }

    pub(crate) fn new_variable(&mut self, name: &str, sample: u64) -> Id {
        let id = self.push(Operation::Variable(self.names.len() as u32), sample);
        self.names.push(name.to_string());
        self.plain_names += usize::from(!has_brackets(name));
        self.by_name.insert(name.to_string(), id);
        id
    }

    pub(crate) fn vanishes(&self, id: Id) -> bool {
        self.samples[id.index()] == 0
    }

    pub(crate) fn plus(&mut self, a: Id, b: Id) -> Id {
        match (a, b, self.short_constants(a, b)) {
            (Id::ZERO, other, _) | (other, Id::ZERO, _) => other,
            (.., Some((a, b))) => self.constant(a.plus(b)),
            _ => self.intern(Operation::Add(a, b), |zp, at| zp.add(at[a.index()], at[b.index()])),
        }
    }

    pub(crate) fn minus(&mut self, a: Id, b: Id) -> Id {
        match self.short_constants(a, b) {
            _ if b == Id::ZERO => a,
            Some((a, b)) => self.constant(a.plus(&b.clone().negated())),
            None => {
                self.intern(Operation::Sub(a, b), |zp, at| zp.sub(at[a.index()], at[b.index()]))
            }
        }
    }

    pub(crate) fn times(&mut self, a: Id, b: Id) -> Id {
        match (a.min(b), a.max(b), self.short_constants(a, b)) {
            (Id::ZERO, ..) => Id::ZERO,
            (Id::ONE, other, _) => other,
            (.., Some((a, b))) => self.constant(a.times(b)),
            (a, b, None) => {
                self.intern(Operation::Mul(a, b), |zp, at| zp.mul(at[a.index()], at[b.index()]))
            }
        }
    }

    /// `None` if `a` vanishes.
    pub(crate) fn inverse(&mut self, a: Id) -> Option<Id> {
        (!self.vanishes(a)).then(|| match self.value_of(a) {
            Some(value) => self.constant(value.pow(-1)),
            None => self.intern(Operation::Invert(a), |zp, at| zp.inv(at[a.index()]).unwrap_or(0)),
        })
    }

    /// Splitting the exponent evenly makes each distinct power of a base cost one product.
    pub(crate) fn pow(&mut self, base: Id, exponent: u64) -> Id {
        match exponent {
            0 => return Id::ONE,
            1 => return base,
            _ => {}
        }
        if let Some(&power) = self.powers.get(&(base, exponent)) {
            return power;
        }
        let [low, high] = [exponent / 2, exponent.div_ceil(2)].map(|half| self.pow(base, half));
        let power = self.times(low, high);
        self.powers.insert((base, exponent), power);
        power
    }

    /// The nodes that `roots` need, each after its operands. Depth first, which keeps few alive.
    pub(crate) fn needed(&self, roots: &[Id]) -> Vec<Id> {
        let mut seen = Seen::default();
        let mut order = Vec::new();
        let mut pending: Vec<(Id, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((id, has_operands)) = pending.pop() {
            if has_operands {
                order.push(id);
            } else if seen.insert(id, self.operations.len()) {
                let operands = self.operations[id.index()].operands();
                pending.push((id, true));
                pending.extend(operands.rev().map(|operand| (operand, false)));
            }
        }
        order
    }
}

/// A set of nodes. It starts as a hash set, so that visiting each of many small expressions costs
/// no pass over the whole graph, and becomes a table once that is cheaper.
#[derive(Default)]
struct Seen {
    few: FxHashSet<Id>,
    table: Vec<bool>,
}

impl Seen {
    /// Clearing this many entries of a table takes about as long as one insertion in a hash set.
    const ENTRIES_PER_INSERTION: usize = 256;

    /// Whether the node is new. `nodes` is the size of the graph.
    fn insert(&mut self, id: Id, nodes: usize) -> bool {
        if self.table.is_empty() {
            if self.few.len() < nodes / Self::ENTRIES_PER_INSERTION {
                return self.few.insert(id);
            }
            self.table = vec![false; nodes];
            self.few.drain().for_each(|id| self.table[id.index()] = true);
        }
        !std::mem::replace(&mut self.table[id.index()], true)
    }
}
