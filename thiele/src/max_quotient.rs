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
    let (_, residue) = residue.div_rem(modulus)?;
    let mut degree = modulus.degree()?;
    if residue.is_zero() {
        return RationalFunction::of_coprime(&residue, &modulus.pow(0)).filter(|_| degree > spare);
    }
    let mut euclid = Euclid::new(modulus, &residue);
    euclid.advance_below(0);
    let mut candidates: Vec<(usize, usize)> = Vec::new();
    for &drop in euclid.quotient_degrees() {
        degree -= drop;
        candidates.extend((drop > spare).then_some((drop, degree)));
    }
    candidates.sort_by_key(|&(drop, _)| Reverse(drop));
    candidates.into_iter().find_map(|(_, degree)| {
        let mut euclid = Euclid::new(modulus, &residue);
        euclid.advance_below(degree + 1);
        let (numerator, denominator) = (euclid.remainder(), euclid.cofactor());
        // A common factor divides the modulus, so the reduced quotient would miss a point.
        let coprime = denominator.is_constant() || numerator.gcd(denominator).is_constant();
        coprime.then(|| RationalFunction::of_coprime(numerator, denominator))?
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
