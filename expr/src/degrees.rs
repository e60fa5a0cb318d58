//! Which symbols enter an expression only as a polynomial.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use crate::graph::{Id, Operation};
use crate::symbols::{has_brackets, head_of};
use crate::{Error, Graph, Node, natural_order};

/// From this many on, symbols cost far more probes as variables than when they are collected.
const MANY_SYMBOLS: usize = 5;
/// Names without brackets are more often true variables, so they need to be more, and linear.
const MANY_NAMES: usize = 8;

impl Graph {
    /// The heads and names that are worth [collecting](Graph::collect), because they are many and
    /// enter the roots only as a polynomial.
    pub fn worth_collecting(&self, roots: &[Node]) -> Result<Vec<String>, Error> {
        if self.names.len() - self.plain_names < MANY_SYMBOLS && self.plain_names < MANY_NAMES {
            return Ok(Vec::new());
        }
        let order = self.needed(&self.ids(roots)?);
        let divisors = self.names_in_divisors(&order);
        // A family is the symbols of one head, or names that differ only in their last digits.
        let mut families: BTreeMap<(bool, &str), Vec<&str>> = BTreeMap::new();
        for name in order.iter().filter_map(|&id| self.name_at(id)) {
            let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
            families.entry((has_brackets(name), head_of(stem))).or_default().push(name);
        }
        families.retain(|_, names| names.iter().all(|name| !divisors.contains(name)));
        let (symbols, names): (Vec<_>, Vec<_>) =
            families.into_iter().partition(|family| family.0.0);

        let mut found = Vec::new();
        if symbols.iter().map(|family| family.1.len()).sum::<usize>() >= MANY_SYMBOLS {
            found.extend(symbols.iter().map(|family| family.0.1));
        }
        let names = names.into_iter().filter(|family| family.1.len() >= MANY_NAMES);
        let names: FxHashSet<&str> = names.flat_map(|family| family.1).collect();
        if !names.is_empty() && self.is_linear(&order, |name| names.contains(name)) {
            found.extend(names);
        }
        found.sort_by(|a, b| natural_order(a, b));
        Ok(found.into_iter().map(String::from).collect())
    }

    /// The variables under an inversion, among nodes that come after their operands.
    pub(crate) fn names_in_divisors(&self, order: &[Id]) -> FxHashSet<&str> {
        let mut divides = vec![false; self.operations.len()];
        for id in order.iter().rev() {
            let operation = self.operations[id.index()];
            if divides[id.index()] || matches!(operation, Operation::Invert(_)) {
                operation.operands().for_each(|operand| divides[operand.index()] = true);
            }
        }
        order.iter().filter(|id| divides[id.index()]).filter_map(|&id| self.name_at(id)).collect()
    }

    /// Whether none of the nodes, which come after their operands, multiplies two of the symbols or
    /// divides by one.
    pub(crate) fn is_linear(&self, order: &[Id], is_symbol: impl Fn(&str) -> bool) -> bool {
        let mut holds = vec![false; self.operations.len()];
        order.iter().all(|&id| {
            let operation = self.operations[id.index()];
            let holders = operation.operands().filter(|operand| holds[operand.index()]).count();
            holds[id.index()] = holders > 0 || self.name_at(id).is_some_and(&is_symbol);
            !matches!((operation, holders), (Operation::Mul(..), 2) | (Operation::Invert(_), 1))
        })
    }
}
