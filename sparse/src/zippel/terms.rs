//! What is known of a side between two stages.

use ffield::Zp;
use multivariate::{Polynomial, RationalFunction};

use crate::ben_or_tiwari::unscale;

/// A numerator or a denominator in the variables freed so far.
#[derive(Clone, Default)]
pub(super) struct Terms {
    pub(super) variables: usize,
    /// `variables` exponents for each term.
    pub(super) exponents: Vec<u32>,
    /// Each monomial at the ratios.
    pub(super) nodes: Vec<u64>,
    /// Each term at the anchor.
    pub(super) values: Vec<u64>,
}

impl Terms {
    /// The numerator and the denominator before the first stage.
    pub(super) fn at_anchor(variables: usize, value: u64) -> [Self; 2] {
        [value, 1].map(|value| Self {
            variables,
            exponents: vec![0; variables],
            nodes: vec![1],
            values: vec![value],
        })
    }

    pub(super) fn with_capacity(variables: usize, terms: usize) -> Self {
        Self {
            variables,
            exponents: Vec::with_capacity(terms * variables),
            nodes: Vec::with_capacity(terms),
            values: Vec::with_capacity(terms),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn monomial(&self, term: usize) -> &[u32] {
        &self.exponents[term * self.variables..][..self.variables]
    }

    /// Computes the nodes from the exponents.
    pub(super) fn set_nodes(&mut self, zp: &Zp, ratios: &[u64]) {
        let node = |term: usize| {
            let powers = ratios.iter().zip(self.monomial(term));
            powers.fold(1, |node, (&ratio, &exponent)| zp.mul(node, zp.pow(ratio, exponent.into())))
        };
        self.nodes = (0..self.len()).map(node).collect();
    }

    fn into_polynomial(self, zp: Zp, anchor: &[u64]) -> Polynomial<Zp> {
        let terms = (0..self.len()).map(|term| (self.monomial(term), self.values[term]));
        let scaled = Polynomial::new(zp, self.variables, terms);
        // The terms of a large output should not be in memory three times.
        drop(self);
        unscale(&scaled, anchor)
    }
}

/// The quotient of two sides, with the denominator 1 at the anchor. `None` if that has no terms.
pub(super) fn quotient(zp: Zp, sides: [Terms; 2], anchor: &[u64]) -> Option<RationalFunction<Zp>> {
    let [above, below] = sides.map(|terms| terms.into_polynomial(zp, anchor));
    RationalFunction::new(above, below)
}
