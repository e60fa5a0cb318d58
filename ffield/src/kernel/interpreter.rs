//! Runs a [`Program`] on blocks of points. Registers hold vectors of size below 1.

use super::Lanes;
use super::slices::LAZY_TERMS;
use crate::{Field, Probes, Program, Step, Values};

/// The register file should fit the second-level cache, …
const REGISTER_BYTES: usize = 192 << 10;
/// … but fewer points than this do not pay for decoding a step, and more gain nothing.
const BLOCK_POINTS: std::ops::RangeInclusive<usize> = 32..=256;
/// A run of sums is accumulated in this many of the processor's registers at a time.
const ACCUMULATORS: usize = 4;

/// Registers of `vectors` vectors each. A step may read the register that it writes, which safe
/// slices can express only with checks that double the cost of the innermost loop.
struct Registers<V> {
    file: Vec<V>,
    count: usize,
    vectors: usize,
}

impl<V: Copy> Registers<V> {
    #[inline(always)]
    fn slice(&mut self, register: u32) -> &mut [V] {
        &mut self.file[register as usize * self.vectors..][..self.vectors]
    }

    /// The start of each register, from where `vectors` vectors can be read and written until the
    /// file is used in another way.
    #[inline(always)]
    fn starts<const N: usize>(&mut self, registers: [u32; N]) -> [*mut V; N] {
        let mut starts = [self.file.as_mut_ptr(); N];
        for (start, register) in starts.iter_mut().zip(registers) {
            assert!((register as usize) < self.count, "a step reads a register that none writes");
            *start = start.wrapping_add(register as usize * self.vectors);
        }
        starts
    }
}

#[inline(always)]
pub(crate) fn run<L: Lanes>(l: L, program: &Program, constants: &[u64], probes: &Probes) -> Values {
    let mut values = Values::new(probes.len(), program.outputs);
    let fitting =
        REGISTER_BYTES / 8 / program.registers.max(1) / BLOCK_POINTS.start() * BLOCK_POINTS.start();
    let block = fitting.clamp(*BLOCK_POINTS.start(), *BLOCK_POINTS.end());
    let most_vectors = block.min(probes.len()).div_ceil(L::WIDTH);
    let mut registers = Registers {
        file: vec![l.splat(0); program.registers * most_vectors],
        count: program.registers,
        vectors: 0,
    };
    let mut prepared = constants.to_vec();
    for constant in &mut prepared {
        *constant = l.prepare(*constant);
    }
    let mut scratch = vec![0; block];

    for start in (0..probes.len()).step_by(block) {
        let points = start..probes.len().min(start + block);
        registers.vectors = points.len().div_ceil(L::WIDTH).min(most_vectors);
        macro_rules! each {
            ($to:ident, $($from:ident),* => $value:expr) => {{
                let [$to, $($from),*] = registers.starts([$to, $($from),*]);
                for i in 0..registers.vectors {
                    // SAFETY: each pointer is good for `vectors` vectors, and no reference is alive.
                    unsafe {
                        $(let $from = *$from.add(i);)*
                        *$to.add(i) = $value;
                    }
                }
            }};
        }
        let mut steps = &program.steps[..];
        while let Some(&step) = steps.first() {
            let mut taken = 1;
            match step {
                Step::Input(to, variable) => {
                    load(l, registers.slice(to), &probes.column(variable as usize)[points.clone()])
                }
                Step::Output(output, from) => store(
                    l,
                    registers.slice(from),
                    &mut values.column_mut(output as usize)[points.clone()],
                ),
                Step::Constant(to, k) => registers.slice(to).fill(l.splat(constants[k as usize])),
                Step::Add(to, a, b) => each!(to, a, b => l.reduce(l.add(a, b))),
                Step::Sub(to, a, b) => each!(to, a, b => l.reduce(l.sub(a, b))),
                Step::Mul(to, a, b) => each!(to, a, b => l.mul(a, b)),
                Step::Scale(to, a, k) => {
                    let k = l.splat_raw(prepared[k as usize]);
                    each!(to, a => l.mul_prepared(a, k));
                }
                Step::AddProduct(to, a, b, c) => {
                    each!(to, a, b, c => l.reduce(l.add(a, l.mul(b, c))))
                }
                Step::SubProduct(to, a, b, c) => {
                    each!(to, a, b, c => l.reduce(l.sub(a, l.mul(b, c))))
                }
                Step::AddScaled(to, a, b, k) => {
                    taken = add_run(l, &mut registers, steps, &prepared);
                    if taken == 0 {
                        let k = l.splat_raw(prepared[k as usize]);
                        each!(to, a, b => l.reduce(l.add(a, l.mul_prepared(b, k))));
                        taken = 1;
                    }
                }
                Step::Invert(to, from) => {
                    let scratch = &mut scratch[..points.len()];
                    store(l, registers.slice(from), scratch);
                    for (&value, point) in scratch.iter().zip(points.clone()) {
                        if value == 0 {
                            values.set(point, None);
                        }
                    }
                    probes.field().invert_all(scratch);
                    load(l, registers.slice(to), scratch);
                }
            }
            steps = &steps[taken..];
        }
    }
    values
}

#[inline(always)]
fn load<L: Lanes>(l: L, register: &mut [L::Vector], from: &[u64]) {
    for (to, chunk) in register.iter_mut().zip(from.chunks(L::WIDTH)) {
        *to = l.load_padded(chunk);
    }
}

#[inline(always)]
fn store<L: Lanes>(l: L, register: &[L::Vector], into: &mut [u64]) {
    for (&from, chunk) in register.iter().zip(into.chunks_mut(L::WIDTH)) {
        l.store_clipped(from, chunk);
    }
}

/// Does the leading steps at once if they all add multiples to one register, as the terms of a
/// polynomial do, with one reduction and one store for all. Returns how many steps that was.
#[inline(always)]
fn add_run<L: Lanes>(
    l: L,
    registers: &mut Registers<L::Vector>,
    steps: &[Step],
    prepared: &[u64],
) -> usize {
    let (Step::AddScaled(sum, ..), true) =
        (steps[0], registers.vectors.is_multiple_of(ACCUMULATORS))
    else {
        return 0;
    };
    let (mut sources, mut factors, mut count) = ([sum; LAZY_TERMS + 1], [0; LAZY_TERMS], 0);
    for step in steps.iter().take(LAZY_TERMS) {
        let Step::AddScaled(to, a, b, k) = *step else { break };
        if to != sum || a != sum || b == sum {
            break;
        }
        (sources[count], factors[count], count) = (b, prepared[k as usize], count + 1);
    }
    if count < 2 {
        return 0;
    }
    let starts = registers.starts(sources);
    for first in (0..registers.vectors).step_by(ACCUMULATORS) {
        // SAFETY: each pointer is good for `vectors` vectors, a multiple of ACCUMULATORS, and no
        // reference is alive.
        unsafe {
            let sum = starts[LAZY_TERMS].add(first).cast::<[L::Vector; ACCUMULATORS]>();
            let mut sums = *sum;
            for (source, &factor) in starts.iter().zip(&factors[..count]) {
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = l.add(*sum, l.mul_prepared(*source.add(first + i), l.splat_raw(factor)));
                }
            }
            for sum in &mut sums {
                *sum = l.reduce(*sum);
            }
            *sum = sums;
        }
    }
    count
}
