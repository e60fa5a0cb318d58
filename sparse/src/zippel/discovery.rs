//! The first prime, where the terms are not known.

use ffield::{BoxError, Field, Probes, Values, Zp};
use multivariate::{Error, Line, LineFunction, Prober, RationalFunction};
use rayon::prelude::*;

use super::bounds::{self, Bounds, Draft};
use super::leap;
use super::side::{Row, Side};
use super::stage::{self, Support};
use super::terms::{Grid, Terms};
use crate::Factors;
use crate::ben_or_tiwari::encoding::{Encoding, highest_degree};
use crate::ben_or_tiwari::interpolate;

/// With fewer terms, the stages cost little more than the axes did.
const FEWEST_FOR_LEAP: usize = 32;

/// A random point, and every output on the axes through it.
struct Survey {
    anchor: Vec<u64>,
    values: Vec<u64>,
    axes: Vec<Vec<LineFunction>>,
}

impl Survey {
    fn new(prober: &mut Prober<'_>) -> Result<Self, Error> {
        let (anchor, values) = prober.sample()?;
        let axis =
            |variable: usize| Line::axis(&anchor, variable).knowing(anchor[variable], &values);
        let axes = prober.scan(&(0..anchor.len()).map(axis).collect::<Vec<_>>())?;
        Ok(Self { anchor, values, axes })
    }
}

/// Every output as a rational function, by Zippel's method on numerator and denominator together.
///
/// Variables are freed one at a time. Degree bounds in subsets of the variables prune the candidate
/// terms, and Berlekamp–Massey races to finish those parts that are far sparser than their bound.
/// A function that fills its bounds takes one probe a term, plus the scans.
pub fn zippel(prober: &mut Prober<'_>) -> Result<Vec<RationalFunction<Zp>>, Error> {
    let survey = Survey::new(prober)?;
    discover(prober, &survey, false)
}

/// [`zippel`] for what is left of each output when the factors with small integer coefficients are
/// divided out. Functions that turn out very sparse are finished by discrete logarithms.
pub fn hybrid(prober: &mut Prober<'_>) -> Result<(Factors, Vec<RationalFunction<Zp>>), Error> {
    let (zp, variables, outputs) = (prober.field(), prober.variables(), prober.outputs());
    let mut survey = Survey::new(prober)?;
    let factors = Factors::extract(zp, &survey.anchor, &mut survey.axes, outputs);
    let (mut anchor, mut at_anchor) = (Probes::new(zp, variables), Values::new(1, outputs));
    anchor.push(&survey.anchor);
    at_anchor.set(0, Some(&survey.values));
    factors.divide(&anchor, &mut at_anchor);
    survey.values = at_anchor.point(0).ok_or(Error::Inconsistent)?;

    let (settings, elsewhere) = (prober.derived_settings(), prober.random_point());
    let mut rest = |probes: &Probes| -> Result<Values, BoxError> {
        let mut values = prober.ask(probes)?;
        factors.divide(probes, &mut values);
        Ok(values)
    };
    let functions = discover(
        &mut Prober::new(&mut rest, zp, variables, outputs).with(settings),
        &survey,
        true,
    )?;
    if factors.are_genuine(&functions, &elsewhere) {
        Ok((factors, functions))
    } else {
        Err(Error::Inconsistent)
    }
}

fn discover(
    prober: &mut Prober<'_>,
    survey: &Survey,
    may_switch: bool,
) -> Result<Vec<RationalFunction<Zp>>, Error> {
    let (zp, variables) = (prober.field(), prober.variables());
    let degrees: Vec<usize> = survey.axes.iter().map(|axis| highest_degree(axis)).collect();
    let grid = Grid::new(prober, survey.anchor.clone(), &degrees);
    let is_polynomial =
        survey.axes.iter().flatten().all(|[_, denominator]| denominator.is_constant());
    let mut bounds = Bounds::new(&grid, &survey.values, &survey.axes);
    let mut outputs: Vec<[Terms; 2]> =
        survey.values.iter().map(|&value| Terms::at_anchor(variables, value)).collect();

    let may_leap = may_switch && !prober.settings().few_rounds;
    let (mut level, mut sparsity) = (0, 2);
    while let Some(&variable) = grid.order.get(level) {
        let before = most_terms(&outputs);
        let draft = |((sides, axis), &value): (([Terms; 2], &LineFunction), &u64)| {
            let [above, below] = sides;
            let x = survey.anchor[variable];
            Some([draft(above, &axis[0], x, value)?, draft(below, &axis[1], x, 1)?])
        };
        let drafts =
            outputs.into_par_iter().zip(&survey.axes[variable]).zip(&survey.values).map(draft);
        let mut drafts: Vec<[Draft; 2]> =
            drafts.collect::<Option<_>>().ok_or(Error::Inconsistent)?;
        bounds.prune(prober, level, &mut drafts)?;
        let candidates = before + bounds::cost(&drafts);
        let sides = drafts
            .into_par_iter()
            .map(|sides| sides.map(|(parents, rows)| Side::new(&zp, parents, rows)));
        outputs = stage::run(prober, &grid, level, sides.collect(), Support::Bounded)?;

        // Sparse stages cost up to two probes a term each. A leap costs about one for all of them, and
        // Ben-Or/Tiwari two however many terms are still hidden.
        level += 1;
        let (found, stages_left) = (most_terms(&outputs), grid.order.len() - level);
        if may_switch && is_polynomial && stages_left >= 3 {
            if 2 * found > 3 * before
                && 10 * found < 7 * candidates
                && let Ok(encoding) = Encoding::by_logarithms(prober, degrees.iter().copied())
            {
                return Ok(interpolate(prober, &encoding)?
                    .into_iter()
                    .map(RationalFunction::from)
                    .collect());
            }
        } else if may_leap && found >= FEWEST_FOR_LEAP && sparsity * found < candidates {
            while let Some(reached) = leap::run(prober, &grid, level, &degrees, &outputs)? {
                (level, outputs) = reached;
            }
            // A leap that fails has cost a probe a term, so the next needs stronger signs.
            sparsity *= 2;
        }
    }
    let finish = |sides: [Terms; 2]| {
        let [above, below] = sides.map(|terms| terms.into_polynomial(zp, &survey.anchor));
        RationalFunction::new(above, below).map(RationalFunction::normalized)
    };
    outputs.into_par_iter().map(finish).collect::<Option<_>>().ok_or(Error::Inconsistent)
}

fn most_terms(outputs: &[[Terms; 2]]) -> usize {
    outputs.iter().map(|[above, below]| above.len() + below.len()).max().unwrap_or(0)
}

/// A row for each power on the axis, which is line 0 once it is scaled to have `value` at the anchor `x`.
fn draft(parents: Terms, axis: &univariate::Poly<Zp>, x: u64, value: u64) -> Option<Draft> {
    let zp = axis.field();
    let scale = if axis.is_zero() { 0 } else { zp.div(value, axis.eval(&x))? };
    let mut samples = zp.geometric(&scale, &x, axis.coefficients().len());
    zp.mul_assign(&mut samples, axis.coefficients());
    let row = |(sample, power): (u64, u32)| {
        Row::new(power, (0..parents.len() as u32).collect(), vec![sample])
    };
    let rows = samples.into_iter().zip(0..).filter(|&(sample, _)| sample != 0).map(row).collect();
    Some((parents, rows))
}
