//! A recurrence with its initial terms, and the terms that follow from it.

use std::collections::VecDeque;

use ffield::{BigInt, BigRational, Field, Q};
use multivariate::{Polynomial, RationalFunction};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};
use univariate::Poly;

use super::relation::Relation;
use crate::error::Error;
use crate::exact::{Sum, bits};
use crate::limits::{Budget, MOST_TERM_BITS, MOST_TERMS};
use crate::point::Point;
use crate::text;

/// Up to this order, squaring polynomials reaches a distant term faster than stepping does.
const MOST_SQUARED_ORDER: usize = 100;

/// A linear recurrence whose coefficients are polynomials, with the terms that start it.
///
/// The sum over i of pᵢ(n)·a(n − i·step) is zero for every node n from [`valid_from`](Self::valid_from) on.
#[derive(Clone, Debug, PartialEq)]
pub struct Recurrence {
    relation: Relation,
    initial: Vec<BigRational>,
    /// The last `order` of the given terms, and how many were given.
    latest: Vec<BigRational>,
    given: usize,
}

impl Recurrence {
    /// The recurrence that starts after the last point which the relation does not give.
    pub(super) fn new(relation: Relation, points: &[&Point]) -> Self {
        let order = relation.order();
        let follows = |&index: &usize| {
            let terms = points[..=index].iter().rev().map(|point| &point.value);
            !relation.is_singular(index) && relation.holds(index, terms)
        };
        let from = (order..points.len()).rev().take_while(follows).last().unwrap_or(points.len());
        let values = |points: &[&Point]| points.iter().map(|point| point.value.clone()).collect();
        let latest = values(&points[points.len() - order..]);
        Self { relation, initial: values(&points[..from]), latest, given: points.len() }
    }

    pub(super) fn relation(&self) -> &Relation {
        &self.relation
    }

    /// The polynomials p₀, p₁, … in the node n. Their coefficients are coprime integers.
    pub fn coefficients(&self) -> &[Poly<Q>] {
        &self.relation.coefficients
    }

    /// How many earlier terms each term depends on.
    pub fn order(&self) -> usize {
        self.relation.order()
    }

    /// The first node.
    pub fn start(&self) -> &BigRational {
        &self.relation.start
    }

    /// The distance between nodes.
    pub fn step(&self) -> &BigRational {
        &self.relation.step
    }

    /// The node that lies `index` steps after the first.
    pub fn node(&self, index: usize) -> BigRational {
        self.relation.node(index as i64)
    }

    /// The terms that the recurrence does not give. They may be more than its order.
    pub fn initial(&self) -> &[BigRational] {
        &self.initial
    }

    /// The first node whose term the recurrence gives.
    pub fn valid_from(&self) -> BigRational {
        self.node(self.initial.len())
    }

    /// Whether no coefficient depends on n.
    pub fn is_constant(&self) -> bool {
        self.coefficients().iter().all(Poly::is_constant)
    }

    /// With constant coefficients, the sum over k of the term k steps after the first, times xᵏ.
    pub fn generating_function(&self) -> Option<RationalFunction<Q>> {
        if !self.is_constant() {
            return None;
        }
        // The numerator is what the initial terms leave of the equations.
        let left = |index: usize| {
            self.relation.sum(index as i64, 0, self.initial[..=index].iter().rev()).over(&Q.one())
        };
        let above: Vec<BigRational> = (0..self.initial.len()).map(left).collect::<Option<_>>()?;
        let below = self.coefficients().iter().map(|poly| poly.coefficient(0)).collect();
        let scale = above.iter().fold(BigInt::one(), |scale, c| scale.lcm(c.denom())).into();
        let part = |terms: Vec<BigRational>| Polynomial::from(&Poly::new(Q, terms).scaled(&scale));
        RationalFunction::new(part(above), part(below))
    }

    /// Each lag i that occurs, with −pᵢ/p₀ in lowest terms. The term a(n) is the sum of these
    /// weights times a(n − i·step).
    pub fn weights(&self) -> Vec<(usize, RationalFunction<Q>)> {
        let weight = |(lag, poly): (usize, &Poly<Q>)| {
            let leading = &self.coefficients()[0];
            let contents = [poly, leading].map(factor::rational::content);
            let content = crt::gcd(contents[0].numer(), contents[1].numer());
            let common = factor::rational::primitive_part(&factor::rational::gcd(poly, leading));
            let common = common.scaled(&content.into());
            let above = poly.div_exact(&common)?;
            let below = leading.div_exact(&common)?;
            let sign = below.coefficient(below.order()?).signum();
            let parts = [above.scaled(&-&sign), below.scaled(&sign)];
            Some((lag, RationalFunction::new((&parts[0]).into(), (&parts[1]).into())?))
        };
        let earlier = self.coefficients().iter().enumerate().skip(1);
        earlier.filter(|(_, poly)| !poly.is_zero()).filter_map(weight).collect()
    }

    /// The equation in the variable `name`, such as `(1+n)*a(n) = (-2+4*n)*a(n-1)`. Constant
    /// coefficients are divided by the first.
    pub fn equation(&self, name: &str) -> String {
        let leading = &self.coefficients()[0];
        let scale = if self.is_constant() { leading.leading().recip() } else { Q.one() };
        let term = |lag: usize, poly: &Poly<Q>, scale: &BigRational| {
            text::times(&poly.scaled(scale), name, &format!("a({})", self.argument(name, lag)))
        };
        let earlier = self.coefficients().iter().enumerate().skip(1);
        let earlier = earlier.filter(|(_, poly)| !poly.is_zero());
        let right = text::sum(earlier.map(|(lag, poly)| term(lag, poly, &-&scale)));
        format!("{} = {right}", term(0, leading, &scale))
    }

    /// The node `lag` steps before the node `name`, such as `n-2`.
    pub fn argument(&self, name: &str, lag: usize) -> String {
        if lag == 0 { name.into() } else { format!("{name}-{}", self.step() * BigInt::from(lag)) }
    }

    /// The terms from the first on. They end where the leading coefficient vanishes.
    pub fn terms(&self) -> impl Iterator<Item = BigRational> {
        let window = &self.initial[self.initial.len() - self.order()..];
        self.initial.iter().cloned().chain(self.walk(self.initial.len(), window))
    }

    /// The terms after the given ones.
    pub(crate) fn continuation(&self) -> impl Iterator<Item = BigRational> {
        self.walk(self.given, &self.latest)
    }

    /// The terms from `index` on, after the `order` terms of `window`.
    fn walk(&self, index: usize, window: &[BigRational]) -> impl Iterator<Item = BigRational> {
        let mut window: VecDeque<BigRational> = window.iter().cloned().collect();
        (index as i64..).map_while(move |index| {
            let term = self.relation.forward(index, window.iter().rev())?;
            window.push_back(term.clone());
            window.pop_front();
            Some(term)
        })
    }

    /// The term at a node, or `None` if the recurrence leaves it open.
    pub(crate) fn at(&self, node: &BigRational) -> Result<Option<BigRational>, Error> {
        let index = (node - self.start()) / self.step();
        if !index.is_integer() {
            let nodes = Box::new([node.clone(), self.node(0), self.node(1)]);
            return Err(Error::BetweenNodes(nodes));
        }
        let index = index.to_integer();
        if index.is_negative() {
            return self.before_start(index.abs().to_usize().unwrap_or(usize::MAX));
        }
        let near = index.to_usize().unwrap_or(usize::MAX);
        if near < self.given {
            return Ok(self.terms().nth(near));
        }
        if self.is_constant() && self.order() <= MOST_SQUARED_ORDER {
            return self.by_squaring(&(index - (self.given - self.order())));
        }
        last_of(self.continuation(), (near - self.given).saturating_add(1))
    }

    fn before_start(&self, steps: usize) -> Result<Option<BigRational>, Error> {
        // If the first terms are exceptions, nothing says what precedes them.
        if self.initial.len() > self.order() {
            return Ok(None);
        }
        let mut window: VecDeque<BigRational> = self.initial.iter().cloned().collect();
        let terms = (1..).map_while(|back: i64| {
            let term = self.relation.backward(-back, window.iter().rev())?;
            window.push_front(term.clone());
            window.pop_back();
            Some(term)
        });
        last_of(terms, steps)
    }

    /// The term `distance` steps after the first of `latest`, by Fiduccia's method: the remainder
    /// of x^distance modulo the characteristic polynomial combines the latest terms to it.
    fn by_squaring(&self, distance: &BigInt) -> Result<Option<BigRational>, Error> {
        // In y = lead·x the characteristic polynomial is monic, so all stays in the integers.
        let lead = self.coefficients()[0].coefficient(0);
        let powers = Q.geometric(&Q.one(), &lead, self.order() + 1);
        let scaled = |(poly, power): (&Poly<Q>, &BigRational)| poly.coefficient(0) * power / &lead;
        let monic = self.coefficients().iter().zip(&powers).rev().map(scaled).collect();
        let monic = Poly::new(Q, monic);

        let mut remainder = Poly::monomial(Q, 0);
        let mut divisor = Q.one();
        for bit in (0..distance.bits()).rev() {
            remainder = &remainder * &remainder;
            divisor = Q.mul(&divisor, &divisor);
            if distance.bit(bit) {
                remainder = &remainder * &Poly::monomial(Q, 1);
                divisor = Q.mul(&divisor, &lead);
            }
            remainder = remainder.div_rem(&monic).map_or(remainder, |(_, rest)| rest);
            if remainder.coefficients().iter().chain([&divisor]).any(|c| bits(c) > MOST_TERM_BITS) {
                return Err(Error::TooFar);
            }
        }
        let mut sum = Sum::new();
        for ((c, power), term) in remainder.coefficients().iter().zip(&powers).zip(&self.latest) {
            sum.add_product(&Q.mul(c, power), term);
        }
        Ok(sum.over(&divisor))
    }
}

/// The last of `count` terms, or `None` if they end before it.
fn last_of(
    mut terms: impl Iterator<Item = BigRational>,
    count: usize,
) -> Result<Option<BigRational>, Error> {
    if count > MOST_TERMS {
        return Err(Error::TooFar);
    }
    let mut budget = Budget::new();
    for _ in 1..count {
        let Some(term) = terms.next() else { return Ok(None) };
        if !budget.covers(&term) {
            return Err(Error::TooFar);
        }
    }
    Ok(terms.next())
}
