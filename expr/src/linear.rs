use std::collections::BTreeMap;

use crate::fold::Values;
use crate::graph::{Id, Operation};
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
type Form = BTreeMap<Option<u32>, Id>;

impl Graph {
    /// Splits an expression by the variables that `is_unknown` accepts. The others are parameters.
    pub fn linear_form(
        &mut self,
        node: Node,
        is_unknown: impl Fn(&str) -> bool,
    ) -> Result<LinearForm, Error> {
        let root = self.id(node)?;
        let order = self.needed(&[root]);
        let mut forms = Values::<Form>::new(self, &order, &[root]);
        for current in order {
            let operation = self.operations[current.index()];
            let has_unknowns = operation.operands().any(|operand| forms.has(operand));
            let mut form_of =
                |id: Id| forms.take_if_any(id).unwrap_or_else(|| Form::from([(None, id)]));
            let form = match operation {
                Operation::Variable(index) if is_unknown(&self.names[index as usize]) => {
                    Form::from([(Some(index), Id::ONE)])
                }
                _ if !has_unknowns => continue,
                Operation::Add(a, b) | Operation::Sub(a, b) => {
                    let combine = if matches!(operation, Operation::Add(..)) {
                        Self::plus
                    } else {
                        Self::minus
                    };
                    let mut form = form_of(a);
                    for (key, coefficient) in form_of(b) {
                        let sum = form.entry(key).or_insert(Id::ZERO);
                        *sum = combine(self, *sum, coefficient);
                        if self.vanishes(*sum) {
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
                        .for_each(|coefficient| *coefficient = self.times(*coefficient, factor));
                    form.retain(|_, coefficient| !self.vanishes(*coefficient));
                    form
                }
                Operation::Invert(a) => {
                    let divisor = self.parameter(&form_of(a))?;
                    Form::from([(None, self.inverse(divisor).unwrap_or(Id::ZERO))])
                }
                Operation::Constant(_) | Operation::Variable(_) => continue,
            };
            forms.put(current, form);
        }
        let mut form = forms.take_if_any(root).unwrap_or_else(|| Form::from([(None, root)]));
        let constant = self.node(form.remove(&None).unwrap_or(Id::ZERO));
        let named = |(key, coefficient): (Option<u32>, Id)| {
            Some((self.names[key? as usize].clone(), self.node(coefficient)))
        };
        Ok(LinearForm { terms: form.into_iter().filter_map(named).collect(), constant })
    }

    /// The constant of a form that must have no unknown.
    fn parameter(&self, form: &Form) -> Result<Id, Error> {
        match unknown_in(form) {
            Some(index) => Err(Error::Nonlinear(self.names[index as usize].clone())),
            None => Ok(form.get(&None).copied().unwrap_or(Id::ZERO)),
        }
    }
}

fn unknown_in(form: &Form) -> Option<u32> {
    *form.keys().next_back()?
}
