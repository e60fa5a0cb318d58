//! The entry points for a first prime, and the scan of the axes that they start from.

use std::cell::RefCell;
use std::convert::Infallible;
use std::ops::ControlFlow;

use ffield::{BoxError, Oracle, Outlook, Probes, Values, Zp};
use multivariate::{Error, Line, LineFunction, Prober, RationalFunction};

use super::discovery::{Discovery, NextStage, Shortcuts};
use crate::Factors;

/// A random point, and every output there and on the axes through it.
pub(crate) struct Survey {
    pub(crate) anchor: Vec<u64>,
    pub(crate) values: Vec<u64>,
    /// By variable and output. Each side is right only up to a constant.
    pub(crate) axes: Vec<Vec<LineFunction>>,
}

impl Survey {
    fn new(prober: &mut Prober<'_>) -> Result<Self, Error> {
        let (anchor, values) = prober.sample()?;
        let axis =
            |variable: usize| Line::axis(&anchor, variable).knowing(anchor[variable], &values);
        let axes = prober.scan(&(0..anchor.len()).map(axis).collect::<Vec<_>>())?;
        Ok(Self { anchor, values, axes })
    }

    /// Every output, by stages alone.
    pub(crate) fn interpolate(
        &self,
        prober: &mut Prober<'_>,
    ) -> Result<Vec<RationalFunction<Zp>>, Error> {
        let go_on = |_| Ok(ControlFlow::<Infallible>::Continue(()));
        let ControlFlow::Continue(functions) =
            Discovery::run(prober, self, Shortcuts::None, go_on)?;
        Ok(functions)
    }

    pub(super) fn outputs(&self) -> usize {
        self.values.len()
    }

    /// The degrees of an output's sides in a variable.
    pub(super) fn degrees(&self, variable: usize, output: usize) -> [usize; 2] {
        self.axes[variable][output].each_ref().map(|side| side.degree().unwrap_or(0))
    }

    pub(super) fn depends_on(&self, variable: usize, output: usize) -> bool {
        self.degrees(variable, output) != [0, 0]
    }

    pub(super) fn is_polynomial(&self, output: usize) -> bool {
        self.axes.iter().all(|axis| axis[output][1].is_constant())
    }

    /// How many powers of a variable occur in a side.
    pub(super) fn rows(&self, variable: usize, output: usize, side: usize) -> usize {
        self.axes[variable][output][side].coefficients().iter().filter(|&&c| c != 0).count()
    }

    /// The most terms that a parent in a side can split into when `variables` are freed.
    pub(super) fn most_children(&self, variables: &[usize], output: usize, side: usize) -> usize {
        let rows = variables.iter().map(|&variable| self.rows(variable, output, side));
        rows.fold(1, usize::saturating_mul)
    }

    /// The values at the anchor without the `factors`.
    pub(crate) fn values_over(&self, zp: Zp, factors: &Factors) -> Result<Vec<u64>, Error> {
        let mut anchor = Probes::new(zp, self.anchor.len());
        anchor.push(&self.anchor);
        let mut values = Values::new(1, self.outputs());
        values.set(0, Some(&self.values));
        factors.divide(&anchor, &mut values);
        values.point(0).ok_or(Error::Inconsistent)
    }
}

/// Every output as a rational function, by Zippel's method on numerator and denominator together.
///
/// Variables are freed one at a time. Degree bounds in subsets of the variables prune the candidate
/// terms, and Berlekamp–Massey races to finish those parts that are far sparser than their bound.
/// A function that fills its bounds takes one probe a term, plus the scans.
///
/// ```
/// use sparse::{Prober, Zp, pointwise, zippel};
///
/// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.div(x[0], zp.add(1, zp.pow(x[1], 9)))?]));
/// let functions = zippel(&mut Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 2, 1))?;
/// assert_eq!(functions[0].to_string(), "(x1)/(1+x2^9)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn zippel(prober: &mut Prober<'_>) -> Result<Vec<RationalFunction<Zp>>, Error> {
    Survey::new(prober)?.interpolate(prober)
}

/// Each output's factors, and the rest of it.
type Factored = (Factors, Vec<RationalFunction<Zp>>);

/// [`zippel`] for what is left of each output when the factors with small integer coefficients are
/// divided out. Functions that turn out very sparse are finished by discrete logarithms.
///
/// The factors are those modulo this prime, where x − 2⁶³ may pass as x − 25. If other primes
/// contradict them, [`zippel`] is the method that assumes nothing about sizes.
///
/// ```
/// use sparse::{Prober, Zp, hybrid, pointwise};
///
/// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.div(7, zp.pow(zp.sub(x[0], x[1]), 5))?]));
/// let (factors, rests) = hybrid(&mut Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 2, 1))?;
/// let (factor, exponent) = factors.of(0).next().unwrap();
/// assert_eq!(format!("{}*({factor})^{exponent}", rests[0]), "7*(x1-x2)^-5");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn hybrid(prober: &mut Prober<'_>) -> Result<Factored, Error> {
    let ControlFlow::Continue(found) = hybrid_unless(prober, |_, _| Ok(None::<Infallible>))?;
    Ok(found)
}

/// What [`hybrid_unless`] knows before a stage.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Glimpse<'a> {
    /// The random point that the axes go through.
    pub anchor: &'a [u64],
    /// Each output there, with its factors.
    pub values: &'a [u64],
    /// By variable and output, the rest on the axis. Each side is right only up to a constant.
    pub axes: &'a [Vec<LineFunction>],
    /// The factors that are divided out of the axes.
    pub factors: &'a Factors,
    /// The most terms so far in an output that is still open.
    pub terms: usize,
    /// About the most probes that the next stage takes.
    pub next_cost: usize,
    /// The stages still to come, the next one included.
    pub stages_left: usize,
}

impl Glimpse<'_> {
    /// [`factors`](Self::factors) and [`axes`](Self::axes) after up to `most_probes` further probes
    /// have been spent on the denominators of the large outputs. This finds factors of any degree,
    /// also of a single output, at about the terms of a factor times the shortest axis that has it.
    /// It spends nothing if that looks like more than it may.
    pub fn with_all_denominators(
        &self,
        prober: &mut Prober<'_>,
        most_probes: usize,
    ) -> Result<(Factors, Vec<Vec<LineFunction>>), Error> {
        self.factors.completed(prober, self.anchor, self.values, self.axes, most_probes)
    }
}

/// [`hybrid`], unless another method takes over. `rival` is called before each stage, and once if
/// there is none, with this same prober. It ends the run by giving a result. Whatever it asks for,
/// the stages go on with the same points.
///
/// ```
/// use sparse::{Prober, Zp, hybrid_unless, pointwise};
///
/// let mut oracle = pointwise(1, |zp, x| Some(vec![zp.add(zp.pow(x[0], 50), zp.pow(x[1], 70))]));
/// let mut prober = Prober::new(&mut oracle, Zp::new(1_000_000_007)?, 2, 1);
/// let outcome = hybrid_unless(&mut prober, |_, glimpse| Ok(glimpse.axes[1][0][0].degree()))?;
/// assert_eq!(outcome.break_value(), Some(70));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn hybrid_unless<T>(
    prober: &mut Prober<'_>,
    mut rival: impl FnMut(&mut Prober<'_>, &Glimpse<'_>) -> Result<Option<T>, Error>,
) -> Result<ControlFlow<T, Factored>, Error> {
    let zp = prober.field();
    let variables = prober.variables();
    let mut survey = Survey::new(prober)?;
    let factors = Factors::extract(prober, &mut survey)?;
    let rests = survey.values_over(zp, &factors)?;
    let values = std::mem::replace(&mut survey.values, rests);
    let settings = prober.derived_settings();
    let elsewhere = prober.random_point();

    // The stages and the rival take turns at the prober.
    let prober = RefCell::new(prober);
    let before_stage = |NextStage { terms, cost, stages_left }| {
        let glimpse = Glimpse {
            anchor: &survey.anchor,
            values: &values,
            axes: &survey.axes,
            factors: &factors,
            terms,
            next_cost: cost,
            stages_left,
        };
        let result = rival(&mut prober.borrow_mut(), &glimpse)?;
        Ok(result.map_or(ControlFlow::Continue(()), ControlFlow::Break))
    };
    let mut rests = Rests { prober: &prober, factors: &factors };
    let mut of_rests = Prober::new(&mut rests, zp, variables, survey.outputs()).with(settings);
    match Discovery::run(&mut of_rests, &survey, Shortcuts::Logarithms, before_stage)? {
        ControlFlow::Break(result) => Ok(ControlFlow::Break(result)),
        ControlFlow::Continue(functions) if factors.are_genuine(&functions, &elsewhere) => {
            Ok(ControlFlow::Continue((factors, functions)))
        }
        ControlFlow::Continue(_) => Err(Error::Inconsistent),
    }
}

/// A prober's outputs without their factors.
struct Rests<'a, 'b, 'c> {
    prober: &'a RefCell<&'b mut Prober<'c>>,
    factors: &'a Factors,
}

impl Oracle for Rests<'_, '_, '_> {
    fn ask(&mut self, probes: &Probes) -> Result<Values, BoxError> {
        let mut values = self.prober.borrow_mut().ask(probes)?;
        self.factors.divide(probes, &mut values);
        Ok(values)
    }

    fn ask_some(&mut self, probes: &Probes, wanted: &[usize]) -> Result<Values, BoxError> {
        let mut values = self.prober.borrow_mut().ask_some(probes, wanted)?;
        self.factors.divide_some(probes, wanted, &mut values);
        Ok(values)
    }

    fn expect(&mut self, outlook: Outlook) {
        self.prober.borrow_mut().expect(outlook);
    }
}
