//! Runs a [`Program`] on blocks of points. Registers hold vectors of size at most 1, in the sense
//! of [`Lanes`].

use std::ops::Range;

use super::Lanes;
use crate::program::{JOINT_INVERSIONS, PREFETCH_DISTANCE};
use crate::{Field, Probes, Program, Step, Values, Zp};

/// The register file should fit the second-level cache, …
const REGISTER_BYTES: usize = 192 << 10;
/// … but fewer points than this do not pay for decoding a step, and more gain nothing.
const BLOCK_POINTS: std::ops::RangeInclusive<usize> = 32..=256;
/// A register that starts at a multiple of this many bytes touches the fewest cache lines.
const CACHE_LINE: usize = 64;
/// A sum of size 1 takes this many terms of size 1 before it reaches the bound of 8.
const LAZY_TERMS: usize = 7;

/// The vectors of a file of `count` registers, with room to align it. All pointer arithmetic below
/// stays within this number, so it must not wrap.
pub(crate) fn file_length(count: usize, vectors: usize) -> usize {
    count
        .checked_mul(vectors)
        .and_then(|length| length.checked_add(CACHE_LINE))
        .expect("the registers exceed the address space")
}

/// Registers of `vectors` vectors each. A step may read the register that it writes, which safe
/// slices can express only with checks that double the cost of the innermost loop.
struct Registers<'a, V> {
    /// It has room for every register that the program names.
    file: &'a mut [V],
    vectors: usize,
}

impl<V: Copy> Registers<'_, V> {
    #[inline(always)]
    fn slice(&mut self, register: u32) -> &mut [V] {
        &mut self.file[register as usize * self.vectors..][..self.vectors]
    }
}

#[inline(always)]
pub(crate) fn run<L: Lanes>(l: L, program: &Program, constants: &[u64], probes: &Probes) -> Values {
    assert!(
        program.highest_read <= program.highest_written,
        "a step reads a register that none writes"
    );
    let mut values = Values::new(probes.len(), program.outputs);
    let fitting = REGISTER_BYTES / size_of::<u64>() / program.registers().max(1);
    let block = (fitting - fitting % BLOCK_POINTS.start())
        .clamp(*BLOCK_POINTS.start(), *BLOCK_POINTS.end());
    let most_vectors = block.min(probes.len()).div_ceil(L::WIDTH);
    let mut file = vec![l.splat(0); file_length(program.registers(), most_vectors)];
    let padding = file.as_ptr().align_offset(CACHE_LINE).min(CACHE_LINE);
    let mut prepared = constants.to_vec();
    for constant in &mut prepared {
        *constant = l.prepare(*constant);
    }
    let mut scratch = Scratch { products: Vec::new(), words: Vec::new() };
    let upcoming = program.prefetches.get(PREFETCH_DISTANCE..).unwrap_or_default();

    for start in (0..probes.len()).step_by(block) {
        let points = start..probes.len().min(start + block);
        let vectors = points.len().div_ceil(L::WIDTH);
        let mut registers = Registers { file: &mut file[padding..], vectors };
        macro_rules! each {
            ($to:ident, $($from:ident),* => $value:expr) => {{
                let file = registers.file.as_mut_ptr();
                // SAFETY: by the assertion above, every register of a step is below
                // `program.registers()`, for each of which the file has `most_vectors` vectors, and
                // `vectors` is no more. No reference into the file is alive.
                unsafe {
                    let $to = file.add($to as usize * vectors);
                    $(let $from = file.add($from as usize * vectors);)*
                    for i in 0..vectors {
                        $(let $from = *$from.add(i);)*
                        *$to.add(i) = $value;
                    }
                }
            }};
        }
        let mut done = 0;
        for &length in &program.groups {
            let range = done..done + usize::from(length);
            done = range.end;
            let group = &program.steps[range.clone()];
            let prefetches = upcoming.get(range).unwrap_or_default();
            if let [pair] = *prefetches {
                prefetch(registers.file.as_ptr(), vectors, vectors, pair);
            }
            match group[0] {
                Step::Invert(..) => {
                    let zp = probes.field();
                    invert(l, zp, &mut registers, group, &mut scratch, points.clone(), &mut values);
                }
                // SAFETY: as in `each`.
                _ if length > 1 => unsafe { sum(l, &mut registers, group, prefetches, &prepared) },
                Step::Input(to, variable) => {
                    load(l, registers.slice(to), &probes.column(variable as usize)[points.clone()])
                }
                Step::Output(output, from) => store(
                    l,
                    registers.slice(from),
                    &mut values.column_mut(output as usize)[points.clone()],
                ),
                Step::Constant(to, k) => {
                    let constant = l.splat(constants[k as usize]);
                    each!(to, => constant);
                }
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
                    let k = l.splat_raw(prepared[k as usize]);
                    each!(to, a, b => l.reduce(l.add(a, l.mul_prepared(b, k))));
                }
            }
        }
    }
    values
}

/// Starts to fetch `length` vectors of two registers, which lie `stride` vectors apart. A large
/// system's registers are read in no order that the processor could guess.
#[inline(always)]
fn prefetch<V>(file: *const V, stride: usize, length: usize, [a, b]: [u32; 2]) {
    #[cfg(target_arch = "x86_64")]
    for line in 0..(length * size_of::<V>()).div_ceil(CACHE_LINE) {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        let file = file.wrapping_byte_add(line * CACHE_LINE);
        // SAFETY: every x86-64 has the instruction, and it never faults, whatever the address.
        unsafe {
            _mm_prefetch::<_MM_HINT_T0>(file.wrapping_add(a as usize * stride).cast());
            _mm_prefetch::<_MM_HINT_T0>(file.wrapping_add(b as usize * stride).cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (file, stride, length, a, b);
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

/// Does a group of steps that build one sum, in strips as wide as the processor's registers allow.
///
/// # Safety
/// The file must have room for every register of the steps.
#[inline(always)]
unsafe fn sum<L: Lanes>(
    l: L,
    registers: &mut Registers<'_, L::Vector>,
    steps: &[Step],
    prefetches: &[[u32; 2]],
    prepared: &[u64],
) {
    let vectors = registers.vectors;
    let mut done = 0;
    macro_rules! strips {
        ($($width:literal),*) => {$(
            while vectors - done >= $width {
                // SAFETY: the strip lies within each register, and the caller vouches for those.
                unsafe {
                    let strip = registers.file.as_mut_ptr().add(done);
                    sum_strip::<L, $width>(l, strip, vectors, steps, prefetches, prepared);
                }
                done += $width;
            }
        )*};
    }
    strips!(8, 4, 2, 1);
}

/// The sum for `N` vectors of each register. It stays in the processor's registers, is reduced only
/// when it might leave its bound, and is stored once.
///
/// # Safety
/// For every register r of the steps, `N` vectors from `strip + r·stride` must be valid to read and
/// to write.
#[inline(always)]
unsafe fn sum_strip<L: Lanes, const N: usize>(
    l: L,
    strip: *mut L::Vector,
    stride: usize,
    steps: &[Step],
    prefetches: &[[u32; 2]],
    prepared: &[u64],
) {
    let mut sums = [l.splat(0); N];
    macro_rules! each {
        ($sum:pat, $($from:ident),* => $value:expr) => {{
            $(let $from = strip.wrapping_add($from as usize * stride);)*
            for i in 0..N {
                // SAFETY: the caller vouches for the strip.
                $(let $from = unsafe { *$from.add(i) };)*
                let $sum = sums[i];
                sums[i] = $value;
            }
        }};
    }

    // The first step gives the sum its start: a product, or the register that it adds to.
    let (to, mut index) = match steps[0] {
        Step::Mul(to, a, b) => {
            each!(_, a, b => l.mul(a, b));
            (to, 1)
        }
        Step::Scale(to, a, k) => {
            let k = l.splat_raw(prepared[k as usize]);
            each!(_, a => l.mul_prepared(a, k));
            (to, 1)
        }
        Step::Add(to, a, _)
        | Step::Sub(to, a, _)
        | Step::AddScaled(to, a, ..)
        | Step::AddProduct(to, a, ..)
        | Step::SubProduct(to, a, ..) => {
            each!(_, a => a);
            (to, 0)
        }
        _ => return,
    };
    if let (1, Some(&pair)) = (index, prefetches.first()) {
        prefetch(strip, stride, N, pair);
    }
    while index < steps.len() {
        for &step in &steps[index..steps.len().min(index + LAZY_TERMS)] {
            if let Some(&pair) = prefetches.get(index) {
                prefetch(strip, stride, N, pair);
            }
            match step {
                Step::AddProduct(_, _, b, c) => each!(sum, b, c => l.add(sum, l.mul(b, c))),
                Step::SubProduct(_, _, b, c) => each!(sum, b, c => l.sub(sum, l.mul(b, c))),
                Step::AddScaled(_, _, b, k) => {
                    let k = l.splat_raw(prepared[k as usize]);
                    each!(sum, b => l.add(sum, l.mul_prepared(b, k)));
                }
                Step::Add(_, _, b) => each!(sum, b => l.add(sum, b)),
                Step::Sub(_, _, b) => each!(sum, b => l.sub(sum, b)),
                _ => {}
            }
            index += 1;
        }
        for sum in &mut sums {
            *sum = l.reduce(*sum);
        }
    }
    // SAFETY: the caller vouches for the strip.
    unsafe { *strip.add(to as usize * stride).cast() = sums };
}

/// What [`invert`] keeps between calls, so as not to allocate.
struct Scratch<V> {
    products: Vec<V>,
    words: Vec<u64>,
}

/// Montgomery's trick along a group of inversions, and again across the points. A zero divisor
/// makes the product zero at its own point only, which then fails.
#[inline(always)]
fn invert<L: Lanes>(
    l: L,
    zp: &Zp,
    registers: &mut Registers<'_, L::Vector>,
    steps: &[Step],
    Scratch { products, words }: &mut Scratch<L::Vector>,
    points: Range<usize>,
    values: &mut Values,
) {
    let vectors = registers.vectors;
    let operands = |step: &Step| match *step {
        Step::Invert(to, from) => (to, from),
        _ => unreachable!("a group of inversions holds nothing else"),
    };
    products.resize((2 * JOINT_INVERSIONS + 1) * vectors, l.splat(0));
    let (running, saved) = products.split_at_mut(vectors);

    // Multiply all divisors. Each is saved, with the product of those before it, because a result
    // may overwrite its register.
    let (first, divisor) = operands(&steps[0]);
    running.copy_from_slice(registers.slice(divisor));
    for later in 1..steps.len() {
        let divisor = registers.slice(operands(&steps[later]).1);
        let saved = &mut saved[2 * vectors * later..][..2 * vectors];
        for i in 0..vectors {
            saved[2 * i] = running[i];
            saved[2 * i + 1] = divisor[i];
            running[i] = l.mul(running[i], divisor[i]);
        }
    }

    words.resize(points.len(), 0);
    store(l, running, words);
    for (&product, point) in words.iter().zip(points) {
        if product == 0 {
            values.set(point, None);
        }
    }
    zp.invert_all(words);
    load(l, running, words);

    // Going back, `running` is the inverse of the product up to and including the step.
    for later in (1..steps.len()).rev() {
        let inverse = registers.slice(operands(&steps[later]).0);
        let saved = &saved[2 * vectors * later..][..2 * vectors];
        for i in 0..vectors {
            inverse[i] = l.mul(running[i], saved[2 * i]);
            running[i] = l.mul(running[i], saved[2 * i + 1]);
        }
    }
    registers.slice(first).copy_from_slice(running);
}
