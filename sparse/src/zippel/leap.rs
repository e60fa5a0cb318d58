//! Frees several variables at once, when nearly every term found so far stands for just one.
//!
//! Step j multiplies those variables by the j-th power of a point, and finds the known terms'
//! coefficients again. The coefficient of a parent with t terms is then a sum of t powers, so 2t steps
//! show their monomials, as in Ben-Or and Tiwari's method. A parent that is done costs no more probes.
//! The scale of each step is unknown, so all monomials are taken relative to one parent's.

use ffield::{Field, Probes, Zp};
use multivariate::{Error, Prober, RationalFunction};
use rayon::prelude::*;

use super::terms::{Grid, Terms};
use crate::ben_or_tiwari::encoding::Encoding;
use crate::ben_or_tiwari::logarithm::Logarithm;
use crate::{Recurrence, Template, Vandermonde, refit};

/// The chance that any number passes for a monomial's value is about one in 2 to this.
const CONFIDENCE: u32 = 14;
/// Each step takes time for every parent, so a parent with very many terms is left to the stages.
const MOST_STEPS: u64 = 128;
/// A single variable is cheaper to free in a stage.
const FEWEST_VARIABLES: usize = 2;
/// Parents of each side that are tried as the one with a single term.
const SAMPLE: usize = 6;

/// Monomials in the variables of the leap, with exponents from −degree to degree.
struct Code {
    zp: Zp,
    encoding: Encoding,
    point: Vec<u64>,
    /// The value of the monomial that makes every exponent non-negative.
    offset: u64,
}

impl Code {
    /// The code of as many of `variables` as fit, and their number.
    fn new(
        prober: &mut Prober<'_>,
        variables: &[usize],
        degrees: &[usize],
        parents: usize,
    ) -> (Self, usize) {
        let zp = prober.field();
        let logarithm = Logarithm::new(zp, || prober.random());
        let mut room = logarithm.order >> (CONFIDENCE + parents.ilog2());
        let radices =
            variables.iter().map(|&variable| (variable, 2 * degrees[variable] as u64 + 1));
        let fits = |&(_, radix): &(usize, u64)| {
            room /= radix;
            room > 0
        };
        let group: Vec<(usize, u64)> = radices.take_while(fits).collect();
        let (count, encoding) = (group.len(), Encoding::Logarithms(logarithm, vec![group]));
        let point = encoding.point(&zp, 0, degrees.len());
        let offset =
            point.iter().zip(degrees).fold(1, |value, (&x, &e)| zp.mul(value, zp.pow(x, e as u64)));
        (Self { zp, encoding, point, offset }, count)
    }

    fn exponents(&self, ratio: u64) -> Option<Vec<u32>> {
        let mut exponents = vec![0; self.point.len()];
        self.encoding.decode(0, self.zp.mul(ratio, self.offset), &mut exponents)?;
        Some(exponents)
    }

    /// The terms whose powers make up `sequence`, if it is long enough to show them.
    fn split(&self, sequence: &[u64]) -> Option<Vec<Child>> {
        let zp = self.zp;
        let (ratios, values) = if let [first, second] = *sequence {
            (vec![zp.div(second, first)?], vec![first])
        } else {
            let mut recurrence = Recurrence::new(zp);
            recurrence.extend(sequence);
            let ratios = factor::modular::roots(&recurrence.characteristic());
            (2 * ratios.len() == sequence.len()).then_some(())?;
            let values = Vandermonde::new(zp, &ratios).ok()?.solve(sequence);
            (ratios, values)
        };
        let child = |(ratio, value): (u64, u64)| {
            Some(Child { exponents: self.exponents(ratio)?, ratio, value })
        };
        ratios.into_iter().zip(values).map(child).collect()
    }
}

/// A term's part of its parent's coefficient: `value` times `ratio` to the step.
struct Child {
    exponents: Vec<u32>,
    ratio: u64,
    value: u64,
}

enum Parent {
    /// Its coefficient at each step so far.
    Open(Vec<u64>),
    Done(Vec<Child>),
}

struct Output {
    /// The function at step 0.
    function: RationalFunction<Zp>,
    /// The numerator's first.
    parents: Vec<Parent>,
}

impl Output {
    fn new(zp: Zp, sides: &[Terms; 2], anchor: &[u64]) -> Option<Self> {
        let [above, below] = sides.clone().map(|terms| terms.into_polynomial(zp, anchor));
        let coefficients = above.coefficients().iter().chain(below.coefficients());
        let parents = coefficients.map(|&c| Parent::Open(vec![c])).collect();
        Some(Self { function: RationalFunction::new(above, below)?, parents })
    }

    fn open(&self) -> usize {
        self.parents.iter().filter(|parent| matches!(parent, Parent::Open(_))).count()
    }

    fn template(&self, zp: &Zp, step: u64) -> Template<'_> {
        let known =
            |parent: &Parent| match parent {
                Parent::Open(_) => None,
                Parent::Done(children) => Some(children.iter().fold(0, |sum, child| {
                    zp.add(sum, zp.mul(child.value, zp.pow(child.ratio, step)))
                })),
            };
        let mut known: Vec<Option<u64>> = self.parents.iter().map(known).collect();
        if step == 1 {
            known[self.function.numerator().len()] = Some(1);
        }
        Template::new(&self.function, known)
    }

    /// Scales step 1 so that a parent with one term stays as it was. Only two such parents have a
    /// monomial as the quotient of their changes, so the one that agrees with the most others is taken.
    fn fix_scale(&self, code: &Code, coefficients: &mut [u64]) -> Option<()> {
        let (zp, above) = (&code.zp, self.function.numerator().len());
        let sides = [(self.function.numerator(), 0), (self.function.denominator(), above)];
        let mut changes = Vec::new();
        for (side, first) in sides {
            for term in (0..side.len()).step_by(side.len().div_ceil(SAMPLE).max(1)) {
                changes.push(zp.div(side.coefficients()[term], coefficients[first + term])?);
            }
        }
        let agreeing = |&scale: &u64| {
            changes.iter().filter_map(|&other| code.exponents(zp.div(scale, other)?)).count()
        };
        zp.scale(coefficients, &changes.iter().copied().max_by_key(agreeing)?);
        Some(())
    }

    fn record(&mut self, code: &Code, step: u64, mut coefficients: Vec<u64>) -> Option<()> {
        if step == 1 {
            self.fix_scale(code, &mut coefficients)?;
        }
        self.parents.par_iter_mut().zip(coefficients).for_each(|(parent, coefficient)| {
            let Parent::Open(sequence) = parent else { return };
            sequence.push(coefficient);
            if let Some(children) = (step % 2 == 1).then(|| code.split(sequence)).flatten() {
                *parent = Parent::Done(children);
            }
        });
        Some(())
    }

    /// No variable divides both sides, so each one's least exponent is zero.
    fn into_sides(self, zp: &Zp, grid: &Grid) -> [Terms; 2] {
        let variables = grid.anchor.len();
        let families = self.parents.iter().map(|parent| match parent {
            Parent::Done(children) => &children[..],
            Parent::Open(_) => &[],
        });
        let least = |v: usize| {
            families.clone().flatten().map(|child| child.exponents[v]).min().unwrap_or(0)
        };
        let (least, mut families): (Vec<u32>, _) =
            ((0..variables).map(least).collect(), families.clone());
        [self.function.numerator(), self.function.denominator()].map(|side| {
            let mut terms = Terms { variables, ..Terms::default() };
            let parents = side.terms().zip(side.monomials_at(zp, &grid.anchor));
            for (((parent, _), at_anchor), children) in parents.zip(&mut families) {
                for child in children {
                    let exponents =
                        (0..variables).map(|v| parent[v] + child.exponents[v] - least[v]);
                    let powers = exponents
                        .clone()
                        .zip(&grid.ratios)
                        .map(|(e, &ratio)| zp.pow(ratio, e.into()));
                    terms.nodes.push(powers.fold(1, |node, power| zp.mul(node, power)));
                    terms.values.push(zp.mul(child.value, at_anchor));
                    terms.exponents.extend(exponents);
                }
            }
            terms
        })
    }
}

/// A level, and the outputs there.
type Reached = (usize, Vec<[Terms; 2]>);

/// Leaps from `level`. `None` if the terms are not that sparse.
pub(super) fn run(
    prober: &mut Prober<'_>,
    grid: &Grid,
    level: usize,
    degrees: &[usize],
    outputs: &[[Terms; 2]],
) -> Result<Option<Reached>, Error> {
    let (zp, later) = (prober.field(), &grid.order[level..]);
    if later.len() < FEWEST_VARIABLES || outputs.is_empty() {
        return Ok(None);
    }
    let parents: usize = outputs.iter().flatten().map(Terms::len).sum();
    let (code, count) = Code::new(prober, later, degrees, parents);
    let outputs = outputs.par_iter().map(|sides| Output::new(zp, sides, &grid.anchor));
    let Some(mut outputs) =
        outputs.collect::<Option<Vec<Output>>>().filter(|_| count >= FEWEST_VARIABLES)
    else {
        return Ok(None);
    };
    let mut moved = grid.anchor.clone();
    for step in 1..MOST_STEPS {
        zp.mul_assign(&mut moved, &code.point);
        let (variables, settings) = (prober.variables(), prober.derived_settings());
        let mut oracle = |probes: &Probes| {
            let column = |v: usize| {
                if later.contains(&v) {
                    vec![moved[v]; probes.len()]
                } else {
                    probes.column(v).to_vec()
                }
            };
            Ok(prober.ask(&Probes::from_columns(
                zp,
                probes.len(),
                (0..variables).map(column).collect(),
            ))?)
        };
        let templates: Vec<Template<'_>> =
            outputs.iter().map(|output| output.template(&zp, step)).collect();
        let found = refit(
            &mut Prober::new(&mut oracle, zp, variables, outputs.len()).with(settings),
            &templates,
        )?;
        let record = |(output, found): (&mut Output, Vec<u64>)| output.record(&code, step, found);
        outputs.par_iter_mut().zip(found).try_for_each(record).ok_or(Error::Inconsistent)?;
        match outputs.iter().map(Output::open).sum::<usize>() {
            0 => {
                return Ok(Some((
                    level + count,
                    outputs.into_par_iter().map(|output| output.into_sides(&zp, grid)).collect(),
                )));
            }
            // With a wrong scale, some would never be done.
            open if open * (step as usize).div_ceil(2).max(2) > parents => break,
            _ => {}
        }
    }
    Ok(None)
}
