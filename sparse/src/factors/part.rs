//! Numerators and denominators on the axes through the anchor, and the factors that divide them there.

use ffield::{Field, Q, Zp};
use multivariate::Polynomial;
use univariate::Poly;

use super::image;
use crate::zippel::expected_terms;

/// Every factor is tried on every part, so their number is limited. Real tables have a few hundred.
const MOST_FACTORS: usize = 1024;

/// A factor, and its restriction to each axis that it depends on, the shortest first.
struct Known {
    factor: Polynomial<Q>,
    axes: Vec<Restriction>,
}

struct Restriction {
    variable: usize,
    monic: Poly<Zp>,
    /// Its root if it is linear, which is a quick test for a multiple.
    root: Option<u64>,
}

impl Known {
    fn new(zp: Zp, factor: Polynomial<Q>, anchor: &[u64]) -> Self {
        let modular = image(zp, &factor);
        let restriction = |variable: usize| {
            let monic = modular.along(variable, anchor).monic();
            Restriction { variable, root: factor::linear_root(&monic), monic }
        };
        let occurring = (0..anchor.len()).filter(|&variable| factor.degree_in(variable) > 0);
        let mut axes: Vec<Restriction> = occurring.map(restriction).collect();
        axes.sort_by_key(|axis| axis.monic.degree());
        Self { factor, axes }
    }
}

/// The factors found so far. The variables themselves come first.
pub(super) struct Pool<'a> {
    pub(super) zp: Zp,
    pub(super) anchor: &'a [u64],
    known: Vec<Known>,
}

impl<'a> Pool<'a> {
    pub(super) fn of_variables(zp: Zp, anchor: &'a [u64]) -> Self {
        let variable = |index: usize| {
            let exponents: Vec<u32> = (0..anchor.len()).map(|v| u32::from(v == index)).collect();
            Polynomial::new(Q, anchor.len(), [(exponents, Q.one())])
        };
        Self::new(zp, anchor, (0..anchor.len()).map(variable))
    }

    pub(super) fn new(
        zp: Zp,
        anchor: &'a [u64],
        factors: impl Iterator<Item = Polynomial<Q>>,
    ) -> Self {
        Self { zp, anchor, known: factors.map(|factor| Known::new(zp, factor, anchor)).collect() }
    }

    /// The number of factors beside the variables.
    pub(super) fn finds(&self) -> usize {
        self.known.len() - self.anchor.len()
    }

    pub(super) fn is_full(&self) -> bool {
        self.finds() >= MOST_FACTORS
    }

    pub(super) fn factor(&self, index: usize) -> &Polynomial<Q> {
        &self.known[index].factor
    }

    pub(super) fn into_factors(self) -> Vec<Polynomial<Q>> {
        self.known.into_iter().map(|known| known.factor).collect()
    }

    /// Takes in a new factor if it divides `part` on all its axes, and says whether it does.
    pub(super) fn offer(&mut self, factor: Polynomial<Q>, part: &mut Part) -> bool {
        part.catch_up(self);
        let known = Known::new(self.zp, factor, self.anchor);
        let divides = part.divide(self.known.len(), &known);
        if divides {
            self.known.push(known);
            part.tried = self.known.len();
        }
        divides
    }

    /// Offers each irreducible factor of `product`, and says whether any was taken.
    pub(super) fn offer_factors_of(&mut self, product: &Polynomial<Q>, part: &mut Part) -> bool {
        let before = self.known.len();
        for (factor, _) in factor::several::factor(product).factors {
            self.offer(super::with_positive_start(factor), part);
        }
        self.known.len() > before
    }
}

/// What is left of a numerator or a denominator, on every axis and up to a constant on each.
pub(super) struct Part {
    pub(super) axes: Vec<Poly<Zp>>,
    /// The factors divided out, by their index in the pool, and how often.
    pub(super) exponents: Vec<(usize, i32)>,
    /// How many of the pool have been tried.
    tried: usize,
}

/// The product of a part's factors of one multiplicity, monic on every axis.
pub(super) struct Class {
    pub(super) multiplicity: usize,
    pub(super) axes: Vec<Poly<Zp>>,
}

impl Part {
    pub(super) fn new(axes: Vec<Poly<Zp>>, exponents: Vec<(usize, i32)>) -> Self {
        Self { axes, exponents, tried: 0 }
    }

    pub(super) fn is_constant(&self) -> bool {
        self.axes.iter().all(Poly::is_constant)
    }

    /// The number of terms that it would have if only its degree in each variable bounded them.
    pub(super) fn size(&self) -> f64 {
        self.axes.iter().map(|axis| axis.coefficients().len() as f64).product()
    }

    /// About the number of its terms.
    pub(super) fn expected_terms(&self) -> f64 {
        let rows = |axis: &Poly<Zp>| axis.coefficients().iter().filter(|&&c| c != 0).count();
        expected_terms(1, 0, self.axes.iter().map(rows))
    }

    /// Its squarefree decomposition. At a random anchor a factor has the same multiplicity on all
    /// axes, which tells what belongs together however the prime splits it.
    pub(super) fn classes(&self) -> Vec<Class> {
        let mut classes: Vec<Class> = Vec::new();
        for (variable, axis) in self.axes.iter().enumerate().filter(|(_, a)| !a.is_constant()) {
            for (piece, multiplicity) in factor::modular::squarefree(axis).factors {
                let position = classes.iter().position(|class| class.multiplicity == multiplicity);
                let position = position.unwrap_or_else(|| {
                    let one = Poly::monomial(*axis.field(), 0);
                    classes.push(Class { multiplicity, axes: vec![one; self.axes.len()] });
                    classes.len() - 1
                });
                classes[position].axes[variable] = piece;
            }
        }
        classes
    }

    /// Divides by the factors that have entered the pool since the last call.
    pub(super) fn catch_up(&mut self, pool: &Pool<'_>) {
        if !self.is_constant() {
            for (index, known) in pool.known.iter().enumerate().skip(self.tried) {
                if self.divide(index, known) && self.is_constant() {
                    break;
                }
            }
        }
        self.tried = pool.known.len();
    }

    /// Divides by the pool's factor `index` as often as all its axes allow, and says whether it did.
    fn divide(&mut self, index: usize, known: &Known) -> bool {
        let mut times = 0;
        while let Some(quotients) = self.quotients(known) {
            for (restriction, quotient) in known.axes.iter().zip(quotients) {
                self.axes[restriction.variable] = quotient;
            }
            times += 1;
        }
        if times > 0 {
            self.exponents.push((index, times));
        }
        times > 0
    }

    fn quotients(&self, known: &Known) -> Option<Vec<Poly<Zp>>> {
        let may_divide = |Restriction { variable, monic, root }: &Restriction| {
            let axis = &self.axes[*variable];
            !monic.is_constant()
                && axis.degree() >= monic.degree()
                && root.is_none_or(|root| axis.eval(&root) == 0)
        };
        if known.axes.is_empty() || !known.axes.iter().all(may_divide) {
            return None;
        }
        known.axes.iter().map(|by| self.axes[by.variable].div_exact(&by.monic)).collect()
    }
}

/// The degree on each axis.
pub(super) fn degrees(axes: &[Poly<Zp>]) -> Vec<u32> {
    axes.iter().map(|axis| axis.degree().unwrap_or(0) as u32).collect()
}

/// What tells polynomials on the axes apart, whatever their scales, to remember those that were tried.
pub(super) fn key(axes: &[Poly<Zp>]) -> Vec<Vec<u64>> {
    axes.iter().map(|axis| axis.monic().coefficients().to_vec()).collect()
}
