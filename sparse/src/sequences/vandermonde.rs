use ffield::Field;
use univariate::{Nodes, Poly, RepeatedNode};

/// The transposed Vandermonde system Σᵢ cᵢ·nodesᵢʲ = sumsⱼ, prepared for many right-hand sides.
///
/// ```
/// let zp = sparse::Zp::new(101)?;
/// let system = sparse::Vandermonde::new(zp, &[2, 3])?;
/// assert_eq!(system.solve(&[5 + 7, 5 * 2 + 7 * 3]), [5, 7]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Vandermonde<F: Field> {
    nodes: Nodes<F>,
    weights: Vec<F::Elem>,
}

impl<F: Field> Vandermonde<F> {
    /// Prepares the system in O(M(n) log n).
    pub fn new(field: F, nodes: &[F::Elem]) -> Result<Self, RepeatedNode> {
        let nodes = Nodes::new(field, nodes);
        Ok(Self { weights: nodes.weights()?, nodes })
    }

    /// The monic polynomial whose roots are the nodes.
    pub fn vanishing(&self) -> &Poly<F> {
        self.nodes.vanishing()
    }

    /// The coefficients c. They are the residues of Σ sumsⱼ/x^(j+1) at the nodes.
    ///
    /// # Panics
    /// If there are fewer sums than nodes.
    pub fn solve(&self, sums: &[F::Elem]) -> Vec<F::Elem> {
        let mut coefficients = self.nodes.evaluate_fraction(sums);
        self.vanishing().field().mul_assign(&mut coefficients, &self.weights);
        coefficients
    }
}
