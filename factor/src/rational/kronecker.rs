use num_traits::ToPrimitive;
use univariate::{BigRational, Field, Nodes, Poly, Q};

use crate::Factorization;
use crate::integer::IntPoly;

/// The most candidates tried for one degree, and the square root of the largest value split.
const BUDGET: u64 = 1 << 20;

/// Kronecker's method would have to try more than a million candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the polynomial is too large for Kronecker's method")]
#[non_exhaustive]
pub struct TooLarge;

/// The irreducible factors by Kronecker's method, in exponential time.
///
/// A factor's value at an integer divides the polynomial's. So a factor of degree d interpolates
/// some choice of divisors at d + 1 points.
pub fn kronecker(poly: &Poly<Q>) -> Result<Factorization<Q>, TooLarge> {
    let mut outcome = Ok(());
    let factorization = super::split_parts(poly, |mut rest| {
        let mut factors = Vec::new();
        let mut degree = 1;
        while outcome.is_ok() && 2 * degree <= rest.degree() {
            match divisor_of_degree(&rest, degree) {
                Ok(Some((factor, quotient))) => {
                    factors.push(factor);
                    rest = quotient;
                }
                Ok(None) => degree += 1,
                Err(error) => outcome = Err(error),
            }
        }
        factors.push(rest);
        factors
    });
    outcome.map(|()| factorization)
}

fn divisor_of_degree(
    poly: &IntPoly,
    degree: usize,
) -> Result<Option<(IntPoly, IntPoly)>, TooLarge> {
    let rational = poly.over(Q);
    let reach = poly.degree() as i64 + 4;
    let choices_at = |x: i64| {
        let value = rational.eval(&Q.integer(x)).numer().magnitude().to_u64()?;
        (1..BUDGET * BUDGET).contains(&value).then(|| (Q.integer(x), signed_divisors(value)))
    };
    let mut points: Vec<(BigRational, Vec<i64>)> =
        (-reach..=reach).filter_map(choices_at).collect();
    points.sort_by_key(|(_, divisors)| divisors.len());
    let (nodes, mut choices): (Vec<BigRational>, Vec<Vec<i64>>) =
        points.into_iter().take(degree + 1).unzip();
    // A factor and its negative are the same find.
    choices.first_mut().ok_or(TooLarge)?.retain(|&divisor| divisor > 0);
    let count =
        choices.iter().try_fold(1u64, |count, divisors| count.checked_mul(divisors.len() as u64));
    let count = count.filter(|&count| count <= BUDGET && nodes.len() > degree).ok_or(TooLarge)?;
    let nodes = Nodes::new(Q, &nodes);
    Ok((0..count as usize).find_map(|mut index| {
        let pick = |divisors: &Vec<i64>| {
            let divisor = divisors[index % divisors.len()];
            index /= divisors.len();
            Q.integer(divisor)
        };
        let candidate = nodes.interpolate(&choices.iter().map(pick).collect::<Vec<_>>()).ok()?;
        let factor = IntPoly::split(&candidate).1;
        let quotient = (factor.degree() == degree).then(|| poly.div_exact(&factor))??;
        Some((factor, quotient))
    }))
}

fn signed_divisors(n: u64) -> Vec<i64> {
    let small = (1..=n.isqrt()).filter(|&d| n.is_multiple_of(d));
    let mut divisors: Vec<i64> = small.flat_map(|d| [d as i64, (n / d) as i64]).collect();
    divisors.dedup();
    divisors.iter().flat_map(|&d| [d, -d]).collect()
}
