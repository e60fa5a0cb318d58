#![doc = include_str!("../README.md")]

mod launcher;
mod probe_files;
mod program;
pub mod protocol;
mod remark;
mod serve;
mod trial;

pub use engine::{CheckpointError, Options, Output, Reconstruction, Statistics};
pub use ffield::{BlackBox, BoxError, Probes, Values, Zp};
pub use launcher::Launch;
pub use probe_files::{ProbeFiles, ProbeFilesError, Round, Step};
pub use program::{Children, Fault, Program, ProgramError, Settings};
pub use remark::{OnRemark, Remark};
pub use serve::{ServeError, serve};
pub use trial::PrimeError;

/// The default size of primes. A program's cost hardly depends on it, and longer primes need fewer
/// probes.
const PRIME_BITS: u32 = 63;
