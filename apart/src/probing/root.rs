//! The outputs before any split: their factors, and their rests on the axes through the anchor.

use ffield::{Q, Zp};
use multivariate::{Error, Polynomial, RationalFunction};
use rustc_hash::FxHashMap;
use sparse::Glimpse;
use univariate::Poly;

use super::forest::Forest;
use super::split::{Axis, Leaf, Split};
use super::table::{HIGHEST_DEGREE, Table, image, only};
use crate::plain;
use crate::pool::{Pool, Powers, raise};

pub(super) struct Root {
    /// Its leaves' degrees are only bounds.
    pub(super) split: Split,
    /// By variable.
    pub(super) axes: Vec<Axis>,
}

/// One output, with its rests right only up to a constant on each axis.
struct Sighting {
    powers: Powers,
    at_anchor: u64,
    axes: Vec<Poly<Zp>>,
}

/// Whether every factor of every denominator has been found.
pub(super) fn has_known_denominators(glimpse: &Glimpse<'_>) -> bool {
    glimpse.axes.iter().flatten().all(|[_, denominator]| denominator.is_constant())
}

impl Root {
    /// Which factors of a numerator are found depends on the seed. So they are left in the rest
    /// unless `uses_numerator_factors`.
    pub(super) fn of_glimpse(
        zp: Zp,
        glimpse: &Glimpse<'_>,
        uses_numerator_factors: bool,
        pool: &mut Pool,
    ) -> Result<Self, Error> {
        let mut irreducible: FxHashMap<*const Polynomial<Q>, Powers> = FxHashMap::default();
        let mut sightings = Vec::new();
        for (output, &at_anchor) in glimpse.values.iter().enumerate() {
            let mut powers = Powers::new();
            for (found, exponent) in glimpse.factors.of(output) {
                let parts = irreducible.entry(found).or_insert_with(|| pool.factorize(found).1);
                parts
                    .iter()
                    .for_each(|&(factor, times)| raise(&mut powers, factor, times * exponent));
            }
            let mut axes: Vec<Poly<Zp>> =
                glimpse.axes.iter().map(|axis| axis[output][0].clone()).collect();
            let is_dropped = |power: &mut (usize, i32)| power.1 > 0 && !uses_numerator_factors;
            for (factor, exponent) in powers.extract_if(.., is_dropped) {
                let factor = image(pool, factor, zp);
                for (variable, axis) in axes.iter_mut().enumerate() {
                    *axis = &*axis * &factor.along(variable, glimpse.anchor).pow(exponent as u32);
                }
            }
            sightings.push(Sighting { powers, at_anchor, axes });
        }
        Self::new(zp, pool, glimpse.anchor, sightings)
    }

    /// The root of known functions, given with their `images`.
    pub(super) fn of_functions(
        zp: Zp,
        functions: &[&RationalFunction<Q>],
        images: &[RationalFunction<Zp>],
        anchor: &[u64],
        pool: &mut Pool,
    ) -> Result<Self, Error> {
        let sight = |(function, image): (&&RationalFunction<Q>, &RationalFunction<Zp>)| {
            let whole = plain::factored(function, pool);
            let numerator = whole.numerator.modulo(zp)?;
            let axes =
                (0..anchor.len()).map(|variable| numerator.along(variable, anchor)).collect();
            Some(Sighting { powers: whole.powers, at_anchor: image.eval(anchor)?, axes })
        };
        let sightings: Option<_> = functions.iter().zip(images).map(sight).collect();
        Self::new(zp, pool, anchor, sightings.ok_or(Error::Inconsistent)?)
    }

    fn new(zp: Zp, pool: &Pool, anchor: &[u64], sightings: Vec<Sighting>) -> Result<Self, Error> {
        let point = only(zp, anchor);
        let table = Table::new(pool, &point);
        let mut leaves = Vec::new();
        let mut all_axes: Vec<Axis> = vec![Vec::new(); anchor.len()];
        for Sighting { powers, at_anchor, axes } in sightings {
            if axes.iter().all(Poly::is_zero) {
                leaves.push(Vec::new());
                all_axes.iter_mut().for_each(|axis| axis.push(Vec::new()));
                continue;
            }
            let degree = axes.iter().map(|axis| axis.degree().unwrap_or(0)).sum();
            let exponents = powers.iter().map(|power| power.1.unsigned_abs() as usize);
            if exponents.fold(degree, usize::max) > HIGHEST_DEGREE {
                return Err(Error::DegreeLimit(HIGHEST_DEGREE));
            }
            let mut rest = [at_anchor];
            table.divide(&mut rest, &powers);
            for ((axis, x), all) in axes.iter().zip(anchor).zip(&mut all_axes) {
                let scale = zp.div(rest[0], axis.eval(x)).filter(|&scale| scale != 0);
                all.push(vec![axis.scaled(&scale.ok_or(Error::Inconsistent)?)]);
            }
            leaves.push(vec![Leaf { powers, degree, at_anchor }]);
        }
        Ok(Self { split: Split { forest: Forest::default(), leaves }, axes: all_axes })
    }
}
