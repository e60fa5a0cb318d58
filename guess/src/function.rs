//! What the searches for a function in one variable and in several share.

use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Polynomial, RationalFunction};

use crate::error::Error;
use crate::exact::Sum;
use crate::point::Point;
use crate::reduced::{self, Reduced};

/// A function, and how many values it meets beyond those that fix it.
pub(crate) struct Fitted {
    pub(crate) function: RationalFunction<Q>,
    pub(crate) spare: usize,
}

/// The points at which a function has another value or none, in exact arithmetic.
pub(crate) fn missed<'a>(
    function: &RationalFunction<Q>,
    points: impl Iterator<Item = &'a Point>,
) -> Vec<&'a Point> {
    let parts = [function.numerator(), function.denominator()];
    // At a high degree, Horner's rule saves the products of long coefficients and long powers.
    let dense = (parts[0].variables() == 1).then(|| parts.map(|part| part.along(0, &[Q.zero()])));
    let is_missed = |point: &&Point| {
        let [above, below] = match &dense {
            Some(dense) => dense.each_ref().map(|part| part.eval(&point.node[0])),
            None => parts.map(|part| part.eval(&point.node)),
        };
        let mut difference = Sum::new();
        difference.add_product(&below, &point.value);
        difference.add_product(&above, &Q.integer(-1));
        Q.is_zero(&below) || !difference.is_zero()
    };
    points.filter(is_missed).collect()
}

/// The coefficients of the numerator and then the denominator, whose first is 1.
pub(crate) fn coefficients(function: RationalFunction<Zp>) -> Vec<u64> {
    let function = function.normalized();
    [function.numerator().coefficients(), function.denominator().coefficients()].concat()
}

/// The function over Q with the terms of `shape`, whose [`coefficients`] `image` finds from the
/// `fixing` points. It is compared with `all` points in exact arithmetic.
pub(crate) fn lift(
    shape: &RationalFunction<Zp>,
    fixing: &[&Point],
    all: &[&Point],
    image: impl Fn(&Reduced) -> Option<Vec<u64>> + Sync,
) -> Result<RationalFunction<Q>, Error> {
    let [above, below] = [shape.numerator(), shape.denominator()];
    let function = if above.is_empty() {
        Some(Polynomial::constant(Q, above.variables(), Q.zero()).into())
    } else {
        let mut upper: Vec<BigRational> = reduced::lift(fixing, above.len() + below.len(), image)?;
        let lower = upper.split_off(above.len());
        RationalFunction::new(above.with_coefficients(Q, upper), below.with_coefficients(Q, lower))
    };
    function
        .filter(|function| missed(function, all.iter().copied()).is_empty())
        .ok_or_else(Error::unlucky_prime)
}
