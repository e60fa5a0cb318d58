use ffield::Field;

use crate::Poly;

/// Two interpolation nodes are the same element of the field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("node {index} repeats an earlier one")]
#[non_exhaustive]
pub struct RepeatedNode {
    /// The position of the later one, from 0.
    pub index: usize,
}

impl RepeatedNode {
    /// The error for the node at `index`.
    pub fn at(index: usize) -> Self {
        Self { index }
    }
}

/// Newton's interpolant a₀ + (x − x₀)(a₁ + (x − x₁)(a₂ + …)), which grows by one point at a time.
///
/// ```
/// use univariate::{Field, Newton, Q};
///
/// let mut newton = Newton::new(Q);
/// for x in [5, -1, 2, 7] {
///     newton.push(Q.integer(x), Q.integer(x * x - x))?;
/// }
/// assert_eq!((newton.polynomial().to_string(), newton.spare()), ("-x+x^2".into(), 1));
/// # Ok::<(), univariate::RepeatedNode>(())
/// ```
#[derive(Clone, Debug)]
pub struct Newton<F: Field> {
    field: F,
    nodes: Vec<F::Elem>,
    coefficients: Vec<F::Elem>,
}

impl<F: Field> Newton<F> {
    /// The interpolant of no points.
    pub fn new(field: F) -> Self {
        Self { field, nodes: Vec::new(), coefficients: Vec::new() }
    }

    /// Adds the point (`x`, `y`), in O(n) operations and one inversion.
    pub fn push(&mut self, x: F::Elem, y: F::Elem) -> Result<(), RepeatedNode> {
        let f = &self.field;
        let product =
            self.nodes.iter().fold(f.one(), |product, node| f.mul(&product, &f.sub(&x, node)));
        let coefficient = f.div(&f.sub(&y, &self.eval(&x)), &product);
        self.coefficients.push(coefficient.ok_or(RepeatedNode::at(self.nodes.len()))?);
        self.nodes.push(x);
        Ok(())
    }

    /// The divided differences a₀, a₁, ….
    pub fn coefficients(&self) -> &[F::Elem] {
        &self.coefficients
    }

    /// How many points beyond the degree plus one lie on the interpolant. At random nodes of a
    /// large field, one is strong evidence; at 0, 1, 2, … any number can be chance.
    pub fn spare(&self) -> usize {
        self.coefficients.iter().skip(1).rev().take_while(|a| self.field.is_zero(a)).count()
    }

    /// The value at `x`.
    pub fn eval(&self, x: &F::Elem) -> F::Elem {
        let f = &self.field;
        let steps = self.coefficients.iter().zip(&self.nodes).rev();
        steps.fold(f.zero(), |sum, (a, node)| f.add(a, &f.mul(&sum, &f.sub(x, node))))
    }

    /// The interpolant in powers of x.
    pub fn polynomial(&self) -> Poly<F> {
        expand(&self.field, &self.coefficients, &self.nodes)
    }
}

/// A Newton form in powers of x.
pub(crate) fn expand<F: Field>(f: &F, coefficients: &[F::Elem], nodes: &[F::Elem]) -> Poly<F> {
    let mut sum: Vec<F::Elem> = Vec::new();
    for (a, node) in coefficients.iter().zip(nodes).rev() {
        let mut next = vec![a.clone()];
        next.extend_from_slice(&sum);
        f.add_scaled(&mut next, &f.neg(node), &sum);
        sum = next;
    }
    Poly::new(f.clone(), sum)
}
