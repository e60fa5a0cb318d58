//! The expanded numerator as a black box, for partial fractions whose sum would swell.
//!
//! The numerator is a polynomial in the outermost variable y. Its coefficients, the *rows*, all come
//! from one evaluation of the terms, and interpolating them never meets a foreign factor.

use ffield::{BigInt, BlackBox, BoxError, Field, Probes, Q, Values, Zp};
use multivariate::Polynomial;
use rustc_hash::FxHashMap;

use crate::PartialFractions;
use crate::pool::Pool;

/// Points are evaluated in blocks of this many, so that all columns stay in the cache.
const BLOCK: usize = 64;

/// One value for each point of a block.
type Column = Vec<u64>;

/// The rows of a function in partial fractions times its denominator. Output k is the coefficient of
/// the k-th power of the outermost variable, on which it does not depend.
#[derive(Debug)]
pub struct Rows {
    variables: usize,
    products: Products,
    terms: Vec<Summand>,
    /// The factors of the denominator that depend on y.
    poles: Vec<Pole>,
    /// The product of its other factors.
    free: usize,
    /// The first *slots* are the coefficients of the polynomial part, and the poles have the others.
    polynomial_slots: usize,
    /// There are as many slots as rows.
    slots: usize,
}

/// A polynomial with integer coefficients, by the indices of its monomials among the products.
type Sum = Vec<(usize, BigInt)>;

/// What one term adds to one slot.
#[derive(Debug)]
struct Summand {
    slot: usize,
    numerator: Sum,
    divisor: BigInt,
    /// The product of the inverses of its factors that are free of y.
    inverse: usize,
}

#[derive(Debug)]
struct Pole {
    /// Its coefficient of each power of y.
    factor: Vec<Sum>,
    exponent: usize,
    /// The numerators over its powers, the lowest first, take the slots from here on.
    first_slot: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Step {
    One,
    Variable(usize),
    /// The value of a factor, or its inverse.
    Factor(usize, bool),
    Product(usize, usize),
}

/// A program for products of variables and factors, in which those with the same start share it.
#[derive(Debug, Default)]
struct Products {
    steps: Vec<Step>,
    indices: FxHashMap<Step, usize>,
    factors: FxHashMap<usize, Sum>,
}

impl Products {
    fn step(&mut self, step: Step) -> usize {
        *self.indices.entry(step).or_insert_with(|| {
            self.steps.push(step);
            self.steps.len() - 1
        })
    }

    fn product(&mut self, powers: impl IntoIterator<Item = (usize, u32)>) -> usize {
        let mut product = None;
        for (base, exponent) in powers.into_iter().filter(|power| power.1 > 0) {
            let power = (1..exponent).fold(base, |power, _| self.step(Step::Product(power, base)));
            product = Some(product.map_or(power, |start| self.step(Step::Product(start, power))));
        }
        product.unwrap_or_else(|| self.step(Step::One))
    }

    fn sum(&mut self, polynomial: &Polynomial<Q>) -> Sum {
        let variables: Vec<usize> = (0..polynomial.variables())
            .map(|variable| self.step(Step::Variable(variable)))
            .collect();
        let term = |(exponents, c): (&[u32], &ffield::BigRational)| {
            (
                self.product(variables.iter().copied().zip(exponents.iter().copied())),
                c.numer().clone(),
            )
        };
        polynomial.terms().map(term).collect()
    }

    /// The product of powers of a pool's factors, or of their inverses.
    fn of_factors(&mut self, pool: &Pool, powers: &[(usize, u32)], is_inverse: bool) -> usize {
        let mut bases = Vec::new();
        for &(factor, exponent) in powers {
            if !self.factors.contains_key(&factor) {
                let sum = self.sum(pool.get(factor));
                self.factors.insert(factor, sum);
            }
            bases.push((self.step(Step::Factor(factor, is_inverse)), exponent));
        }
        self.product(bases)
    }
}

/// The products at a block of points, one column after the other.
struct Evaluated<'a> {
    zp: &'a Zp,
    count: usize,
    columns: Vec<u64>,
}

impl Evaluated<'_> {
    fn column(&self, product: usize) -> &[u64] {
        &self.columns[product * self.count..][..self.count]
    }

    fn add_sum(&self, into: &mut [u64], sum: &Sum, scale: u64) {
        for (monomial, c) in sum {
            let c = self.zp.mul(self.zp.big_integer(c), scale);
            self.zp.add_scaled(into, &c, self.column(*monomial));
        }
    }

    fn sum(&self, sum: &Sum) -> Column {
        let mut column = vec![0; self.count];
        self.add_sum(&mut column, sum, 1);
        column
    }

    /// Adds the product of two polynomials in y.
    fn add_product(&self, into: &mut Vec<Column>, left: &[Column], right: &[Column]) {
        let length = into.len().max((left.len() + right.len()).saturating_sub(1));
        into.resize(length, vec![0; self.count]);
        let mut term = vec![0; self.count];
        for (shift, left) in left.iter().enumerate() {
            for (sum, right) in into[shift..].iter_mut().zip(right) {
                term.copy_from_slice(left);
                self.zp.mul_assign(&mut term, right);
                self.zp.add_assign(sum, &term);
            }
        }
    }

    fn product(&self, left: &[Column], right: &[Column]) -> Vec<Column> {
        let mut product = Vec::new();
        self.add_product(&mut product, left, right);
        product
    }
}

impl Rows {
    /// The rows of `sum` times its `denominator`, given as
    /// [`Skeleton::denominator`](crate::Skeleton::denominator) does. `None` if the sum is in no
    /// variable, or has a pole in the outermost that the denominator lacks.
    pub fn new(sum: &PartialFractions, denominator: &[(&Polynomial<Q>, u32)]) -> Option<Self> {
        let &y = sum.order().first()?;
        let mut pool = Pool::new(sum.variables());
        let mut products = Products::default();
        let is_polynomial =
            |term: &&crate::Term| term.factors().all(|(factor, _)| factor.degree_in(y) == 0);
        let lengths =
            sum.terms().iter().filter(is_polynomial).map(|term| term.numerator().degree_in(y) + 1);
        let polynomial_slots = lengths.max().unwrap_or(0) as usize;

        let mut slots = polynomial_slots;
        let mut poles = Vec::new();
        let mut places = FxHashMap::default();
        let mut free = Vec::new();
        for &(factor, exponent) in denominator {
            if factor.degree_in(y) == 0 {
                free.push((pool.index(factor), exponent));
                continue;
            }
            places.insert(pool.index(factor), poles.len());
            let coefficients = factor.coefficients_in(y).iter().map(|c| products.sum(c)).collect();
            poles.push(Pole {
                factor: coefficients,
                exponent: exponent as usize,
                first_slot: slots,
            });
            slots += (exponent * factor.degree_in(y)) as usize;
        }
        let free = products.of_factors(&pool, &free, false);

        let mut terms = Vec::new();
        for term in sum.terms() {
            let mut below: Vec<(usize, u32)> =
                term.factors().map(|(f, e)| (pool.index(f), e)).collect();
            let mut first_slot = 0;
            if let Some(place) = below.iter().position(|power| pool.degree_in(power.0, y) > 0) {
                let (factor, exponent) = below.remove(place);
                let pole: &Pole = &poles[*places.get(&factor)?];
                let lower = Some(exponent as usize - 1).filter(|&lower| lower < pole.exponent)?;
                first_slot = pole.first_slot + lower * (pole.factor.len() - 1);
            }
            let inverse = products.of_factors(&pool, &below, true);
            for (power, part) in term.numerator().coefficients_in(y).iter().enumerate() {
                let numerator = products.sum(part);
                let divisor = term.divisor().clone();
                terms.push(Summand { slot: first_slot + power, numerator, divisor, inverse });
            }
        }
        terms.retain(|term| !term.numerator.is_empty());
        let variables = sum.variables();
        Some(Self { variables, products, terms, poles, free, polynomial_slots, slots })
    }

    /// The products, and the points at which a factor vanishes.
    fn evaluate_products<'a>(&self, probes: &'a Probes) -> (Evaluated<'a>, Vec<usize>) {
        let zp = probes.field();
        let count = probes.len();
        let mut at =
            Evaluated { zp, count, columns: Vec::with_capacity(count * self.products.steps.len()) };
        let mut failed = Vec::new();
        for step in &self.products.steps {
            let start = at.columns.len();
            match *step {
                Step::One => at.columns.resize(start + count, 1),
                Step::Variable(variable) => at.columns.extend_from_slice(probes.column(variable)),
                Step::Factor(factor, is_inverse) => {
                    let mut column = at.sum(&self.products.factors[&factor]);
                    if is_inverse {
                        failed.extend((0..count).filter(|&point| column[point] == 0));
                        zp.invert_all(&mut column);
                    }
                    at.columns.extend(column);
                }
                Step::Product(left, right) => {
                    at.columns.extend_from_within(left * count..(left + 1) * count);
                    let (earlier, own) = at.columns.split_at_mut(start);
                    zp.mul_assign(own, &earlier[right * count..]);
                }
            }
        }
        (at, failed)
    }

    /// The rows, given the inverse of each term's divisor.
    fn evaluate_rows(&self, at: &Evaluated<'_>, scales: &[u64]) -> Vec<Column> {
        let zp = at.zp;
        let mut slots = vec![vec![0; at.count]; self.slots];
        let mut value = vec![0; at.count];
        for (term, &scale) in self.terms.iter().zip(scales) {
            value.fill(0);
            at.add_sum(&mut value, &term.numerator, scale);
            zp.mul_assign(&mut value, at.column(term.inverse));
            zp.add_assign(&mut slots[term.slot], &value);
        }

        // The sum so far is above/below. A factor's poles join it by Horner's rule.
        let mut below = vec![at.column(self.free).to_vec()];
        let mut above = at.product(&slots[..self.polynomial_slots], &below);
        for pole in &self.poles {
            let factor: Vec<Column> = pole.factor.iter().map(|sum| at.sum(sum)).collect();
            for numerator in slots[pole.first_slot..].chunks(factor.len() - 1).take(pole.exponent) {
                above = at.product(&above, &factor);
                at.add_product(&mut above, numerator, &below);
            }
            for _ in 0..pole.exponent {
                below = at.product(&below, &factor);
            }
        }
        above
    }
}

impl BlackBox for Rows {
    fn variables(&self) -> usize {
        self.variables
    }

    fn outputs(&self) -> usize {
        self.slots
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        let zp = probes.field();
        let mut values = Values::new(probes.len(), self.slots);
        let mut scales: Vec<u64> =
            self.terms.iter().map(|term| zp.big_integer(&term.divisor)).collect();
        zp.invert_all(&mut scales);
        if scales.contains(&0) {
            (0..probes.len()).for_each(|point| values.set(point, None));
            return Ok(values);
        }
        for start in (0..probes.len()).step_by(BLOCK) {
            let block = probes.slice(start..probes.len().min(start + BLOCK));
            let (products, failed) = self.evaluate_products(&block);
            for (output, row) in self.evaluate_rows(&products, &scales).iter().enumerate() {
                values.column_mut(output)[start..][..row.len()].copy_from_slice(row);
            }
            failed.into_iter().for_each(|point| values.set(start + point, None));
        }
        Ok(values)
    }
}
