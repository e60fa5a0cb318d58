//! Comparing results with the black box at points that played no part in finding them.

use ffield::{BigRational, Field, Kernel, Probes, Q, Values, Zp};
use multivariate::{Polynomial, RationalFunction};
use sparse::Factors;

use crate::{Factored, Output, PartialFractions};

/// The black box's values at one point.
pub(crate) struct Witness {
    pub(crate) zp: Zp,
    pub(crate) point: Vec<u64>,
    /// By output. Only those that were open when it was taken mean anything.
    pub(crate) values: Vec<u64>,
}

impl Witness {
    /// What is left of the values of `outputs` when their factors are divided out.
    pub(crate) fn rests(&self, outputs: &[usize], factors: &Factors) -> Option<Vec<u64>> {
        let mut probes = Probes::new(self.zp, self.point.len());
        probes.push(&self.point);
        let row: Vec<u64> = outputs.iter().map(|&output| self.values[output]).collect();
        let mut values = Values::new(1, outputs.len());
        values.set(0, Some(&row));
        factors.divide(&probes, &mut values);
        values.point(0)
    }

    /// Whether every form of a result has the black box's value.
    pub(crate) fn confirms(&self, output: &Output) -> bool {
        let wanted = Some(self.values[output.index]);
        output.function.iter().all(|function| self.quotient(function) == wanted)
            && output.factored.iter().all(|factored| self.product(factored) == wanted)
            && output.apart.iter().all(|sum| self.sum(sum) == wanted)
    }

    /// The value of partial fractions, on the portable kernel too.
    pub(crate) fn sum(&self, sum: &PartialFractions) -> Option<u64> {
        sum.eval_modulo(&self.zp.with_kernel(Kernel::Portable).unwrap_or(self.zp), &self.point)
    }

    /// The value of a polynomial with integer coefficients. It is evaluated on the portable kernel,
    /// so that a fault in a vector kernel cannot confirm itself.
    pub(crate) fn value(&self, polynomial: &Polynomial<Q>) -> u64 {
        let zp = self.zp.with_kernel(Kernel::Portable).unwrap_or(self.zp);
        let reduce = |coefficient: &BigRational| zp.big_integer(coefficient.numer());
        let coefficients: Vec<u64> = polynomial.coefficients().iter().map(reduce).collect();
        zp.dot(&coefficients, &polynomial.monomials_at(&zp, &self.point))
    }

    /// The value of a quotient of such polynomials, or `None` at a pole.
    pub(crate) fn quotient(&self, function: &RationalFunction<Q>) -> Option<u64> {
        self.zp.div(self.value(function.numerator()), self.value(function.denominator()))
    }

    fn product(&self, factored: &Factored) -> Option<u64> {
        let zp = &self.zp;
        let mut above = self.value(factored.rest.numerator());
        let mut below = self.value(factored.rest.denominator());
        for (factor, exponent) in &factored.factors {
            let power = zp.pow(self.value(factor), exponent.unsigned_abs().into());
            let side = if *exponent > 0 { &mut above } else { &mut below };
            *side = zp.mul(*side, power);
        }
        zp.div(above, below)
    }
}

/// The monomials of a numerator and then of a denominator at a point.
pub(crate) fn monomials_at(shape: &RationalFunction<Zp>, zp: &Zp, point: &[u64]) -> [Vec<u64>; 2] {
    [shape.numerator(), shape.denominator()].map(|part| part.monomials_at(zp, point))
}

/// Whether `coefficients`, the numerator's first, give `value` with these monomials.
pub(crate) fn has_value(
    zp: &Zp,
    coefficients: &[u64],
    [above, below]: &[Vec<u64>; 2],
    value: u64,
) -> bool {
    let (numerator, denominator) = coefficients.split_at(above.len());
    zp.div(zp.dot(numerator, above), zp.dot(denominator, below)) == Some(value)
}
