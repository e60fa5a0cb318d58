use crate::kernel::{dispatch, interpreter};
use crate::{Probes, Values};

/// The most inversions that share one. It bounds the interpreter's scratch space.
pub(crate) const JOINT_INVERSIONS: usize = 64;
/// Up to this many registers fit the second-level cache, and need no prefetching.
const CACHED_REGISTERS: usize = 1024;
/// A register is fetched this many steps before its use, which take about as long as memory does.
pub(crate) const PREFETCH_DISTANCE: usize = 8;

/// One instruction of a [`Program`]. The first operand is the register written, except in
/// `Output`; `k` is an index into the constants; the others are registers read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// `(to, variable)`
    Input(u32, u32),
    /// `(output, from)`
    Output(u32, u32),
    /// `(to, k)`
    Constant(u32, u32),
    /// `(to, a, b)`: a + b
    Add(u32, u32, u32),
    /// `(to, a, b)`: a − b
    Sub(u32, u32, u32),
    /// `(to, a, b)`: a·b
    Mul(u32, u32, u32),
    /// `(to, a, k)`: a·k
    Scale(u32, u32, u32),
    /// `(to, a, b, c)`: a + b·c
    AddProduct(u32, u32, u32, u32),
    /// `(to, a, b, c)`: a − b·c
    SubProduct(u32, u32, u32, u32),
    /// `(to, a, b, k)`: a + b·k
    AddScaled(u32, u32, u32, u32),
    /// `(to, a)`: 1/a. A point where a is zero fails.
    Invert(u32, u32),
}

impl Step {
    /// The register that it writes, and those that it reads, in the order of its operands.
    #[inline(always)]
    pub fn registers_mut(&mut self) -> (Option<&mut u32>, [Option<&mut u32>; 3]) {
        use Step::*;
        match self {
            Output(_, a) => (None, [Some(a), None, None]),
            Input(to, _) | Constant(to, _) => (Some(to), [None, None, None]),
            Scale(to, a, _) | Invert(to, a) => (Some(to), [Some(a), None, None]),
            Add(to, a, b) | Sub(to, a, b) | Mul(to, a, b) | AddScaled(to, a, b, _) => {
                (Some(to), [Some(a), Some(b), None])
            }
            AddProduct(to, a, b, c) | SubProduct(to, a, b, c) => {
                (Some(to), [Some(a), Some(b), Some(c)])
            }
        }
    }

    /// The register that it writes, and those that it reads, in the order of its operands.
    #[inline(always)]
    pub fn registers(mut self) -> (Option<u32>, [Option<u32>; 3]) {
        let (written, [a, b, c]) = self.registers_mut();
        (written.copied(), [a.copied(), b.copied(), c.copied()])
    }

    /// Whether it only adds to or subtracts from `sum` a term that does not read `sum`.
    #[inline]
    fn extends(self, sum: u32) -> bool {
        use Step::*;
        match self {
            Add(to, a, b) | Sub(to, a, b) | AddScaled(to, a, b, _) => {
                to == sum && a == sum && b != sum
            }
            AddProduct(to, a, b, c) | SubProduct(to, a, b, c) => {
                to == sum && a == sum && b != sum && c != sum
            }
            _ => false,
        }
    }
}

/// A straight-line program over registers, run on many points for each instruction.
///
/// Two patterns run faster than their steps would alone. Consecutive steps that add terms to one
/// register share their reductions and one store. Consecutive independent inversions share one
/// inversion, and cost three products each.
///
/// ```
/// use ffield::{Probes, Program, Step, Zp};
///
/// // 1/(x + 3x²)
/// let steps = vec![
///     Step::Input(0, 0),
///     Step::Mul(1, 0, 0),
///     Step::AddScaled(0, 0, 1, 0),
///     Step::Invert(0, 0),
///     Step::Output(0, 0),
/// ];
/// let probes = Probes::from_columns(Zp::new(101)?, 2, vec![vec![1, 0]]);
/// let values = Program::new(steps).run(&[3], &probes);
/// assert_eq!([values.point(0), values.point(1)], [Some(vec![76]), None]);
/// # Ok::<(), ffield::NotPrime>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) steps: Vec<Step>,
    /// The lengths of the groups of steps that run as one: a sum, joint inversions or a lone step.
    pub(crate) groups: Vec<u8>,
    /// For each step, two of its registers to fetch early, and then [`PREFETCH_DISTANCE`] more entries.
    /// It is empty if the registers are few.
    pub(crate) prefetches: Vec<[u32; 2]>,
    /// The highest register that a step writes, and the highest that one reads.
    pub(crate) highest_written: Option<u32>,
    pub(crate) highest_read: Option<u32>,
    pub(crate) outputs: usize,
}

impl Program {
    /// The program of these steps. Registers start as zero only for the first points, so a step
    /// must not read one that no earlier step wrote.
    pub fn new(steps: Vec<Step>) -> Self {
        let mut program = Self::default();
        for step in &steps {
            let (written, read) = step.registers();
            program.highest_written = program.highest_written.max(written);
            program.highest_read = read.into_iter().fold(program.highest_read, Option::max);
            if let Step::Output(output, _) = *step {
                program.outputs = program.outputs.max((output as usize).saturating_add(1));
            }
        }
        let mut rest = &steps[..];
        while !rest.is_empty() {
            let length = leading_group(&rest[..rest.len().min(u8::MAX.into())]);
            program.groups.push(length as u8);
            rest = &rest[length..];
        }
        // More registers than steps would be sparse numbering, which has no use for this table.
        if (CACHED_REGISTERS..steps.len()).contains(&program.registers())
            && program.highest_read <= program.highest_written
        {
            program.prefetches = prefetches(&steps, program.registers());
        }
        Self { steps, ..program }
    }

    /// The steps.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The number of outputs.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The number of registers, each of which takes a word for every point that is in work.
    pub fn registers(&self) -> usize {
        self.highest_written.map_or(0, |highest| (highest as usize).saturating_add(1))
    }

    /// Runs it at every point, with `constants` in the points' field.
    ///
    /// # Panics
    /// If a step names a variable, constant or register that does not exist, or if the registers
    /// exceed the address space.
    pub fn run(&self, constants: &[u64], probes: &Probes) -> Values {
        dispatch!(probes.field(), interpreter::run(self, constants, probes))
    }
}

/// For each step, the two of its registers that have lain unused for longest.
fn prefetches(steps: &[Step], registers: usize) -> Vec<[u32; 2]> {
    let mut last_used = vec![0; registers];
    let coldest = |(index, step): (usize, &Step)| {
        let (to, [a, b, c]) = step.registers();
        let mut coldest = [(usize::MAX, 0); 2];
        for register in [to, a, b, c] {
            let Some(register) = register else { continue };
            let own = (std::mem::replace(&mut last_used[register as usize], index), register);
            coldest = [coldest[0].min(own), coldest[1].min(coldest[0].max(own))];
        }
        [coldest[0].1, coldest[1].1]
    };
    steps
        .iter()
        .enumerate()
        .map(coldest)
        .chain(std::iter::repeat_n([0; 2], PREFETCH_DISTANCE))
        .collect()
}

/// How many of the first steps can run as one. There must be a step.
fn leading_group(steps: &[Step]) -> usize {
    match steps[0] {
        Step::Input(..) | Step::Output(..) | Step::Constant(..) => 1,
        Step::Invert(..) => {
            let mut written = Vec::new();
            for step in steps.iter().take(JOINT_INVERSIONS) {
                match *step {
                    Step::Invert(to, a) if !written.contains(&to) && !written.contains(&a) => {
                        written.push(to);
                    }
                    _ => break,
                }
            }
            written.len()
        }
        first => first
            .registers()
            .0
            .map_or(1, |sum| 1 + steps[1..].iter().take_while(|step| step.extends(sum)).count()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Kernel, Sampler, Zp};

    const REGISTERS: u32 = 6;

    /// Steps that mostly go on with the kind and the register of the one before, so that long groups
    /// arise, with every way of aliasing their registers.
    fn random_steps(sampler: &mut Sampler) -> Vec<Step> {
        let mut steps: Vec<Step> = (0..REGISTERS).map(|r| Step::Input(r, r % 3)).collect();
        for _ in 0..8 {
            let mut below = |bound: u32| sampler.below(bound.into()) as u32;
            let sum = below(REGISTERS);
            for _ in 0..below(30) {
                let a = if below(20) == 0 { below(REGISTERS) } else { sum };
                let b = below(REGISTERS);
                let c = (sum + 1 + below(REGISTERS - 1)) % REGISTERS;
                steps.push(match below(24) {
                    0 => Step::Mul(sum, b, c),
                    1 => Step::Scale(sum, b, 1),
                    2 => Step::Constant(c, 0),
                    3..8 => Step::Add(sum, a, c),
                    8..10 => Step::Sub(sum, a, c),
                    10..16 => Step::AddProduct(sum, a, c, c),
                    16..18 => Step::SubProduct(sum, a, b, c),
                    _ => Step::AddScaled(sum, a, c, below(2)),
                });
            }
            steps.extend((0..below(5)).map(|_| Step::Invert(below(REGISTERS), below(REGISTERS))));
        }
        steps.extend((0..REGISTERS).map(|r| Step::Output(r, r)));
        steps
    }

    fn one_by_one(zp: &Zp, steps: &[Step], k: &[u64], point: &[u64]) -> Option<Vec<u64>> {
        let mut registers = vec![0; REGISTERS as usize];
        for &step in steps {
            let (Some(to), read) = step.registers() else { continue };
            let [a, b, c] = read.map(|register| register.map_or(0, |r| registers[r as usize]));
            registers[to as usize] = match step {
                Step::Input(_, variable) => point[variable as usize],
                Step::Constant(_, index) => k[index as usize],
                Step::Add(..) => zp.add(a, b),
                Step::Sub(..) => zp.sub(a, b),
                Step::Mul(..) => zp.mul(a, b),
                Step::Scale(.., index) => zp.mul(a, k[index as usize]),
                Step::AddProduct(..) => zp.add(a, zp.mul(b, c)),
                Step::SubProduct(..) => zp.sub(a, zp.mul(b, c)),
                Step::AddScaled(.., index) => zp.add(a, zp.mul(b, k[index as usize])),
                Step::Invert(..) | Step::Output(..) => zp.inv(a)?,
            };
        }
        Some(registers)
    }

    #[test]
    fn groups_of_steps_give_what_the_steps_give_one_by_one() {
        let mut sampler = Sampler::new(1);
        let primes = [1 << 7, 1 << 50, 1 << 63].map(|n| crate::primes_below(n).next().unwrap());
        for len in (1..70).chain([300]) {
            let program = Program::new(random_steps(&mut sampler));
            for (kernel, zp) in Kernel::available().flat_map(|k| primes.map(|zp| (k, zp))) {
                let zp = zp.with_kernel(kernel).unwrap();
                let constants = sampler.units(&zp, 2);
                let mut columns: Vec<_> = (0..3).map(|_| sampler.units(&zp, len)).collect();
                // The largest elements put the lazy sums closest to their bound.
                columns.iter_mut().zip(1..).for_each(|(column, n)| column[0] = zp.neg(n));
                let probes = Probes::from_columns(zp, len, columns);
                let values = program.run(&constants, &probes);
                for i in 0..len {
                    let expected = one_by_one(&zp, &program.steps, &constants, &probes.point(i));
                    assert_eq!(values.point(i), expected, "{kernel:?} {zp:?}");
                }
            }
        }
    }

    #[test]
    fn a_program_for_some_outputs_has_their_values() {
        let mut sampler = Sampler::new(2);
        let zp = sampler.prime(50);
        for _ in 0..200 {
            let program = Program::new(random_steps(&mut sampler));
            let outputs: Vec<usize> =
                (0..REGISTERS as usize).filter(|_| sampler.below(2) == 0).collect();
            let constants = sampler.units(&zp, 2);
            let probes =
                Probes::from_columns(zp, 1, (0..3).map(|_| sampler.units(&zp, 1)).collect());
            let Some(all) = one_by_one(&zp, &program.steps, &constants, &probes.point(0)) else {
                continue;
            };
            let expected = outputs.iter().map(|&output| all[output]).collect();
            assert_eq!(program.keeping(&outputs).run(&constants, &probes).point(0), Some(expected));
        }
    }

    #[test]
    #[should_panic = "a step reads a register that none writes"]
    fn a_register_beyond_the_file_is_never_read() {
        let probes = Probes::from_columns(Zp::new(7).unwrap(), 1, Vec::new());
        Program::new(vec![Step::Add(0, 0, u32::MAX)]).run(&[], &probes);
    }

    #[test]
    #[should_panic = "the registers exceed the address space"]
    fn the_size_of_the_file_does_not_wrap() {
        interpreter::file_length(usize::MAX / 4 + 2, 4);
    }
}
