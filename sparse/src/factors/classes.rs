//! Finds all that is left of a part with one multiplicity, from all its axes together.
//!
//! Such a *class* has as many congruences as the sum of its degrees on the axes, and they bound its
//! monomials exactly. A cubic in four variables may have seven, where one of its roots has one. Nor
//! does it matter how the prime splits it. Among many outputs, each factor is alone in some class.

use multivariate::Polynomial;
use rustc_hash::FxHashSet;

use super::part::{Class, Part, Pool, degrees, key};
use super::relation::{HEIGHT_CONFIDENCE, lift, monomials, small_product};

/// Lattice reduction in floating point is sound up to about this dimension.
const MOST_MONOMIALS: usize = 72;
/// A reduction takes about monomials³·congruences units of work, of a few nanoseconds. Those that
/// fail may take this many for each term to interpolate, which is some 10% of its time, …
const WORK_PER_TERM: f64 = 100.0;
/// … and this many in any case.
const LEAST_WORK: f64 = 50_000.0;

pub(super) struct Classes {
    work_left: f64,
    tried: FxHashSet<Vec<Vec<u64>>>,
}

impl Classes {
    /// For outputs with about this many terms together.
    pub(super) fn new(terms: f64) -> Self {
        Self { work_left: LEAST_WORK + WORK_PER_TERM * terms, tried: FxHashSet::default() }
    }

    /// Tries every class of the `parts`, the smallest first, until none gives a new factor.
    pub(super) fn search(&mut self, pool: &mut Pool<'_>, parts: &mut [&mut Part]) {
        loop {
            let finds = pool.finds();
            parts.iter_mut().for_each(|part| part.catch_up(pool));
            let mut open: Vec<&mut &mut Part> =
                parts.iter_mut().filter(|p| !p.is_constant()).collect();
            open.sort_by(|a, b| a.size().total_cmp(&b.size()));
            for part in open {
                self.search_part(pool, part, 1);
            }
            if pool.finds() == finds {
                return;
            }
        }
    }

    /// Tries the repeated factors of the `parts`.
    pub(super) fn search_repeated(&mut self, pool: &mut Pool<'_>, parts: &mut [&mut Part]) {
        parts.iter_mut().for_each(|part| self.search_part(pool, part, 2));
    }

    fn search_part(&mut self, pool: &mut Pool<'_>, part: &mut Part, least_multiplicity: usize) {
        if pool.is_full() {
            return;
        }
        part.catch_up(pool);
        for class in part.classes() {
            if class.multiplicity >= least_multiplicity && self.tried.insert(key(&class.axes)) {
                self.search_class(pool, part, &class);
            }
        }
    }

    fn search_class(&mut self, pool: &mut Pool<'_>, part: &mut Part, class: &Class) {
        let limits = degrees(&class.axes);
        let congruences: u32 = limits.iter().sum();
        let highest = limits.iter().copied().max().unwrap_or(0);
        if let Some(variable) = limits.iter().position(|&degree| degree == congruences) {
            // In one variable, the axis is the class itself.
            let image = Polynomial::from_dense(&class.axes[variable], limits.len(), variable);
            if image.degree() < MOST_MONOMIALS as u64
                && let Some(product) = lift(&image, HEIGHT_CONFIDENCE)
            {
                pool.offer_factors_of(&product, part);
            }
            return;
        }
        for total in highest..=congruences {
            let Some(monomials) = monomials(total, &limits, MOST_MONOMIALS) else { return };
            let work = (monomials.len() as f64).powi(3) * f64::from(congruences);
            if work > self.work_left {
                return;
            }
            let product = small_product(&class.axes, pool.anchor, &monomials);
            if product.is_some_and(|product| pool.offer_factors_of(&product, part)) {
                return;
            }
            self.work_left -= work;
        }
    }
}
