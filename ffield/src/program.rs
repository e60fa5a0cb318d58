use crate::kernel::{dispatch, interpreter};
use crate::{Probes, Values};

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

/// A straight-line program over registers, run on many points for each instruction.
#[derive(Clone, Debug, Default)]
pub struct Program {
    pub(crate) steps: Vec<Step>,
    pub(crate) registers: usize,
    pub(crate) outputs: usize,
}

impl Program {
    /// The program of these steps. Registers start as zero only for the first points, so a step
    /// must not read one that no earlier step wrote.
    pub fn new(steps: Vec<Step>) -> Self {
        use Step::*;
        let (mut registers, mut outputs) = (0, 0);
        for step in &steps {
            match *step {
                Output(output, _) => outputs = outputs.max(output as usize + 1),
                Input(to, _)
                | Constant(to, _)
                | Invert(to, _)
                | Add(to, ..)
                | Sub(to, ..)
                | Mul(to, ..)
                | Scale(to, ..)
                | AddProduct(to, ..)
                | SubProduct(to, ..)
                | AddScaled(to, ..) => registers = registers.max(to as usize + 1),
            }
        }
        Self { steps, registers, outputs }
    }

    /// The steps.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Runs it at every point, with `constants` in the points' field.
    ///
    /// # Panics
    /// If a step names a variable, constant or register that does not exist.
    pub fn run(&self, constants: &[u64], probes: &Probes) -> Values {
        dispatch!(probes.field(), interpreter::run(self, constants, probes))
    }
}
