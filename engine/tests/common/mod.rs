//! Black boxes whose functions are known.

use std::sync::atomic::{AtomicU64, Ordering};

use engine::{BlackBox, BoxError, Options, Probes, Values};
use ffield::{BigInt, Field, Q};
use multivariate::{Polynomial, RationalFunction};

pub(crate) fn polynomial<const N: usize>(terms: &[(i64, [u32; N])]) -> Polynomial<Q> {
    Polynomial::new(Q, N, terms.iter().map(|&(c, exponents)| (exponents, Q.integer(c))))
}

pub(crate) fn over(above: Polynomial<Q>, below: Polynomial<Q>) -> RationalFunction<Q> {
    RationalFunction::new(above, below).unwrap()
}

pub(crate) fn seeded(seed: u64) -> Options {
    let mut options = Options::default();
    (options.seed, options.threads) = (Some(seed), Some(1));
    options
}

/// The first `count` monomials in two variables, with coefficients of about `bits` bits.
pub(crate) fn triangle(count: usize, bits: u32) -> Polynomial<Q> {
    let monomials = (0..).flat_map(|degree| (0..=degree).map(move |x| [x, degree - x]));
    let coefficients = (1u32..).map(|n| (BigInt::from(3).pow(bits * 5 / 8) * n + 1u8).into());
    Polynomial::new(Q, 2, monomials.zip(coefficients).take(count))
}

pub(crate) struct Known {
    pub(crate) functions: Vec<RationalFunction<Q>>,
    pub(crate) probes: AtomicU64,
    /// The outputs evaluated, summed over the probes.
    pub(crate) values: AtomicU64,
}

impl Known {
    pub(crate) fn new(functions: impl Into<Vec<RationalFunction<Q>>>) -> Self {
        Self { functions: functions.into(), probes: AtomicU64::new(0), values: AtomicU64::new(0) }
    }
}

impl BlackBox for Known {
    fn variables(&self) -> usize {
        self.functions[0].numerator().variables()
    }

    fn outputs(&self) -> usize {
        self.functions.len()
    }

    fn evaluate(&self, probes: &Probes) -> Result<Values, BoxError> {
        self.evaluate_some(probes, &Vec::from_iter(0..self.outputs()))
    }

    fn evaluate_some(&self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        assert!(wanted.is_sorted_by(|a, b| a < b), "{wanted:?}");
        self.probes.fetch_add(probes.len() as u64, Ordering::Relaxed);
        self.values.fetch_add((probes.len() * wanted.len()) as u64, Ordering::Relaxed);
        let zp = *probes.field();
        let mut values = Values::new(probes.len(), wanted.len());
        for (output, function) in wanted.iter().map(|&index| &self.functions[index]).enumerate() {
            let [above, below] = [function.numerator(), function.denominator()].map(|part| {
                let residues = part.coefficients().iter().map(|c| zp.rational(c).unwrap());
                part.with_coefficients(zp, residues).eval_all(probes)
            });
            for point in 0..probes.len() {
                match zp.div(above[point], below[point]) {
                    Some(value) => values.column_mut(output)[point] = value,
                    None => values.set(point, None),
                }
            }
        }
        Ok(values)
    }
}
