//! The points of a run.

use multivariate::{Plan, Prober};
use rayon::prelude::*;

use super::terms::Terms;

/// Kronecker's substitution leaves this many bits of p unused, as the first ratio may generate only
/// a part of the group.
const KRONECKER_MARGIN: u32 = 8;
/// Nodes are compared if two of them agree with a chance above 2 to minus this.
const COLLISION_BITS: u32 = 12;
/// This many draws nearly always separate up to 2√p monomials. More terms need a larger prime.
const REDRAWS: usize = 64;

#[derive(Clone)]
pub(super) struct Grid {
    pub(super) anchor: Vec<u64>,
    /// The highest power of each variable.
    pub(super) degrees: Vec<usize>,
    /// The variables that occur, in the order of their stages.
    pub(super) order: Vec<usize>,
    /// What each variable is multiplied by from one line to the next.
    pub(super) ratios: Vec<u64>,
    /// The nodes on a line are τ = `step`, `step`², ….
    pub(super) step: u64,
}

impl Grid {
    pub(super) fn new(prober: &mut Prober<'_>, anchor: Vec<u64>, degrees: Vec<usize>) -> Self {
        // The highest degree goes first, where the axis gives its whole stage.
        let mut order: Vec<usize> = (0..degrees.len()).filter(|&v| degrees[v] > 0).collect();
        order.sort_by_key(|&v| std::cmp::Reverse(degrees[v]));
        let ratios = draw_ratios(prober, &order, &degrees);
        Self { anchor, degrees, order, ratios, step: prober.random() }
    }

    /// Draws the ratios anew while two parents of a side have the same node, as no number of lines
    /// could tell those apart. It costs no probe: a stage shares no line with the one before.
    pub(super) fn separate(&mut self, prober: &mut Prober<'_>, outputs: &mut [[Terms; 2]]) {
        if prober.settings().plan < Plan::V2 {
            return;
        }
        let zp = prober.field();
        let fewest_at_risk = (zp.modulus() >> COLLISION_BITS).isqrt() as usize;
        for _ in 0..REDRAWS {
            let mut at_risk = outputs.iter().flatten().filter(|terms| terms.len() > fewest_at_risk);
            if !at_risk.any(has_repeated_node) {
                return;
            }
            self.ratios = draw_ratios(prober, &self.order, &self.degrees);
            let sides = outputs.as_flattened_mut().par_iter_mut();
            sides.for_each(|terms| terms.set_nodes(&zp, &self.ratios));
        }
    }
}

/// Random ratios give two of T monomials one node with a chance of T²/2p, which matters for a
/// 31-bit prime. Kronecker's substitution avoids that for as many variables as fit.
fn draw_ratios(prober: &mut Prober<'_>, order: &[usize], degrees: &[usize]) -> Vec<u64> {
    let zp = prober.field();
    let mut ratios = prober.random_point();
    let mut room = zp.modulus() >> KRONECKER_MARGIN;
    for (&earlier, &later) in order.iter().zip(order.iter().skip(1)) {
        let radix = degrees[earlier] as u64 + 1;
        room /= radix;
        if room > degrees[later] as u64 {
            ratios[later] = zp.pow(ratios[earlier], radix);
        }
    }
    ratios
}

fn has_repeated_node(terms: &Terms) -> bool {
    let mut nodes = terms.nodes.clone();
    nodes.par_sort_unstable();
    nodes.windows(2).any(|pair| pair[0] == pair[1])
}

#[cfg(test)]
mod tests {
    use ffield::Zp;
    use multivariate::pointwise;

    use super::*;

    #[test]
    fn parents_with_one_node_are_separated() {
        let zp = Zp::new(16_777_259).unwrap();
        let mut oracle = pointwise(1, |_, _| None);
        let mut prober = Prober::new(&mut oracle, zp, 2, 1);
        let mut grid = Grid::new(&mut prober, vec![1, 1], vec![19, 19]);
        grid.ratios = vec![2, 4];
        let exponents = (0..400).flat_map(|term| [term % 20, term / 20]).collect();
        let mut terms = Terms { variables: 2, exponents, nodes: Vec::new(), values: vec![1; 400] };
        terms.set_nodes(&zp, &grid.ratios);
        assert!(has_repeated_node(&terms));

        let mut outputs = [[terms.clone(), terms]];
        grid.separate(&mut prober, &mut outputs);
        assert!(!outputs[0].iter().any(has_repeated_node));
        assert_eq!(outputs[0][1].nodes[21], zp.mul(grid.ratios[0], grid.ratios[1]));
    }
}
