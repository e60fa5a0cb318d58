//! Rational functions through h(t, z) = f(shift + t·z).

use ffield::{BoxError, Probes, Values, Zp};

use crate::nested::fold;
use crate::{Error, Line, LineFunction, Polynomial, Prober, RationalFunction};

/// Every output as a rational function, by Cuyt and Lee's auxiliary variable t.
///
/// With the denominator's constant term 1, the coefficient of tʳ in h is the homogeneous part of
/// degree r. It is interpolated by nested folding with z₁ = 1, and homogenised again. If a
/// denominator vanishes at the origin, the variables are shifted first, which makes it dense.
///
/// ```
/// use multivariate::{Prober, Zp, auxiliary_t, pointwise};
///
/// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.div(x[0], zp.add(1, x[1]))?]));
/// let functions = auxiliary_t(&mut Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 2, 1))?;
/// assert_eq!(functions[0].to_string(), "(x1)/(1+x2)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn auxiliary_t(prober: &mut Prober<'_>) -> Result<Vec<RationalFunction<Zp>>, Error> {
    let zp = prober.field();
    let variables = prober.variables();
    if variables == 0 {
        return Ok(fold(prober, 0)?.into_iter().map(RationalFunction::from).collect());
    }

    // 1. A random line shows the degrees. The origin needs no shift if a line through it has them too.
    let origin = vec![0; variables];
    let offset = prober.random_point();
    let direction = prober.random_point();
    let probed = prober
        .scan(&[&origin, &offset].map(|start| Line::new(start.clone(), direction.clone())))?;
    let lengths =
        |function: &LineFunction| function.each_ref().map(|part| part.coefficients().len());
    let shape: Vec<[usize; 2]> = probed[1].iter().map(lengths).collect();
    let is_regular = |line: &[LineFunction]| {
        line.iter()
            .zip(&shape)
            .all(|(function, shape)| lengths(function) == *shape && function[1].coefficient(0) != 0)
    };
    let shift = if is_regular(&probed[0]) { origin } else { offset };

    // 2. Each coefficient in t is a polynomial black box in the direction.
    let settings = prober.derived_settings();
    let count = shape.iter().flatten().sum();
    let needed = shape.iter().map(|[above, below]| above + below).max().unwrap_or(0);
    let mut coefficients_in_t = |directions: &Probes| -> Result<Values, BoxError> {
        let line = |i| {
            Line::new(shift.clone(), [&[1], &directions.point(i)[..]].concat()).expecting(needed)
        };
        let lines = prober.scan(&(0..directions.len()).map(line).collect::<Vec<_>>())?;
        let mut values = Values::new(directions.len(), count);
        for (index, line) in lines.iter().enumerate() {
            let normalised = line.iter().flat_map(|function| {
                let scale = zp.inv(function[1].coefficient(0)).unwrap_or(0);
                function.iter().flat_map(|part| part.coefficients()).map(move |&c| zp.mul(c, scale))
            });
            values
                .set(index, is_regular(line).then(|| normalised.collect::<Vec<u64>>()).as_deref());
        }
        Ok(values)
    };
    let degree = shape.iter().flatten().max().map_or(0, |length| length - 1);
    let mut inner = Prober::new(&mut coefficients_in_t, zp, variables - 1, count).with(settings);
    let mut parts = fold(&mut inner, degree)?.into_iter();

    // 3. Each part gets the power of z₁ that makes it homogeneous, and the shift is undone.
    let back: Vec<u64> = shift.iter().map(|&s| zp.neg(s)).collect();
    let mut assemble = |length: usize| {
        let mut terms = Vec::new();
        for (degree, part) in (0..length as u32).zip(&mut parts) {
            for (exponents, &c) in part.terms() {
                terms.push((
                    [&[degree.checked_sub(exponents.iter().sum())?], exponents].concat(),
                    c,
                ));
            }
        }
        Some(Polynomial::new(zp, variables, terms).shifted(&back))
    };
    let mut function =
        |&[above, below]: &[usize; 2]| RationalFunction::new(assemble(above)?, assemble(below)?);
    shape
        .iter()
        .map(|shape| function(shape).map(RationalFunction::normalized).ok_or(Error::Inconsistent))
        .collect()
}
