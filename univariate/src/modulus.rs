use ffield::Field;

use crate::Poly;
use crate::division::{reversed, series};

/// Arithmetic modulo a fixed polynomial, whose inverse series is computed once.
#[derive(Clone, Debug)]
pub struct Modulus<F: Field> {
    poly: Poly<F>,
    /// ⌊x^(2n−1) / poly⌋ for degree n: a quotient is the top of a product with it.
    reciprocal: Vec<F::Elem>,
}

impl<F: Field> Modulus<F> {
    /// Prepares `poly`, or gives `None` if it is zero.
    pub fn new(poly: &Poly<F>) -> Option<Self> {
        let f = &poly.field;
        let reciprocal = series(f, &[f.one()], &reversed(&poly.coefficients), poly.degree()?)?;
        Some(Self { poly: poly.clone(), reciprocal: reversed(&reciprocal) })
    }

    /// The remainder of `a`.
    pub fn reduce(&self, a: &Poly<F>) -> Poly<F> {
        self.poly.assert_same_field(a);
        let f = &self.poly.field;
        let degree = self.reciprocal.len();
        let count = a.len().saturating_sub(degree);
        let mut rest = a.clone();
        if count <= 4 || count > degree {
            rest.reduce_by(&self.poly);
            return rest;
        }
        let top = &self.reciprocal[degree - count..];
        let quotient = f.convolve(&a.coefficients[degree..], top, count - 1..2 * count - 1);
        rest.coefficients.truncate(degree);
        f.sub_assign(
            &mut rest.coefficients,
            &f.convolve(&quotient, &self.poly.coefficients, 0..degree),
        );
        rest.trim();
        rest
    }

    /// The remainder of `a * b`.
    pub fn mul(&self, a: &Poly<F>, b: &Poly<F>) -> Poly<F> {
        self.reduce(&(a * b))
    }

    /// The remainder of `base` to the power `exponent`.
    pub fn pow(&self, base: &Poly<F>, exponent: u64) -> Poly<F> {
        let Some(top) = exponent.checked_ilog2() else { return self.reduce(&base.pow(0)) };
        let base = self.reduce(base);
        (0..top).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, &base) } else { square }
        })
    }

    /// The map from f to the remainder of f(`inner`), by Brent and Kung's baby and giant steps.
    /// The more `uses` are announced, the more powers of `inner` are computed in advance.
    pub fn composer(
        &self,
        inner: &Poly<F>,
        uses: usize,
    ) -> impl Fn(&Poly<F>) -> Poly<F> + use<'_, F> {
        let f = &self.poly.field;
        let degree = self.reciprocal.len();
        let steps = (degree * uses).isqrt().clamp(1, degree.max(1));
        let mut powers = Vec::with_capacity(steps);
        let mut giant = self.pow(inner, 0);
        for _ in 0..steps {
            let next = self.mul(&giant, inner);
            powers.push(std::mem::replace(&mut giant, next));
        }
        move |outer: &Poly<F>| {
            self.poly.assert_same_field(outer);
            outer.coefficients.chunks(steps).rev().fold(outer.with(Vec::new()), |sum, digits| {
                let mut sum = self.mul(&sum, &giant).coefficients;
                sum.resize(degree, f.zero());
                for (digit, power) in digits.iter().zip(&powers) {
                    f.add_scaled(&mut sum, digit, &power.coefficients);
                }
                outer.with(sum)
            })
        }
    }
}
