//! Maximal quotient rational function reconstruction (Khodadad and Monagan).

use std::cmp::Reverse;

use univariate::{Euclid, Field, Nodes, Poly, RepeatedNode};

use crate::RationalFunction;

/// The function with the fewest unknowns that is congruent to `residue` modulo `modulus`, if it
/// has at least `spare` fewer unknowns than the modulus's degree. Ties go to the lower denominator.
///
/// Every such function is a remainder over its cofactor in Euclid's algorithm, and the degree of
/// the next quotient is one more than what it has to spare.
pub fn mqrfr<F: Field>(
    modulus: &Poly<F>,
    residue: &Poly<F>,
    spare: usize,
) -> Option<RationalFunction<F>> {
    mqrfr_outvoting(modulus, residue, spare, 0)
}

/// [`mqrfr`] for a residue that may be wrong modulo a divisor of the modulus of degree up to
/// `wrong`, as it is if that many interpolated values are. Each wrong value costs two more points.
///
/// ```
/// use thiele::{Field, Poly, Q, mqrfr_outvoting};
///
/// // 1/(1 + x) at 0, 1, …, 5, but 7 at x = 2.
/// let xs = [0, 1, 2, 3, 4, 5].map(|x| Q.integer(x));
/// let mut ys = [1, 2, 3, 4, 5, 6].map(|n| Q.fraction(1, n));
/// ys[2] = Q.integer(7);
/// let residue = univariate::Nodes::new(Q, &xs).interpolate(&ys)?;
/// let function = mqrfr_outvoting(&Poly::from_roots(Q, &xs), &residue, 1, 1);
/// assert_eq!(function.unwrap().to_string(), "(1)/(1+x)");
/// # Ok::<(), thiele::RepeatedNode>(())
/// ```
pub fn mqrfr_outvoting<F: Field>(
    modulus: &Poly<F>,
    residue: &Poly<F>,
    spare: usize,
    wrong: usize,
) -> Option<RationalFunction<F>> {
    let (_, residue) = residue.div_rem(modulus)?;
    let mut degree = modulus.degree()?;
    if residue.is_zero() {
        return RationalFunction::of_coprime(&residue, &modulus.pow(0)).filter(|_| degree > spare);
    }
    let mut euclid = Euclid::new(modulus, &residue);
    euclid.advance_below(0);
    // For each remainder, the degree of the quotient that follows it, and its number of coefficients.
    let mut candidates: Vec<(usize, usize)> = Vec::new();
    for &drop in euclid.quotient_degrees() {
        degree -= drop;
        candidates.push((drop, degree + 1));
    }
    if wrong > 0 {
        // The last remainder stands for the zero function, with a wrong value at each of its poles.
        candidates.push((degree + 1, 0));
    }
    candidates.retain(|&(drop, _)| drop > spare);
    candidates.sort_by_key(|&(drop, _)| Reverse(drop));
    candidates.into_iter().find_map(|(_, length)| {
        let mut euclid = Euclid::new(modulus, &residue);
        euclid.advance_below(length);
        let numerator = euclid.remainder();
        let denominator = euclid.cofactor();
        if denominator.is_constant() {
            return RationalFunction::of_coprime(numerator, denominator);
        }
        // A common factor divides the modulus, and the reduced quotient misses the points at its roots.
        let common = numerator.gcd(denominator);
        if common.degree()? > wrong {
            return None;
        }
        RationalFunction::of_coprime(
            &numerator.div_exact(&common)?,
            &denominator.div_exact(&common)?,
        )
    })
}

/// The simplest function through all the points that leaves at least `spare` of them to spare.
///
/// ```
/// use thiele::{Field, Q, fit};
///
/// let points: Vec<_> = (1..7).map(|x| (Q.integer(x), Q.fraction(1, x * x * x + 1))).collect();
/// assert_eq!(fit(Q, &points, 2)?.unwrap().to_string(), "(1)/(1+x^3)");
/// assert_eq!(fit(Q, &points, 3)?, None);
/// # Ok::<(), thiele::RepeatedNode>(())
/// ```
pub fn fit<F: Field>(
    field: F,
    points: &[(F::Elem, F::Elem)],
    spare: usize,
) -> Result<Option<RationalFunction<F>>, RepeatedNode> {
    let (xs, ys): (Vec<F::Elem>, Vec<F::Elem>) = points.iter().cloned().unzip();
    let nodes = Nodes::new(field, &xs);
    Ok(mqrfr(nodes.vanishing(), &nodes.interpolate(&ys)?, spare))
}
