//! Which partial fractions each output has.
//!
//! An output is the root of a tree. A node is a function, and its children are the coefficients of
//! its partial fractions in the next variable. The *leaves* depend on none of those variables.

use std::ops::Range;

use ffield::Zp;

use super::table::Table;
use crate::pool::{Powers, raise};

/// The function yᵖᵒʷᵉʳ/Fᵖᵒˡᵉ of a level's variable y. The polynomial part has pole 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Element {
    pub(super) factor: usize,
    pub(super) pole: u32,
    pub(super) power: u32,
}

impl Element {
    pub(super) fn powers(self, variable: usize) -> [(usize, i32); 2] {
        [(variable, self.power as i32), (self.factor, -(self.pole as i32))]
    }

    pub(super) fn values(self, variable: usize, table: &Table<'_>) -> Vec<u64> {
        let mut values = vec![1; table.points.len()];
        table.multiply(&mut values, 0, &self.powers(variable));
        values
    }
}

/// The nodes that one variable adds to one tree.
#[derive(Debug)]
pub(super) struct Branches {
    /// Where each parent's children start, and then the number of all.
    pub(super) starts: Vec<usize>,
    /// Each child's index among the level's elements.
    pub(super) elements: Vec<usize>,
}

impl Branches {
    /// The children of each parent.
    pub(super) fn families(&self) -> impl ExactSizeIterator<Item = Range<usize>> {
        self.starts.windows(2).map(|pair| pair[0]..pair[1])
    }
}

/// The nodes that one variable adds to all trees.
#[derive(Debug)]
pub(super) struct Level {
    pub(super) variable: usize,
    pub(super) elements: Vec<Element>,
    /// By output. An output that is zero has no node at all.
    pub(super) branches: Vec<Branches>,
}

impl Level {
    /// Each element at each point.
    pub(super) fn basis(&self, table: &Table<'_>) -> Vec<Vec<u64>> {
        self.elements.iter().map(|element| element.values(self.variable, table)).collect()
    }
}

/// The levels, from the roots down. A search shares those that its candidates have in common.
#[derive(Clone, Debug, Default)]
pub(super) struct Forest {
    pub(super) levels: Vec<std::sync::Arc<Level>>,
}

impl Forest {
    pub(super) fn order(&self) -> Vec<usize> {
        self.levels.iter().map(|level| level.variable).collect()
    }

    /// What each leaf of an output is multiplied by.
    pub(super) fn paths(&self, output: usize) -> Vec<Powers> {
        let mut paths = vec![Powers::new()];
        for level in &self.levels {
            let branches = &level.branches[output];
            let mut longer = Vec::with_capacity(branches.elements.len());
            for (path, family) in paths.iter().zip(branches.families()) {
                for &element in &branches.elements[family] {
                    let mut path = path.clone();
                    for (factor, exponent) in level.elements[element].powers(level.variable) {
                        raise(&mut path, factor, exponent);
                    }
                    longer.push(path);
                }
            }
            paths = longer;
        }
        paths
    }

    /// An output at the one point of `table`, from its leaves there.
    pub(super) fn value(&self, output: usize, mut leaves: Vec<u64>, table: &Table<'_>) -> u64 {
        let zp: &Zp = table.points.field();
        for (leaf, path) in leaves.chunks_mut(1).zip(self.paths(output)) {
            table.multiply(leaf, 0, &path);
        }
        leaves.into_iter().fold(0, |sum, leaf| zp.add(sum, leaf))
    }
}
