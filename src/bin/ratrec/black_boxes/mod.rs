//! Black boxes outside this process.

pub(crate) mod exec;
pub(crate) mod probe_files;
mod protocol;
#[cfg_attr(not(feature = "mpi"), path = "no_ranks.rs")]
pub(crate) mod ranks;
