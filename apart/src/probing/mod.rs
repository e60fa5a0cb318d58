//! Partial fractions straight from a black box, modulo a prime.
//!
//! With the denominators known, a few probes along a variable give all coefficients of the partial
//! fractions in it at one point of the other variables. So each coefficient is a black box in one
//! variable fewer, and may be split again.
//!
//! 1. [`root`] takes the denominators and the axes from the sparse method.
//! 2. [`search`] decides which variables to [`split`] in, which gives a [`forest`] of coefficients.
//! 3. [`terms`] interpolates the numerators of its leaves.
//! 4. The [`skeleton`] fits them again modulo later primes.
//!
//! All of them reach the leaves through a [`sweep`] of [`slices`].

mod bounds;
mod decoder;
mod elimination;
mod estimate;
mod fit;
mod forest;
mod goal;
mod grading;
mod growing;
mod line;
mod order;
mod outline;
mod root;
mod search;
mod short;
mod skeleton;
mod slices;
mod split;
mod stage;
mod staged;
mod sweep;
mod table;
mod terms;

use std::ops::ControlFlow;

use ffield::{Q, Sampler, Zp};
use multivariate::{Error, Polynomial, Prober, RationalFunction, Settings, selective};
use sparse::{Factors, Glimpse};

use self::goal::Goal;
use self::root::{Root, has_known_denominators};
use self::search::Search;
pub use self::skeleton::{Skeleton, Template};
use self::split::{Leaf, Splitter};
use crate::Apart;
use crate::pool::Pool;

/// A denominator that takes more probes than this to interpolate is no product of a few poles.
const MOST_FOR_DENOMINATORS: f64 = 10_000.0;

/// What [`interpolate`] finds modulo one prime.
#[derive(Debug)]
pub enum Interpolated {
    /// Partial fractions, with the numerator of each part of each output.
    Apart(Skeleton, Vec<Vec<Polynomial<Zp>>>),
    /// What [`sparse::hybrid`] gives: the factors, and the rest of each output.
    Whole(Factors, Vec<RationalFunction<Zp>>),
}

/// Every output in partial fractions: in those `wanted`, or else in any that save probes.
///
/// It starts as [`sparse::hybrid`], and goes on as that if no split saves probes, if a denominator is
/// not found in factors, or if anything goes wrong. The crate's front page has an example.
///
/// # Panics
/// If `wanted` does not pass [`Apart::check`].
pub fn interpolate(prober: &mut Prober<'_>, wanted: Option<&Apart>) -> Result<Interpolated, Error> {
    assert!(wanted.is_none_or(|wanted| wanted.check(prober.variables()).is_ok()), "a bad order");
    let mut tried: Option<Goal> = None;
    let found = sparse::hybrid_unless(prober, |prober, glimpse| {
        let goal = match wanted {
            Some(_) => Some(Goal::SHORT),
            None => Goal::few_probes(glimpse, prober.settings()),
        };
        let Some(goal) = goal.filter(|goal| tried.is_none_or(|tried| goal.outgrows(&tried))) else {
            return Ok(None);
        };
        let mut glimpse = *glimpse;
        let completed;
        if !has_known_denominators(&glimpse) {
            // While the stake grows with each stage, a later one may afford what this one cannot.
            tried = wanted.map(|_| goal).or(tried);
            let probes = (goal.stake / 2.0).min(MOST_FOR_DENOMINATORS) as usize;
            completed = unless_unlucky(glimpse.with_all_denominators(prober, probes))?;
            let Some((factors, axes)) = &completed else { return Ok(None) };
            glimpse.factors = factors;
            glimpse.axes = axes;
            if !has_known_denominators(&glimpse) {
                return Ok(None);
            }
        }
        tried = Some(goal);
        Ok(unless_unlucky(attempt(prober, &glimpse, wanted, goal))?.flatten())
    })?;
    Ok(match found {
        ControlFlow::Break(apart) => apart,
        ControlFlow::Continue((factors, rests)) => Interpolated::Whole(factors, rests),
    })
}

/// Only an error of the oracle ends the run. The sparse method deals with any other, if it meets it too.
fn unless_unlucky<T>(outcome: Result<T, Error>) -> Result<Option<T>, Error> {
    match outcome {
        Err(error @ Error::Oracle(_)) => Err(error),
        outcome => Ok(outcome.ok()),
    }
}

fn attempt(
    prober: &mut Prober<'_>,
    glimpse: &Glimpse<'_>,
    wanted: Option<&Apart>,
    goal: Goal,
) -> Result<Option<Interpolated>, Error> {
    let mut pool = Pool::new(prober.variables());
    let root = Root::of_glimpse(prober.field(), glimpse, wanted != Some(&Apart::Auto), &mut pool)?;
    let mut splitter = Splitter::new(pool, glimpse.anchor);
    // The automatic choice is part of the result, so its budget must be spent alike on every route.
    splitter.fills_rounds = wanted != Some(&Apart::Auto);
    let mut search = Search::new(prober, splitter, root)?;
    let split = match wanted {
        Some(Apart::In(order)) => search.follow(prober, order)?,
        _ => search.best(prober, goal)?,
    };
    let Some(split) = split.filter(|split| !split.forest.levels.is_empty()) else {
        return Ok(None);
    };
    let free = search.free(&split);
    search.splitter.fills_rounds = true;
    let numerators = terms::interpolate(prober, &mut search.splitter, &split, &free)?;

    let whole =
        |leaves: &Vec<Leaf>| leaves.first().map(|leaf| leaf.powers.clone()).unwrap_or_default();
    let powers = |leaves: Vec<Leaf>| leaves.into_iter().map(|leaf| leaf.powers).collect();
    let skeleton = Skeleton {
        wholes: search.root().leaves.iter().map(whole).collect(),
        pool: search.splitter.pool,
        forest: split.forest,
        powers: split.leaves.into_iter().map(powers).collect(),
    };
    let is_right = skeleton.confirms(prober, &numerators)?;
    Ok(is_right.then_some(Interpolated::Apart(skeleton, numerators)))
}

/// The variables that [`Apart::Auto`] stands for with these functions, the outermost first. There are
/// none if no partial fractions look shorter than the functions themselves.
///
/// # Panics
/// If the functions differ in their numbers of variables.
pub fn short_order(functions: &[&RationalFunction<Q>]) -> Vec<usize> {
    /// Only a one-in-a-billion chance makes a search fail with one prime and not with another.
    const TRIES: u64 = 3;
    let Some(variables) = functions.first().map(|first| first.numerator().variables()) else {
        return Vec::new();
    };
    let search = |seed: u64| {
        let zp = Sampler::new(seed).prime(ffield::Kernel::PRIME_BITS);
        let image = |function: &&RationalFunction<Q>| {
            RationalFunction::new(
                function.numerator().modulo(zp)?,
                function.denominator().modulo(zp)?,
            )
        };
        let images: Vec<_> = functions.iter().map(image).collect::<Option<_>>()?;
        let mut oracle = selective(images.len(), |probes, wanted| {
            let mut values = ffield::Values::new(probes.len(), wanted.len());
            for index in 0..probes.len() {
                let point = probes.point(index);
                let row: Option<Vec<u64>> =
                    wanted.iter().map(|&output| images[output].eval(&point)).collect();
                values.set(index, row.as_deref());
            }
            Ok(values)
        });
        let mut settings = Settings::default();
        settings.seed = !seed;
        let mut prober = Prober::new(&mut oracle, zp, variables, images.len()).with(settings);
        let anchor = prober.random_point();
        let mut pool = Pool::new(variables);
        let root = Root::of_functions(zp, functions, &images, &anchor, &mut pool).ok()?;
        let mut search = Search::new(&mut prober, Splitter::new(pool, &anchor), root).ok()?;
        let best = search.best(&mut prober, Goal::SHORT).ok()?;
        Some(best.map(|split| split.forest.order()).unwrap_or_default())
    };
    (0..TRIES).find_map(search).unwrap_or_default()
}
