//! The outputs split in some variables, and the step to one variable more.
//!
//! The step scans every leaf along the new variable, whose partial fractions there show which
//! children it has. A random line then gives each child's denominator and degree. That denominator
//! can have only the parent's other factors and the *eliminants*: the factors of the leading
//! coefficients and resultants of those factors that depend on the variable.

use std::sync::{Arc, OnceLock};

use factor::several;
use ffield::{Field, Probes, Zp};
use multivariate::{Error, Prober};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use univariate::Poly;

use super::elimination;
use super::forest::{Branches, Element, Forest, Level};
use super::line::{Allowance, Found, Learner, Line};
use super::sweep::Sweep;
use super::table::{HIGHEST_DEGREE, Table, cached};
use crate::plain::Fraction;
use crate::pool::{Pool, Powers, raise};

/// A leaf is a product of factors times a polynomial, its *rest*.
#[derive(Clone, Debug)]
pub(super) struct Leaf {
    pub(super) powers: Powers,
    /// The total degree of the rest.
    pub(super) degree: usize,
    pub(super) at_anchor: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Split {
    pub(super) forest: Forest,
    /// By output.
    pub(super) leaves: Vec<Vec<Leaf>>,
}

/// The rest of each leaf of each output along one axis.
pub(super) type Axis = Vec<Vec<Poly<Zp>>>;

/// What all splits of one function share.
pub(super) struct Splitter<'a> {
    pub(super) pool: Pool,
    pub(super) anchor: &'a [u64],
    /// The eliminants of a variable and a pair of factors, or of one factor given twice.
    eliminants: FxHashMap<[usize; 3], Vec<usize>>,
    /// The probes of all scans.
    pub(super) spent: usize,
    /// Whether scans fill their rounds. What they spend then depends on the number of outputs.
    pub(super) fills_rounds: bool,
}

/// The partial fractions of one leaf that are not zero, with their coefficients at the anchor.
type Children = Vec<(Element, u64)>;

impl<'a> Splitter<'a> {
    pub(super) fn new(pool: Pool, anchor: &'a [u64]) -> Self {
        Self { pool, anchor, eliminants: FxHashMap::default(), spent: 0, fills_rounds: false }
    }

    pub(super) fn axis(
        &mut self,
        prober: &mut Prober<'_>,
        split: &Split,
        variable: usize,
    ) -> Result<Axis, Error> {
        self.rests(prober, split, &Line::axis(self.anchor, variable), |_| true)
    }

    /// Each leaf's rest on a line, for the outputs that are wanted.
    pub(super) fn rests(
        &mut self,
        prober: &mut Prober<'_>,
        split: &Split,
        line: &Line,
        is_wanted: impl Fn(usize) -> bool,
    ) -> Result<Axis, Error> {
        let learners = split.leaves.iter().enumerate().map(|(output, leaves)| {
            let learners = leaves.iter().filter(|_| is_wanted(output));
            learners
                .map(|leaf| Learner::new(&leaf.powers, Some(leaf.degree), leaf.at_anchor))
                .collect()
        });
        let sweep = Sweep { pool: &self.pool, forest: &split.forest };
        // Each leaf has a bound of its own.
        let allowance =
            Allowance { nodes: usize::MAX, probes: usize::MAX, fills_rounds: self.fills_rounds };
        let found = sweep.scan(prober, line, learners.collect(), allowance, &mut self.spent)?;
        let rest = |found: Found| if let Found::Rest(rest) = found { Some(rest) } else { None };
        let rests = |leaves: Vec<Found>| leaves.into_iter().map(rest).collect();
        found.and_then(|found| found.into_iter().map(rests).collect()).ok_or(Error::Inconsistent)
    }

    /// Splits every leaf in `variable`, given their `axis`. `None` if the scan of the children
    /// would take more than so many probes.
    pub(super) fn deepen(
        &mut self,
        prober: &mut Prober<'_>,
        parents: &Split,
        variable: usize,
        axis: &Axis,
        probes: usize,
    ) -> Result<Option<Split>, Error> {
        let children = self.children(prober, parents, variable, axis)?;
        let mut forest = parents.forest.clone();
        forest.levels.push(Arc::new(level(variable, &children)));

        // A child is expected to keep its parent's other factors, which is the quicker to confirm.
        let is_kept = |power: &(usize, i32)| self.pool.degree_in(power.0, variable) == 0;
        let kept = |leaf: &Leaf| leaf.powers.iter().copied().filter(is_kept).collect();
        let kept: Vec<Vec<Powers>> =
            parents.leaves.iter().map(|leaves| leaves.iter().map(kept).collect()).collect();
        let learners = children.iter().zip(&kept).map(|(families, kept)| {
            let learners = families.iter().zip(kept).flat_map(|(family, kept)| {
                family.iter().map(move |&(_, value)| Learner::new(kept, None, value))
            });
            learners.collect()
        });
        let line = Line::random(prober, self.anchor);
        let nodes = parents.leaves.iter().flatten().map(|leaf| self.most_nodes(leaf)).max();
        let nodes = nodes.unwrap_or(0).min(HIGHEST_DEGREE);
        let allowance = Allowance { nodes, probes, fills_rounds: self.fills_rounds };
        let sweep = Sweep { pool: &self.pool, forest: &forest };
        let found = sweep.scan(prober, &line, learners.collect(), allowance, &mut self.spent)?;
        let Some(found) = found else { return Ok(None) };

        for leaf in parents.leaves.iter().flatten() {
            self.find_eliminants(leaf, variable);
        }
        let factors = OnLine::new(prober.field(), &self.pool, &line);
        let free: Vec<usize> =
            (0..self.anchor.len()).filter(|other| !forest.order().contains(other)).collect();
        let identify = |(output, found): (usize, Vec<Found>)| {
            let mut found = found.into_iter();
            let mut leaves = Vec::with_capacity(found.len());
            let families = children[output].iter().zip(&kept[output]);
            for (parent, (family, kept)) in parents.leaves[output].iter().zip(families) {
                for &(element, at_anchor) in family {
                    let mut candidates = self.eliminants_of(parent, variable, element);
                    candidates.extend(kept.iter().map(|power| power.0).chain(free.iter().copied()));
                    candidates.sort_unstable();
                    candidates.dedup();
                    leaves.push(factors.identify(found.next()?, kept, &candidates, at_anchor)?);
                }
            }
            Some(leaves)
        };
        let leaves = found.into_par_iter().enumerate().map(identify).collect::<Option<_>>();
        Ok(Some(Split { forest, leaves: leaves.ok_or(Error::Inconsistent)? }))
    }

    /// More nodes than any child of a leaf can need. Each order of a pole can raise each resultant
    /// once more, and a resultant's degree is at most the product of the degrees.
    fn most_nodes(&self, leaf: &Leaf) -> usize {
        let mut degrees = leaf.degree + 1;
        let mut growth = 1;
        for &(factor, exponent) in &leaf.powers {
            let degree = self.pool.get(factor).degree() as usize;
            degrees += degree * exponent.unsigned_abs() as usize;
            growth = growth.max(degree * (1 + exponent.unsigned_abs() as usize));
        }
        4 * degrees * growth
    }

    /// The functions that a leaf's partial fractions may have.
    pub(super) fn elements(&self, leaf: &Leaf, variable: usize, rest: &Poly<Zp>) -> Vec<Element> {
        let excess =
            rest.coefficients().len() as i64 + self.pool.net_degree_in(&leaf.powers, variable);
        let powers = 0..excess.max(0) as u32;
        let mut elements: Vec<Element> =
            powers.map(|power| Element { factor: variable, pole: 0, power }).collect();
        for (factor, highest) in self.pool.poles(&leaf.powers, variable) {
            for pole in 1..=highest {
                let powers = 0..self.pool.degree_in(factor, variable);
                elements.extend(powers.map(|power| Element { factor, pole, power }));
            }
        }
        elements
    }

    /// Takes partial fractions along the axis, by solving for them at random nodes. It needs no probe.
    fn children(
        &self,
        prober: &mut Prober<'_>,
        parents: &Split,
        variable: usize,
        axis: &Axis,
    ) -> Result<Vec<Vec<Children>>, Error> {
        let zp = prober.field();
        let elements = parents.leaves.iter().zip(axis).map(|(leaves, rests)| {
            leaves
                .iter()
                .zip(rests)
                .map(|(leaf, rest)| self.elements(leaf, variable, rest))
                .collect()
        });
        let elements: Vec<Vec<Vec<Element>>> = elements.collect();
        let most = elements.iter().flatten().map(Vec::len).max().unwrap_or(0);
        let nodes: Vec<u64> = (0..most).map(|_| prober.random()).collect();
        let mut columns: Vec<Vec<u64>> = self.anchor.iter().map(|&x| vec![x; most]).collect();
        columns[variable].clone_from(&nodes);
        let points = Probes::from_columns(zp, most, columns);
        let table = Table::new(&self.pool, &points);
        let mut basis: FxHashMap<Element, Vec<u64>> = FxHashMap::default();
        for &element in elements.iter().flatten().flatten() {
            basis.entry(element).or_insert_with(|| element.values(variable, &table));
        }
        let solve = |((leaf, rest), elements): ((&Leaf, &Poly<Zp>), &Vec<Element>)| {
            let mut values = zp.horner(rest.coefficients(), &nodes[..elements.len()]);
            table.multiply(&mut values, 0, &leaf.powers);
            let columns: Vec<&Vec<u64>> = elements.iter().map(|element| &basis[element]).collect();
            let mut matrix = Vec::with_capacity(elements.len() * (elements.len() + 1));
            for (node, value) in values.into_iter().enumerate() {
                matrix.extend(columns.iter().map(|column| column[node]).chain([value]));
            }
            let mut solution = Vec::new();
            elimination::solve(&zp, &mut matrix, elements.len(), &mut solution)?;
            Some(elements.iter().copied().zip(solution).filter(|child| child.1 != 0).collect())
        };
        let outputs = parents.leaves.par_iter().zip(axis).zip(&elements);
        let children = outputs.map(|((leaves, rests), elements)| {
            leaves.iter().zip(rests).zip(elements).map(solve).collect()
        });
        children.collect::<Option<_>>().ok_or(Error::Inconsistent)
    }

    fn find_eliminants(&mut self, leaf: &Leaf, variable: usize) {
        let poles = self.pool.poles(&leaf.powers, variable);
        for (place, &(first, _)) in poles.iter().enumerate() {
            for &(second, _) in &poles[place..] {
                let pool = &mut self.pool;
                (self.eliminants.entry([variable, first, second]))
                    .or_insert_with(|| eliminants(pool, variable, [first, second]));
            }
        }
    }

    /// The eliminants that the coefficient of one element of a leaf may have.
    fn eliminants_of(&self, leaf: &Leaf, variable: usize, element: Element) -> Vec<usize> {
        let mut found = Vec::new();
        for (other, _) in self.pool.poles(&leaf.powers, variable) {
            found.extend(&self.eliminants[&[variable, other, other]]);
            if element.pole > 0 && other != element.factor {
                let pair = [variable, other.min(element.factor), other.max(element.factor)];
                found.extend(&self.eliminants[&pair]);
            }
        }
        found
    }
}

/// The factors of the resultant of two factors, or of the leading coefficient of one given twice.
fn eliminants(pool: &mut Pool, variable: usize, mut pair: [usize; 2]) -> Vec<usize> {
    if pair.iter().all(|&factor| pool.is_only_in(factor, variable)) {
        return Vec::new();
    }
    if pair[0] == pair[1] {
        let leading = pool.get(pair[0]).coefficients_in(variable).pop();
        let powers = leading.map(|leading| pool.factorize(&leading).1).unwrap_or_default();
        return powers.into_iter().map(|power| power.0).collect();
    }
    // The order of the pool, which can depend on the seed, must not matter.
    pair.sort_by(|&a, &b| {
        let by_degree = pool.degree_in(a, variable).cmp(&pool.degree_in(b, variable));
        by_degree.then_with(|| several::order(pool.get(a), pool.get(b)))
    });
    let [modulus, other] = pair.map(|factor| Fraction::integral((**pool.get(factor)).clone()));
    let inverse = other.inverse_modulo(&modulus, variable, pool);
    inverse.powers.into_iter().filter(|power| power.1 < 0).map(|power| power.0).collect()
}

fn level(variable: usize, children: &[Vec<Children>]) -> Level {
    let mut level = Level { variable, elements: Vec::new(), branches: Vec::new() };
    let mut indices: FxHashMap<Element, usize> = FxHashMap::default();
    for families in children {
        let mut branches = Branches { starts: vec![0], elements: Vec::new() };
        for family in families {
            for &(element, _) in family {
                branches.elements.push(*indices.entry(element).or_insert_with(|| {
                    level.elements.push(element);
                    level.elements.len() - 1
                }));
            }
            branches.starts.push(branches.elements.len());
        }
        level.branches.push(branches);
    }
    level
}

/// The factors of a pool on a random line, each computed when it is first needed.
pub(super) struct OnLine<'a> {
    zp: Zp,
    pool: &'a Pool,
    line: &'a Line,
    restricted: Vec<OnceLock<Option<Poly<Zp>>>>,
}

impl<'a> OnLine<'a> {
    pub(super) fn new(zp: Zp, pool: &'a Pool, line: &'a Line) -> Self {
        Self { zp, pool, line, restricted: vec![OnceLock::new(); pool.len()] }
    }

    /// Divides by a factor as often as it goes, and returns how often that was.
    pub(super) fn divide(&self, polynomial: &mut Poly<Zp>, factor: usize) -> Option<i32> {
        let restrict = || self.line.restrict(self.zp, self.pool, factor);
        let factor = cached(&self.restricted[factor], restrict).as_ref();
        let factor = factor.filter(|factor| !factor.is_constant())?;
        let mut times = 0;
        while polynomial.degree() >= factor.degree() {
            // A value rules out a linear factor for far less than a division takes.
            let is_no_root = matches!(*factor.coefficients(), [constant, _]
                if polynomial.eval(&self.zp.neg(constant)) != 0);
            let Some(quotient) = (!is_no_root).then(|| polynomial.div_exact(factor)).flatten()
            else {
                break;
            };
            *polynomial = quotient;
            times += 1;
        }
        Some(times)
    }

    /// A leaf from what the line shows of it. `None` if its denominator has some other factor.
    fn identify(
        &self,
        found: Found,
        expected: &Powers,
        candidates: &[usize],
        at_anchor: u64,
    ) -> Option<Leaf> {
        let (mut powers, [mut above, mut below]) = match found {
            Found::Rest(rest) => (expected.clone(), [rest, Poly::monomial(self.zp, 0)]),
            Found::Quotient(sides) => (Powers::new(), sides),
        };
        for &factor in candidates {
            let exponent = self.divide(&mut above, factor)? - self.divide(&mut below, factor)?;
            raise(&mut powers, factor, exponent);
        }
        let degree = above.degree()?;
        let is_small = |power: &(usize, i32)| power.1.unsigned_abs() as usize <= HIGHEST_DEGREE;
        (below.is_constant() && powers.iter().all(is_small)).then_some(Leaf {
            powers,
            degree,
            at_anchor,
        })
    }
}
