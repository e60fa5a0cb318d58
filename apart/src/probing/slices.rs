//! From probes to the values of leaves, at a few *outer* points of the leaves' own variables.
//!
//! At one outer point some leaves are *open* and the values of the others are known. A node with m
//! open children is sampled at m values of their variable. The known children are subtracted, and a
//! linear system gives the open ones. At the first m values the node is itself open, and at any
//! later one, which a sibling needs, it is known. So the same rule applies one level up, and an
//! output takes exactly one probe for each open leaf. Outputs share their probes.

use ffield::{Probes, Values, Zp};
use multivariate::{Error, Prober};

use super::elimination;
use super::forest::{Forest, Level};
use super::table::Table;
use crate::pool::Pool;

/// The values that the deepest level's variable takes, each with the same for the levels above.
#[derive(Default)]
pub(super) struct Shape(Vec<Shape>);

impl Shape {
    /// Makes room for an output whose deepest nodes are open as given.
    pub(super) fn include(&mut self, levels: &[impl AsRef<Level>], output: usize, open: &[bool]) {
        let Some((level, above)) = levels.split_last() else { return };
        let families = level.as_ref().branches[output].families();
        let counts: Vec<usize> = families.map(|family| count(&open[family])).collect();
        let most = counts.iter().copied().max().unwrap_or(0);
        if self.0.len() < most {
            self.0.resize_with(most, Self::default);
        }
        if above.is_empty() {
            return;
        }
        for (index, inner) in self.0[..most].iter_mut().enumerate() {
            let open: Vec<bool> = counts.iter().map(|&count| count > index).collect();
            inner.include(above, output, &open);
        }
    }

    pub(super) fn probes(&self) -> usize {
        self.0.iter().map(Self::probes).sum::<usize>().max(1)
    }
}

fn count(open: &[bool]) -> usize {
    open.iter().filter(|&&is_open| is_open).count()
}

/// One round of probes.
pub(super) struct Slices<'a> {
    zp: Zp,
    forest: &'a Forest,
    /// By level: for each point of the level below, the first of its own points.
    firsts: Vec<Vec<usize>>,
    /// By level, element and point.
    bases: Vec<Vec<Vec<u64>>>,
    answers: Values,
}

impl<'a> Slices<'a> {
    /// Asks for the outputs `wanted` around each outer point, in its shape.
    pub(super) fn probe(
        prober: &mut Prober<'_>,
        pool: &Pool,
        forest: &'a Forest,
        outer: Probes,
        shapes: &[Shape],
        wanted: &[usize],
    ) -> Result<Self, Error> {
        let mut points = outer;
        let mut shapes: Vec<&Shape> = shapes.iter().collect();
        let mut firsts = Vec::new();
        let mut bases = Vec::new();
        for (depth, level) in forest.levels.iter().enumerate().rev() {
            let mut origins = Vec::new();
            let mut first = Vec::with_capacity(shapes.len());
            for (origin, shape) in shapes.iter().enumerate() {
                first.push(origins.len());
                origins.extend(std::iter::repeat_n(origin, shape.0.len()));
            }
            shapes = shapes.iter().flat_map(|shape| &shape.0).collect();
            points = redrawn(prober, &points.select(&origins), level.variable, 0..origins.len());
            firsts.push(first);
            if depth > 0 {
                bases.push(level.basis(&Table::new(pool, &points)));
            }
        }
        let top = forest.levels.first();
        let answers = ask(prober, &mut points, top.map(|level| level.variable), wanted)?;
        bases.extend(top.map(|level| level.basis(&Table::new(pool, &points))));
        firsts.reverse();
        bases.reverse();
        Ok(Self { zp: prober.field(), forest, firsts, bases, answers })
    }

    /// Finds the open leaves of an output at one outer point. `column` is the output's place among
    /// those that were asked for. `None` if the points were special.
    pub(super) fn solve(
        &self,
        output: usize,
        column: usize,
        point: usize,
        layers: &mut [Layer],
    ) -> Option<()> {
        let (own, above) = layers.split_last_mut()?;
        let Some(depth) = above.len().checked_sub(1) else {
            own.values[0] = self.answers.column(column)[point];
            return Some(());
        };
        let zp = &self.zp;
        let branches = &self.forest.levels[depth].branches[output];
        let basis = |child: usize, point: usize| self.bases[depth][branches.elements[child]][point];
        let first = self.firsts[depth][point];
        own.counts.clear();
        own.counts.extend(branches.families().map(|family| count(&own.open[family])));
        own.sides.resize(own.open.len(), 0);

        for index in 0..own.counts.iter().copied().max().unwrap_or(0) {
            // The known children give a parent's value, or the part of it to subtract.
            above[depth].clear();
            for (family, &open) in branches.families().zip(&own.counts) {
                let known = family.clone().filter(|&child| !own.open[child]);
                let terms =
                    known.map(|child| zp.mul(own.values[child], basis(child, first + index)));
                let sum = terms.fold(0, |sum, term| zp.add(sum, term));
                if open > index {
                    own.sides[family.start + index] = sum;
                }
                above[depth].push((open <= index).then_some(sum));
            }
            self.solve(output, column, first + index, above)?;

            // Each open parent has gained an equation. With its last, its children become known.
            for (parent, family) in branches.families().enumerate() {
                let open = own.counts[parent];
                if open > index {
                    let side = &mut own.sides[family.start + index];
                    *side = zp.sub(above[depth].values[parent], *side);
                }
                if open != index + 1 {
                    continue;
                }
                own.matrix.clear();
                for row in 0..open {
                    let unknown = family.clone().filter(|&child| own.open[child]);
                    own.matrix.extend(unknown.map(|child| basis(child, first + row)));
                    own.matrix.push(own.sides[family.start + row]);
                }
                elimination::solve(zp, &mut own.matrix, open, &mut own.solution)?;
                let mut solution = own.solution.iter();
                for child in family {
                    if std::mem::take(&mut own.open[child]) {
                        own.values[child] = *solution.next()?;
                    }
                }
            }
        }
        Some(())
    }
}

/// The nodes of one output at one depth, with room to work in.
#[derive(Clone, Default)]
pub(super) struct Layer {
    open: Vec<bool>,
    pub(super) values: Vec<u64>,
    /// The open children of each parent, and the right-hand sides of its equations.
    counts: Vec<usize>,
    sides: Vec<u64>,
    matrix: Vec<u64>,
    solution: Vec<u64>,
}

impl Layer {
    pub(super) fn clear(&mut self) {
        self.open.clear();
        self.values.clear();
    }

    /// Adds a node with its value, or an open one.
    pub(super) fn push(&mut self, value: Option<u64>) {
        self.open.push(value.is_none());
        self.values.push(value.unwrap_or(0));
    }
}

/// The points with new random values of `variable` at some places.
fn redrawn(
    prober: &mut Prober<'_>,
    points: &Probes,
    variable: usize,
    places: impl Iterator<Item = usize>,
) -> Probes {
    let mut columns: Vec<Vec<u64>> =
        (0..points.variables()).map(|variable| points.column(variable).to_vec()).collect();
    for place in places {
        columns[variable][place] = prober.random();
    }
    Probes::from_columns(*points.field(), points.len(), columns)
}

/// Asks for the points. Those that fail are moved along the `free` variable until they do not.
fn ask(
    prober: &mut Prober<'_>,
    points: &mut Probes,
    free: Option<usize>,
    wanted: &[usize],
) -> Result<Values, Error> {
    let mut values = prober.ask_some(points, wanted)?;
    let mut failed: Vec<usize> = (0..points.len()).filter(|&point| values.failed(point)).collect();
    let mut fruitless = 0;
    while !failed.is_empty() {
        let variable = free.filter(|_| fruitless < Prober::PATIENCE).ok_or(Error::Undefined)?;
        *points = redrawn(prober, points, variable, failed.iter().copied());
        let answers = prober.ask_some(&points.select(&failed), wanted)?;
        for (retry, &point) in failed.iter().enumerate() {
            values.set(point, answers.point(retry).as_deref());
        }
        failed.retain(|&point| values.failed(point));
        fruitless = if failed.len() == answers.len() { fruitless + 1 } else { 0 };
    }
    Ok(values)
}
