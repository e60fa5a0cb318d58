use ffield::Zp;
use multivariate::{Polynomial, Prober};

use crate::ben_or_tiwari::unscale;

/// The points of a run.
pub(super) struct Grid {
    pub(super) anchor: Vec<u64>,
    /// What each variable is multiplied by from one line to the next.
    pub(super) ratios: Vec<u64>,
    /// The variables that occur, in the order of their stages.
    pub(super) order: Vec<usize>,
    /// The nodes on a line are τ = `step`, `step`², ….
    pub(super) step: u64,
}

impl Grid {
    /// `degrees` has the highest power of each variable.
    pub(super) fn new(prober: &mut Prober<'_>, anchor: Vec<u64>, degrees: &[usize]) -> Self {
        let zp = prober.field();
        let mut order: Vec<usize> = (0..degrees.len()).filter(|&v| degrees[v] > 0).collect();
        order.sort_by_key(|&v| std::cmp::Reverse(degrees[v]));
        // Random ratios give two of T monomials one node with a chance of T²/2p, which matters for
        // a 31-bit prime. Kronecker's substitution avoids that for as many variables as fit.
        let (mut ratios, mut room) = (prober.random_point(), zp.modulus() >> 8);
        for pair in order.windows(2) {
            room /= degrees[pair[0]] as u64 + 1;
            if room > degrees[pair[1]] as u64 {
                ratios[pair[1]] = zp.pow(ratios[pair[0]], degrees[pair[0]] as u64 + 1);
            }
        }
        Self { anchor, ratios, order, step: prober.random() }
    }
}

/// A numerator or a denominator in the variables freed so far.
#[derive(Clone, Default)]
pub(super) struct Terms {
    pub(super) variables: usize,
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

    pub(super) fn len(&self) -> usize {
        self.values.len()
    }

    pub(super) fn monomial(&self, term: usize) -> &[u32] {
        &self.exponents[term * self.variables..][..self.variables]
    }

    pub(super) fn into_polynomial(self, zp: Zp, anchor: &[u64]) -> Polynomial<Zp> {
        let scaled = Polynomial::new(
            zp,
            self.variables,
            (0..self.len()).map(|i| (self.monomial(i), self.values[i])),
        );
        drop(self);
        unscale(&scaled, anchor)
    }
}
