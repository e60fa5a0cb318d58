//! Spends probes on the factors that the axes did not give away.
//!
//! What is left of a denominator is interpolated and factored, and all outputs share its factors.
//! The cheapest output that has it will do. If none is cheap, *slices* find a denominator without
//! its numerator: a scan along one variable shows its squarefree parts there, monic, and those are a
//! black box of few terms.

use std::collections::BTreeMap;

use ffield::{BoxError, Probes, Q, Values, Zp};
use multivariate::{Error, Line, LineFunction, Polynomial, Prober};
use rustc_hash::{FxHashMap, FxHashSet};
use univariate::Poly;

use super::Factors;
use super::part::{Part, degrees, key};
use super::relation::{HEIGHT_CONFIDENCE, lift};
use super::search::{DENOMINATOR, NUMERATOR, Search};
use crate::zippel::{self, Survey, expected_terms};

/// An output with at least one part in this many of the largest one's terms is *large*, …
const LARGE_SHARE: f64 = 16.0;
/// … and the denominators of up to this many of those are worth probes.
const MOST_WANTED: usize = 32;
/// Unasked, the search may cost one part in this many of the largest output's terms, …
const SHARE_OF_ALL: f64 = 64.0;
/// … and one in this many of its denominator's, which are saved if the search succeeds.
const SHARE_OF_SAVING: f64 = 4.0;
/// The search ends after this many denominators with no factor low enough to lift.
const MOST_FRUITLESS: usize = 2;

/// A way to interpolate one output's denominator.
struct Way {
    /// About how many probes it takes.
    cost: f64,
    output: usize,
    /// The variable to slice along, or `None` for the whole output.
    along: Option<usize>,
}

/// Interpolates cheap outputs, for a small part of the probes that the largest will take.
/// `values` are the outputs at the anchor.
pub(super) fn search_where_it_pays(
    prober: &mut Prober<'_>,
    search: &mut Search<'_>,
    values: &[u64],
) -> Result<(), Error> {
    search.catch_up();
    let outputs = 0..values.len();
    let Some(largest) = outputs.max_by(|&a, &b| search.terms(a).total_cmp(&search.terms(b))) else {
        return Ok(());
    };
    let saving = search.parts[DENOMINATOR][largest].expected_terms();
    let budget = search.terms(largest) / SHARE_OF_ALL + saving / SHARE_OF_SAVING;
    search.interpolate(prober, values, budget as usize, false)
}

/// Interpolates cheap outputs or slices, in at most `budget` probes.
pub(super) fn search_within(
    prober: &mut Prober<'_>,
    search: &mut Search<'_>,
    values: &[u64],
    budget: usize,
) -> Result<(), Error> {
    search.interpolate(prober, values, budget, true)
}

impl Search<'_> {
    /// About the number of terms that are left of an output.
    fn terms(&self, output: usize) -> f64 {
        self.parts.iter().map(|parts| parts[output].expected_terms()).sum()
    }

    fn interpolate(
        &mut self,
        prober: &mut Prober<'_>,
        values: &[u64],
        mut budget: usize,
        may_slice: bool,
    ) -> Result<(), Error> {
        let mut fruitless = FxHashSet::default();
        while fruitless.len() < MOST_FRUITLESS && !self.pool.is_full() {
            self.catch_up();
            let denominator = |way: &Way| &self.parts[DENOMINATOR][way.output];
            let mut ways = self.ways(may_slice);
            ways.retain(|way| way.cost <= budget as f64);
            ways.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            let wanted = self.wanted();
            let is_useful = |way: &Way| {
                let axes = &denominator(way).axes;
                !fruitless.contains(&key(axes))
                    && wanted.iter().any(|other| share_a_factor(axes, &other.axes, way.along))
            };
            let Some(way) = ways.into_iter().find(is_useful) else { break };
            let tried = key(&denominator(&way).axes);

            let mut is_fruitful = false;
            for image in self.follow(prober, &way, values[way.output], &mut budget)? {
                for product in lifted_factors(&image) {
                    let part = &mut self.parts[DENOMINATOR][way.output];
                    is_fruitful |= self.pool.offer_factors_of(&product, part);
                }
            }
            if !is_fruitful {
                fruitless.insert(tried);
            }
        }
        Ok(())
    }

    /// The denominators of large outputs that are not yet known.
    fn wanted(&self) -> Vec<&Part> {
        let denominators = &self.parts[DENOMINATOR];
        let terms: Vec<f64> = (0..denominators.len()).map(|output| self.terms(output)).collect();
        let least = terms.iter().copied().fold(0.0, f64::max) / LARGE_SHARE;
        let mut large: Vec<usize> = (0..terms.len()).filter(|&o| terms[o] >= least).collect();
        large.sort_by(|&a, &b| terms[b].total_cmp(&terms[a]));
        let unknown = large.iter().map(|&o| &denominators[o]).filter(|part| !part.is_constant());
        unknown.take(MOST_WANTED).collect()
    }

    fn ways(&self, may_slice: bool) -> Vec<Way> {
        let mut ways = Vec::new();
        for (output, below) in self.parts[DENOMINATOR].iter().enumerate() {
            if below.is_constant() {
                continue;
            }
            ways.push(Way { cost: self.terms(output), output, along: None });
            if may_slice {
                let slices =
                    below.classes().iter().map(|c| dense_cost(&c.axes)).fold(0.0, f64::max);
                for variable in (0..below.axes.len()).filter(|&v| !below.axes[v].is_constant()) {
                    let cost = slices * self.slice_length(output, variable) as f64;
                    ways.push(Way { cost, output, along: Some(variable) });
                }
            }
        }
        ways
    }

    /// The probes of one scan along a variable.
    fn slice_length(&self, output: usize, variable: usize) -> usize {
        self.parts.iter().map(|parts| parts[output].axes[variable].coefficients().len()).sum()
    }

    /// Polynomials whose factors are those of a denominator, or none if the `budget` runs out or the
    /// attempt fails. The output has `value` at the anchor.
    fn follow(
        &self,
        prober: &mut Prober<'_>,
        way: &Way,
        value: u64,
        budget: &mut usize,
    ) -> Result<Vec<Polynomial<Zp>>, Error> {
        let zp = prober.field();
        let variables = prober.variables();
        let settings = prober.derived_settings();
        let factors = self.factors_of(way.output);
        let mut is_spent = false;
        let mut rest = |probes: &Probes| -> Result<Values, BoxError> {
            is_spent = probes.len() > *budget;
            *budget = budget.checked_sub(probes.len()).ok_or("the probes for factors are spent")?;
            let mut values = prober.ask_some(probes, &[way.output])?;
            factors.divide(probes, &mut values);
            Ok(values)
        };
        let of_rest = &mut Prober::new(&mut rest, zp, variables, 1).with(settings);
        let result = match way.along {
            None => self.whole_denominator(of_rest, way.output, value, &factors),
            Some(variable) => self.sliced_classes(of_rest, way.output, variable),
        };
        match result {
            Err(Error::Inconsistent | Error::DegreeLimit(_)) => Ok(Vec::new()),
            Err(_) if is_spent => {
                *budget = 0;
                Ok(Vec::new())
            }
            result => result,
        }
    }

    /// The factors of one output, as those of output 0.
    fn factors_of(&self, output: usize) -> Factors {
        let used = self.exponents(output);
        Factors {
            pool: used.iter().map(|&(factor, _)| self.pool.factor(factor).clone()).collect(),
            exponents: vec![used.iter().map(|&(_, exponent)| exponent).enumerate().collect()],
        }
    }

    /// `prober` has the rest of `output` alone. Its axes need no second scan.
    fn whole_denominator(
        &self,
        prober: &mut Prober<'_>,
        output: usize,
        value: u64,
        factors: &Factors,
    ) -> Result<Vec<Polynomial<Zp>>, Error> {
        let axis = |variable: usize| {
            vec![
                [NUMERATOR, DENOMINATOR]
                    .map(|side| self.parts[side][output].axes[variable].clone()),
            ]
        };
        let anchor = self.pool.anchor.to_vec();
        let axes = (0..anchor.len()).map(axis).collect();
        let mut survey = Survey { anchor, values: vec![value], axes };
        survey.values = survey.values_over(prober.field(), factors)?;
        let functions = survey.interpolate(prober)?;
        Ok(functions.iter().map(|function| function.denominator().clone()).collect())
    }

    /// The squarefree parts of the denominator of `output`, but for factors that lack `variable`.
    /// `prober` has the rest of that output alone.
    fn sliced_classes(
        &self,
        prober: &mut Prober<'_>,
        output: usize,
        variable: usize,
    ) -> Result<Vec<Polynomial<Zp>>, Error> {
        let zp = prober.field();
        let variables = prober.variables();
        let settings = prober.derived_settings();
        let length = self.slice_length(output, variable);
        let count = squarefree_parts(&self.parts[DENOMINATOR][output].axes[variable]).len();
        // Points that differ only in the variable share their slice.
        let mut slices: FxHashMap<Vec<u64>, Vec<Poly<Zp>>> = FxHashMap::default();
        let mut classes = |probes: &Probes| -> Result<Values, BoxError> {
            let origin = |index: usize| {
                let mut point = probes.point(index);
                point[variable] = 0;
                point
            };
            let mut new: Vec<Vec<u64>> = (0..probes.len()).map(origin).collect();
            new.retain(|origin| !slices.contains_key(origin));
            new.dedup();
            let lines: Vec<Line> =
                new.iter().map(|o| Line::axis(o, variable).expecting(length)).collect();
            let parts = |scan: &Vec<LineFunction>| squarefree_parts(&scan[0][DENOMINATOR]);
            slices.extend(new.into_iter().zip(prober.scan(&lines)?.iter().map(parts)));

            let mut values = Values::new(probes.len(), count);
            for (index, x) in probes.column(variable).iter().enumerate() {
                let row: Vec<u64> =
                    slices[&origin(index)].iter().map(|part| part.eval(x)).collect();
                values.set(index, Some(&row[..]).filter(|row| row.len() == count));
            }
            Ok(values)
        };
        // A monic part is the class over its leading coefficient, so the class is its numerator.
        let monic =
            zippel::zippel(&mut Prober::new(&mut classes, zp, variables, count).with(settings))?;
        Ok(monic.iter().map(|function| function.numerator().clone()).collect())
    }
}

/// The monic squarefree parts, by rising multiplicity.
fn squarefree_parts(poly: &Poly<Zp>) -> Vec<Poly<Zp>> {
    let mut parts = factor::modular::squarefree(poly).factors;
    parts.sort_by_key(|&(_, multiplicity)| multiplicity);
    parts.into_iter().map(|(part, _)| part).collect()
}

/// About the probes that a polynomial with these axes takes, scans included.
fn dense_cost(axes: &[Poly<Zp>]) -> f64 {
    let rows = degrees(axes).into_iter().map(|degree| degree as usize + 1);
    expected_terms(1, 0, rows.clone()) + rows.sum::<usize>() as f64
}

/// Whether two parts have a common factor on some axis, or on that of the variable `along`.
fn share_a_factor(a: &[Poly<Zp>], b: &[Poly<Zp>], along: Option<usize>) -> bool {
    let on_axis = |v: usize| !a[v].is_constant() && !a[v].gcd(&b[v]).is_constant();
    along.map_or_else(|| (0..a.len()).any(on_axis), on_axis)
}

/// Divisors over the integers of the polynomial that has this `image`. Its factors modulo p are lifted
/// one by one, as their coefficients are the shortest. Those that do not lift may be conjugates, like
/// x ± i·y, so their products by multiplicity get a turn.
fn lifted_factors(image: &Polynomial<Zp>) -> Vec<Polynomial<Q>> {
    let mut lifted = Vec::new();
    let mut conjugates: BTreeMap<usize, Polynomial<Zp>> = BTreeMap::new();
    for (factor, multiplicity) in factor::several::factor(image).factors {
        if let Some(factor) = lift(&factor, HEIGHT_CONFIDENCE) {
            lifted.push(factor);
        } else {
            let product = conjugates.get(&multiplicity).map(|others| others * &factor);
            conjugates.insert(multiplicity, product.unwrap_or(factor));
        }
    }
    lifted.extend(conjugates.values().filter_map(|product| lift(product, HEIGHT_CONFIDENCE)));
    lifted
}
