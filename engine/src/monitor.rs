//! What all threads of a run share: its progress, and the limits that end it early.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::{Error, Options, Progress, Stage};

/// Asking the system for the memory in use takes some microseconds, so it is done only this often.
const MEASURING_INTERVAL: Duration = Duration::from_millis(2);
/// About the bytes of a term while it is lifted, and those that each variable adds.
const BYTES_PER_TERM: u64 = 50;
const BYTES_PER_EXPONENT: u64 = 8;
/// What a term adds while its output is being made into a result, of which few are at a time.
const BYTES_PER_RESULT_TERM: u64 = 160;

pub(crate) struct Monitor<'a> {
    pub(crate) options: &'a Options,
    pub(crate) variables: usize,
    pub(crate) outputs: usize,
    state: Mutex<State>,
}

struct State {
    progress: Progress,
    measured: Option<Instant>,
    /// The memory at the first measurement, which the black box accounts for.
    memory_at_start: Option<u64>,
}

impl<'a> Monitor<'a> {
    pub(crate) fn new(options: &'a Options, variables: usize, outputs: usize) -> Self {
        let progress = Progress { outputs, open: outputs, ..Progress::default() };
        let state = Mutex::new(State { progress, measured: None, memory_at_start: None });
        Self { options, variables, outputs, state }
    }

    /// The state, with the memory measured again if that is due.
    fn state(&self) -> MutexGuard<'_, State> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        if state.measured.is_none_or(|time| time.elapsed() >= MEASURING_INTERVAL) {
            let memory = memory_stats::memory_stats().map(|usage| usage.physical_mem as u64);
            state.measured = Some(Instant::now());
            state.memory_at_start = state.memory_at_start.or(memory);
            state.progress.memory = memory;
        }
        state
    }

    /// Changes the progress and shows it. The lock keeps the observer's calls in order.
    pub(crate) fn update(&self, change: impl FnOnce(&mut Progress)) {
        let Some(observer) = &self.options.on_progress else { return };
        let progress = &mut self.state().progress;
        change(progress);
        progress.memory_needed = progress.memory_needed.map(|needed| {
            let held = progress.memory.unwrap_or(0);
            needed.max(held)
        });
        observer(progress);
    }

    /// Says that a prime has all its probes, and that its outputs are being checked.
    pub(crate) fn start_check(&self) {
        self.update(|progress| {
            progress.stage = Stage::Check;
            progress.probes_left = None;
        });
    }

    /// Counts probes that have been evaluated for `open` outputs.
    pub(crate) fn count(&self, probes: usize, open: usize) {
        self.update(|progress| {
            let probes = probes as u64;
            progress.probes += probes;
            progress.probes_left = progress.probes_left.map(|left| left.saturating_sub(probes));
            progress.open = open;
        });
    }

    /// Takes an estimate of the probes still needed at this prime, and of the terms of all outputs.
    pub(crate) fn expect(&self, probes: u64, terms: u64) {
        if self.options.on_progress.is_none() {
            return;
        }
        let per_term = BYTES_PER_TERM + BYTES_PER_EXPONENT * self.variables as u64;
        let start = self.state().memory_at_start.unwrap_or(0);
        self.update(|progress| {
            progress.probes_left = Some(probes);
            // The largest output has about one term for each probe.
            let largest = progress.probes.saturating_add(probes).min(terms);
            let held =
                [terms.saturating_mul(per_term), largest.saturating_mul(BYTES_PER_RESULT_TERM)];
            progress.memory_needed = Some(held.into_iter().fold(start, u64::saturating_add));
        });
    }

    /// Whether the run may go on with a step that takes this many more bytes.
    pub(crate) fn permit(&self, bytes: usize) -> Result<(), Error> {
        if self.options.cancel.is_cancelled() {
            return Err(Error::Cancelled);
        }
        let Some(limit) = self.options.max_memory else { return Ok(()) };
        match self.state().progress.memory {
            Some(held) if held + bytes as u64 > limit => Err(Error::MemoryLimit(limit)),
            Some(_) => Ok(()),
            None => Err(Error::Unusable(
                "memory cannot be limited, as this system does not tell how much is in use".into(),
            )),
        }
    }
}
