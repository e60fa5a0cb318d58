//! The black box of [`Checkpoint::around`].

use std::time::Instant;

use ffield::{BlackBox, BoxError, Probes, Replay, Values};

use super::Checkpoint;
use crate::calls::LONGEST_CALL;
use crate::source::{scatter, validate};
use crate::{Cancel, Error};

/// A piece is at most this many times the one before, whose speed may have been a fluke.
const MOST_GROWTH: usize = 64;

pub(super) struct Logged<'a> {
    pub(super) checkpoint: &'a Checkpoint,
    pub(super) inner: &'a dyn BlackBox,
}

impl Logged<'_> {
    /// Evaluates new points and saves them.
    fn add(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let header = &self.checkpoint.header;
        // A record of version 1 has all outputs.
        if wanted.len() == header.outputs || header.version == 1 {
            let all = validate(self.inner.evaluate(probes)?, probes, header.outputs)?;
            self.checkpoint.record(probes, &all, false)?;
            return Ok(if wanted.len() == all.outputs() {
                all
            } else {
                all.select_outputs(wanted)
            });
        }
        let values = validate(self.inner.evaluate_some(probes, wanted)?, probes, wanted.len())?;
        self.checkpoint.record_some(probes, wanted, &values, false)?;
        Ok(values)
    }
}

impl BlackBox for Logged<'_> {
    fn variables(&self) -> usize {
        self.inner.variables()
    }

    fn outputs(&self) -> usize {
        self.inner.outputs()
    }

    fn prime_bits(&self) -> u32 {
        self.inner.prime_bits()
    }

    fn prime_bits_for(&self, points: usize) -> u32 {
        self.inner.prime_bits_for(points)
    }

    fn lanes(&self) -> usize {
        self.inner.lanes()
    }

    fn replay(&self) -> Option<Replay> {
        Some(self.checkpoint.replay())
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        self.evaluate_some(probes, &self.checkpoint.all_outputs())
    }

    /// The caller sizes its calls by their speed, which says nothing of the inner box while answers
    /// come from the log. So new points go in pieces that start small and are saved one by one.
    fn evaluate_some(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let (mut values, missing) = self.checkpoint.look_up_some(probes, wanted)?;
        let cancel = Cancel::current().unwrap_or_default();
        let mut left = &missing[..];
        let mut size = self.lanes().max(1);
        while !left.is_empty() {
            if cancel.is_cancelled() {
                return Err(Error::Cancelled.into());
            }
            let (piece, later) = left.split_at(size.min(left.len()));
            let start = Instant::now();
            scatter(&mut values, piece, &self.add(&probes.select(piece), wanted)?);
            let fitting = size as f64 * LONGEST_CALL.as_secs_f64() / start.elapsed().as_secs_f64();
            size = (fitting as usize).clamp(1, MOST_GROWTH * size).max(self.lanes());
            left = later;
        }
        Ok(values)
    }
}
