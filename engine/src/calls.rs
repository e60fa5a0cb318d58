//! Cuts a round into calls to a black box, and spreads them over the threads.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use ffield::{BlackBox, BoxError, Probes, Values};
use rayon::prelude::*;

use crate::monitor::Monitor;
use crate::source::{lock, validate};

/// A call to the black box should take about this long: progress is shown, probes are saved and a
/// cancellation is noticed only between calls.
pub(crate) const LONGEST_CALL: Duration = Duration::from_millis(200);
/// Less work than this does not pay for waking another thread.
const SHORTEST_SHARE: Duration = Duration::from_micros(100);
/// Long calls are rounded up to whole vectors of this many points, which leave no lane idle.
const VECTOR: usize = 16;
/// A box with at most this many lanes runs on the vector unit. Half as many points still save it a
/// third of the time, which is worth having if a thread would be idle, …
const FEW_LANES: usize = 64;
/// … down to this many.
const NARROWEST: usize = 4;

/// The latest call to the black box, by which the next is sized.
#[derive(Clone, Copy)]
pub(crate) struct Pace {
    points: usize,
    outputs: usize,
    took: Duration,
}

impl Pace {
    /// Before the first call, the box is taken to be slow.
    pub(crate) fn unknown(outputs: usize) -> Self {
        Self { points: 1, outputs: outputs.max(1), took: LONGEST_CALL }
    }
}

/// The calls to a black box that answer one round.
pub(crate) struct Calls<'a> {
    pub(crate) black_box: &'a dyn BlackBox,
    pub(crate) wanted: &'a [usize],
    pub(crate) is_all: bool,
    pub(crate) monitor: &'a Monitor<'a>,
    pub(crate) pace: &'a Mutex<Pace>,
}

impl Calls<'_> {
    /// Each thread takes the next few points in turn, until there are none.
    pub(crate) fn spread(&self, probes: &Probes) -> Result<Values, BoxError> {
        let count = probes.len();
        let threads = rayon::current_num_threads();
        let block = self.block(count, threads);
        let not_worth_sharing = if threads == 1 { LONGEST_CALL } else { 2 * SHORTEST_SHARE };
        if count <= self.points_in(not_worth_sharing).max(block) {
            return self.call(probes);
        }
        let left = Mutex::new(0..count);
        let all = Mutex::new(Values::new(count, self.wanted.len()));
        let work = |_| -> Result<(), BoxError> {
            while let Some(points) = self.next_call(&left, block, threads) {
                // After an error, no points are left for the other threads.
                let stop = |_: &BoxError| lock(&left).start = count;
                let values = self.call(&probes.slice(points.clone())).inspect_err(stop)?;
                lock(&all).paste(points.start, &values);
            }
            Ok(())
        };
        (0..threads).into_par_iter().with_max_len(1).try_for_each(work)?;
        Ok(all.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The points that a call has a multiple of: the box's lanes, or fewer if that gives each thread
    /// as many blocks.
    fn block(&self, count: usize, threads: usize) -> usize {
        let lanes = self.black_box.lanes().max(1);
        if threads == 1 || lanes > FEW_LANES {
            return lanes;
        }
        let blocks = count.div_ceil(lanes).max(1).next_multiple_of(threads);
        count.div_ceil(blocks).max(1).next_multiple_of(NARROWEST).min(lanes)
    }

    /// Takes the points of a call from those that are `left`. With several threads the calls get ever
    /// shorter, so that all end together even if one has been held up.
    fn next_call(
        &self,
        left: &Mutex<Range<usize>>,
        block: usize,
        threads: usize,
    ) -> Option<Range<usize>> {
        let mut left = lock(left);
        let share = if threads == 1 { left.len() } else { left.len() / (2 * threads) };
        let size =
            share.max(self.points_in(SHORTEST_SHARE)).min(self.points_in(LONGEST_CALL)).max(1);
        let unit = if block == 1 && size >= 8 * VECTOR { VECTOR } else { block };
        let points = left.start..left.end.min(left.start + size.next_multiple_of(unit));
        left.start = points.end;
        (!points.is_empty()).then_some(points)
    }

    /// How many points can be evaluated in this time.
    fn points_in(&self, duration: Duration) -> usize {
        let pace = *lock(self.pace);
        // More outputs may cost more in proportion, while fewer need not cost less.
        let growth = (self.wanted.len() as f64 / pace.outputs as f64).max(1.0);
        let seconds = growth * pace.took.as_secs_f64().max(1e-9);
        let fitting = pace.points as f64 * duration.as_secs_f64() / seconds;
        fitting as usize
    }

    fn call(&self, probes: &Probes) -> Result<Values, BoxError> {
        self.monitor.permit(0)?;
        let start = Instant::now();
        let told = if self.is_all {
            self.black_box.evaluate(probes)
        } else {
            self.black_box.evaluate_some(probes, self.wanted)
        };
        let outputs = self.wanted.len();
        let values = validate(told?, probes, outputs)?;
        *lock(self.pace) =
            Pace { points: probes.len(), outputs: outputs.max(1), took: start.elapsed() };
        self.monitor.count(probes.len(), outputs);
        Ok(values)
    }
}
