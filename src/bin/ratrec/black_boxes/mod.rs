//! Copies of the black box in other processes of an MPI job.

#[cfg(feature = "mpi")]
mod cluster;
#[cfg_attr(not(feature = "mpi"), path = "no_ranks.rs")]
pub(crate) mod ranks;

use ratrec::external::Launch;

/// The way out for a script that gives each task of a launcher a problem of its own.
const ALONE: &str = "If each task has a problem of its own, set RATREC_ALONE=1.";

/// This process's place in a job that may have several ranks.
fn launch() -> Option<Launch> {
    let is_alone = std::env::var_os("RATREC_ALONE").is_some_and(|value| !value.is_empty());
    Launch::detect().filter(|launch| !is_alone && launch.ranks != Some(1))
}
