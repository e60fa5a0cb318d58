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

/// Every output as a polynomial, by Ben-Or and Tiwari's method, in a little over two probes a term.
///
/// The values at the powers of a point satisfy a linear recurrence whose roots are the monomials'
/// values there. The point is (2, 3, 5, …) if those stay below p. Otherwise the exponents are
/// discrete logarithms, which needs small factors in p − 1, as [`ffield::Sampler::smooth_prime`]
/// has. If there are more possible monomials than p, each further factor p costs one probe a term.
pub fn ben_or_tiwari(prober: &mut Prober<'_>) -> Result<Vec<Polynomial<Zp>>, Error> {
    let line = prober.scan_random_line()?;
    if !line.iter().all(|[_, denominator]| denominator.is_constant()) {
        return Err(Error::NotPolynomial);
    }
    let encoding = Encoding::choose(prober, highest_degree(&line))?;
    interpolate(prober, &encoding)
}

/// One output's terms: their values at the sequence's start, and the ratios that they grow by.
struct Found {
    values: Vec<u64>,
    ratios: Vec<u64>,
    system: Vandermonde<Zp>,
    exponents: Vec<Vec<u32>>,
}

pub(crate) fn interpolate(
    prober: &mut Prober<'_>,
    encoding: &Encoding,
) -> Result<Vec<Polynomial<Zp>>, Error> {
    let (zp, variables, start) = (prober.field(), prober.variables(), prober.random_point());
    let is_direct = encoding.groups() == 1;
    let ratio = if is_direct { encoding.point(&zp, 0, variables) } else { prober.random_point() };

    let (mut recurrences, mut done) = (vec![Recurrence::new(zp); prober.outputs()], 0);
    while recurrences.iter().any(|recurrence| recurrence.spare() == 0) {
        let step = if prober.settings().few_rounds { done.max(64) } else { done / 16 + 1 };
        let values =
            sequence(prober, &start, &ratio, done..done + step.max(prober.settings().batch))?;
        let open = recurrences
            .par_iter_mut()
            .enumerate()
            .filter(|(_, recurrence)| recurrence.spare() == 0);
        open.for_each(|(output, recurrence)| recurrence.extend(values.column(output)));
        done += values.len();
    }
    let separate = |recurrence: Recurrence<Zp>| {
        let ratios = factor::modular::roots(&recurrence.characteristic());
        let system =
            Vandermonde::new(zp, &ratios).ok().filter(|_| ratios.len() == recurrence.order())?;
        let exponents = vec![vec![0; variables]; ratios.len()];
        Some(Found { values: system.solve(recurrence.terms()), ratios, system, exponents })
    };
    let mut found: Vec<Found> = recurrences
        .into_par_iter()
        .map(separate)
        .collect::<Option<_>>()
        .ok_or(Error::Inconsistent)?;

    let most = found.iter().map(|found| found.values.len()).max().unwrap_or(0);
    for group in 0..encoding.groups() {
        // Moving the start by a group's point multiplies each term by its monomial's value there.
        let mut moved = encoding.point(&zp, group, variables);
        zp.mul_assign(&mut moved, &start);
        let values = sequence(prober, &moved, &ratio, 0..if is_direct { 0 } else { most })?;
        let decode = |(output, found): (usize, &mut Found)| {
            if !is_direct {
                found.ratios = found.values.clone();
                zp.invert_all(&mut found.ratios);
                zp.mul_assign(&mut found.ratios, &found.system.solve(values.column(output)));
            }
            let terms = found.ratios.par_iter().zip(&mut found.exponents);
            terms.try_for_each(|(&value, exponents)| encoding.decode(group, value, exponents))
        };
        found.par_iter_mut().enumerate().try_for_each(decode).ok_or(Error::Inconsistent)?;
    }
    let scaled = |found: Found| {
        Polynomial::new(zp, variables, found.exponents.into_iter().zip(found.values))
    };
    Ok(found.into_iter().map(|found| unscale(&scaled(found), &start)).collect())
}

/// The polynomial whose terms have the values at `point` that `scaled` has as coefficients.
pub(crate) fn unscale(scaled: &Polynomial<Zp>, point: &[u64]) -> Polynomial<Zp> {
    let (zp, mut inverse) = (*scaled.field(), point.to_vec());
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
        let (settings, variables, outputs) =
            (prober.settings().clone(), prober.variables(), prober.outputs());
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
