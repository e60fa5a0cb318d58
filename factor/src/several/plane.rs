//! Polynomials A(x, y), and Hensel lifting of a factor of A(x, 1) in powers of z = y − 1.
//!
//! A factor f of A, divided by its leading coefficient l(y), is monic in x and a power series in z.
//! Lifting finds that series. Its denominator l then comes from a Padé approximant, so leading
//! coefficients need not be known beforehand.

use univariate::{Euclid, Poly};

use super::Attempt;
use super::finite::Finite;
use crate::modular::cofactor;
use crate::watch::report;

/// A series counts as a quotient once this many more coefficients than determine it agree.
const SPARE: usize = 2;
/// The first precision tried: enough for a linear factor whose leading coefficient is linear too.
const FIRST_PRECISION: usize = 3 + SPARE;

pub(super) struct Plane<F: Finite> {
    field: F,
    /// One more than the degree in x.
    width: usize,
    /// The coefficients of x for each power of y. The row of an absent power may be empty.
    rows: Vec<Vec<u64>>,
    /// The same for the first powers of z, as far as they were asked for.
    taylor: Vec<Vec<u64>>,
    /// C(e, k) for each power e of y, where k is the next power of z.
    binomials: Vec<u64>,
}

/// From C(e, k) to C(e, k + 1), for e = 0, 1, …. Additions alone work in any characteristic.
fn next_binomials<F: Finite>(field: &F, binomials: &mut [u64]) {
    let mut sum = 0;
    for binomial in binomials {
        let next = field.add(&sum, binomial);
        *binomial = std::mem::replace(&mut sum, next);
    }
}

impl<F: Finite> Plane<F> {
    pub(super) fn new(field: F, width: usize, rows: Vec<Vec<u64>>) -> Self {
        Self { field, width, binomials: vec![1; rows.len()], rows, taylor: Vec::new() }
    }

    pub(super) fn field(&self) -> &F {
        &self.field
    }

    /// The degree in y.
    pub(super) fn height(&self) -> usize {
        self.rows.len() - 1
    }

    pub(super) fn has_full_height(&self) -> bool {
        self.rows[self.height()].iter().any(|&c| c != 0)
    }

    /// Whether y^p = 1 + z^p can leave gaps in a series, which would pass for its end.
    pub(super) fn may_have_gaps(&self) -> bool {
        self.field.characteristic() <= (2 * self.height() * self.width) as u64
    }

    /// A precision at which, in any characteristic, every series shows whether it is a factor.
    pub(super) fn sure_precision(&self) -> usize {
        2 * self.height() * self.width + FIRST_PRECISION
    }

    /// A(`x`, y), as a polynomial in y.
    pub(super) fn at(&self, x: u64) -> Poly<F> {
        let powers = self.field.geometric(&1, &x, self.width);
        let values = self.rows.iter().map(|row| self.field.dot(row, &powers));
        Poly::new(self.field.clone(), values.collect())
    }

    /// The coefficient of z^`power`.
    fn taylor(&mut self, power: usize) -> &[u64] {
        while self.taylor.len() <= power {
            let mut sum = vec![0; self.width];
            for (row, binomial) in self.rows.iter().zip(&self.binomials).skip(self.taylor.len()) {
                self.field.add_scaled(&mut sum, binomial, row);
            }
            self.taylor.push(sum);
            next_binomials(&self.field, &mut self.binomials);
        }
        &self.taylor[power]
    }
}

/// The degrees in y of a factor, and of its leading coefficient in x.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shape {
    pub(super) height: usize,
    leading: usize,
}

/// A monic factor of the line, on its way to a power series in z.
///
/// A factor of multiplicity e is a simple one of B, the (e − 1)-th Hasse derivative of A in x. So it is
/// lifted as one of two coprime factors of B, and the rest of A need not be known.
pub(super) struct Branch<F: Finite> {
    /// C(i, e − 1) for i = e − 1, e, …, which turn a row of A into one of B.
    derivative: Vec<u64>,
    /// B = factor · cofactor, by powers of z.
    factor: Vec<Poly<F>>,
    cofactor: Vec<Poly<F>>,
    /// The inverse of `cofactor[0]` modulo `factor[0]`.
    inverse: Poly<F>,
}

fn remainder<F: Finite>(a: Poly<F>, divisor: &Poly<F>) -> Poly<F> {
    a.div_rem(divisor).map_or(a, |(_, rest)| rest)
}

impl<F: Finite> Branch<F> {
    /// `None` unless the monic `factor` divides the line exactly `multiplicity` times.
    pub(super) fn new(plane: &mut Plane<F>, factor: &Poly<F>, multiplicity: usize) -> Option<Self> {
        let mut derivative = vec![1; plane.width];
        (1..multiplicity).for_each(|_| next_binomials(&plane.field, &mut derivative));
        derivative.drain(..multiplicity - 1);
        let cofactor = Self::row(&derivative, plane, 0).div_exact(factor)?;
        let (gcd, inverse, _) = remainder(cofactor.clone(), factor).ex_gcd(factor);
        let branch =
            Self { derivative, factor: vec![factor.clone()], cofactor: vec![cofactor], inverse };
        gcd.is_constant().then_some(branch)
    }

    /// The coefficient of z^`power` in B.
    fn row(derivative: &[u64], plane: &mut Plane<F>, power: usize) -> Poly<F> {
        let dropped = plane.width - derivative.len();
        let mut row = plane.taylor(power)[dropped..].to_vec();
        plane.field.mul_assign(&mut row, derivative);
        Poly::new(plane.field.clone(), row)
    }

    /// Goes on until `precision` powers of z are known.
    pub(super) fn lift(&mut self, plane: &mut Plane<F>, precision: usize) {
        for k in self.factor.len()..precision {
            report(format_args!("lifting a factor to order {k} of {precision}"));
            // With F the factor and G the cofactor, F₀·Gₖ + Fₖ·G₀ is what the known terms leave of Bₖ.
            let known = self.factor[1..].iter().chain(&self.cofactor[1..]);
            let inputs: Vec<&[u64]> = known.map(Poly::coefficients).collect();
            let pairs: Vec<(usize, usize)> = (0..k - 1)
                .map(|i| (i, inputs.len() - 1 - i))
                .filter(|&(i, j)| !inputs[i].is_empty() && !inputs[j].is_empty())
                .collect();
            let mut error = Self::row(&self.derivative, plane, k);
            if !pairs.is_empty() {
                let mut sums = plane.field.convolve_sums(&inputs, &[&pairs], 0..plane.width);
                error = &error - &Poly::new(plane.field.clone(), sums.swap_remove(0));
            }
            // Modulo F₀ that gives Fₖ, and then a division gives Gₖ.
            let base = &self.factor[0];
            let term = remainder(&remainder(error.clone(), base) * &self.inverse, base);
            self.cofactor.push(cofactor(&(&error - &(&term * &self.cofactor[0])), base));
            self.factor.push(term);
        }
    }

    /// The series at one value of x.
    pub(super) fn at(&self, x: u64) -> Poly<F> {
        let values = self.factor.iter().map(|term| term.eval(&x));
        Poly::new(self.inverse.field().clone(), values.collect())
    }

    /// The same for its derivative in x.
    pub(super) fn slope_at(&self, x: u64) -> Poly<F> {
        let values = self.factor.iter().map(|term| term.derivative().eval(&x));
        Poly::new(self.inverse.field().clone(), values.collect())
    }

    /// Euclid's algorithm for the Padé approximants of the series at a random x.
    fn approximants(&self, plane: &Plane<F>, attempt: &mut Attempt) -> Euclid<F> {
        let series = self.at(plane.field.random(&mut attempt.sampler));
        Euclid::new(&Poly::monomial(plane.field.clone(), self.factor.len()), &series)
    }

    /// The shape of the factor, if the series shows one with terms to spare by precision `limit`.
    /// This is a shortcut, so it is off when attempts keep failing.
    pub(super) fn early_shape(
        &mut self,
        plane: &mut Plane<F>,
        limit: usize,
        attempt: &mut Attempt,
    ) -> Option<Shape> {
        if plane.may_have_gaps() || attempt.effort > 2 {
            return None;
        }
        let precisions = std::iter::successors(Some(FIRST_PRECISION), |last| Some(last * 3 / 2));
        for precision in precisions.take_while(|&precision| precision <= limit) {
            self.lift(plane, precision);
            let mut euclid = self.approximants(plane, attempt);
            while let Some(above) = euclid.remainder().degree() {
                let leading = euclid.cofactor().degree()?;
                if above + leading + SPARE < precision {
                    return Some(Shape { height: above.max(leading), leading });
                }
                euclid.advance_below(above);
            }
        }
        None
    }

    /// The shape of what is known to be a factor of the plane.
    pub(super) fn shape(&mut self, plane: &mut Plane<F>, attempt: &mut Attempt) -> Option<Shape> {
        let height = plane.height();
        self.early_shape(plane, 2 * height, attempt).or_else(|| {
            self.lift(plane, 2 * height + 1 + SPARE);
            let mut euclid = self.approximants(plane, attempt);
            euclid.advance_below(height + 1);
            let leading = euclid.cofactor().degree().filter(|&leading| leading <= height)?;
            Some(Shape { height: euclid.remainder().degree()?.max(leading), leading })
        })
    }

    /// The factor by powers of y, scaled so that its leading coefficient is `scale` at y = 1. `None` if
    /// the series is no factor of this shape.
    pub(super) fn close(
        mut self,
        plane: &mut Plane<F>,
        shape: Shape,
        scale: u64,
        attempt: &mut Attempt,
    ) -> Option<Vec<Vec<u64>>> {
        // One term more than the shape needs serves as a check.
        self.lift(plane, shape.height + shape.leading + 2);
        let field = &plane.field;
        let mut leading = vec![scale];
        if shape.leading > 0 {
            let mut euclid = self.approximants(plane, attempt);
            euclid.advance_below(shape.height + 1);
            leading = euclid.cofactor().coefficients().to_vec();
            let adjustment = field.div(&scale, &leading[0])?;
            field.scale(&mut leading, &adjustment);
        }
        let times_leading = |power: usize| {
            let mut row = vec![0; self.factor[0].coefficients().len()];
            for (c, term) in leading.iter().zip(self.factor[..=power].iter().rev()) {
                field.add_scaled(&mut row, c, term.coefficients());
            }
            row
        };
        if times_leading(shape.height + 1).iter().any(|&c| c != 0) {
            return None;
        }
        // From powers of z to powers of y, by a Taylor shift.
        let mut rows: Vec<Vec<u64>> = (0..=shape.height).map(times_leading).collect();
        for done in 0..shape.height {
            for power in (done..shape.height).rev() {
                let (lower, higher) = rows.split_at_mut(power + 1);
                field.sub_assign(&mut lower[power], &higher[0]);
            }
        }
        Some(rows)
    }
}
