//! When one spare value is not enough.

use crate::reduced::distinct;

/// Values that occur this often on average can give spare values by their pattern alone.
const REPEATS: usize = 3;
/// A formula in doubt needs a spare value for each so many unknowns.
const UNKNOWNS_PER_SPARE: usize = 3;

/// Whether the values mostly repeat. A formula through them then says little more than at which
/// nodes each stands, and gains a spare value whenever those have equal sums, as in the Thue–Morse
/// sequence.
pub(crate) fn is_repetitive(values: &[u64]) -> bool {
    REPEATS * distinct(values) <= values.len()
}

/// Whether the spare values are more than a pattern or a symmetry gives.
pub(crate) fn dispels_doubt(spare: usize, unknowns: usize) -> bool {
    UNKNOWNS_PER_SPARE * spare > unknowns
}
