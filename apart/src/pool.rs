//! The irreducible factors that a computation has met, so that products of them are short lists.

use std::sync::Arc;

use factor::several;
use ffield::{BigRational, Field, Q};
use multivariate::Polynomial;

/// A product of a pool's factors, as their ascending indices with exponents that are not zero.
pub(crate) type Powers = Vec<(usize, i32)>;

/// Multiplies a product by one power.
pub(crate) fn raise(powers: &mut Powers, factor: usize, exponent: i32) {
    match powers.binary_search_by_key(&factor, |&(factor, _)| factor) {
        Ok(place) if powers[place].1 + exponent == 0 => drop(powers.remove(place)),
        Ok(place) => powers[place].1 += exponent,
        Err(place) if exponent != 0 => powers.insert(place, (factor, exponent)),
        Err(_) => {}
    }
}

pub(crate) fn exponent_of(powers: &Powers, factor: usize) -> i32 {
    powers.iter().find(|power| power.0 == factor).map_or(0, |power| power.1)
}

/// Irreducible polynomials in their normal form. The first are the variables, under their own indices.
#[derive(Clone, Debug)]
pub(crate) struct Pool {
    variables: usize,
    factors: Vec<Arc<Polynomial<Q>>>,
    degrees: Vec<Vec<u32>>,
}

impl Pool {
    pub(crate) fn new(variables: usize) -> Self {
        let mut pool = Self { variables, factors: Vec::new(), degrees: Vec::new() };
        for index in 0..variables {
            pool.push(Polynomial::variable(Q, variables, index));
        }
        pool
    }

    pub(crate) fn variables(&self) -> usize {
        self.variables
    }

    pub(crate) fn len(&self) -> usize {
        self.factors.len()
    }

    pub(crate) fn get(&self, factor: usize) -> &Arc<Polynomial<Q>> {
        &self.factors[factor]
    }

    pub(crate) fn degree_in(&self, factor: usize, variable: usize) -> u32 {
        self.degrees[factor][variable]
    }

    /// Whether no other variable occurs in a factor.
    pub(crate) fn is_only_in(&self, factor: usize, variable: usize) -> bool {
        (0..self.variables).all(|other| other == variable || self.degree_in(factor, other) == 0)
    }

    /// The degree of a product in one variable, with that of its denominator counted negative.
    pub(crate) fn net_degree_in(&self, powers: &Powers, variable: usize) -> i64 {
        let degree = |&(factor, exponent): &(usize, i32)| {
            i64::from(exponent) * i64::from(self.degree_in(factor, variable))
        };
        powers.iter().map(degree).sum()
    }

    /// The factors of a product's denominator that depend on `variable`, with positive exponents.
    pub(crate) fn poles(&self, powers: &Powers, variable: usize) -> Vec<(usize, u32)> {
        let is_pole = |&&(factor, exponent): &&(usize, i32)| {
            exponent < 0 && self.degree_in(factor, variable) > 0
        };
        let poles = powers.iter().filter(is_pole);
        poles.map(|&(factor, exponent)| (factor, exponent.unsigned_abs())).collect()
    }

    fn push(&mut self, factor: Polynomial<Q>) -> usize {
        self.degrees.push(factor.degrees());
        self.factors.push(Arc::new(factor));
        self.factors.len() - 1
    }

    /// The index of an irreducible polynomial in normal form, which is added if it is new.
    pub(crate) fn index(&mut self, factor: &Polynomial<Q>) -> usize {
        let known = self.factors.iter().position(|known| **known == *factor);
        known.unwrap_or_else(|| self.push(factor.clone()))
    }

    /// A polynomial that is not zero, as a number times a product.
    pub(crate) fn factorize(&mut self, polynomial: &Polynomial<Q>) -> (BigRational, Powers) {
        if polynomial.is_constant() {
            return (polynomial.coefficients().first().cloned().unwrap_or(Q.zero()), Vec::new());
        }
        if polynomial.degree() == 1 {
            let (unit, factor) = several::normalized(polynomial);
            return (unit, vec![(self.index(&factor), 1)]);
        }
        let found = several::factor(polynomial);
        let mut powers = Vec::new();
        for (factor, exponent) in &found.factors {
            raise(&mut powers, self.index(factor), *exponent as i32);
        }
        (found.unit, powers)
    }

    /// A polynomial times the powers that have positive exponents.
    pub(crate) fn multiply(&self, base: Polynomial<Q>, powers: &[(usize, i32)]) -> Polynomial<Q> {
        let repeated = |&(factor, exponent): &(usize, i32)| {
            std::iter::repeat_n(&*self.factors[factor], exponent.max(0) as usize)
        };
        base.times_all(&powers.iter().flat_map(repeated).collect::<Vec<_>>())
    }
}
