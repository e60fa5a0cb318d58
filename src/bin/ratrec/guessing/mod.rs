//! From a table of exact values to a formula.

pub(crate) mod fit;
pub(crate) mod numbers;
mod several;
pub(crate) mod table;
