//! Compiles a graph to a straight-line program, and runs it.
//!
//! `emit` turns nodes into steps that each write a value of their own. `arrange` gathers the terms
//! of each sum, drops what no output needs and maps values to registers. `cuts` keeps shorter
//! programs for the subsets of the outputs that are asked for.

mod arrange;
mod cuts;
mod emit;
mod point;

use std::sync::{Arc, Mutex, PoisonError};

use ffield::{BlackBox, BoxError, Field, Probes, Program, Values, Zp};

use self::cuts::Cuts;
use crate::fraction::Fraction;
use crate::{Error, Graph, Node};

/// This many steps take about a millisecond without the vector unit: a small price for the fifth of
/// the probes that 63-bit primes save.
const FEW_STEPS: usize = 1 << 19;

/// Compiled expressions: a black box that runs on the vector unit. When only some outputs are asked
/// for, it does only the steps that those need.
///
/// ```
/// use expr::{BlackBox, Graph, Probes, Zp};
///
/// let mut graph = Graph::default();
/// let outputs = [graph.parse_one("(x+1)^100")?, graph.parse_one("x/2")?];
/// let tape = graph.compile(&outputs, &["x"])?;
/// let probes = Probes::from_columns(Zp::new(101)?, 1, vec![vec![6]]);
/// assert_eq!(tape.evaluate(&probes)?.point(0), Some(vec![1, 3]));
/// assert_eq!(tape.evaluate_some(&probes, &[1])?.point(0), Some(vec![3]));
/// # Ok::<(), Box<dyn std::error::Error + Send + Sync>>(())
/// ```
#[derive(Debug)]
pub struct Tape {
    program: Program,
    /// See [`Tape::steps`].
    cost: usize,
    constants: Vec<Fraction>,
    variables: usize,
    outputs: usize,
    /// The constants modulo the last prime, or `None` if that divides a denominator.
    reduced: Mutex<(u64, Option<Arc<Vec<u64>>>)>,
    cuts: Mutex<Cuts>,
}

impl Graph {
    /// The black box of `outputs`, as functions of `variables` in that order.
    pub fn compile(&self, outputs: &[Node], variables: &[impl AsRef<str>]) -> Result<Tape, Error> {
        let variables: Vec<&str> = variables.iter().map(AsRef::as_ref).collect();
        self.compile_named(outputs, &variables)
    }

    /// Not generic, so that it is compiled once, with this crate.
    fn compile_named(&self, outputs: &[Node], variables: &[&str]) -> Result<Tape, Error> {
        let emitted = emit::emit(self, &self.ids(outputs)?, variables)?;
        let steps = arrange::gather_sums(emitted.steps, emitted.values);
        Ok(Tape {
            program: Program::new(arrange::allocate(steps.into_iter(), emitted.values)),
            cost: emitted.cost,
            constants: emitted.constants,
            variables: variables.len(),
            outputs: outputs.len(),
            reduced: Mutex::default(),
            cuts: Mutex::default(),
        })
    }
}

impl Tape {
    /// The number of instructions, each of which costs about one modular product for each point.
    pub fn steps(&self) -> usize {
        self.cost
    }

    /// The number of instructions that the outputs with the ascending indices `wanted` need, with
    /// each inversion as one.
    pub fn steps_for(&self, wanted: &[usize]) -> usize {
        self.program.keeping(wanted).steps().len()
    }

    /// The most values that are alive at once: the working set of one point, in words.
    pub fn registers(&self) -> usize {
        self.program.registers()
    }

    fn constants_in(&self, zp: &Zp) -> Option<Arc<Vec<u64>>> {
        let mut reduced = self.reduced.lock().unwrap_or_else(PoisonError::into_inner);
        if reduced.0 != zp.modulus() {
            let mut values: Vec<u64> =
                self.constants.iter().map(|c| zp.big_integer(&c.below)).collect();
            let is_defined = !values.contains(&0);
            zp.invert_all(&mut values);
            zp.mul_assign(
                &mut values,
                &self.constants.iter().map(|c| zp.big_integer(&c.above)).collect::<Vec<_>>(),
            );
            *reduced = (zp.modulus(), is_defined.then(|| Arc::new(values)));
        }
        reduced.1.clone()
    }

    /// Calls `run` with the constants in the points' field. If they have none, every point fails.
    fn with_constants(
        &self,
        probes: &Probes,
        outputs: usize,
        run: impl FnOnce(&[u64]) -> Values,
    ) -> Result<Values, BoxError> {
        if probes.variables() != self.variables {
            let given = probes.variables();
            return Err(format!("the points have {given} variables, not {}", self.variables).into());
        }
        let Some(constants) = self.constants_in(probes.field()) else {
            let mut values = Values::new(probes.len(), outputs);
            (0..probes.len()).for_each(|point| values.set(point, None));
            return Ok(values);
        };
        Ok(run(&constants))
    }
}

impl BlackBox for Tape {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn prime_bits_for(&self, points: usize) -> u32 {
        if points.saturating_mul(self.cost) <= FEW_STEPS { 63 } else { self.prime_bits() }
    }

    /// Decoding a step costs about as much as doing it for this many points.
    fn lanes(&self) -> usize {
        32
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        self.with_constants(probes, self.outputs, |constants| self.program.run(constants, probes))
    }

    fn evaluate_some(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        if !wanted.is_sorted_by(|a, b| a < b) || wanted.last() >= Some(&self.outputs) {
            return Err(
                format!("the wanted outputs must rise and stay below {}", self.outputs).into()
            );
        }
        if wanted.len() == self.outputs {
            return self.evaluate(probes);
        }
        self.with_constants(probes, wanted.len(), |constants| {
            // Another thread waits while a cut is made, since it mostly wants the same one.
            let mut cuts = self.cuts.lock().unwrap_or_else(PoisonError::into_inner);
            let cut = cuts.choose(&self.program, wanted, probes.len());
            drop(cuts);
            let quick = match cut {
                Some(cut) => cut.run(constants, probes, wanted),
                None => self.program.run(constants, probes).select_outputs(wanted),
            };
            // A pole of an output that is not wanted must not fail the point, or the values would
            // depend on what was asked before.
            if (0..probes.len()).any(|point| quick.failed(point)) {
                let mut cuts = self.cuts.lock().unwrap_or_else(PoisonError::into_inner);
                let exact = cuts.exact(&self.program, wanted);
                drop(cuts);
                return exact.run(constants, probes, wanted);
            }
            quick
        })
    }
}
