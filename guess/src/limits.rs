//! How far a formula is followed. Terms may grow so fast that counting them is not enough.

use ffield::BigRational;

use crate::exact::bits;

/// The most terms by which a table is continued, or that are stepped through to reach a node.
pub const MOST_TERMS: usize = 100_000;
/// The most decimal digits that those terms may have together.
pub const MOST_DIGITS: u64 = 100_000_000;
/// About 500,000 digits, for a term that is reached without stepping.
pub(crate) const MOST_TERM_BITS: u64 = 1_661_000;

/// What is left of [`MOST_DIGITS`].
pub(crate) struct Budget {
    bits: u64,
}

impl Budget {
    pub(crate) fn new() -> Self {
        Self { bits: (MOST_DIGITS as f64 * std::f64::consts::LOG2_10) as u64 }
    }

    /// Charges for a term, and tells whether there was enough.
    pub(crate) fn covers(&mut self, term: &BigRational) -> bool {
        self.bits = self.bits.saturating_sub(bits(term));
        self.bits > 0
    }
}
