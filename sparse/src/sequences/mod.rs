//! Sums of geometric sequences, Σ cᵢ·nodesᵢʲ: what a sparse polynomial is at the powers of a point.
//!
//! | from | to | by |
//! | --- | --- | --- |
//! | nodes and coefficients | the sums | [`PowerSums`] |
//! | the sums | the nodes | [`Recurrence`] |
//! | the sums and the nodes | the coefficients | [`Vandermonde`] |

pub(crate) mod power_sums;
mod recurrence;
mod vandermonde;

pub use power_sums::PowerSums;
pub use recurrence::Recurrence;
pub use vandermonde::Vandermonde;
