//! An output's last steps: it is put in the forms that are wanted, and handed over.

use std::collections::hash_map::Entry;
use std::sync::atomic::{AtomicBool, Ordering};

use ffield::{BoxError, Q};
use multivariate::{Polynomial, RationalFunction};
use rustc_hash::FxHashMap;

use crate::apart::factored::{self, with_positive_start};
use crate::check::Witness;
use crate::monitor::Monitor;
use crate::{Error, Options, Output};

pub(super) type Callback<'a> = &'a (dyn Fn(Output) -> Result<(), BoxError> + Sync);

/// Hands checked outputs to the caller, from any thread, and knows which are finished.
pub(crate) struct Delivery<'a> {
    monitor: &'a Monitor<'a>,
    take: Callback<'a>,
    is_finished: Vec<AtomicBool>,
    /// The later outputs that equal an output, and are finished with it.
    equals: FxHashMap<usize, Vec<usize>>,
}

impl<'a> Delivery<'a> {
    pub(super) fn new(monitor: &'a Monitor<'a>, take: Callback<'a>) -> Self {
        let is_finished = (0..monitor.outputs).map(|_| AtomicBool::new(false)).collect();
        Self { monitor, take, is_finished, equals: FxHashMap::default() }
    }

    pub(crate) fn is_finished(&self, output: usize) -> bool {
        self.is_finished[output].load(Ordering::Relaxed)
    }

    pub(crate) fn unfinished(&self) -> Vec<usize> {
        (0..self.is_finished.len()).filter(|&output| !self.is_finished(output)).collect()
    }

    /// Returns the first of each set of outputs that agree at every witness. A result that passes the
    /// check for that one has passed it for the others.
    pub(super) fn merge_equal(&mut self, outputs: &[usize], witnesses: &[Witness]) -> Vec<usize> {
        self.equals.clear();
        let mut first_with: FxHashMap<Vec<u64>, usize> = FxHashMap::default();
        let mut distinct = Vec::new();
        for &output in outputs {
            let values = witnesses.iter().map(|witness| witness.values[output]).collect();
            match first_with.entry(values) {
                Entry::Occupied(first) => self.equals.entry(*first.get()).or_default().push(output),
                Entry::Vacant(vacancy) => distinct.push(*vacancy.insert(output)),
            }
        }
        distinct
    }

    /// Hands over an output that every witness confirms, and a copy for each that equals it.
    pub(crate) fn deliver(&self, output: Output) -> Result<(), Error> {
        for &index in self.equals.get(&output.index).into_iter().flatten() {
            self.hand_over(Output { index, ..output.clone() })?;
        }
        self.hand_over(output)
    }

    fn hand_over(&self, output: Output) -> Result<(), Error> {
        self.monitor.permit(0)?;
        self.is_finished[output.index].store(true, Ordering::Relaxed);
        (self.take)(output).map_err(Error::Callback)?;
        self.monitor.update(|progress| progress.finished += 1);
        Ok(())
    }
}

/// The output `rest` times `factors`, in the forms that `options` ask for.
pub(crate) fn assemble<'a>(
    index: usize,
    rest: RationalFunction<Q>,
    factors: impl Iterator<Item = (&'a Polynomial<Q>, i32)>,
    options: &Options,
) -> Option<Output> {
    let factors: Vec<(&Polynomial<Q>, i32)> = factors.collect();
    let factored = options
        .factored
        .then(|| factored::complete(&rest, &factors, with_positive_start))
        .flatten();
    // Partial fractions that are still to be made start from the expanded form.
    let is_expanded = factored.is_none() || options.expanded || options.apart.is_some();
    let function = if is_expanded { Some(multiply(rest, &factors)?) } else { None };
    Some(Output { index, function, factored, apart: None })
}

/// The factors are primitive with positive first terms, so the product keeps the rest's normal form.
fn multiply(
    rest: RationalFunction<Q>,
    factors: &[(&Polynomial<Q>, i32)],
) -> Option<RationalFunction<Q>> {
    let side = |base: Polynomial<Q>, sign: i32| {
        let repeated = factors.iter().flat_map(|&(factor, exponent)| {
            std::iter::repeat_n(factor, (sign * exponent).max(0) as usize)
        });
        base.times_all(&repeated.collect::<Vec<_>>())
    };
    let [above, below] = rest.into_parts();
    let (numerator, denominator) = rayon::join(|| side(above, 1), || side(below, -1));
    RationalFunction::new(numerator, denominator)
}
