use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::graph::Operation;
use crate::{Error, Graph, Node};

/// An expression as a constant plus multiples of unknowns.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinearForm {
    /// Each unknown that occurs, with its coefficient, which is not zero.
    pub terms: Vec<(String, Node)>,
    /// The part without unknowns.
    pub constant: Node,
}

/// Coefficients by variable; `None` is the constant's key.
type Form = BTreeMap<Option<u32>, Node>;

impl Graph {
    /// Splits an expression by the variables that `is_unknown` accepts. The others are parameters.
    pub fn linear_form(
        &mut self,
        node: Node,
        is_unknown: impl Fn(&str) -> bool,
    ) -> Result<LinearForm, Error> {
        let (order, mut forms) = (self.needed(&[node]), FxHashMap::<Node, Form>::default());
        let mut uses = FxHashMap::<Node, usize>::default();
        for operand in order.iter().flat_map(|node| self.operations[node.index()].operands()) {
            *uses.entry(operand).or_default() += 1;
        }
        for current in order {
            let operation = self.operations[current.index()];
            let has_unknowns = operation.operands().any(|operand| forms.contains_key(&operand));
            // A form is moved at its last use, or a long sum would be copied for each of its terms.
            let mut form_of = |node: Node| {
                let left = uses.entry(node).and_modify(|count| *count -= 1).or_default();
                let form = if *left == 0 { forms.remove(&node) } else { forms.get(&node).cloned() };
                form.unwrap_or_else(|| Form::from([(None, node)]))
            };
            let form = match operation {
                Operation::Variable(index) if is_unknown(&self.names[index as usize]) => {
                    Form::from([(Some(index), Node::ONE)])
                }
                _ if !has_unknowns => continue,
                Operation::Add(a, b) | Operation::Sub(a, b) => {
                    let combine =
                        if matches!(operation, Operation::Add(..)) { Self::add } else { Self::sub };
                    let mut form = form_of(a);
                    for (key, coefficient) in form_of(b) {
                        let sum = form.entry(key).or_insert(Node::ZERO);
                        *sum = combine(self, *sum, coefficient);
                        if self.is_zero(*sum) {
                            form.remove(&key);
                        }
                    }
                    form
                }
                Operation::Mul(a, b) => {
                    let (mut form, mut other) = (form_of(a), form_of(b));
                    if unknown_in(&other).is_some() {
                        std::mem::swap(&mut form, &mut other);
                    }
                    let factor = self.parameter(&other)?;
                    form.values_mut()
                        .for_each(|coefficient| *coefficient = self.mul(*coefficient, factor));
                    form.retain(|_, coefficient| !self.is_zero(*coefficient));
                    form
                }
                Operation::Invert(a) => {
                    let divisor = self.parameter(&form_of(a))?;
                    Form::from([(None, self.invert(divisor).unwrap_or(Node::ZERO))])
                }
                Operation::Constant(_) | Operation::Variable(_) => continue,
            };
            forms.insert(current, form);
        }
        let mut form = forms.remove(&node).unwrap_or_else(|| Form::from([(None, node)]));
        let constant = form.remove(&None).unwrap_or(Node::ZERO);
        let named = |(key, coefficient): (Option<u32>, Node)| {
            Some((self.names[key? as usize].clone(), coefficient))
        };
        Ok(LinearForm { terms: form.into_iter().filter_map(named).collect(), constant })
    }

    /// The constant of a form that must have no unknown.
    fn parameter(&self, form: &Form) -> Result<Node, Error> {
        match unknown_in(form) {
            Some(index) => Err(Error::Nonlinear(self.names[index as usize].clone())),
            None => Ok(form.get(&None).copied().unwrap_or(Node::ZERO)),
        }
    }
}

fn unknown_in(form: &Form) -> Option<u32> {
    *form.keys().next_back()?
}
