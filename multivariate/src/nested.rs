//! Newton interpolation folded over the variables.

use ffield::{Field, Zp};
use univariate::Poly;

use crate::{Error, Polynomial, Prober};

/// Every output as a polynomial: Newton's interpolant in the last variable, whose coefficients are
/// interpolated in the same way in the others. Each interpolant ends at its first zero coefficient,
/// so a dense polynomial takes little more than one probe a term. The probes come one at a time.
///
/// ```
/// use multivariate::{Prober, Zp, nested, pointwise};
///
/// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.mul(x[0], zp.add(3, x[1]))]));
/// let polynomials = nested(&mut Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 2, 1))?;
/// assert_eq!(polynomials[0].to_string(), "3*x1+x1*x2");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn nested(prober: &mut Prober<'_>) -> Result<Vec<Polynomial<Zp>>, Error> {
    let line = prober.scan_random_line()?;
    if !line.iter().all(|[_, denominator]| denominator.is_constant()) {
        return Err(Error::NotPolynomial);
    }
    let degree = line.iter().filter_map(|[numerator, _]| numerator.degree()).max().unwrap_or(0);
    fold(prober, degree)
}

/// [`nested`] for outputs known to be polynomials of total degree at most `degree`.
pub(crate) fn fold(prober: &mut Prober<'_>, degree: usize) -> Result<Vec<Polynomial<Zp>>, Error> {
    let zp = prober.field();
    let variables = prober.variables();
    let dense = (0..Prober::PATIENCE)
        .find_map(|_| {
            interpolate_rest(prober, &mut vec![0; variables], variables, &Dense::default(), degree)
                .transpose()
        })
        .ok_or(Error::Undefined)??;
    let mut terms = vec![Vec::new(); prober.outputs()];
    dense.collect_terms(&mut vec![0; variables], variables, &mut terms);
    Ok(terms.into_iter().map(|terms| Polynomial::new(zp, variables, terms)).collect())
}

/// Polynomials for all outputs: by powers of the last variable or, with no variable, the values.
#[derive(Clone, Default)]
struct Dense {
    powers: Vec<Dense>,
    values: Vec<u64>,
}

impl Dense {
    fn add_scaled(&mut self, zp: &Zp, factor: u64, other: &Self) {
        self.values.resize(self.values.len().max(other.values.len()), 0);
        zp.add_scaled(&mut self.values, &factor, &other.values);
        self.powers.resize(self.powers.len().max(other.powers.len()), Self::default());
        self.powers
            .iter_mut()
            .zip(&other.powers)
            .for_each(|(own, other)| own.add_scaled(zp, factor, other));
    }

    fn is_zero(&self) -> bool {
        self.powers.is_empty() && self.values.iter().all(|&value| value == 0)
    }

    fn collect_terms(
        &self,
        exponents: &mut [u32],
        level: usize,
        terms: &mut [Vec<(Vec<u32>, u64)>],
    ) {
        for (terms, &value) in terms.iter_mut().zip(&self.values).filter(|(_, value)| **value != 0)
        {
            terms.push((exponents.to_vec(), value));
        }
        for (inner, power) in self.powers.iter().zip(0..) {
            exponents[level - 1] = power;
            inner.collect_terms(exponents, level - 1, terms);
        }
    }
}

/// The black box minus `known`, in the first `level` variables, with the others as in `point`.
/// `None` if no variable is left and the point fails.
fn interpolate_rest(
    prober: &mut Prober<'_>,
    point: &mut [u64],
    level: usize,
    known: &Dense,
    degree: usize,
) -> Result<Option<Dense>, Error> {
    let zp = prober.field();
    if level == 0 {
        return Ok(prober.ask_point(point)?.map(|mut values| {
            zp.sub_assign(&mut values, &known.values);
            Dense { powers: Vec::new(), values }
        }));
    }
    let mut rest = Dense::default();
    // The product of x − node over the nodes so far.
    let mut basis = Poly::monomial(zp, 0);
    let mut failures = 0;
    while rest.powers.len() <= degree {
        let node = prober.random();
        point[level - 1] = node;
        // What `known` and the interpolant so far leave at this node is the next Newton coefficient.
        let mut predicted = Dense::default();
        for dense in [known, &rest] {
            let weights = zp.geometric(&1, &node, dense.powers.len());
            dense
                .powers
                .iter()
                .zip(weights)
                .for_each(|(inner, weight)| predicted.add_scaled(&zp, weight, inner));
        }
        let inner =
            interpolate_rest(prober, point, level - 1, &predicted, degree - rest.powers.len())?;
        let (Some(inner), Some(scale)) = (inner, zp.inv(basis.eval(&node))) else {
            failures += 1;
            if failures == Prober::PATIENCE {
                return Err(Error::Undefined);
            }
            continue;
        };
        if inner.is_zero() {
            break;
        }
        rest.powers.push(Dense::default());
        for (own, &weight) in rest.powers.iter_mut().zip(basis.coefficients()) {
            own.add_scaled(&zp, zp.mul(weight, scale), &inner);
        }
        basis = &basis * &Poly::from_roots(zp, &[node]);
        failures = 0;
    }
    Ok(Some(rest))
}
