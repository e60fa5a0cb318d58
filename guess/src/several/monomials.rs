//! Functions of several variables through scattered points, modulo a prime.
//!
//! N − y·D = 0 at every point is a linear dependency among columns of monomials. For each degree of
//! D, the monomials of N are added by rising degree until there is one.

use ffield::{Echelon, Field, Zp};
use multivariate::{Polynomial, RationalFunction};

use crate::reduced::Reduced;

/// Where a function is sought.
pub(super) struct Space {
    /// The highest degree in each variable, of the numerator and of the denominator.
    pub(super) degrees: [Vec<u32>; 2],
    /// The most unknown coefficients.
    pub(super) unknowns: usize,
}

/// A function that solves the linear equations. It may be 0/0 at some points.
pub(super) struct Candidate {
    pub(super) function: RationalFunction<Zp>,
    pub(super) unknowns: usize,
}

#[derive(Clone)]
struct Monomial {
    exponents: Vec<u32>,
    /// Its value at each point.
    column: Vec<u64>,
}

/// The first monomials that the points tell apart. On a grid, high powers of a variable equal lower
/// ones, and are left out with their multiples.
fn distinguishable(table: &Reduced, degrees: &[u32], most: usize) -> Vec<Monomial> {
    let mut echelon = Echelon::new(table.zp, table.len());
    let mut kept = Vec::new();
    let mut level =
        vec![Monomial { exponents: vec![0; degrees.len()], column: vec![1; table.len()] }];
    while !level.is_empty() {
        level.retain(|monomial| echelon.rank() < most && echelon.add(&monomial.column).is_none());
        // Raising only from the last variable present makes each monomial once, in order.
        let steps = level.iter().flat_map(|monomial| {
            let last = monomial.exponents.iter().rposition(|&exponent| exponent > 0).unwrap_or(0);
            let open = (last..degrees.len()).filter(|&v| monomial.exponents[v] < degrees[v]);
            open.map(move |variable| (monomial, variable))
        });
        let raised = |(monomial, variable): (&Monomial, usize)| {
            let mut raised = monomial.clone();
            raised.exponents[variable] += 1;
            table.zp.mul_assign(&mut raised.column, &table.nodes[variable]);
            raised
        };
        // With very many variables, a level has more monomials than can ever be kept.
        let next = steps.take(4 * most).map(raised).collect();
        kept.append(&mut std::mem::replace(&mut level, next));
    }
    kept
}

/// How many monomials the denominator has in each try: all up to some degree. Each try costs an
/// elimination, so one must add an eighth. Too many do no harm, since the first dependency has the
/// lowest numerator, and so no common factor.
fn denominator_sizes(monomials: &[Monomial]) -> Vec<usize> {
    let degree = |index: usize| monomials.get(index).map(|m| m.exponents.iter().sum::<u32>());
    let mut sizes: Vec<usize> = Vec::new();
    for size in (1..=monomials.len()).filter(|&size| degree(size - 1) != degree(size)) {
        if size == monomials.len() || sizes.last().is_none_or(|last| size > last + last / 8) {
            sizes.push(size);
        }
    }
    sizes
}

/// The function with the fewest unknowns among those that `accept` takes.
pub(super) fn simplest(
    table: &Reduced,
    space: &Space,
    mut accept: impl FnMut(&Candidate) -> bool,
) -> Option<Candidate> {
    let zp = table.zp;
    let variables = table.nodes.len();
    let polynomial = |monomials: &[Monomial], coefficients: &[u64]| {
        let exponents = monomials.iter().map(|monomial| &monomial.exponents);
        Polynomial::new(zp, variables, exponents.zip(coefficients.iter().copied()))
    };
    if table.values.iter().all(|&value| value == 0) {
        let zero = Candidate { function: Polynomial::zero(zp, variables).into(), unknowns: 1 };
        return Some(zero).filter(accept);
    }
    let above = distinguishable(table, &space.degrees[0], space.unknowns);
    let mut below = distinguishable(table, &space.degrees[1], space.unknowns);
    for monomial in &mut below {
        zp.mul_assign(&mut monomial.column, &table.values);
        zp.scale(&mut monomial.column, &zp.neg(1));
    }

    let mut best: Option<Candidate> = None;
    for size in denominator_sizes(&below) {
        let most_columns = best.as_ref().map_or(space.unknowns + 1, |best| best.unknowns);
        if size >= most_columns {
            break;
        }
        let mut echelon = Echelon::new(zp, table.len());
        let mut columns = below[..size].iter().chain(&above).take(most_columns);
        let Some(dependency) = columns.find_map(|monomial| echelon.add(&monomial.column)) else {
            continue;
        };
        let (lower, upper) = dependency.split_at(size.min(dependency.len()));
        let function = RationalFunction::new(polynomial(&above, upper), polynomial(&below, lower));
        let candidate =
            function.map(|function| Candidate { function, unknowns: dependency.len() - 1 });
        best = candidate.filter(&mut accept).or(best);
    }
    best
}

/// For each term of `shape`, those of the numerator first, its column in N − y·D.
pub(super) fn columns_of(shape: &RationalFunction<Zp>, table: &Reduced) -> Vec<Vec<u64>> {
    let zp = table.zp;
    let column = |exponents: &[u32], mut column: Vec<u64>| {
        for (nodes, &exponent) in table.nodes.iter().zip(exponents) {
            (0..exponent).for_each(|_| zp.mul_assign(&mut column, nodes));
        }
        column
    };
    let negated: Vec<u64> = table.values.iter().map(|&value| zp.neg(value)).collect();
    let above = shape.numerator().terms().map(|(term, _)| column(term, vec![1; table.len()]));
    let below = shape.denominator().terms().map(|(term, _)| column(term, negated.clone()));
    above.chain(below).collect()
}
