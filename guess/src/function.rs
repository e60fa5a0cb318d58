//! What the searches for a function in one variable and in several share.

use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Polynomial, RationalFunction};

use crate::error::Error;
use crate::exact::same;
use crate::point::Point;
use crate::reduced::{self, Reduced};

/// A function, and how many values it meets beyond those that fix it.
pub(crate) struct Fitted {
    pub(crate) function: RationalFunction<Q>,
    pub(crate) spare: usize,
}

pub(crate) fn meets(function: &RationalFunction<Q>, point: &Point) -> bool {
    function.eval(&point.node).is_some_and(|value| same(&value, &point.value))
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
        .filter(|function| all.iter().all(|point| meets(function, point)))
        .ok_or_else(Error::unlucky_prime)
}
