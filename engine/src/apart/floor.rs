//! Partial fractions for the outputs that were found in the expanded form.

use std::sync::{Mutex, OnceLock};

use apart::{Apart, PartialFractions};
use ffield::{BoxError, Sampler};
use rayon::prelude::*;

use crate::check::Witness;
use crate::monitor::Monitor;
use crate::source::lock;
use crate::{Error, Output};

/// Two points modulo primes of this size are as strong a check as any run's.
const CHECK_BITS: u32 = 62;
const CHECKS: usize = 2;

/// Stands between a run and its caller. Outputs that lack the partial fractions that were asked for
/// wait here until the run ends, since [`Apart::Auto`] chooses for all of them together.
pub(crate) struct Floor<'a> {
    monitor: &'a Monitor<'a>,
    take: &'a (dyn Fn(Output) -> Result<(), BoxError> + Sync),
    waiting: Mutex<Vec<Output>>,
    /// The variables of the outputs that came in partial fractions.
    order: OnceLock<Vec<usize>>,
}

impl<'a> Floor<'a> {
    pub(crate) fn new(
        monitor: &'a Monitor<'a>,
        take: &'a (dyn Fn(Output) -> Result<(), BoxError> + Sync),
    ) -> Result<Self, Error> {
        let order = OnceLock::new();
        if let Some(apart) = &monitor.options.apart {
            apart.check(monitor.variables).map_err(|error| Error::Unusable(error.to_string()))?;
            if let Apart::In(listed) = apart {
                order.get_or_init(|| listed.clone());
            }
        }
        Ok(Self { monitor, take, waiting: Mutex::default(), order })
    }

    pub(crate) fn take(&self, output: Output) -> Result<(), BoxError> {
        if let Some(sum) = &output.apart {
            self.order.get_or_init(|| sum.order().to_vec());
        } else if self.monitor.options.apart.is_some() {
            lock(&self.waiting).push(output);
            return Ok(());
        }
        (self.take)(output)
    }

    /// Hands over the outputs that have waited.
    pub(crate) fn finish(&self, seed: u64) -> Result<(), Error> {
        let mut waiting = std::mem::take(&mut *lock(&self.waiting));
        if waiting.is_empty() {
            return Ok(());
        }
        waiting.sort_unstable_by_key(|output| output.index);
        let functions: Vec<_> = waiting.iter().flat_map(|output| &output.function).collect();
        let order = self.order.get().cloned().unwrap_or_else(|| apart::short_order(&functions));

        let mut sampler = Sampler::new(!seed);
        let mut draw = |_| {
            let zp = sampler.prime(CHECK_BITS);
            Witness { zp, point: sampler.units(&zp, self.monitor.variables), values: Vec::new() }
        };
        let points: [Witness; CHECKS] = std::array::from_fn(&mut draw);
        waiting.into_par_iter().with_max_len(1).try_for_each(|mut output| {
            self.monitor.permit(0)?;
            let function = output.function.take().expect("the floor's outputs are expanded");
            let sum = PartialFractions::of(&function, &order);
            let sum = sum.map_err(|error| Error::Unusable(error.to_string()))?;
            // The function has passed the check, so it can stand in for the black box.
            if points.iter().any(|at| at.sum(&sum) != at.quotient(&function)) {
                return Err(Error::Inconsistent(1));
            }
            output.apart = Some(sum);
            output.function = self.monitor.options.expanded.then_some(function);
            (self.take)(output).map_err(Error::Callback)
        })
    }
}
