//! One file for each whole job, and the steps that they share.

mod algebra;
mod black_box;
mod fingerprint;
mod guess;
mod lift;
mod matrices;
mod program;
mod simplify;
mod solve;
mod symbolic;
mod task;

pub use guess::Guessing;
pub use program::Batching;
pub use solve::{Evaluator, Solving};
pub use symbolic::Symbolic;
pub(crate) use task::Task;
