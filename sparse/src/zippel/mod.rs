//! Zippel's method on numerator and denominator together.
//!
//! All variables start at a random *anchor*, and each *stage* frees one. A stage probes *lines*: on
//! line j the earlier variables are anchor·ratioʲ, and the new one is anchor·τ. The terms with one
//! power of the new variable form a *row*, whose values on the lines are power sums, so that a row
//! with u unknown terms is solved after u lines. The previous stage knows both sides at τ = 1, which
//! fixes the scale of each line with no shift and no probe.
//!
//! Coefficients are kept as the values of their terms at the anchor, where the denominator is 1.

mod bounds;
mod discovery;
mod leap;
mod line_solver;
mod refit;
mod side;
mod stage;
mod terms;

pub use discovery::{hybrid, zippel};
pub(crate) use refit::refit;
