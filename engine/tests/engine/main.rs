//! Whole runs, in one program so that they build once.

mod checkpoints;
#[path = "../common/mod.rs"]
mod common;
mod lifting;
mod options;
mod results;
