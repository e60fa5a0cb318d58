//! Later primes, where the terms are known and some coefficients too.

mod one_round;

use ffield::Zp;
use multivariate::{Error, Polynomial, Prober, RationalFunction};

use crate::zippel;

/// An output whose monomials are known. See [`refit`] for an example.
#[derive(Clone, Debug)]
pub struct Template<'a> {
    sides: [&'a Polynomial<Zp>; 2],
    known: Vec<Option<u64>>,
}

impl<'a> Template<'a> {
    /// The monomials of `function`, which may be over any prime. `known` has an entry for each term,
    /// the numerator's first, with the coefficients that are known modulo the new prime. At least
    /// one must be known and not zero, to fix the scale.
    ///
    /// # Panics
    /// If `known` has another length.
    pub fn new(function: &'a RationalFunction<Zp>, known: Vec<Option<u64>>) -> Self {
        let sides = [function.numerator(), function.denominator()];
        assert_eq!(known.len(), sides[0].len() + sides[1].len(), "each term needs one entry");
        Self { sides, known }
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.known.len()
    }

    pub(crate) fn unknowns(&self) -> usize {
        self.known.iter().filter(|coefficient| coefficient.is_none()).count()
    }

    /// The numerator and the denominator, each with its known coefficients.
    pub(crate) fn sides(&self) -> [(&'a Polynomial<Zp>, &[Option<u64>]); 2] {
        let (above, below) = self.known.split_at(self.sides[0].len());
        [(self.sides[0], above), (self.sides[1], below)]
    }
}

/// Each output's coefficients, in the order of its template.
///
/// A small problem takes one round, with exactly one probe for each unknown coefficient of the
/// largest output. A large one goes in stages, which take more rounds and a few more probes but less time.
/// Where most outputs are far smaller than the largest, they are asked for only at the first points.
///
/// ```
/// use sparse::{Prober, Template, Zp, pointwise, refit, zippel};
///
/// // (3x + 5y)/(1 + 7xy)
/// let mut oracle = pointwise(1, |zp, v| {
///     let above = zp.add(zp.mul(3, v[0]), zp.mul(5, v[1]));
///     Some(vec![zp.div(above, zp.add(1, zp.mul(7, zp.mul(v[0], v[1]))))?])
/// });
/// let shapes = zippel(&mut Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 2, 1))?;
/// let template = Template::new(&shapes[0], vec![None, None, Some(1), None]);
/// let found = refit(&mut Prober::new(&mut oracle, Zp::new(998_244_353)?, 2, 1), &[template])?;
/// assert_eq!(found, [[3, 5, 1, 7]]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// If a template has another number of variables than the prober.
pub fn refit(prober: &mut Prober<'_>, templates: &[Template<'_>]) -> Result<Vec<Vec<u64>>, Error> {
    let has_scale = |template: &Template<'_>| template.known.iter().flatten().any(|&c| c != 0);
    if templates.len() != prober.outputs() || !templates.iter().all(has_scale) {
        return Err(Error::Inconsistent);
    }
    match one_round::refit(prober, templates)? {
        Some(coefficients) => Ok(coefficients),
        None => zippel::refit(prober, templates),
    }
}
