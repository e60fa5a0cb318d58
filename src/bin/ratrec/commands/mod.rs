//! One module for each command.

mod external;
pub(crate) mod guess;
pub(crate) mod lift;
pub(crate) mod matrices;
pub(crate) mod polynomial;
pub(crate) mod reconstruct;
pub(crate) mod solve;
mod symbolic;
