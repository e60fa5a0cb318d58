//! A side before its stage.

use ffield::{Field, Zp};
use univariate::Poly;

use super::side::Row;
use super::terms::Terms;

/// The parents, and for each row those that may occur in it.
pub(super) struct Draft {
    pub(super) parents: Terms,
    pub(super) rows: Vec<Row>,
}

impl Draft {
    /// A row for each power on the new variable's `axis`, with every parent as a candidate.
    ///
    /// The axis is line 0, once it is scaled to have the side's `value` at the anchor's coordinate
    /// `x`. `None` if it vanishes there.
    pub(super) fn new(parents: Terms, axis: &Poly<Zp>, x: u64, value: u64) -> Option<Self> {
        let zp = axis.field();
        let scale = if axis.is_zero() { 0 } else { zp.div(value, axis.eval(&x))? };
        let mut on_line_zero = zp.geometric(&scale, &x, axis.coefficients().len());
        zp.mul_assign(&mut on_line_zero, axis.coefficients());
        // With thousands of small outputs, spare capacity would be most of the memory.
        let mut rows =
            Vec::with_capacity(on_line_zero.iter().filter(|&&sample| sample != 0).count());
        for (power, sample) in (0..).zip(on_line_zero) {
            if sample != 0 {
                rows.push(Row::new(power, (0..parents.len() as u32).collect(), vec![sample]));
            }
        }
        Some(Self { parents, rows })
    }

    /// One candidate of each parent is found with no probe, as what the others leave.
    fn cost(&self) -> usize {
        let candidates: usize = self.rows.iter().map(|row| row.unknown.len()).sum();
        candidates.saturating_sub(self.parents.len())
    }
}

/// About the probes that a stage takes with these candidates if no race is won: those of the
/// dearest output, as the others share them.
pub(super) fn cost(drafts: &[[Draft; 2]]) -> usize {
    drafts.iter().map(|[above, below]| above.cost() + below.cost()).max().unwrap_or(0)
}
