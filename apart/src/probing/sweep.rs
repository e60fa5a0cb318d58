//! A *sweep* gives each leaf its values at as many points of a shared sequence as it needs.
//!
//! A leaf that has had its points says in return what its values are at the later ones. It is
//! subtracted there, so an output takes as many probes as its leaves need together.

use ffield::Probes;
use multivariate::{Error, Prober};
use rayon::prelude::*;

use super::forest::Forest;
use super::slices::{Layer, Shape, Slices};
use super::table::Table;
use crate::pool::Pool;

/// A round holds at most about this many values, to bound the memory.
const ROUND_WORDS: usize = 1 << 21;

/// An output with a leaf that needs a point.
struct Active<'a, L> {
    output: usize,
    leaves: &'a mut [L],
    needs: Vec<usize>,
    /// The greatest need.
    horizon: usize,
    /// Each leaf's values up to the horizon.
    columns: Vec<u64>,
}

/// What a sweep works in.
#[derive(Clone, Copy)]
pub(super) struct Sweep<'a> {
    pub(super) pool: &'a Pool,
    pub(super) forest: &'a Forest,
}

impl Sweep<'_> {
    /// Calls `learn` once for each leaf of each output that needs any point. It gets a column that
    /// starts with the values that the leaf needs, and fills in the rest. Returns the probes, without
    /// those that failed.
    pub(super) fn run<L: Send>(
        self,
        prober: &mut Prober<'_>,
        points: &Probes,
        outputs: &mut [Vec<L>],
        need: impl Fn(&L) -> usize,
        learn: impl Fn(&mut L, &Table<'_>, &mut [u64]) -> Option<()> + Sync,
    ) -> Result<usize, Error> {
        let table = Table::new(self.pool, points);
        let mut active: Vec<Active<'_, L>> = Vec::new();
        for (output, leaves) in outputs.iter_mut().enumerate() {
            let horizon = leaves.iter().map(&need).max().unwrap_or(0);
            if horizon > 0 {
                let needs = leaves.iter().map(&need).collect();
                active.push(Active { output, leaves, needs, horizon, columns: Vec::new() });
            }
        }
        let mut start = 0;
        let mut probes = 0;
        while !active.is_empty() {
            let shapes = self.shapes(&active, start);
            let end = start + shapes.len();
            let wanted: Vec<usize> = active.iter().map(|active| active.output).collect();
            let outer = points.slice(start..end);
            let slices = Slices::probe(prober, self.pool, self.forest, outer, &shapes, &wanted)?;
            let new_layers = || vec![Layer::default(); self.forest.levels.len() + 1];
            let advance =
                |layers: &mut Vec<Layer>, (column, active): (usize, &mut Active<'_, L>)| {
                    if start == 0 {
                        active.columns = vec![0; active.leaves.len() * active.horizon];
                        active.teach(0, &table, &learn)?;
                    }
                    for point in start..end.min(active.horizon) {
                        active.fill(point, layers.last_mut()?);
                        slices.solve(active.output, column, point - start, layers)?;
                        active.record(point, layers.last()?);
                        active.teach(point + 1, &table, &learn)?;
                    }
                    if active.horizon <= end {
                        active.columns = Vec::new();
                    }
                    Some(())
                };
            let advanced = active.par_iter_mut().enumerate().try_for_each_init(new_layers, advance);
            advanced.ok_or(Error::Inconsistent)?;
            active.retain(|active| active.horizon > end);
            probes += shapes.iter().map(Shape::probes).sum::<usize>();
            start = end;
        }
        Ok(probes)
    }

    /// The shapes of the points from `start` on that make one round.
    fn shapes<L>(self, active: &[Active<'_, L>], start: usize) -> Vec<Shape> {
        let elements = self.forest.levels.first().map_or(0, |level| level.elements.len());
        let words_a_probe = active.len() + elements + self.pool.len();
        let horizon = active.iter().map(|active| active.horizon).max().unwrap_or(0);
        let mut shapes = Vec::new();
        let mut open = Vec::new();
        let mut words = 0;
        for point in start..horizon {
            let mut shape = Shape::default();
            for active in active.iter().filter(|active| active.horizon > point) {
                open.clear();
                open.extend(active.needs.iter().map(|&need| need > point));
                shape.include(&self.forest.levels, active.output, &open);
            }
            words += shape.probes() * words_a_probe;
            shapes.push(shape);
            if words >= ROUND_WORDS {
                break;
            }
        }
        shapes
    }
}

impl<L> Active<'_, L> {
    fn fill(&self, point: usize, leaves: &mut Layer) {
        leaves.clear();
        for (column, &need) in self.columns.chunks_exact(self.horizon).zip(&self.needs) {
            leaves.push((need <= point).then(|| column[point]));
        }
    }

    fn record(&mut self, point: usize, leaves: &Layer) {
        for (column, &value) in self.columns.chunks_exact_mut(self.horizon).zip(&leaves.values) {
            column[point] = value;
        }
    }

    /// Hands their columns to the leaves that need exactly so many points.
    fn teach(
        &mut self,
        points: usize,
        table: &Table<'_>,
        learn: impl Fn(&mut L, &Table<'_>, &mut [u64]) -> Option<()>,
    ) -> Option<()> {
        let columns = self.columns.chunks_exact_mut(self.horizon);
        let mut leaves = self.leaves.iter_mut().zip(columns).zip(&self.needs);
        leaves.try_for_each(
            |((leaf, column), &need)| {
                if need == points { learn(leaf, table, column) } else { Some(()) }
            },
        )
    }
}
