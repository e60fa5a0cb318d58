//! The simplest function of several variables through scattered points, modulo a prime.
//!
//! N − y·D = 0 at every point is a linear dependency among columns of monomials. For each degree of D,
//! the monomials of N are added by rising degree until there is one.

use ffield::{Field, Zp};
use multivariate::{Polynomial, RationalFunction};

use super::fit::{Image, Reduced};

/// The search takes time cubic in the number of terms, so it stops at this many.
const MOST_TERMS: usize = 500;

type Monomial = (Vec<u32>, Vec<u64>);

/// Independent columns in echelon form, each followed by how it is made of the columns added.
struct Echelon {
    zp: Zp,
    reduced: Vec<(usize, Vec<u64>)>,
}

impl Echelon {
    /// Adds a column, or gives the multipliers, its own last, that combine the columns to zero.
    fn add(&mut self, column: &[u64]) -> Option<Vec<u64>> {
        let mut own = [column, &vec![0; self.reduced.len()], &[1]].concat();
        for (pivot, earlier) in &self.reduced {
            let factor = self.zp.neg(own[*pivot]);
            self.zp.add_scaled(&mut own, &factor, earlier);
        }
        let Some(pivot) = own[..column.len()].iter().position(|&entry| entry != 0) else {
            return Some(own.split_off(column.len()));
        };
        let inverse = self.zp.inv(own[pivot])?;
        self.zp.scale(&mut own, &inverse);
        self.reduced.push((pivot, own));
        None
    }
}

/// The first monomials that the points tell apart, with their values. On a grid, high powers of a
/// variable equal lower ones, and are left out with their multiples.
fn distinguishable(table: &Reduced) -> Vec<Monomial> {
    let (zp, variables) = (table.zp, table.nodes[0].len());
    let (mut echelon, mut kept) = (Echelon { zp, reduced: Vec::new() }, Vec::<Monomial>::new());
    let mut level: Vec<Monomial> = vec![(vec![0; variables], vec![1; table.values.len()])];
    while !level.is_empty() {
        level.retain(|(_, column)| {
            echelon.reduced.len() < MOST_TERMS && echelon.add(column).is_none()
        });
        let raised = |((exponents, column), variable): (&Monomial, usize)| {
            let (mut exponents, coordinates) =
                (exponents.clone(), table.nodes.iter().map(|node| node[variable]));
            exponents[variable] += 1;
            (
                exponents,
                column.iter().zip(coordinates).map(|(&entry, x)| zp.mul(entry, x)).collect(),
            )
        };
        // Raising only from the last variable present makes each monomial once, in order.
        let last = |monomial: &Monomial| {
            monomial.0.iter().rposition(|&exponent| exponent > 0).unwrap_or(0)
        };
        let next = level
            .iter()
            .flat_map(|monomial| {
                (last(monomial)..variables).map(move |variable| (monomial, variable))
            })
            .take(4 * MOST_TERMS)
            .map(raised)
            .collect();
        kept.append(&mut std::mem::replace(&mut level, next));
    }
    kept
}

pub(super) fn simplest(table: &Reduced, may_divide: bool) -> Option<Image> {
    let (zp, variables, monomials) = (table.zp, table.nodes[0].len(), distinguishable(table));
    let polynomial = |coefficients: &[u64]| {
        Polynomial::new(
            zp,
            variables,
            monomials.iter().map(|monomial| &monomial.0).zip(coefficients.iter().copied()),
        )
    };
    if table.values.iter().all(|&value| value == 0) {
        return Some((polynomial(&[]).into(), table.values.len() - 1));
    }
    let degree = |index: usize| monomials.get(index).map(|monomial| monomial.0.iter().sum::<u32>());
    let (mut best, mut fewest) = (None, table.values.len().min(MOST_TERMS) + 1);
    for below in (1..=monomials.len())
        .filter(|&count| degree(count - 1) != degree(count) && (may_divide || count == 1))
    {
        let times_values = |(_, column): &Monomial| {
            column.iter().zip(&table.values).map(|(&entry, &y)| zp.neg(zp.mul(entry, y))).collect()
        };
        let columns = monomials[..below]
            .iter()
            .map(times_values)
            .chain(monomials.iter().map(|monomial| monomial.1.clone()));
        let mut echelon = Echelon { zp, reduced: Vec::new() };
        let Some(dependency) = columns
            .take(if below < fewest { fewest } else { 0 })
            .find_map(|column: Vec<u64>| echelon.add(&column))
        else {
            continue;
        };
        let (denominator, numerator) = dependency.split_at(below.min(dependency.len()));
        let function = RationalFunction::new(polynomial(numerator), polynomial(denominator));
        if let Some(function) =
            function.filter(|function| table.nodes.iter().all(|node| function.eval(node).is_some()))
        {
            (best, fewest) = (Some(function), dependency.len() - 1);
        }
    }
    Some((best?, table.values.len() - fewest))
}
