#![doc = include_str!("../README.md")]

mod check;
mod checkpoint;
mod error;
mod expand;
mod lift;
mod modular;
mod options;
mod run;
mod session;
mod source;

pub use checkpoint::{Checkpoint, CheckpointError};
pub use error::Error;
pub use ffield::{BlackBox, BoxError, Oracle, Probes, Values};
pub use modular::reconstruct_modulo;
pub use options::{Method, Options, Progress, Stage, Statistics};
pub use run::{Factored, Reconstruction, reconstruct, reconstruct_with};
pub use session::Session;
