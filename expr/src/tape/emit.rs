//! From nodes to steps, each of which writes a value of its own.

use ffield::Step;

use crate::fraction::Fraction;
use crate::graph::{Id, Operation};
use crate::{Error, Graph};

/// Independent inversions among this many consecutive ones share one. A longer window would keep
/// more registers alive for little gain.
const INVERSION_WINDOW: usize = 64;
const NO_SLOT: u32 = u32::MAX;

pub(super) struct Emitted {
    pub(super) steps: Vec<Step>,
    pub(super) constants: Vec<Fraction>,
    /// A node's value has the node's index, and those after are loaded constants.
    pub(super) values: usize,
    /// The steps, with n joint inversions as one and 3(n − 1) products. The sizes of later primes
    /// follow from it, so a checkpoint of a short tape resumes only while it stays the same.
    pub(super) cost: usize,
}

pub(super) fn emit(graph: &Graph, outputs: &[Id], variables: &[&str]) -> Result<Emitted, Error> {
    let order = graph.needed(outputs);
    let mut emitter = Emitter {
        graph,
        is_fused: fused_products(graph, &order, outputs),
        slots: vec![NO_SLOT; graph.operations.len()],
        emitted: Emitted {
            steps: Vec::with_capacity(order.len() / 2),
            constants: Vec::new(),
            values: graph.operations.len(),
            cost: 0,
        },
    };
    let mut is_output = vec![false; graph.operations.len()];
    outputs.iter().for_each(|node| is_output[node.index()] = true);
    let mut by_node: Vec<(Id, u32)> = outputs.iter().copied().zip(0..).collect();
    by_node.sort_unstable();

    for batch in schedule(graph, order).chunk_by(|a, b| a.1 == b.1 && a.1 % 2 == 1) {
        for &(node, _) in batch {
            emitter.compute(node, variables)?;
        }
        emitter.emitted.cost += 2 * (batch.len() - 1);
        // An output is stored as soon as it is known, so that it holds no register.
        for &(node, _) in batch.iter().filter(|(node, _)| is_output[node.index()]) {
            let first = by_node.partition_point(|&(other, _)| other < node);
            for &(_, output) in by_node[first..].iter().take_while(|&&(other, _)| other == node) {
                let value = emitter.value(node);
                emitter.emitted.steps.push(Step::Output(output, value));
            }
        }
    }
    emitter.emitted.cost += emitter.emitted.steps.len();
    Ok(emitter.emitted)
}

/// The nodes with a phase each, by rising phase. Odd phases hold only inversions, and those of one
/// phase are independent.
fn schedule(graph: &Graph, order: Vec<Id>) -> Vec<(Id, u32)> {
    let mut phases = vec![0u32; graph.operations.len()];
    // The lowest phase of the present window, the highest so far, and the window's inversions.
    let mut floor = 0;
    let mut highest = 0;
    let mut inversions = 0;
    for node in &order {
        let operation = graph.operations[node.index()];
        let ready = operation
            .operands()
            .map(|operand| phases[operand.index()].next_multiple_of(2))
            .fold(floor, u32::max);
        let is_inversion = matches!(operation, Operation::Invert(_));
        phases[node.index()] = ready + u32::from(is_inversion);
        highest = highest.max(phases[node.index()]);
        inversions += usize::from(is_inversion);
        if inversions == INVERSION_WINDOW {
            floor = highest.next_multiple_of(2);
            inversions = 0;
        }
    }
    let mut phased: Vec<(Id, u32)> =
        order.into_iter().map(|node| (node, phases[node.index()])).collect();
    phased.sort_by_key(|&(_, phase)| phase);
    phased
}

/// The products that only one sum uses, and that become part of its step.
fn fused_products(graph: &Graph, order: &[Id], outputs: &[Id]) -> Vec<bool> {
    let mut uses = vec![0u8; graph.operations.len()];
    let operands = order.iter().flat_map(|node| graph.operations[node.index()].operands());
    for node in operands.chain(outputs.iter().copied()) {
        uses[node.index()] = uses[node.index()].saturating_add(1);
    }
    let mut is_fused = vec![false; uses.len()];
    for node in order {
        if let Operation::Add(_, b) | Operation::Sub(_, b) = graph.operations[node.index()] {
            is_fused[b.index()] =
                uses[b.index()] == 1 && matches!(graph.operations[b.index()], Operation::Mul(..));
        }
    }
    is_fused
}

struct Emitter<'a> {
    graph: &'a Graph,
    is_fused: Vec<bool>,
    /// Each constant node's index in the constants.
    slots: Vec<u32>,
    emitted: Emitted,
}

impl Emitter<'_> {
    /// The index of a node among the constants, if it is one.
    fn slot(&mut self, node: Id) -> Option<u32> {
        let value = self.graph.value_of(node)?;
        if self.slots[node.index()] == NO_SLOT {
            self.slots[node.index()] = self.emitted.constants.len() as u32;
            self.emitted.constants.push(value.clone());
        }
        Some(self.slots[node.index()])
    }

    /// A constant is loaded anew for each use, so that it holds no register in between.
    fn value(&mut self, node: Id) -> u32 {
        let Some(slot) = self.slot(node) else { return node.index() as u32 };
        let value = self.emitted.values as u32;
        self.emitted.values += 1;
        self.emitted.steps.push(Step::Constant(value, slot));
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

    fn compute(&mut self, node: Id, variables: &[&str]) -> Result<(), Error> {
        let to = node.index() as u32;
        let step = match self.graph.operations[node.index()] {
            Operation::Constant(_) => return Ok(()),
            _ if self.is_fused[node.index()] => return Ok(()),
            Operation::Variable(index) => {
                let name = &self.graph.names[index as usize];
                let position = variables.iter().position(|variable| variable == name);
                let position = position.ok_or_else(|| Error::UnlistedVariable(name.clone()))?;
                Step::Input(to, position as u32)
            }
            Operation::Add(a, product) if self.is_fused[product.index()] => {
                let (b, c) = self.factors(product);
                match self.slot(c) {
                    Some(slot) => Step::AddScaled(to, self.value(a), self.value(b), slot),
                    None => Step::AddProduct(to, self.value(a), self.value(b), self.value(c)),
                }
            }
            Operation::Sub(a, product) if self.is_fused[product.index()] => {
                let (b, c) = self.factors(product);
                Step::SubProduct(to, self.value(a), self.value(b), self.value(c))
            }
            Operation::Add(a, b) => Step::Add(to, self.value(a), self.value(b)),
            Operation::Sub(a, b) => Step::Sub(to, self.value(a), self.value(b)),
            Operation::Mul(..) => {
                let (a, b) = self.factors(node);
                match self.slot(b) {
                    Some(slot) => Step::Scale(to, self.value(a), slot),
                    None => Step::Mul(to, self.value(a), self.value(b)),
                }
            }
            Operation::Invert(a) => Step::Invert(to, self.value(a)),
        };
        self.emitted.steps.push(step);
        Ok(())
    }
}
