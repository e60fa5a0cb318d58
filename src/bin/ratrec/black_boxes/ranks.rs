//! Probes over MPI. Every rank builds the black box from the same command line. Rank 0 runs the
//! engine and evaluates too; each other rank evaluates one batch at a time.
//!
//! A message is words: a request has the prime, the number of points and each variable's column. An
//! answer has the number of outputs and then each point's values, or is an error's text.

use std::sync::{Condvar, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use ffield::{BlackBox, BoxError, Probes, Values, Zp};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};

use crate::failure::Failure;

const FAILED: u64 = u64::MAX;
/// This rank's number, and how many there are.
static PLACE: OnceLock<(i32, i32)> = OnceLock::new();
/// MPI is called from several threads, but only by one at a time.
static TURN: Mutex<()> = Mutex::new(());

pub(crate) struct World(Option<mpi::environment::Universe>);

/// Starts MPI if a launcher started this process.
pub(crate) fn join() -> Result<World, Failure> {
    if !["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"]
        .iter()
        .any(|name| std::env::var_os(name).is_some())
    {
        return Ok(World(None));
    }
    let started = mpi::initialize_with_threading(mpi::Threading::Serialized)
        .filter(|(_, level)| *level >= mpi::Threading::Serialized);
    let (universe, _) = started.ok_or_else(|| {
        Failure::no_result("the MPI library cannot be called from several threads in turn")
    })?;
    PLACE.get_or_init(|| (universe.world().rank(), universe.world().size()));
    Ok(World(Some(universe)))
}

impl Drop for World {
    /// However rank 0 ends, the others are told to stop. One that failed early must leave at once, so
    /// that the launcher ends the job and nobody waits for it.
    fn drop(&mut self) {
        match PLACE.get() {
            Some(&(0, size)) => (1..size).for_each(|rank| send(rank, &[])),
            Some(_) if STOPPED.get().is_none() => std::mem::forget(self.0.take()),
            _ => {}
        }
    }
}

static STOPPED: OnceLock<()> = OnceLock::new();

pub(crate) fn is_worker() -> bool {
    PLACE.get().is_some_and(|&(rank, _)| rank != 0)
}

fn send(rank: i32, words: &[u64]) {
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    SimpleCommunicator::world().process_at_rank(rank).send(words);
}

/// Polls, ever more rarely: a blocking receive would spin on a processor and hold the turn.
fn receive(rank: i32) -> Vec<u64> {
    let mut pause = Duration::from_micros(10);
    loop {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let world = SimpleCommunicator::world();
        if world.process_at_rank(rank).immediate_probe().is_some() {
            return world.process_at_rank(rank).receive_vec().0;
        }
        drop(turn);
        std::thread::sleep(pause);
        pause = (pause + pause / 4).min(Duration::from_millis(2));
    }
}

/// Answers rank 0 until it says stop.
pub(crate) fn serve(black_box: &dyn BlackBox) -> Result<(), Failure> {
    while let [prime, count, columns @ ..] = &receive(0)[..] {
        let evaluate = || -> Result<Vec<u64>, BoxError> {
            let columns: Vec<Vec<u64>> =
                columns.chunks((*count as usize).max(1)).map(<[u64]>::to_vec).collect();
            let values = black_box.evaluate(&Probes::from_columns(
                Zp::new(*prime)?,
                *count as usize,
                columns,
            ))?;
            let rows = (0..values.len()).flat_map(|index| {
                values.point(index).unwrap_or_else(|| vec![FAILED; values.outputs()])
            });
            Ok(std::iter::once(values.outputs() as u64).chain(rows).collect())
        };
        send(
            0,
            &evaluate().unwrap_or_else(|error| {
                std::iter::once(FAILED).chain(error.to_string().bytes().map(u64::from)).collect()
            }),
        );
    }
    STOPPED.get_or_init(|| ());
    Ok(())
}

struct Cluster<'a> {
    local: &'a dyn BlackBox,
    /// The ranks that have no batch, the longest idle last.
    idle: Mutex<Vec<i32>>,
    freed: Condvar,
}

/// The black box of all ranks and their number, if there are several.
pub(crate) fn around<'a>(local: &'a dyn BlackBox) -> Option<(Box<dyn BlackBox + 'a>, usize)> {
    let &(_, size) = PLACE.get().filter(|&&(_, size)| size > 1)?;
    Some((
        Box::new(Cluster { local, idle: Mutex::new((0..size).collect()), freed: Condvar::new() }),
        size as usize,
    ))
}

impl Cluster<'_> {
    fn ask(&self, rank: i32, probes: &Probes) -> Result<Values, BoxError> {
        let columns = (0..probes.variables()).flat_map(|variable| probes.column(variable)).copied();
        send(
            rank,
            &[probes.field().modulus(), probes.len() as u64]
                .into_iter()
                .chain(columns)
                .collect::<Vec<u64>>(),
        );
        let mut values = Values::new(probes.len(), self.outputs());
        match &receive(rank)[..] {
            [FAILED, text @ ..] => {
                let text: Vec<u8> = text.iter().map(|&byte| byte as u8).collect();
                return Err(format!("rank {rank}: {}", String::from_utf8_lossy(&text)).into());
            }
            // A program that has said only `?` has no number of outputs yet.
            [0] => (0..probes.len()).for_each(|index| values.set(index, None)),
            [outputs, rows @ ..] if *outputs as usize == self.outputs() => {
                rows.chunks(self.outputs())
                    .enumerate()
                    .for_each(|(index, row)| values.set(index, (row[0] != FAILED).then_some(row)));
            }
            _ => {
                return Err(format!("rank {rank} has another number of outputs than rank 0").into());
            }
        }
        Ok(values)
    }
}

impl BlackBox for Cluster<'_> {
    fn variables(&self) -> usize {
        self.local.variables()
    }

    fn outputs(&self) -> usize {
        self.local.outputs()
    }

    fn prime_bits(&self) -> u32 {
        self.local.prime_bits()
    }

    fn prime_bits_for(&self, points: usize) -> u32 {
        self.local.prime_bits_for(points)
    }

    fn lanes(&self) -> usize {
        self.local.lanes()
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let idle = self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let rank = self
            .freed
            .wait_while(idle, |idle| idle.is_empty())
            .unwrap_or_else(PoisonError::into_inner)
            .pop()
            .unwrap_or(0);
        let values = if rank == 0 { self.local.evaluate(probes) } else { self.ask(rank, probes) };
        self.idle.lock().unwrap_or_else(PoisonError::into_inner).insert(0, rank);
        self.freed.notify_one();
        values
    }
}
