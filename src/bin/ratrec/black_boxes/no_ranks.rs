//! What stands in for MPI in a build without it.

use ffield::BlackBox;

use crate::failure::Failure;

pub(crate) struct World;

/// Under `mpirun`, every rank would do the whole job and print it.
pub(crate) fn join() -> Result<World, Failure> {
    match std::env::var("OMPI_COMM_WORLD_SIZE") {
        Ok(size) if size != "1" => Err(Failure::usage(
            "this ratrec was built without MPI; install it with `--features mpi`",
        )),
        _ => Ok(World),
    }
}

pub(crate) fn is_worker() -> bool {
    false
}

pub(crate) fn serve(_: &dyn BlackBox) -> Result<(), Failure> {
    Ok(())
}

pub(crate) fn around<'a>(_: &'a dyn BlackBox) -> Option<(Box<dyn BlackBox + 'a>, usize)> {
    None
}
