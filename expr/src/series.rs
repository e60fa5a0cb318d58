//! Laurent expansion of expressions, operation by operation.
//!
//! A numeric run on truncated series finds the exact order of every node. A backward pass then finds
//! how far each must be known, and a forward pass builds just those coefficients as new nodes.

use ffield::{Field, Zp};

use crate::graph::{Id, Operation};
use crate::{Error, Graph, Node};

/// The most orders that are kept of any node.
const DEEPEST: usize = 1024;

/// The start of a Laurent series.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Laurent {
    /// The power of the first coefficient.
    pub lowest: i64,
    /// The coefficients of consecutive powers. There are none if the series starts later.
    pub coefficients: Vec<Node>,
}

/// The same inside the graph.
#[derive(Clone, Default)]
struct Expansion {
    lowest: i64,
    coefficients: Vec<Id>,
}

impl Expansion {
    fn at(&self, power: i64) -> Id {
        let index = usize::try_from(power - self.lowest).ok();
        index.and_then(|index| self.coefficients.get(index)).copied().unwrap_or(Id::ZERO)
    }
}

/// A series that is not zero, at the graph's random point. The first digit is not zero.
#[derive(Clone)]
struct Numeric {
    lowest: i64,
    digits: Vec<u64>,
}

impl Graph {
    /// The coefficients of each root in powers of `variable`, up to the power `order`. They are
    /// expressions in the other variables. A symbol with the variable inside its brackets is an error.
    pub fn series(
        &mut self,
        roots: &[Node],
        variable: &str,
        order: i64,
    ) -> Result<Vec<Laurent>, Error> {
        let roots = self.ids(roots)?;
        let nodes = self.needed(&roots);
        let names: Vec<&str> = nodes.iter().filter_map(|&id| self.name_at(id)).collect();
        self.require_outside(variable, &names)?;
        let too_deep = Error::SeriesDepth(DEEPEST);
        let variable = self
            .names
            .iter()
            .position(|name| name == variable)
            .map(|index| Operation::Variable(index as u32));
        let mut depths = (2..=DEEPEST.ilog2()).map(|log| 1 << log);
        let lowest = depths
            .find_map(|depth| self.orders(&nodes, variable, depth))
            .ok_or(too_deep.clone())?;

        let mut highest = vec![i64::MIN; self.operations.len()];
        roots.iter().for_each(|root| highest[root.index()] = order);
        for node in nodes.iter().rev() {
            let Some(own) = lowest[node.index()].filter(|&own| highest[node.index()] >= own) else {
                continue;
            };
            let (top, operation) = (highest[node.index()], self.operations[node.index()]);
            if top.saturating_sub(own) >= DEEPEST as i64 {
                return Err(too_deep);
            }
            for operand in operation.operands() {
                let is_sum = matches!(operation, Operation::Add(..) | Operation::Sub(..));
                let wanted =
                    if is_sum { top } else { lowest[operand.index()].unwrap_or(0) + (top - own) };
                highest[operand.index()] = highest[operand.index()].max(wanted);
            }
        }

        let mut series = vec![Expansion::default(); self.operations.len()];
        for &node in &nodes {
            let Some(lowest) = lowest[node.index()] else { continue };
            let mut own = Expansion { lowest, coefficients: Vec::new() };
            for power in lowest..=highest[node.index()] {
                let coefficient = match self.operations[node.index()] {
                    Operation::Add(a, b) => {
                        self.plus(series[a.index()].at(power), series[b.index()].at(power))
                    }
                    Operation::Sub(a, b) => {
                        self.minus(series[a.index()].at(power), series[b.index()].at(power))
                    }
                    Operation::Mul(a, b) => {
                        self.convolution(&series[a.index()], &series[b.index()], power)
                    }
                    Operation::Invert(a) if power == lowest => {
                        self.inverse(series[a.index()].at(-lowest)).ok_or(too_deep.clone())?
                    }
                    Operation::Invert(a) => {
                        let excess = self.convolution(&own, &series[a.index()], power - lowest);
                        let minus_inverse = self.minus(Id::ZERO, own.coefficients[0]);
                        self.times(excess, minus_inverse)
                    }
                    _ if power > lowest => Id::ZERO,
                    leaf => {
                        if Some(leaf) == variable {
                            Id::ONE
                        } else {
                            node
                        }
                    }
                };
                own.coefficients.push(if self.vanishes(coefficient) {
                    Id::ZERO
                } else {
                    coefficient
                });
            }
            series[node.index()] = own;
        }
        let up_to_order = |root: &Id| {
            let own = &series[root.index()];
            let last = order.min(own.lowest + own.coefficients.len() as i64 - 1);
            Laurent {
                lowest: own.lowest,
                coefficients: (own.lowest..=last).map(|power| self.node(own.at(power))).collect(),
            }
        };
        Ok(roots.iter().map(up_to_order).collect())
    }

    /// The coefficient of one power in a product.
    fn convolution(&mut self, a: &Expansion, b: &Expansion, power: i64) -> Id {
        (a.lowest..).zip(&a.coefficients).fold(Id::ZERO, |sum, (own, &coefficient)| {
            let product = self.times(coefficient, b.at(power - own));
            self.plus(sum, product)
        })
    }

    /// Each node's lowest power, or `None` for a node that is zero. The whole is `None` if
    /// cancellations use up `depth` digits.
    fn orders(
        &self,
        nodes: &[Id],
        variable: Option<Operation>,
        depth: usize,
    ) -> Option<Vec<Option<i64>>> {
        let (zp, mut series) = (&self.zp, vec![None::<Numeric>; self.operations.len()]);
        for &node in nodes.iter().filter(|&&node| !self.vanishes(node)) {
            let of = |node: Id| series[node.index()].as_ref();
            let operation = self.operations[node.index()];
            let found = match operation {
                Operation::Add(a, b) => numeric_sum(zp, of(a), 1, of(b))?,
                Operation::Sub(a, b) => numeric_sum(zp, of(a), zp.neg(1), of(b))?,
                Operation::Mul(a, b) => {
                    let (a, b) = (of(a)?, of(b)?);
                    let digits =
                        zp.convolve(&a.digits, &b.digits, 0..a.digits.len().min(b.digits.len()));
                    Numeric {
                        lowest: a.lowest.checked_add(b.lowest).filter(|sum| sum.abs() < 1 << 40)?,
                        digits,
                    }
                }
                Operation::Invert(a) => {
                    let a = of(a)?;
                    let mut last_first = vec![zp.inv(a.digits[0])?];
                    while last_first.len() < a.digits.len() {
                        let excess = zp.dot(&a.digits[1..], &last_first);
                        last_first
                            .insert(0, zp.neg(zp.mul(excess, last_first[last_first.len() - 1])));
                    }
                    Numeric { lowest: -a.lowest, digits: last_first.into_iter().rev().collect() }
                }
                Operation::Constant(_) | Operation::Variable(_) => {
                    let (is_variable, mut digits) = (Some(operation) == variable, vec![0; depth]);
                    digits[0] = if is_variable { 1 } else { self.samples[node.index()] };
                    Numeric { lowest: is_variable.into(), digits }
                }
            };
            series[node.index()] = Some(found);
        }
        Some(series.into_iter().map(|series| Some(series?.lowest)).collect())
    }
}

/// `a + factor·b`, or `None` if all digits that are known cancel.
fn numeric_sum(zp: &Zp, a: Option<&Numeric>, factor: u64, b: Option<&Numeric>) -> Option<Numeric> {
    let parts =
        || [(a, 1), (b, factor)].into_iter().filter_map(|(part, factor)| Some((part?, factor)));
    let lowest = parts().map(|(part, _)| part.lowest).min()?;
    let known = parts().map(|(part, _)| part.lowest + part.digits.len() as i64).min()?;
    let mut digits = vec![0; (known - lowest) as usize];
    for (part, factor) in parts() {
        zp.add_scaled(
            digits.get_mut((part.lowest - lowest) as usize..).unwrap_or_default(),
            &factor,
            &part.digits,
        );
    }
    let cancelled = digits.iter().position(|&digit| digit != 0)?;
    digits.drain(..cancelled);
    Some(Numeric { lowest: lowest + cancelled as i64, digits })
}
