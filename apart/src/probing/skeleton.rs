//! What the first prime has shown, and what later primes and the result are made from.

use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Error, Polynomial, Prober};
use rayon::prelude::*;

use super::fit;
use super::forest::Forest;
use super::sweep::Sweep;
use super::table::{Table, only};
use crate::PartialFractions;
use crate::plain::Fraction;
use crate::pool::{Pool, Powers, raise};

/// The partial fractions of a black box's outputs, but for the coefficients of their numerators.
///
/// Each output is a sum of *parts*, each a known product of factors times a polynomial, its
/// *numerator*. The methods take a prober for the same outputs, modulo any prime.
#[derive(Clone, Debug)]
pub struct Skeleton {
    pub(super) pool: Pool,
    pub(super) forest: Forest,
    /// By output and leaf.
    pub(super) powers: Vec<Vec<Powers>>,
    /// Each output's own factors.
    pub(super) wholes: Vec<Powers>,
}

/// A numerator whose monomials are known, and some of its coefficients modulo the next prime.
#[derive(Clone, Debug)]
pub struct Template<'a> {
    /// The numerator modulo any prime.
    pub monomials: &'a Polynomial<Zp>,
    /// One entry for each term.
    pub known: Vec<Option<u64>>,
}

/// A numerator during its fit.
struct Fit<'a> {
    template: &'a Template<'a>,
    powers: &'a Powers,
    open: Vec<usize>,
    coefficients: Vec<u64>,
}

impl Skeleton {
    /// The variables of the partial fractions, the outermost first.
    pub fn order(&self) -> Vec<usize> {
        self.forest.order()
    }

    /// The irreducible factors of an output's denominator, with their exponents.
    pub fn denominator(&self, output: usize) -> Vec<(&Polynomial<Q>, u32)> {
        let below = self.wholes[output].iter().filter(|power| power.1 < 0);
        below
            .map(|&(factor, exponent)| (&**self.pool.get(factor), exponent.unsigned_abs()))
            .collect()
    }

    fn sweep(&self) -> Sweep<'_> {
        Sweep { pool: &self.pool, forest: &self.forest }
    }

    /// A random point, and by output the value of each numerator there. It takes one probe for each
    /// part of the output with most.
    pub fn sample(&self, prober: &mut Prober<'_>) -> Result<(Vec<u64>, Vec<Vec<u64>>), Error> {
        let point = prober.random_point();
        let mut outputs: Vec<Vec<(&Powers, u64)>> = self
            .powers
            .iter()
            .map(|leaves| leaves.iter().map(|powers| (powers, 0)).collect())
            .collect();
        let learn = |leaf: &mut (&Powers, u64), table: &Table<'_>, column: &mut [u64]| {
            table.divide(column, leaf.0);
            leaf.1 = column[0];
            Some(())
        };
        self.sweep().run(prober, &only(prober.field(), &point), &mut outputs, |_| 1, learn)?;
        let values = |leaves: Vec<(&Powers, u64)>| leaves.into_iter().map(|leaf| leaf.1).collect();
        Ok((point, outputs.into_iter().map(values).collect()))
    }

    /// The coefficients of each numerator, at one probe for each that is not known in the output
    /// with most. `templates` is by output and part, and is empty for an output that is not wanted.
    /// An output is `None` if its coefficients are wrong at one more point.
    pub fn refit(
        &self,
        prober: &mut Prober<'_>,
        templates: &[Vec<Template<'_>>],
    ) -> Result<Vec<Option<Vec<Vec<u64>>>>, Error> {
        let zp = prober.field();
        let outputs = templates.iter().zip(&self.powers);
        let mut fits: Vec<Vec<Fit<'_>>> = outputs
            .map(|(templates, powers)| templates.iter().zip(powers).map(Fit::new).collect())
            .collect();
        let anchor = prober.random_point();
        let ratios = prober.random_point();
        let count = fits.iter().flatten().map(|fit| fit.open.len()).max().unwrap_or(0);
        let points = fit::points(zp, &anchor, &ratios, count);
        let learn = |fit: &mut Fit<'_>, table: &Table<'_>, column: &mut [u64]| {
            fit.solve(table, &ratios, column)
        };
        self.sweep().run(prober, &points, &mut fits, |fit| fit.open.len(), learn)?;

        let wanted: Vec<usize> =
            (0..fits.len()).filter(|&output| !fits[output].is_empty()).collect();
        let (point, values) = prober.only(&wanted, |some| some.sample())?;
        let single = only(zp, &point);
        let table = Table::new(&self.pool, &single);
        let judge = |(output, fits): (usize, Vec<Fit<'_>>)| {
            let numerators = fits.iter().map(|fit| {
                zp.dot(&fit.coefficients, &fit.template.monomials.monomials_at(&zp, &point))
            });
            let value = values[wanted.binary_search(&output).ok()?];
            let is_right = self.value(output, numerators.collect(), &table) == value;
            is_right.then(|| fits.into_iter().map(|fit| fit.coefficients).collect())
        };
        Ok(fits.into_par_iter().enumerate().map(judge).collect())
    }

    /// Whether these numerators give every output's value at a new point.
    pub(super) fn confirms(
        &self,
        prober: &mut Prober<'_>,
        numerators: &[Vec<Polynomial<Zp>>],
    ) -> Result<bool, Error> {
        let (point, values) = prober.sample()?;
        let single = only(prober.field(), &point);
        let table = Table::new(&self.pool, &single);
        Ok(numerators.par_iter().enumerate().all(|(output, numerators)| {
            let numerators = numerators.iter().map(|numerator| numerator.eval(&point));
            self.value(output, numerators.collect(), &table) == values[output]
        }))
    }

    /// An output at the one point of `table`, from its numerators there.
    fn value(&self, output: usize, mut numerators: Vec<u64>, table: &Table<'_>) -> u64 {
        for (numerator, powers) in numerators.chunks_mut(1).zip(&self.powers[output]) {
            table.multiply(numerator, 0, powers);
        }
        self.forest.value(output, numerators, table)
    }

    /// An output, from each part's numerator over Q. That is given as a polynomial with integer
    /// coefficients over an integer, in lowest terms.
    pub fn assemble(
        &self,
        output: usize,
        numerators: impl IntoIterator<Item = (Polynomial<Q>, BigRational)>,
    ) -> PartialFractions {
        let parts = self.powers[output].iter().zip(self.forest.paths(output)).zip(numerators);
        let fractions = parts.map(|((own, mut powers), (numerator, divisor))| {
            own.iter().for_each(|&(factor, exponent)| raise(&mut powers, factor, exponent));
            Fraction { scale: divisor.recip(), numerator, powers }
        });
        PartialFractions::from_fractions(&self.pool, self.order(), fractions.collect())
    }
}

impl<'a> Fit<'a> {
    fn new((template, powers): (&'a Template<'a>, &'a Powers)) -> Self {
        let known = &template.known;
        let open = (0..known.len()).filter(|&term| known[term].is_none()).collect();
        let coefficients = known.iter().map(|known| known.unwrap_or(0)).collect();
        Self { template, powers, open, coefficients }
    }

    fn solve(&mut self, table: &Table<'_>, ratios: &[u64], column: &mut [u64]) -> Option<()> {
        let zp = table.points.field();
        let need = self.open.len();
        let nodes = self.template.monomials.monomials_at(zp, ratios);
        let mut at_first = self.template.monomials.monomials_at(zp, &table.points.point(0));
        table.divide(&mut column[..need], self.powers);
        zp.mul_assign(&mut self.coefficients, &at_first);
        fit::complete(zp, &nodes, &mut self.coefficients, &self.open, column)?;
        zp.invert_all(&mut at_first);
        zp.mul_assign(&mut self.coefficients, &at_first);
        table.multiply(&mut column[need..], need, self.powers);
        Some(())
    }
}
