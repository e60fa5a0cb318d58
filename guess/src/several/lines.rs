//! The lines of a table: points that differ in one variable only.
//!
//! A line that holds every node of its variable, or most of very many, is full. A confirmed formula
//! has a value to spare on each full line, so these show its degrees, or that there is none, without
//! any elimination.

use ffield::Sampler;

use crate::curve;
use crate::reduced::Reduced;
use crate::sequence::constant;

/// The degrees are read from this many lines of each variable.
const SAMPLED_LINES: usize = 16;
/// A line with holes counts from this length on. Within the limit of terms, a quotient hardly has
/// such degrees.
const LONG_LINE: usize = 64;
/// More lines than this without a function are not the work of a few outliers.
const MOST_BROKEN_LINES: usize = 64;

/// The points of a line by rising node, as a table in one variable.
fn along(table: &Reduced, variable: usize, line: &[usize]) -> Reduced {
    let pick = |column: &[u64]| line.iter().map(|&index| column[index]).collect();
    Reduced { zp: table.zp, nodes: vec![pick(&table.nodes[variable])], values: pick(&table.values) }
}

/// The degrees of the numerator and the denominator along a line, if a function is confirmed there.
fn degrees_along(line: &Reduced) -> Option<[u32; 2]> {
    let function = curve::through(line.zp, &line.nodes[0], &line.values)?;
    Some([function.numerator(), function.denominator()].map(|p| p.degree().unwrap_or(0) as u32))
}

/// What the full lines along a variable show.
pub(super) enum Along {
    /// There is no full line.
    Unknown,
    /// The highest degrees of numerator and denominator on them.
    Degrees([u32; 2]),
    /// One has no function, and it may have a recurrence.
    Broken { has_recurrence: bool },
}

pub(super) struct Lines<'a> {
    table: &'a Reduced,
    /// For each variable, its full lines as indices of points.
    full: Vec<Vec<Vec<usize>>>,
}

impl<'a> Lines<'a> {
    /// `counts` has the number of nodes of each variable.
    pub(super) fn new(table: &'a Reduced, counts: &[usize]) -> Self {
        // A random linear form in the other variables tells the lines apart.
        let zp = table.zp;
        let weights = Sampler::new(zp.modulus()).units(&zp, counts.len());
        let weighted =
            |variable: usize, index: usize| zp.mul(weights[variable], table.nodes[variable][index]);
        let total = |index| (0..counts.len()).fold(0, |sum, v| zp.add(sum, weighted(v, index)));
        let totals: Vec<u64> = (0..table.len()).map(total).collect();
        let full_lines = |variable: usize| {
            let keyed = |index: usize| (zp.sub(totals[index], weighted(variable, index)), index);
            let mut keyed: Vec<(u64, usize)> = (0..table.len()).map(keyed).collect();
            keyed.sort_unstable();
            let shortest = counts[variable].min(LONG_LINE.max(counts[variable] / 2));
            let full = keyed.chunk_by(|a, b| a.0 == b.0).filter(|line| line.len() >= shortest);
            let mut lines: Vec<Vec<usize>> =
                full.map(|line| line.iter().map(|&(_, index)| index).collect()).collect();
            lines.sort_unstable();
            lines
        };
        Self { table, full: (0..counts.len()).map(full_lines).collect() }
    }

    pub(super) fn along(&self, variable: usize) -> Along {
        let lines = &self.full[variable];
        let mut highest = None;
        for line in lines.iter().step_by(lines.len().div_ceil(SAMPLED_LINES).max(1)) {
            let line = along(self.table, variable, line);
            let Some([above, below]) = degrees_along(&line) else {
                let step = |pair: &[u64]| line.zp.sub(pair[1], pair[0]);
                let nodes = &line.nodes[0];
                let is_even = nodes.windows(2).all(|pair| step(pair) == step(nodes));
                return Along::Broken { has_recurrence: is_even && constant::spare(&line) > 1 };
            };
            let [most_above, most_below] = highest.unwrap_or([0, 0]);
            highest = Some([above.max(most_above), below.max(most_below)]);
        }
        highest.map_or(Along::Unknown, Along::Degrees)
    }

    /// The points that lie on a full line without a function, and on no full line with one.
    pub(super) fn suspects(&self) -> Option<Vec<usize>> {
        let mut is_accused = vec![false; self.table.len()];
        let mut is_cleared = vec![false; self.table.len()];
        for (variable, lines) in self.full.iter().enumerate() {
            let mut broken = 0;
            for line in lines {
                let is_sound = degrees_along(&along(self.table, variable, line)).is_some();
                let marks = if is_sound { &mut is_cleared } else { &mut is_accused };
                line.iter().for_each(|&index| marks[index] = true);
                broken += usize::from(!is_sound);
                if broken > MOST_BROKEN_LINES {
                    return None;
                }
            }
        }
        Some((0..self.table.len()).filter(|&i| is_accused[i] && !is_cleared[i]).collect())
    }
}
