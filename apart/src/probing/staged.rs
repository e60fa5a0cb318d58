//! What a stage does to all leaves of all outputs at once.

use ffield::Zp;
use multivariate::{Error, Prober};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::fit;
use super::short::{Frames, Implied};
use super::split::Leaf;
use super::stage::{Stage, Steps};
use super::sweep::Sweep;
use super::table::Table;

/// An output with under one in so many of the most open parents does not decide the probes.
const SMALL_SHARE: usize = 6;

/// A leaf during a stage.
pub(super) struct Staged<'a> {
    pub(super) stage: Stage,
    pub(super) leaf: &'a Leaf,
    /// Which of the [`Frames`] it has, if this is the last stage in which it takes probes.
    pub(super) frame: Option<Implied>,
}

pub(super) fn open_parents(leaves: &[Staged<'_>]) -> usize {
    leaves.iter().map(|own| own.stage.open_parents()).sum()
}

/// Gives each open parent one more value, at the points start·ratioʲ.
pub(super) fn step(
    prober: &mut Prober<'_>,
    sweep: Sweep<'_>,
    steps: &Steps,
    start: &[u64],
    ratios: &[u64],
    outputs: &mut [Vec<Staged<'_>>],
) -> Result<(), Error> {
    // A sweep passes over an output that needs no point, but it must still take its step.
    let needs_points = |leaves: &[Staged<'_>]| leaves.iter().any(|own| own.stage.need() > 0);
    let alone = outputs.par_iter_mut().filter(|leaves| !needs_points(leaves));
    let open = alone.flat_map_iter(|leaves| leaves.iter_mut()).filter(|own| own.stage.is_open());
    open.try_for_each(|own| own.stage.step(steps, &mut [])).ok_or(Error::Inconsistent)?;

    let count = outputs.iter().flatten().map(|own| own.stage.need()).max().unwrap_or(0);
    let points = fit::points(prober.field(), start, ratios, count);
    let learn = |own: &mut Staged<'_>, table: &Table<'_>, column: &mut [u64]| {
        let need = own.stage.need();
        table.divide(&mut column[..need], &own.leaf.powers);
        own.stage.step(steps, column)?;
        table.multiply(&mut column[need..], need, &own.leaf.powers);
        Some(())
    };
    sweep.run(prober, &points, outputs, |own| own.stage.need(), learn).map(drop)
}

/// `None` if the bounds leave a parent no candidate.
pub(super) fn narrow(
    outputs: &mut [Vec<Staged<'_>>],
    bounds: &Bounds,
    steps: &Steps,
) -> Option<()> {
    let bounded = outputs.par_iter_mut().enumerate().filter(|(output, _)| bounds.has(*output));
    bounded.try_for_each(|(output, leaves)| {
        leaves.iter_mut().enumerate().try_for_each(|(leaf, own)| {
            own.stage.narrow(steps, |exponents| bounds.powers(output, leaf, exponents))
        })
    })
}

/// Closes the parents with short coefficients, in the outputs where that can save probes.
pub(super) fn close_short(
    zp: &Zp,
    outputs: &mut [Vec<Staged<'_>>],
    frames: &Frames,
    variable: usize,
) {
    let most = outputs.iter().map(|leaves| open_parents(leaves)).max().unwrap_or(0);
    let large = outputs.iter_mut().filter(|leaves| SMALL_SHARE * open_parents(leaves) >= most);
    let open = large.flatten().filter(|own| own.stage.need() > 0);
    let last: Vec<_> =
        open.filter_map(|own| Some((&mut own.stage, frames.get(own.frame?)))).collect();
    let last = last.into_par_iter().with_max_len(1);
    last.for_each(|(stage, frame)| stage.close_short(zp, frame, variable));
}

/// Whether the leaf with most open parents is in its last stage, and may have short coefficients.
pub(super) fn may_be_short(outputs: &[Vec<Staged<'_>>]) -> bool {
    let largest = outputs.iter().flatten().max_by_key(|own| own.stage.open_parents());
    largest.is_some_and(|own| own.frame.is_some() && own.stage.may_be_short())
}
