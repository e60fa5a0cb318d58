//! Finds factors on the axes through the anchor, at no cost in probes, and divides them out there.

use ffield::{Field, Q, Zp};
use multivariate::{Error, Polynomial, Prober};
use rayon::prelude::*;
use univariate::Poly;

use super::relation::small_multiple;
use super::{Factors, image};
use crate::zippel::Survey;

/// Axis factors of higher degree are not looked at, and nor are longer axes.
const HIGHEST_PIECE: usize = 4;
const LONGEST_AXIS: usize = 1000;
/// Functions without small factors should lose little time. So the search has credit for a few
/// failures, and each find earns more.
const FIRST_CREDIT: [i32; 2] = [4, 8];
const REWARD: i32 = 6;

/// A factor with its restriction to each axis that it depends on, and the root if that is linear.
struct Known {
    factor: Polynomial<Q>,
    axes: Vec<(usize, Poly<Zp>, Option<u64>)>,
}

impl Known {
    fn new(zp: Zp, factor: Polynomial<Q>, anchor: &[u64]) -> Self {
        let on_axis = |variable: usize| {
            let monic = image(zp, &factor).along(variable, anchor).monic();
            let root = factor::linear_root(&monic);
            (variable, monic, root)
        };
        let mut axes: Vec<_> = (0..anchor.len())
            .filter(|&variable| factor.degree_in(variable) > 0)
            .map(on_axis)
            .collect();
        axes.sort_by_key(|(_, monic, _)| monic.degree());
        Self { factor, axes }
    }
}

/// A numerator or a denominator on every axis.
struct Part {
    axes: Vec<Poly<Zp>>,
    /// The factors divided out, and how often.
    exponents: Vec<(usize, i32)>,
    /// How many of the pool have been tried.
    tried: usize,
}

impl Part {
    /// The number of terms that it would have if it were dense.
    fn size(&self) -> f64 {
        self.axes.iter().map(|axis| axis.coefficients().len() as f64).product()
    }

    /// Divides by a factor as often as all its axes allow.
    fn divide(&mut self, known: &Known) -> i32 {
        let mut times = 0;
        loop {
            let quotient = |(variable, monic, root): &(usize, Poly<Zp>, Option<u64>)| {
                let axis = &self.axes[*variable];
                let may_divide = !axis.is_constant()
                    && !monic.is_constant()
                    && root.is_none_or(|r| axis.eval(&r) == 0);
                Some((*variable, may_divide.then(|| axis.div_exact(monic))??))
            };
            let Some(quotients) = known.axes.iter().map(quotient).collect::<Option<Vec<_>>>()
            else {
                return times;
            };
            quotients.into_iter().for_each(|(variable, quotient)| self.axes[variable] = quotient);
            times += 1;
        }
    }

    fn catch_up(&mut self, pool: &[Known]) {
        for (index, known) in pool.iter().enumerate().skip(self.tried) {
            let times = self.divide(known);
            self.exponents.extend((times > 0).then_some((index, times)));
        }
        self.tried = pool.len();
    }

    /// Looks for new factors of the total `degrees`, while there is credit.
    fn search(
        &mut self,
        anchor: &[u64],
        pool: &mut Vec<Known>,
        degrees: std::ops::RangeInclusive<u32>,
        credit: &mut i32,
    ) {
        self.catch_up(pool);
        let mut variables: Vec<usize> = (0..anchor.len()).collect();
        variables.sort_by_key(|&variable| self.axes[variable].degree());
        for variable in variables {
            if *credit <= 0
                || !(1..=LONGEST_AXIS).contains(&self.axes[variable].degree().unwrap_or(0))
            {
                continue;
            }
            let (zp, mut failures) = (*self.axes[variable].field(), 0);
            let mut pieces = factor::modular::small_factors(
                &self.axes[variable],
                (*degrees.end() as usize).min(HIGHEST_PIECE),
            );
            // A repeated factor is never one by chance, and saves the most.
            pieces.sort_by_key(|(piece, multiplicity)| {
                (std::cmp::Reverse(*multiplicity), piece.degree())
            });
            for (piece, _) in pieces {
                if failures >= 2 * *credit || self.axes[variable].div_exact(&piece).is_none() {
                    continue;
                }
                let limits: Vec<u32> =
                    self.axes.iter().map(|axis| axis.degree().unwrap_or(0) as u32).collect();
                let alone: Vec<u32> =
                    (0..limits.len()).map(|v| if v == variable { limits[v] } else { 0 }).collect();
                let mut tries =
                    degrees.clone().flat_map(|total| [(total, &alone), (total, &limits)]);
                let found = tries.find_map(|(total, limits)| {
                    let known = Known::new(
                        zp,
                        small_multiple(&piece, variable, anchor, total, limits)?,
                        anchor,
                    );
                    Some((self.divide(&known), known)).filter(|(times, _)| *times > 0)
                });
                if let Some((times, known)) = found {
                    self.exponents.push((pool.len(), times));
                    pool.push(known);
                    (self.tried, *credit) = (pool.len(), *credit + REWARD);
                } else {
                    failures += 1;
                }
            }
            if !self.axes[variable].is_constant() {
                *credit -= 1 + failures / 2;
            }
        }
    }
}

impl Factors {
    /// Takes the factors out of `axes`, which is indexed by variable and output. What is left is
    /// right only up to a constant on each axis.
    pub(crate) fn extract(prober: &mut Prober<'_>, survey: &mut Survey) -> Result<Self, Error> {
        let zp = prober.field();
        let outputs = prober.outputs();
        let Survey { anchor, axes, .. } = survey;
        let variable = |index: usize| {
            let exponents: Vec<u32> =
                (0..anchor.len()).map(|other| u32::from(other == index)).collect();
            Known::new(zp, Polynomial::new(Q, anchor.len(), [(exponents, Q.one())]), anchor)
        };
        let mut pool: Vec<Known> = (0..anchor.len()).map(variable).collect();
        let mut parts = [0, 1].map(|side| {
            let mut part = |output: usize| {
                let axes = axes
                    .iter_mut()
                    .map(|axis| std::mem::replace(&mut axis[output][side], Poly::zero(zp)));
                Part { axes: axes.collect(), exponents: Vec::new(), tried: 0 }
            };
            (0..outputs).map(&mut part).collect::<Vec<Part>>()
        });
        for side in [1, 0] {
            let mut largest_first: Vec<&mut Part> = parts[side].iter_mut().collect();
            largest_first.sort_by(|a, b| b.size().total_cmp(&a.size()));
            for degrees in [1..=1, 2..=HIGHEST_PIECE as u32] {
                let mut credit =
                    FIRST_CREDIT[side] + 2 * (pool.len() - anchor.len()) as i32 * side as i32;
                for part in &mut largest_first {
                    if credit > 0 {
                        part.search(anchor, &mut pool, degrees.clone(), &mut credit);
                    }
                }
            }
        }
        parts
            .iter_mut()
            .for_each(|parts| parts.par_iter_mut().for_each(|part| part.catch_up(&pool)));

        let mut exponents = vec![Vec::new(); outputs];
        for ((side, sign), parts) in [(0, 1), (1, -1)].into_iter().zip(parts) {
            for (output, part) in parts.into_iter().enumerate() {
                exponents[output]
                    .extend(part.exponents.iter().map(|&(factor, times)| (factor, sign * times)));
                axes.iter_mut().zip(part.axes).for_each(|(axis, rest)| axis[output][side] = rest);
            }
        }
        Ok(Self { pool: pool.into_iter().map(|known| known.factor).collect(), exponents })
    }
}
