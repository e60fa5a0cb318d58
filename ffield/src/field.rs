use std::fmt::Debug;
use std::ops::Range;

use num_bigint::BigInt;
use num_rational::BigRational;

/// A field, as a value that does arithmetic on its elements.
///
/// The methods on slices have plain loops as defaults, which [`Zp`](crate::Zp) replaces by vector
/// kernels. Where they take several slices, they stop at the end of the shortest.
///
/// ```
/// use ffield::{Field, Q, Zp};
///
/// fn mean<F: Field>(field: &F, a: i64, b: i64) -> Option<F::Elem> {
///     field.div(&field.integer(a + b), &field.integer(2))
/// }
///
/// assert_eq!(mean(&Q, 1, 2), Some(Q.fraction(3, 2)));
/// assert_eq!(mean(&Zp::new(7)?, 1, 2), Some(5));
/// assert_eq!(mean(&Zp::new(2)?, 1, 2), None);
/// # Ok::<(), ffield::NotPrime>(())
/// ```
pub trait Field: Clone + Debug + PartialEq + Send + Sync {
    /// An element. Equal elements compare equal.
    type Elem: Clone + Debug + PartialEq + Send + Sync;

    /// The characteristic: p for Zp, 0 for Q.
    fn characteristic(&self) -> u64;
    /// The image of a machine integer.
    fn integer(&self, n: i64) -> Self::Elem;
    /// The image of an integer of any size.
    fn big_integer(&self, n: &BigInt) -> Self::Elem;
    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `a - b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `a * b`.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `1 / a`, or `None` for zero.
    fn inv(&self, a: &Self::Elem) -> Option<Self::Elem>;

    /// The neutral element of addition.
    fn zero(&self) -> Self::Elem {
        self.integer(0)
    }

    /// The neutral element of multiplication.
    fn one(&self) -> Self::Elem {
        self.integer(1)
    }

    /// Whether `a` is zero.
    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }

    /// The integer that `a` is printed as, if that is known to fit two words. It spares printing the
    /// general way, which is far slower.
    fn short_integer(&self, _a: &Self::Elem) -> Option<i128> {
        None
    }

    /// The image of a fraction, or `None` if the characteristic divides its denominator.
    fn rational(&self, q: &BigRational) -> Option<Self::Elem> {
        self.div(&self.big_integer(q.numer()), &self.big_integer(q.denom()))
    }

    /// `-a`.
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.sub(&self.zero(), a)
    }

    /// `a / b`, or `None` if `b` is zero.
    fn div(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        Some(self.mul(a, &self.inv(b)?))
    }

    /// `base` to the power `exponent`, with 0^0 = 1.
    fn pow(&self, base: &Self::Elem, exponent: u64) -> Self::Elem {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(base.clone(), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }

    /// The geometric sequence `first`, `first * ratio`, … of `count` terms.
    fn geometric(&self, first: &Self::Elem, ratio: &Self::Elem, count: usize) -> Vec<Self::Elem> {
        let mut terms = Vec::with_capacity(count);
        terms.extend((count > 0).then(|| first.clone()));
        let mut leap = ratio.clone();
        while terms.len() < count {
            let done = terms.len();
            terms.extend_from_within(..done.min(count - done));
            self.scale(&mut terms[done..], &leap);
            leap = self.mul(&leap, &leap);
        }
        terms
    }

    /// `into[i] += from[i]`.
    fn add_assign(&self, into: &mut [Self::Elem], from: &[Self::Elem]) {
        into.iter_mut().zip(from).for_each(|(a, b)| *a = self.add(a, b));
    }

    /// `into[i] -= from[i]`.
    fn sub_assign(&self, into: &mut [Self::Elem], from: &[Self::Elem]) {
        into.iter_mut().zip(from).for_each(|(a, b)| *a = self.sub(a, b));
    }

    /// `into[i] *= from[i]`.
    fn mul_assign(&self, into: &mut [Self::Elem], from: &[Self::Elem]) {
        into.iter_mut().zip(from).for_each(|(a, b)| *a = self.mul(a, b));
    }

    /// `values[i] *= factor`.
    fn scale(&self, values: &mut [Self::Elem], factor: &Self::Elem) {
        values.iter_mut().for_each(|a| *a = self.mul(a, factor));
    }

    /// `into[i] += factor * from[i]`.
    fn add_scaled(&self, into: &mut [Self::Elem], factor: &Self::Elem, from: &[Self::Elem]) {
        into.iter_mut().zip(from).for_each(|(a, b)| *a = self.add(a, &self.mul(factor, b)));
    }

    /// The sum of `a[i] * b[i]`.
    fn dot(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Self::Elem {
        a.iter().zip(b).fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// The polynomial with these coefficients, lowest first, at each point, by Horner's rule.
    fn horner(&self, coefficients: &[Self::Elem], points: &[Self::Elem]) -> Vec<Self::Elem> {
        let at = |x: &Self::Elem| {
            coefficients.iter().rev().fold(self.zero(), |sum, c| self.add(&self.mul(&sum, x), c))
        };
        points.iter().map(at).collect()
    }

    /// Replaces every element by its inverse. Zeros stay zero.
    fn invert_all(&self, values: &mut [Self::Elem]) {
        for value in values {
            if let Some(inverse) = self.inv(value) {
                *value = inverse;
            }
        }
    }

    /// The coefficients in `range` of the product of two polynomials, given lowest first.
    ///
    /// A narrow range costs less: this is also the short product and the middle product.
    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem], range: Range<usize>) -> Vec<Self::Elem> {
        self.convolve_sums(&[a, b], &[&[(0, 1)]], range).swap_remove(0)
    }

    /// Several sums of products at once, as in a product of polynomial matrices. Each sum lists
    /// pairs of indices into `inputs`. An input that recurs is transformed only once.
    ///
    /// # Panics
    /// If an index is not one of `inputs`.
    fn convolve_sums(
        &self,
        inputs: &[&[Self::Elem]],
        sums: &[&[(usize, usize)]],
        range: Range<usize>,
    ) -> Vec<Vec<Self::Elem>> {
        let schoolbook = |pairs: &&[(usize, usize)]| {
            let mut sum = vec![self.zero(); range.len()];
            for &(a, b) in *pairs {
                for (i, factor) in inputs[a].iter().enumerate().take(range.end) {
                    let skipped = range.start.saturating_sub(i).min(inputs[b].len());
                    let into = &mut sum[i.saturating_sub(range.start)..];
                    self.add_scaled(into, factor, &inputs[b][skipped..]);
                }
            }
            sum
        };
        sums.iter().map(schoolbook).collect()
    }
}
