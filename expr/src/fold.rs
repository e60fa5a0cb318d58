//! Evaluation in an algebra of the caller's.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::graph::{Id, Operation};
use crate::{Error, Graph, Node, natural_order};

/// One operation of an expression, with the values of its operands.
#[derive(Debug)]
pub enum Part<'a, T> {
    /// A numerator and a positive denominator. Long ones may have a common factor.
    Number(&'a BigInt, &'a BigInt),
    /// A variable's name.
    Variable(&'a str),
    /// A sum.
    Add(T, T),
    /// The first less the second.
    Sub(T, T),
    /// A product. Powers are made of these.
    Mul(T, T),
    /// The reciprocal of something that is not zero.
    Invert(T),
}

impl Graph {
    /// The value of each root, where `step` says what each operation gives.
    ///
    /// A shared part is evaluated once, and its value is cloned for every use but the last. Nothing
    /// recurses, so any depth will do. The first error of `step` ends the work.
    ///
    /// ```
    /// use expr::Part;
    ///
    /// let mut graph = expr::Graph::default();
    /// let node = graph.parse_one("(x + 1)^3*y + 2")?;
    /// let degrees = graph.fold(&[node], |part: Part<u32>| match part {
    ///     Part::Number(..) => Ok(0),
    ///     Part::Variable(_) => Ok(1),
    ///     Part::Add(a, b) | Part::Sub(a, b) => Ok(a.max(b)),
    ///     Part::Mul(a, b) => Ok(a + b),
    ///     Part::Invert(_) => Err("not a polynomial"),
    /// });
    /// assert_eq!(degrees, Ok(vec![4]));
    /// # Ok::<(), expr::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// If a root is of another graph.
    pub fn fold<T: Clone, E>(
        &self,
        roots: &[Node],
        mut step: impl FnMut(Part<'_, T>) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        let roots: Vec<Id> = roots.iter().map(|&root| self.own(root)).collect();
        let order = self.needed(&roots);
        let mut values = Values::new(self, &order, &roots);
        for id in order {
            let part = match self.operations[id.index()] {
                Operation::Constant(index) => {
                    let value = &self.constants[index as usize];
                    Part::Number(&value.above, &value.below)
                }
                Operation::Variable(index) => Part::Variable(&self.names[index as usize]),
                Operation::Add(a, b) => Part::Add(values.take(a), values.take(b)),
                Operation::Sub(a, b) => Part::Sub(values.take(a), values.take(b)),
                Operation::Mul(a, b) => Part::Mul(values.take(a), values.take(b)),
                Operation::Invert(a) => Part::Invert(values.take(a)),
            };
            values.put(id, step(part)?);
        }
        Ok(roots.into_iter().map(|root| values.take(root)).collect())
    }

    /// The variables that these expressions are built of, in [natural order](natural_order).
    pub fn variables_in(&self, roots: &[Node]) -> Result<Vec<String>, Error> {
        let needed = self.needed(&self.ids(roots)?);
        let mut names: Vec<String> =
            needed.into_iter().filter_map(|id| self.name_at(id)).map(String::from).collect();
        names.sort_by(|a, b| natural_order(a, b));
        Ok(names)
    }

    /// The name of a node that is a variable.
    pub(crate) fn name_at(&self, id: Id) -> Option<&str> {
        let Operation::Variable(index) = self.operations[id.index()] else { return None };
        Some(&self.names[index as usize])
    }
}

/// The values of the nodes that are still to be used.
pub(crate) struct Values<T> {
    uses: FxHashMap<Id, u32>,
    alive: FxHashMap<Id, T>,
}

impl<T: Clone> Values<T> {
    /// For a pass over `order`, after which the values of `roots` are taken.
    pub(crate) fn new(graph: &Graph, order: &[Id], roots: &[Id]) -> Self {
        let mut uses = FxHashMap::with_capacity_and_hasher(order.len(), Default::default());
        let operands = order.iter().flat_map(|id| graph.operations[id.index()].operands());
        operands.chain(roots.iter().copied()).for_each(|id| *uses.entry(id).or_default() += 1);
        Self { uses, alive: FxHashMap::default() }
    }

    pub(crate) fn put(&mut self, id: Id, value: T) {
        self.alive.insert(id, value);
    }

    pub(crate) fn has(&self, id: Id) -> bool {
        self.alive.contains_key(&id)
    }

    /// A value is moved at its last use, or a long sum would be copied for each of its terms.
    pub(crate) fn take_if_any(&mut self, id: Id) -> Option<T> {
        let left = self.uses.get_mut(&id)?;
        *left -= 1;
        if *left == 0 { self.alive.remove(&id) } else { self.alive.get(&id).cloned() }
    }

    fn take(&mut self, id: Id) -> T {
        self.take_if_any(id).expect("operands come before their uses")
    }
}
