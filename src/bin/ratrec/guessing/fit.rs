//! The simplest formula through a table. Each kind is found modulo primes and lifted, and is then
//! compared with every given value in exact arithmetic.

use crt::Residues;
use ffield::{BigInt, BigRational, Field, Q, Sampler, Zp};
use multivariate::{Polynomial, RationalFunction};
use num_traits::Signed;
use sparse::Recurrence;
use univariate::{Nodes, Poly};

use super::several;
use super::table::Point;

/// Enough for coefficients of a million bits.
const MOST_PRIMES: usize = 20_000;

pub(crate) enum Formula {
    Function(RationalFunction<Q>),
    /// The generating function, whose denominator is the recurrence, and the recurrence's order.
    Recurrence(RationalFunction<Q>, usize),
}

pub(crate) struct Fit {
    pub(crate) formula: Formula,
    /// How many values it meets beyond those that fix it.
    pub(crate) spare: usize,
}

/// A candidate modulo a prime, and its spare values.
pub(super) type Image = (RationalFunction<Zp>, usize);

/// The points modulo a prime: the nodes, and the values.
pub(super) struct Reduced {
    pub(super) zp: Zp,
    pub(super) nodes: Vec<Vec<u64>>,
    pub(super) values: Vec<u64>,
}

impl Reduced {
    fn new(zp: Zp, points: &[Point]) -> Option<Self> {
        let nodes = points
            .iter()
            .map(|point| point.node.iter().map(|x| zp.rational(x)).collect())
            .collect::<Option<_>>()?;
        Some(Self {
            zp,
            nodes,
            values: points.iter().map(|point| zp.rational(&point.value)).collect::<Option<_>>()?,
        })
    }

    /// The simplest function that leaves a value to spare.
    fn confirmed_function(&self) -> Option<Image> {
        if self.nodes[0].len() > 1 {
            return several::simplest(self, true).filter(|&(_, spare)| spare > 0);
        }
        let points: Vec<(u64, u64)> =
            self.nodes.concat().into_iter().zip(self.values.iter().copied()).collect();
        let function = thiele::fit(self.zp, &points, 1).ok()??;
        Some((
            RationalFunction::new(
                Polynomial::from(function.numerator()),
                Polynomial::from(function.denominator()),
            )?,
            points.len() - function.unknowns(),
        ))
    }

    fn interpolant(&self) -> Option<Image> {
        if self.nodes[0].len() > 1 {
            return several::simplest(self, false);
        }
        Some((
            Polynomial::from(
                &Nodes::new(self.zp, &self.nodes.concat()).interpolate(&self.values).ok()?,
            )
            .into(),
            0,
        ))
    }

    fn generating_function(&self) -> Option<Image> {
        let mut recurrence = Recurrence::new(self.zp);
        recurrence.extend(&self.values);
        let below: Vec<u64> =
            recurrence.characteristic().coefficients().iter().rev().copied().collect();
        let [above, below] = [self.zp.convolve(&self.values, &below, 0..recurrence.order()), below]
            .map(|part| Polynomial::from(&Poly::new(self.zp, part)));
        (recurrence.spare() > 0)
            .then_some((RationalFunction::new(above, below)?, recurrence.spare()))
    }
}

/// Whether the nodes are consecutive integers.
pub(crate) fn is_sequence(points: &[Point]) -> bool {
    let follows = |pair: &[Point]| &pair[1].node[0] - &pair[0].node[0] == Q.one();
    points[0].node.len() == 1 && points[0].node[0].is_integer() && points.windows(2).all(follows)
}

/// The first `count` terms that a generating function stands for.
pub(crate) fn expand(function: &RationalFunction<Q>, count: usize) -> Vec<BigRational> {
    let [above, below] =
        [function.numerator(), function.denominator()].map(|part| part.along(0, &[Q.zero()]));
    above.series_over(&below, count).unwrap_or_default()
}

/// The formula with the most values to spare, a function before a recurrence. If there is none with
/// any and `may_interpolate`, the interpolating polynomial.
pub(crate) fn simplest(points: &[Point], may_interpolate: bool) -> Option<Fit> {
    let passes_through = |function: &RationalFunction<Q>| {
        points.iter().all(|point| function.eval(&point.node).as_ref() == Some(&point.value))
    };
    let generates = |function: &RationalFunction<Q>| {
        expand(function, points.len()).iter().eq(points.iter().map(|point| &point.value))
    };
    let as_function = |(function, spare): (RationalFunction<Q>, usize)| Fit {
        formula: Formula::Function(function),
        spare,
    };
    let function = lift(points, Reduced::confirmed_function, passes_through).map(as_function);
    let to_beat = function.as_ref().map_or(0, |fit| fit.spare);
    let better = |reduced: &Reduced| {
        reduced
            .generating_function()
            .filter(|(function, spare)| *spare > to_beat && !function.numerator().is_empty())
    };
    let recurrence = is_sequence(points).then(|| lift(points, better, generates)).flatten();
    let recurrence = recurrence.map(|(function, spare)| Fit {
        formula: Formula::Recurrence(function, (points.len() - spare) / 2),
        spare,
    });
    recurrence.or(function).or_else(|| {
        may_interpolate
            .then(|| lift(points, Reduced::interpolant, passes_through))
            .flatten()
            .map(as_function)
    })
}

/// Lifts the candidate that `find` gives modulo each prime, until `is_right` accepts it.
fn lift(
    points: &[Point],
    find: impl Fn(&Reduced) -> Option<Image>,
    is_right: impl Fn(&RationalFunction<Q>) -> bool,
) -> Option<(RationalFunction<Q>, usize)> {
    let mut sampler = Sampler::new(engine::Options::default().seed_or_fresh());
    let (mut lifted, mut next_try) = (None::<(RationalFunction<Zp>, Residues)>, 0);
    for primes in 0..MOST_PRIMES {
        let Some(reduced) = Reduced::new(sampler.smooth_prime(50), points) else { continue };
        let (image, spare) = find(&reduced)?;
        let (image, zp) = (image.normalized(), reduced.zp);
        let shape = |function: &RationalFunction<Zp>| {
            [function.numerator(), function.denominator()]
                .map(|part| part.with_coefficients(Q, std::iter::repeat(Q.one())))
        };
        let coefficients =
            [image.numerator().coefficients(), image.denominator().coefficients()].concat();
        // Other terms than before mean that one of the primes was unlucky, so the lifting starts again.
        lifted.take_if(|(earlier, _)| shape(earlier) != shape(&image));
        let (image, residues) = lifted.get_or_insert((image, Residues::new(coefficients.len())));
        if residues.extend(&zp, &coefficients).is_err() || primes < next_try {
            continue;
        }
        next_try = primes + primes / 4;
        let Some((integers, _)) = residues.common_denominator(16) else { continue };
        let content = integers.iter().fold(BigInt::ZERO, |content, n| crt::gcd(&content, n))
            * integers[image.numerator().len()].signum();
        let mut integers = integers.into_iter().map(|n| BigRational::from(n / &content));
        let numerator: Polynomial<Q> =
            image.numerator().with_coefficients(Q, integers.by_ref().take(image.numerator().len()));
        let function =
            RationalFunction::new(numerator, image.denominator().with_coefficients(Q, integers));
        if let Some(function) = function.filter(&is_right) {
            return Some((function, spare));
        }
    }
    None
}
