//! Compiles a graph to a straight-line program.

use std::sync::{Arc, Mutex, PoisonError};

use ffield::{BlackBox, BoxError, Field, Probes, Program, Step, Values, Zp};

use crate::fraction::Fraction;
use crate::graph::{Id, Operation};
use crate::{Error, Graph, Node};

/// Independent inversions among this many consecutive ones share one. A longer window would keep
/// more registers alive for little gain.
const INVERSION_WINDOW: usize = 64;
/// This many steps take about a millisecond without the vector unit: a small price for the fifth of
/// the probes that 63-bit primes save.
const FEW_STEPS: usize = 1 << 19;

/// Compiled expressions: a black box that runs on the vector unit.
#[derive(Debug)]
pub struct Tape {
    program: Program,
    constants: Vec<Fraction>,
    variables: usize,
    outputs: usize,
    /// The constants modulo the last prime, or `None` if that divides a denominator.
    reduced: Mutex<(u64, Option<Arc<Vec<u64>>>)>,
}

impl Graph {
    /// The black box of `outputs`, as functions of `variables` in that order.
    pub fn compile(&self, outputs: &[Node], variables: &[impl AsRef<str>]) -> Result<Tape, Error> {
        let outputs = &self.ids(outputs)?;
        let order = self.needed(outputs);
        let mut uses = vec![0u32; self.operations.len()];
        let operands = order.iter().flat_map(|node| self.operations[node.index()].operands());
        operands.chain(outputs.iter().copied()).for_each(|node| uses[node.index()] += 1);
        let mut emitter = Emitter {
            graph: self,
            uses,
            slots: vec![u32::MAX; self.operations.len()],
            steps: Vec::with_capacity(order.len()),
            constants: Vec::new(),
            next_value: self.operations.len() as u32,
        };
        let mut wanted: Vec<(Id, u32)> = outputs.iter().copied().zip(0..).collect();
        wanted.sort_unstable();
        let mut is_output = vec![false; self.operations.len()];
        outputs.iter().for_each(|node| is_output[node.index()] = true);
        let is_fused = emitter.fused(&order);

        for batch in schedule(self, order).chunk_by(|a, b| a.1 == b.1 && a.1 % 2 == 1) {
            match self.operations[batch[0].0.index()] {
                Operation::Invert(_) => emitter.invert(batch.iter().map(|&(node, _)| node)),
                Operation::Variable(index) => {
                    let name = &self.names[index as usize];
                    let position = variables.iter().position(|variable| variable.as_ref() == name);
                    let position = position.ok_or_else(|| Error::UnlistedVariable(name.clone()))?;
                    emitter.steps.push(Step::Input(batch[0].0.0, position as u32));
                }
                _ if is_fused[batch[0].0.index()] => {}
                _ => emitter.compute(batch[0].0, &is_fused),
            }
            for &(node, _) in batch.iter().filter(|(node, _)| is_output[node.index()]) {
                let first = wanted.partition_point(|&(other, _)| other < node);
                for &(_, output) in wanted[first..].iter().take_while(|&&(other, _)| other == node)
                {
                    let value = emitter.value(node);
                    emitter.steps.push(Step::Output(output, value));
                }
            }
        }
        Ok(Tape {
            program: Program::new(allocate(emitter.steps, emitter.next_value as usize)),
            constants: emitter.constants,
            variables: variables.len(),
            outputs: outputs.len(),
            reduced: Mutex::default(),
        })
    }
}

/// The nodes with a phase each, by rising phase. The inversions of one odd phase are independent.
fn schedule(graph: &Graph, order: Vec<Id>) -> Vec<(Id, u32)> {
    let (mut phases, mut floor, mut highest, mut inversions) =
        (vec![0u32; graph.operations.len()], 0, 0, 0);
    for node in &order {
        let operation = graph.operations[node.index()];
        let ready = operation
            .operands()
            .map(|operand| phases[operand.index()].next_multiple_of(2))
            .fold(floor, u32::max);
        phases[node.index()] = ready + u32::from(matches!(operation, Operation::Invert(_)));
        highest = highest.max(phases[node.index()]);
        inversions += phases[node.index()] as usize % 2;
        if inversions == INVERSION_WINDOW {
            (floor, inversions) = (highest.next_multiple_of(2), 0);
        }
    }
    let mut phased: Vec<(Id, u32)> =
        order.into_iter().map(|node| (node, phases[node.index()])).collect();
    phased.sort_by_key(|&(_, phase)| phase);
    phased
}

/// Writes steps on values, one for each node and some more, which later get registers.
struct Emitter<'a> {
    graph: &'a Graph,
    uses: Vec<u32>,
    /// Each constant's index in `constants`.
    slots: Vec<u32>,
    steps: Vec<Step>,
    constants: Vec<Fraction>,
    next_value: u32,
}

impl Emitter<'_> {
    /// The products that only one sum uses, and that become part of its step.
    fn fused(&self, order: &[Id]) -> Vec<bool> {
        let mut is_fused = vec![false; self.uses.len()];
        for node in order {
            if let Operation::Add(_, b) | Operation::Sub(_, b) = self.graph.operations[node.index()]
            {
                is_fused[b.index()] = self.uses[b.index()] == 1
                    && matches!(self.graph.operations[b.index()], Operation::Mul(..));
            }
        }
        is_fused
    }

    fn fresh(&mut self) -> u32 {
        self.next_value += 1;
        self.next_value - 1
    }

    fn slot(&mut self, node: Id) -> Option<u32> {
        let value = self.graph.value_of(node)?;
        if self.slots[node.index()] == u32::MAX {
            self.slots[node.index()] = self.constants.len() as u32;
            self.constants.push(value.clone());
        }
        Some(self.slots[node.index()])
    }

    /// A constant is loaded anew for each use, so that it holds no register in between.
    fn value(&mut self, node: Id) -> u32 {
        let Some(slot) = self.slot(node) else { return node.0 };
        let value = self.fresh();
        self.steps.push(Step::Constant(value, slot));
        value
    }

    /// A product's operands, with a constant last.
    fn factors(&self, product: Id) -> (Id, Id) {
        match self.graph.operations[product.index()] {
            Operation::Mul(a, b) if self.graph.value_of(a).is_some() => (b, a),
            Operation::Mul(a, b) => (a, b),
            _ => (product, Id::ONE),
        }
    }

    fn compute(&mut self, node: Id, is_fused: &[bool]) {
        let step = match self.graph.operations[node.index()] {
            Operation::Add(a, product) if is_fused[product.index()] => {
                let (b, c) = self.factors(product);
                match self.slot(c) {
                    Some(slot) => Step::AddScaled(node.0, self.value(a), self.value(b), slot),
                    None => Step::AddProduct(node.0, self.value(a), b.0, c.0),
                }
            }
            Operation::Sub(a, product) if is_fused[product.index()] => {
                let (b, c) = self.factors(product);
                Step::SubProduct(node.0, self.value(a), self.value(b), self.value(c))
            }
            Operation::Add(a, b) => Step::Add(node.0, self.value(a), self.value(b)),
            Operation::Sub(a, b) => Step::Sub(node.0, self.value(a), self.value(b)),
            Operation::Mul(..) => {
                let (a, b) = self.factors(node);
                match self.slot(b) {
                    Some(slot) => Step::Scale(node.0, self.value(a), slot),
                    None => Step::Mul(node.0, a.0, b.0),
                }
            }
            _ => return,
        };
        self.steps.push(step);
    }

    /// Montgomery's trick: one inversion of the product, and three products for each node.
    fn invert(&mut self, nodes: impl Iterator<Item = Id>) {
        let (mut chain, mut product) = (Vec::new(), None);
        for node in nodes {
            let divisor = self.graph.operations[node.index()]
                .operands()
                .next()
                .map_or(0, |operand| self.value(operand));
            chain.push((node.0, divisor, product));
            product = Some(product.map_or(divisor, |before| {
                let next = self.fresh();
                self.steps.push(Step::Mul(next, before, divisor));
                next
            }));
        }
        let first = chain[0].0;
        let mut inverse = if chain.len() == 1 { first } else { self.fresh() };
        self.steps.extend(product.map(|product| Step::Invert(inverse, product)));
        for (position, (node, divisor, before)) in chain.into_iter().enumerate().rev() {
            let Some(before) = before else { break };
            let earlier = if position == 1 { first } else { self.fresh() };
            self.steps
                .extend([Step::Mul(node, inverse, before), Step::Mul(earlier, inverse, divisor)]);
            inverse = earlier;
        }
    }
}

/// Replaces values by registers. Going backwards, a value takes a register at its last use and frees
/// it where it is made, so a step may write over one of its operands.
fn allocate(mut steps: Vec<Step>, values: usize) -> Vec<Step> {
    let (mut registers, mut free, mut count) = (vec![u32::MAX; values], Vec::new(), 0);
    for step in steps.iter_mut().rev() {
        let (written, read) = match step {
            Step::Output(_, a) => (None, [Some(a), None, None]),
            Step::Input(to, _) | Step::Constant(to, _) => (Some(to), [None, None, None]),
            Step::Scale(to, a, _) | Step::Invert(to, a) => (Some(to), [Some(a), None, None]),
            Step::Add(to, a, b)
            | Step::Sub(to, a, b)
            | Step::Mul(to, a, b)
            | Step::AddScaled(to, a, b, _) => (Some(to), [Some(a), Some(b), None]),
            Step::AddProduct(to, a, b, c) | Step::SubProduct(to, a, b, c) => {
                (Some(to), [Some(a), Some(b), Some(c)])
            }
            _ => continue,
        };
        if let Some(to) = written {
            *to = registers[*to as usize];
            free.push(*to);
        }
        for value in read.into_iter().flatten() {
            if registers[*value as usize] == u32::MAX {
                registers[*value as usize] = free.pop().unwrap_or_else(|| (count, count += 1).0);
            }
            *value = registers[*value as usize];
        }
    }
    steps
}

impl Tape {
    /// The number of instructions, each of which costs about one modular product for each point.
    pub fn steps(&self) -> usize {
        self.program.steps().len()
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
}

impl BlackBox for Tape {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.outputs
    }

    fn prime_bits_for(&self, points: usize) -> u32 {
        let steps = points.saturating_mul(self.program.steps().len());
        if steps <= FEW_STEPS { 63 } else { self.prime_bits() }
    }

    /// Decoding a step costs about as much as doing it for this many points.
    fn lanes(&self) -> usize {
        32
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        if probes.variables() != self.variables {
            return Err(format!(
                "the points have {} variables, not {}",
                probes.variables(),
                self.variables
            )
            .into());
        }
        Ok(match self.constants_in(probes.field()) {
            Some(constants) => self.program.run(&constants, probes),
            None => {
                let mut values = Values::new(probes.len(), self.outputs);
                (0..probes.len()).for_each(|point| values.set(point, None));
                values
            }
        })
    }
}
