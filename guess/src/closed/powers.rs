//! Sums of polynomials times powers, which solve recurrences with constant coefficients.
//!
//! If the m-th power of every characteristic root is rational, then on each residue class modulo m
//! the terms are such a sum with rational bases. With all bases 1, that is a quasi-polynomial.

use std::collections::BTreeMap;

use ffield::{BigRational, Field, Q};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};
use univariate::{Newton, Poly};

use crate::sequence::Recurrence;
use crate::text;

/// Beyond these, a closed form is no shorter than the table.
const MOST_ORDER: usize = 100;
const MOST_CASES: usize = 60;
/// A power counts from the node 0 if that is at most this many steps away, and else from the table's start.
const MOST_STEPS_TO_ZERO: i32 = 8;

pub(super) fn closed_form(recurrence: &Recurrence, name: &str) -> Option<String> {
    if !(1..=MOST_ORDER).contains(&recurrence.order()) {
        return None;
    }
    let (period, bases) = bases(recurrence)?;
    let first = recurrence.initial().len() - recurrence.order();
    let count: usize = bases.values().sum();
    let terms: Vec<BigRational> = recurrence.terms().skip(first).take(period * count).collect();
    let stride = recurrence.step() * Q.integer(period as i64);
    let case = |residue: usize| {
        let origin = recurrence.node(first + residue);
        let terms: Vec<BigRational> = terms[residue..].iter().step_by(period).cloned().collect();
        let sum = Class { origin: &origin, stride: &stride }.sum(&terms, &bases, name)?;
        Some(match (period, first) {
            (1, 0) => sum,
            (1, _) => format!("{sum} for {name} >= {origin}"),
            _ => format!("{sum} for {name} = {origin}, {}, ...", &origin + &stride),
        })
    };
    Some((0..period).map(case).collect::<Option<Vec<String>>>()?.join("; "))
}

/// The least m, and the m-th powers of the roots with their highest multiplicities.
fn bases(recurrence: &Recurrence) -> Option<(usize, BTreeMap<BigRational, usize>)> {
    let reversed = recurrence.coefficients().iter().rev().map(|poly| poly.coefficient(0));
    let factors = factor::rational::factor(&Poly::new(Q, reversed.collect())).factors;
    let powers: Vec<(usize, BigRational)> =
        factors.iter().map(|(factor, _)| rational_power(factor)).collect::<Option<_>>()?;
    let period = powers.iter().try_fold(1, |period: usize, (exponent, _)| {
        Some(period.lcm(exponent)).filter(|&period| period <= MOST_CASES)
    })?;
    let mut bases = BTreeMap::new();
    for ((exponent, power), (_, multiplicity)) in powers.iter().zip(&factors) {
        let highest = bases.entry(Q.pow(power, (period / exponent) as u64)).or_insert(0);
        *highest = (*highest).max(*multiplicity);
    }
    Some((period, bases))
}

/// The least exponent that makes the roots of an irreducible polynomial rational, and that power.
fn rational_power(irreducible: &Poly<Q>) -> Option<(usize, BigRational)> {
    let mut power = Poly::monomial(Q, 0);
    for exponent in 1..=MOST_CASES {
        power = (&power * &Poly::monomial(Q, 1)).div_rem(irreducible)?.1;
        if power.is_constant() {
            return Some((exponent, power.coefficient(0)));
        }
    }
    None
}

/// The nodes `origin` + k·`stride`.
struct Class<'a> {
    origin: &'a BigRational,
    stride: &'a BigRational,
}

impl Class<'_> {
    /// The sum that has these first terms, by partial fractions of their generating function.
    fn sum(
        &self,
        terms: &[BigRational],
        bases: &BTreeMap<BigRational, usize>,
        name: &str,
    ) -> Option<String> {
        let pole = |(base, multiplicity): (&BigRational, &usize)| {
            Poly::new(Q, vec![Q.one(), -base]).pow(*multiplicity as u32)
        };
        let below = bases.iter().map(pole).reduce(|product, pole| &product * &pole)?;
        let above = Poly::new(Q, Q.convolve(terms, below.coefficients(), 0..terms.len()));
        let mut parts = Vec::new();
        for (base, multiplicity) in bases.iter().rev() {
            let own = pole((base, multiplicity));
            let (_, inverse, _) = below.div_exact(&own)?.div_rem(&own)?.1.ex_gcd(&own);
            let part = (&above * &inverse).div_rem(&own)?.1;
            let series = part.series_over(&own, *multiplicity)?;
            let mut factor = Newton::new(Q);
            for (k, term) in (0..).zip(series) {
                factor
                    .push(self.origin + self.stride * Q.integer(k.into()), term / base.pow(k))
                    .ok()?;
            }
            let factor = factor.polynomial();
            parts.extend((!factor.is_zero()).then(|| self.term(&factor, base, name)));
        }
        Some(text::sum(parts.into_iter()))
    }

    /// `factor`(n)·`base`ᵏ.
    fn term(&self, factor: &Poly<Q>, base: &BigRational, name: &str) -> String {
        if base.is_one() {
            return text::polynomial(factor, name);
        }
        let steps = self.origin / self.stride;
        let is_near = steps.is_integer() && steps.abs() <= Q.integer(MOST_STEPS_TO_ZERO.into());
        let moved = steps.to_i32().filter(|_| is_near).unwrap_or(0);
        let exponent = Poly::new(Q, vec![Q.integer(moved.into()) - steps, self.stride.recip()]);
        let power = text::power(base, &text::operand(&exponent, name));
        text::times(&factor.scaled(&base.pow(-moved)), name, &power)
    }
}
