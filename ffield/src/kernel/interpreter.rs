//! Runs a [`Program`] on blocks of points. Registers hold vectors of size below 1.

use std::cell::Cell;

use super::Lanes;
use crate::{Field, Probes, Program, Step, Values};

/// The register file should fit the second-level cache, …
const REGISTER_BYTES: usize = 192 << 10;
/// … but fewer points than this do not pay for decoding a step, and more gain nothing.
const BLOCK_POINTS: std::ops::RangeInclusive<usize> = 16..=256;

#[inline(always)]
pub(crate) fn run<L: Lanes>(l: L, program: &Program, constants: &[u64], probes: &Probes) -> Values {
    let mut values = Values::new(probes.len(), program.outputs);
    let fitting =
        REGISTER_BYTES / 8 / program.registers.max(1) / super::MAX_WIDTH * super::MAX_WIDTH;
    let block = fitting.clamp(*BLOCK_POINTS.start(), *BLOCK_POINTS.end());
    let mut file = vec![l.splat(0); program.registers * block.min(probes.len()).div_ceil(L::WIDTH)];
    let file = Cell::from_mut(&mut file[..]).as_slice_of_cells();
    let mut prepared = constants.to_vec();
    for constant in &mut prepared {
        *constant = l.prepare(*constant);
    }
    let mut scratch = vec![0; block];

    for start in (0..probes.len()).step_by(block) {
        let points = start..probes.len().min(start + block);
        let vectors = points.len().div_ceil(L::WIDTH);
        let register = |number: u32| &file[number as usize * vectors..][..vectors];
        macro_rules! each {
            ($to:ident, $($from:ident),* => $value:expr) => {{
                let ($to, $($from),*) = (register($to), $(register($from)),*);
                for i in 0..vectors {
                    $(let $from = $from[i].get();)*
                    $to[i].set($value);
                }
            }};
        }
        macro_rules! load {
            ($to:expr, $from:expr) => {
                for (to, chunk) in register($to).iter().zip($from.chunks(L::WIDTH)) {
                    to.set(l.load_padded(chunk));
                }
            };
        }
        macro_rules! store {
            ($from:expr, $into:expr) => {
                for (from, chunk) in register($from).iter().zip($into.chunks_mut(L::WIDTH)) {
                    l.store_clipped(from.get(), chunk);
                }
            };
        }
        for step in &program.steps {
            match *step {
                Step::Input(to, variable) => {
                    load!(to, probes.column(variable as usize)[points.clone()]);
                }
                Step::Output(output, from) => {
                    store!(from, values.column_mut(output as usize)[points.clone()]);
                }
                Step::Constant(to, k) => {
                    let constant = l.splat(constants[k as usize]);
                    for to in register(to) {
                        to.set(constant);
                    }
                }
                Step::Add(to, a, b) => each!(to, a, b => l.reduce(l.add(a, b))),
                Step::Sub(to, a, b) => each!(to, a, b => l.reduce(l.sub(a, b))),
                Step::Mul(to, a, b) => each!(to, a, b => l.mul(a, b)),
                Step::Scale(to, a, k) => {
                    let (k, to, a) = (l.splat_raw(prepared[k as usize]), register(to), register(a));
                    for (to, a) in to.iter().zip(a) {
                        to.set(l.mul_prepared(a.get(), k));
                    }
                }
                Step::AddProduct(to, a, b, c) => {
                    each!(to, a, b, c => l.reduce(l.add(a, l.mul(b, c))));
                }
                Step::SubProduct(to, a, b, c) => {
                    each!(to, a, b, c => l.reduce(l.sub(a, l.mul(b, c))));
                }
                Step::AddScaled(to, a, b, k) => {
                    let k = l.splat_raw(prepared[k as usize]);
                    each!(to, a, b => l.reduce(l.add(a, l.mul_prepared(b, k))));
                }
                Step::Invert(to, from) => {
                    let scratch = &mut scratch[..points.len()];
                    store!(from, scratch);
                    for (&value, point) in scratch.iter().zip(points.clone()) {
                        if value == 0 {
                            values.set(point, None);
                        }
                    }
                    probes.field().invert_all(scratch);
                    load!(to, scratch);
                }
            }
        }
    }
    values
}
