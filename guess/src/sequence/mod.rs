//! Recurrences among values at equally spaced nodes.

pub(crate) mod constant;
pub(crate) mod holonomic;
mod recurrence;
mod relation;
pub(crate) mod repair;

pub use recurrence::Recurrence;
