use ffield::{BoxError, Probes, Values, Zp};
use multivariate::{Error, Line, Prober, RationalFunction};

use crate::ben_or_tiwari::encoding::{Encoding, highest_degree};
use crate::ben_or_tiwari::interpolate;

/// Every output as a rational function, by lines, MQRFR and Ben-Or/Tiwari.
///
/// A line through a point parts the value there into a numerator and a monic denominator, which
/// makes two polynomial black boxes. All lines share one direction: only then is the denominator's
/// leading coefficient, and with it the scale, the same on each. It takes twice the terms times the
/// sum of the total degrees in probes.
///
/// ```
/// use sparse::{Prober, Zp, lines, pointwise};
///
/// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.div(x[0], zp.add(x[0], x[1]))?]));
/// let functions = lines(&mut Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 2, 1))?;
/// assert_eq!(functions[0].to_string(), "(x1)/(x1+x2)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn lines(prober: &mut Prober<'_>) -> Result<Vec<RationalFunction<Zp>>, Error> {
    let zp = prober.field();
    let variables = prober.variables();
    let outputs = prober.outputs();
    let first = prober.scan_random_line()?;
    let direction = prober.random_point();
    let encoding = Encoding::choose(prober, highest_degree(&first))?;
    let needed = first
        .iter()
        .map(|parts| parts.iter().map(|p| p.coefficients().len()).sum())
        .max()
        .unwrap_or(0);
    let settings = prober.derived_settings();
    let mut parts_at = |probes: &Probes| -> Result<Values, BoxError> {
        let line = |index| Line::new(probes.point(index), direction.clone()).expecting(needed);
        let mut values = Values::new(probes.len(), 2 * outputs);
        let lines: Vec<Line> = (0..probes.len()).map(line).collect();
        for (index, functions) in prober.scan(&lines)?.iter().enumerate() {
            let at_origin: Vec<u64> =
                functions.iter().flatten().map(|p| p.coefficient(0)).collect();
            values.set(index, Some(&at_origin));
        }
        Ok(values)
    };
    let mut inner = Prober::new(&mut parts_at, zp, variables, 2 * outputs).with(settings);
    let mut parts = interpolate(&mut inner, &encoding)?.into_iter();
    let mut next =
        || RationalFunction::new(parts.next()?, parts.next()?).map(RationalFunction::normalized);
    (0..outputs).map(|_| next().ok_or(Error::Inconsistent)).collect()
}
