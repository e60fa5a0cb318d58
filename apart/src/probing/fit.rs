//! Polynomials with known monomials on the points anchor·ratioʲ, where their values are power sums.

use std::ops::Range;

use ffield::{Field, Probes, Zp};
use sparse::{PowerSums, Vandermonde};

/// The points start·ratioʲ for j = 1 to `count`.
pub(super) fn points(zp: Zp, start: &[u64], ratios: &[u64], count: usize) -> Probes {
    let column = |(&x, ratio): (&u64, &u64)| zp.geometric(&zp.mul(x, *ratio), ratio, count);
    Probes::from_columns(zp, count, start.iter().zip(ratios).map(column).collect())
}

/// Adds the sums of terms·nodesʲ for j in `powers`.
fn add_sums(zp: &Zp, nodes: Vec<u64>, terms: Vec<u64>, powers: Range<usize>, into: &mut [u64]) {
    if !nodes.is_empty() && !powers.is_empty() {
        PowerSums::new(zp, nodes, terms, powers.clone()).add_to(zp, into, powers.start, powers.end);
    }
}

/// `sums[j]` is the sum of `terms` times `nodes` to the power j. Finds the `open` terms, whose indices
/// ascend, from as many of the first sums, and fills in the later sums. `None` if two nodes agree.
pub(super) fn complete(
    zp: &Zp,
    nodes: &[u64],
    terms: &mut [u64],
    open: &[usize],
    sums: &mut [u64],
) -> Option<()> {
    open.iter().for_each(|&term| terms[term] = 0);
    let known = nodes.iter().zip(&*terms).filter(|(_, term)| **term != 0);
    let (known_nodes, known_terms) = known.map(|(&node, &term)| (node, term)).unzip();
    let mut given = sums[..open.len()].to_vec();
    sums.fill(0);
    add_sums(zp, known_nodes, known_terms, 0..sums.len(), sums);
    if open.is_empty() {
        return Some(());
    }

    zp.sub_assign(&mut given, sums);
    let open_nodes: Vec<u64> = open.iter().map(|&term| nodes[term]).collect();
    let later = open.len()..sums.len();
    let into = &mut sums[open.len()..];
    let found = if open.len() == 1 {
        add_sums(zp, open_nodes, given.clone(), later, into);
        given
    } else {
        let system = Vandermonde::new(*zp, &open_nodes).ok()?;
        let found = system.solve(&given);
        match PowerSums::continuing(system.vanishing(), &given, &later) {
            Some(mut continued) => continued.add_to(zp, into, later.start, later.end),
            None => add_sums(zp, open_nodes, found.clone(), later, into),
        }
        found
    };
    open.iter().zip(found).for_each(|(&term, value)| terms[term] = value);
    Some(())
}
