//! Comparing results with the black box at points that played no part in finding them.

use ffield::{Field, Kernel, Probes, Q, Values, Zp};
use multivariate::{Polynomial, RationalFunction};
use sparse::Factors;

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
        let (mut probes, mut values) =
            (Probes::new(self.zp, self.point.len()), Values::new(1, outputs.len()));
        probes.push(&self.point);
        values
            .set(0, Some(&outputs.iter().map(|&output| self.values[output]).collect::<Vec<u64>>()));
        factors.divide(&probes, &mut values);
        values.point(0)
    }

    /// Whether a function with integer coefficients has this value. It is evaluated on the portable
    /// kernel, so that a fault in a vector kernel cannot confirm itself.
    pub(crate) fn confirms(&self, output: usize, function: &RationalFunction<Q>) -> bool {
        let zp = self.zp.with_kernel(Kernel::Portable).unwrap_or(self.zp);
        let value = |part: &Polynomial<Q>| {
            let coefficients: Vec<u64> =
                part.coefficients().iter().map(|c| zp.big_integer(c.numer())).collect();
            zp.dot(&coefficients, &part.monomials_at(&zp, &self.point))
        };
        zp.div(value(function.numerator()), value(function.denominator()))
            == Some(self.values[output])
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
