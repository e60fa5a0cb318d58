//! MPI's start and end, and its messages. Every rank builds the black box from the same command line.
//! Rank 0 runs the engine, and alone reports a failure and gives the job's exit status.
//!
//! Every path finalises or aborts, because `srun` does not end a job when one rank leaves.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};
use ratrec::{BlackBox, Workers};

use super::cluster::{self, Cluster};
use crate::failure::Failure;

/// This rank's number, and how many there are.
static PLACE: OnceLock<(i32, i32)> = OnceLock::new();
/// MPI is called from several threads, but only by one at a time.
static TURN: Mutex<()> = Mutex::new(());
/// Whether rank 0 has told this worker to stop.
static STOPPED: AtomicBool = AtomicBool::new(false);
static FINALISING: AtomicBool = AtomicBool::new(false);
/// How long an abort waits for its turn. A thread that sends to a dead rank never gives that up.
const ABORT_PATIENCE: Duration = Duration::from_secs(1);

/// Finalises MPI when it is dropped.
pub(crate) struct World(Option<mpi::environment::Universe>);

/// Starts MPI if a launcher started this process.
pub(crate) fn join() -> Result<World, Failure> {
    let Some(launch) = super::launch() else { return Ok(World(None)) };
    let started = mpi::initialize_with_threading(mpi::Threading::Serialized)
        .filter(|(_, level)| *level >= mpi::Threading::Serialized);
    let (universe, _) = started.ok_or_else(|| {
        Failure::no_result("the MPI library cannot be called from several threads in turn")
    })?;
    let world = universe.world();
    if world.size() == 1 && launch.has_others() {
        return Err(Failure::usage(format!(
            "the MPI library does not see the launcher's other ranks, so each would do the whole job; use that library's own mpirun, or srun with the right --mpi. {}",
            super::ALONE
        )));
    }
    PLACE.get_or_init(|| (world.rank(), world.size()));
    crate::interrupt::listen();
    Ok(World(Some(universe)))
}

impl Drop for World {
    fn drop(&mut self) {
        let Some(&(rank, size)) = PLACE.get() else { return };
        if std::thread::panicking() {
            abort();
        }
        if rank == 0 {
            (1..size).for_each(|worker| send(worker, &[]));
        } else {
            serve(Err("it has no black box"));
        }
        let _turn = turn();
        FINALISING.store(true, Ordering::SeqCst);
        self.0 = None;
    }
}

/// Ends the process, and all other ranks with it.
pub(crate) fn abort() -> ! {
    let start = Instant::now();
    let mut turn = None;
    while turn.is_none() && start.elapsed() < ABORT_PATIENCE {
        turn = TURN.try_lock().ok();
        std::thread::yield_now();
    }
    if PLACE.get().is_some() && !FINALISING.load(Ordering::SeqCst) {
        SimpleCommunicator::world().abort(1);
    }
    std::process::exit(1)
}

pub(crate) fn is_worker() -> bool {
    PLACE.get().is_some_and(|&(rank, _)| rank != 0)
}

/// Answers rank 0 until it says stop. A worker that has no black box answers with the reason.
pub(crate) fn serve(black_box: Result<&dyn BlackBox, &str>) {
    while !STOPPED.load(Ordering::SeqCst) {
        match &receive(0, &|| {})[..] {
            [] => STOPPED.store(true, Ordering::SeqCst),
            request => send(0, &cluster::answer(black_box, request)),
        }
    }
}

/// The black box of all ranks and their number, if there are several.
pub(crate) fn around(local: &dyn BlackBox) -> Option<Workers<'_>> {
    let &(_, size) = PLACE.get().filter(|&&(_, size)| size > 1)?;
    Some((Box::new(Cluster::new(local, size)), size as usize))
}

fn turn() -> MutexGuard<'static, ()> {
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn send(rank: i32, words: &[u64]) {
    let _turn = turn();
    SimpleCommunicator::world().process_at_rank(rank).send(words);
}

/// Polls, ever more rarely: a blocking receive would spin on a processor and hold the turn.
pub(super) fn receive(rank: i32, meanwhile: &dyn Fn()) -> Vec<u64> {
    let mut pause = Duration::from_micros(10);
    loop {
        let turn = turn();
        let world = SimpleCommunicator::world();
        if world.process_at_rank(rank).immediate_probe().is_some() {
            return world.process_at_rank(rank).receive_vec().0;
        }
        drop(turn);
        meanwhile();
        std::thread::sleep(pause);
        pause = (pause + pause / 4).min(Duration::from_millis(2));
    }
}
