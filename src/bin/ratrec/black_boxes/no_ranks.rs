//! What stands in for MPI in a build without it.

use ratrec::{BlackBox, Workers};

use crate::failure::Failure;

pub(crate) struct World;

/// Under a launcher, every rank would do the whole job and print it.
pub(crate) fn join() -> Result<World, Failure> {
    if super::launch().is_some_and(|launch| launch.has_others()) {
        return Err(Failure::usage(format!(
            "this ratrec was built without MPI, so every rank would do the whole job; install it with `--features mpi`. {}",
            super::ALONE
        )));
    }
    Ok(World)
}

pub(crate) fn is_worker() -> bool {
    false
}

pub(crate) fn serve(_: Result<&dyn BlackBox, &str>) {}

pub(crate) fn around(_: &dyn BlackBox) -> Option<Workers<'_>> {
    None
}

pub(crate) fn abort() -> ! {
    std::process::exit(1)
}
