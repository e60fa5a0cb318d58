//! Methods that read exponents off the values of monomials.

pub(crate) mod encoding;
mod lines;
pub(crate) mod logarithm;

use std::ops::Range;

use ffield::{Field, Probes, Values, Zp};
use multivariate::{Error, Line, Polynomial, Prober};
use rayon::prelude::*;

use self::encoding::{Encoding, highest_degree};
pub use self::lines::lines;
use crate::sequences::{Recurrence, Vandermonde, power_sums};
use crate::tiers::tier_ends;

/// A round adds one part in this many to the sequence, so that few probes overshoot its end.
const GROWTH: usize = 16;
/// If rounds are dear, the sequence starts with this many points, and doubles.
const FEW_ROUNDS_START: usize = 64;

/// Every output as a polynomial, by Ben-Or and Tiwari's method, in a little over two probes a term.
///
/// The values at the powers of a point satisfy a linear recurrence whose roots are the monomials'
/// values there. The point is (2, 3, 5, …) if those stay below p. Otherwise the exponents are
/// discrete logarithms. Their range is p if p − 1 has only small factors, as with
/// [`ffield::Sampler::smooth_prime`], and otherwise 2²⁴ times those that it has. If there are more
/// possible monomials, each further such range costs one probe a term.
///
/// ```
/// use sparse::{Prober, Zp, ben_or_tiwari, pointwise};
///
/// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.add(zp.pow(x[0], 90), zp.mul(x[1], x[2]))]));
/// let found = ben_or_tiwari(&mut Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 3, 1))?;
/// assert_eq!(found[0].to_string(), "x2*x3+x1^90");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn ben_or_tiwari(prober: &mut Prober<'_>) -> Result<Vec<Polynomial<Zp>>, Error> {
    let line = prober.scan_random_line()?;
    if !line.iter().all(|[_, denominator]| denominator.is_constant()) {
        return Err(Error::NotPolynomial);
    }
    let encoding = Encoding::choose(prober, highest_degree(&line))?;
    interpolate(prober, &encoding)
}

/// One output's terms.
struct Found {
    /// Their values at the start of the sequence.
    values: Vec<u64>,
    /// Their monomials at the ratio, and the system that has those as nodes.
    nodes: Vec<u64>,
    system: Vandermonde<Zp>,
    exponents: Vec<Vec<u32>>,
}

impl Found {
    /// `None` if the recurrence does not have as many distinct roots as its order.
    fn new(zp: Zp, recurrence: &Recurrence<Zp>, variables: usize) -> Option<Self> {
        let nodes = factor::modular::roots(&recurrence.characteristic());
        if nodes.len() != recurrence.order() {
            return None;
        }
        let system = Vandermonde::new(zp, &nodes).ok()?;
        let exponents = vec![vec![0; variables]; nodes.len()];
        Some(Self { values: system.solve(recurrence.terms()), nodes, system, exponents })
    }

    /// Reads one group of exponents off the `monomials` at the group's point.
    fn decode(&mut self, encoding: &Encoding, group: usize, monomials: &[u64]) -> Option<()> {
        let terms = monomials.par_iter().zip(&mut self.exponents);
        terms.try_for_each(|(&value, exponents)| encoding.decode(group, value, exponents))
    }
}

/// Every output, which must be a polynomial that the encoding has room for.
pub(crate) fn interpolate(
    prober: &mut Prober<'_>,
    encoding: &Encoding,
) -> Result<Vec<Polynomial<Zp>>, Error> {
    let zp = prober.field();
    let variables = prober.variables();
    let start = prober.random_point();
    // With one group, its point is the ratio, and the recurrence's roots give the exponents.
    let is_direct = encoding.groups() == 1;
    let ratio = if is_direct { encoding.point(&zp, 0, variables) } else { prober.random_point() };

    let recurrences = recurrences(prober, &start, &ratio)?.into_par_iter();
    let found: Option<Vec<Found>> = recurrences.map(|r| Found::new(zp, &r, variables)).collect();
    let mut found = found.ok_or(Error::Inconsistent)?;
    if is_direct {
        let decode = |found: &mut Found| found.decode(encoding, 0, &found.nodes.clone());
        found.par_iter_mut().try_for_each(decode).ok_or(Error::Inconsistent)?;
    } else {
        for group in 0..encoding.groups() {
            decode_group(prober, encoding, group, &start, &ratio, &mut found)?;
        }
    }
    let polynomial = |found: Found| {
        let terms = found.exponents.into_iter().zip(found.values);
        unscale(&Polynomial::new(zp, variables, terms), &start)
    };
    Ok(found.into_iter().map(polynomial).collect())
}

/// Each output's recurrence on the points `start`·`ratio`ʲ, confirmed by a value to spare.
fn recurrences(
    prober: &mut Prober<'_>,
    start: &[u64],
    ratio: &[u64],
) -> Result<Vec<Recurrence<Zp>>, Error> {
    let mut recurrences = vec![Recurrence::new(prober.field()); prober.outputs()];
    let mut done = 0;
    loop {
        let (outputs, open): (Vec<usize>, Vec<&mut Recurrence<Zp>>) =
            recurrences.iter_mut().enumerate().filter(|(_, r)| r.spare() == 0).unzip();
        if open.is_empty() {
            return Ok(recurrences);
        }
        let settings = prober.settings();
        let step = if settings.few_rounds { done.max(FEW_ROUNDS_START) } else { done / GROWTH + 1 };
        let powers = done..done + step.max(settings.batch);
        done = powers.end;
        let values = prober.only(&outputs, |prober| sequence(prober, start, ratio, powers))?;
        open.into_par_iter().enumerate().for_each(|(column, r)| r.extend(values.column(column)));
    }
}

/// Moving the start by a group's point multiplies each term by its monomial's value there, so one
/// more probe a term gives that group's exponents.
fn decode_group(
    prober: &mut Prober<'_>,
    encoding: &Encoding,
    group: usize,
    start: &[u64],
    ratio: &[u64],
    found: &mut [Found],
) -> Result<(), Error> {
    let zp = prober.field();
    let mut moved = encoding.point(&zp, group, prober.variables());
    zp.mul_assign(&mut moved, start);
    let terms: Vec<usize> = found.iter().map(|found| found.values.len()).collect();
    let mut sums = vec![Vec::new(); found.len()];
    let mut done = 0;
    for end in tier_ends(prober.settings(), &terms, 1) {
        let open: Vec<usize> = (0..terms.len()).filter(|&output| terms[output] > done).collect();
        let values = prober.only(&open, |prober| sequence(prober, &moved, ratio, done..end))?;
        for (column, &output) in open.iter().enumerate() {
            sums[output].extend_from_slice(values.column(column));
        }
        done = end;
    }
    let decode = |(found, sums): (&mut Found, Vec<u64>)| {
        let mut monomials = found.values.clone();
        zp.invert_all(&mut monomials);
        zp.mul_assign(&mut monomials, &found.system.solve(&sums));
        found.decode(encoding, group, &monomials)
    };
    found.par_iter_mut().zip(sums).try_for_each(decode).ok_or(Error::Inconsistent)
}

/// The polynomial whose terms have the values at `point` that `scaled` has as coefficients.
pub(crate) fn unscale(scaled: &Polynomial<Zp>, point: &[u64]) -> Polynomial<Zp> {
    let zp = *scaled.field();
    let mut inverse = point.to_vec();
    zp.invert_all(&mut inverse);
    let mut coefficients = scaled.monomials_at(&zp, &inverse);
    zp.mul_assign(&mut coefficients, scaled.coefficients());
    scaled.with_coefficients(zp, coefficients)
}

/// The values at `start`·`ratio`ʲ. The sequence can have no gap, so a point that fails is read off a
/// line through it.
fn sequence(
    prober: &mut Prober<'_>,
    start: &[u64],
    ratio: &[u64],
    powers: Range<usize>,
) -> Result<Values, Error> {
    let zp = prober.field();
    let probes = power_sums::points(zp, start, ratio, powers);
    let mut values = prober.ask(&probes)?;
    let failed: Vec<usize> = (0..values.len()).filter(|&index| values.failed(index)).collect();
    let lines: Vec<Line> =
        failed.iter().map(|&index| Line::new(probes.point(index), ratio.to_vec())).collect();
    if !lines.is_empty() {
        // A prober of its own leaves this one's random stream the same however the rounds fall.
        let settings = prober.settings().clone();
        let variables = prober.variables();
        let outputs = prober.outputs();
        let mut oracle = |probes: &Probes| Ok(prober.ask(probes)?);
        let repaired =
            Prober::new(&mut oracle, zp, variables, outputs).with(settings).scan(&lines)?;
        for (index, line) in failed.into_iter().zip(repaired) {
            let row = line
                .iter()
                .map(|[above, below]| zp.div(above.coefficient(0), below.coefficient(0)));
            values.set(index, Some(&row.collect::<Option<Vec<u64>>>().ok_or(Error::Inconsistent)?));
        }
    }
    Ok(values)
}
