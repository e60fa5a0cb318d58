#![doc = include_str!("../README.md")]

mod apart;
mod calls;
mod cancel;
mod check;
mod checkpoint;
mod error;
mod lift;
mod modular;
mod monitor;
mod options;
mod progress;
mod results;
mod run;
mod session;
mod source;

pub use ::apart::{Apart, PartialFractions, Term};
pub use cancel::Cancel;
pub use checkpoint::{Checkpoint, CheckpointError};
pub use error::Error;
pub use ffield::{
    BigInt, BigRational, BlackBox, BoxError, Field, Oracle, Outlook, Probes, Q, Replay, Values, Zp,
};
pub use modular::reconstruct_modulo;
pub use multivariate::{Polynomial, RationalFunction};
pub use options::{Method, Options};
pub use progress::{Progress, Stage, Statistics};
pub use results::{Factored, Output, Reconstruction};
pub use run::{reconstruct, reconstruct_each, reconstruct_each_with, reconstruct_with};
pub use session::Session;
