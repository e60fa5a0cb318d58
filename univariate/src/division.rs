//! Division of polynomials and of power series.

use ffield::Field;

use crate::Poly;

/// Below this length of quotient or divisor, long division beats Newton's iteration.
const LONG_DIVISION: usize = 48;

/// Whether products are quasi-linear, so that algorithms built on them pay.
pub(crate) fn has_fast_products<F: Field>(field: &F) -> bool {
    field.characteristic() != 0
}

pub(crate) fn reversed<T: Clone>(items: &[T]) -> Vec<T> {
    items.iter().rev().cloned().collect()
}

/// The first `count` terms of the series `a / b`, or `None` if `b` starts with zero.
pub(crate) fn series<F: Field>(
    f: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    count: usize,
) -> Option<Vec<F::Elem>> {
    let b = &b[..b.len().min(count.max(1))];
    if b.len() <= LONG_DIVISION / 3 || !has_fast_products(f) {
        let inverse = f.inv(b.first()?)?;
        let mut terms: Vec<F::Elem> = Vec::with_capacity(count);
        for i in 0..count {
            let start = a.get(i).cloned().unwrap_or_else(|| f.zero());
            let earlier = b[1..].iter().zip(terms.iter().rev());
            let rest = earlier.fold(start, |rest, (b, term)| f.sub(&rest, &f.mul(b, term)));
            terms.push(f.mul(&rest, &inverse));
        }
        return Some(terms);
    }
    // The series comes in blocks. Each is the inverse of b times what the earlier blocks leave of a.
    let block = count.div_ceil(2).min(b.len().next_power_of_two().max(256));
    let inverse = series(f, &[f.one()], b, block)?;
    let mut terms = match a {
        [constant] if *constant == f.one() => inverse.clone(),
        _ => f.convolve(a, &inverse, 0..block),
    };
    while terms.len() < count {
        let done = terms.len();
        let length = block.min(count - terms.len());
        let recent = &terms[done.saturating_sub(b.len() - 1)..];
        let mut rest = a[done.min(a.len())..(done + length).min(a.len())].to_vec();
        rest.resize(length, f.zero());
        f.sub_assign(&mut rest, &f.convolve(b, recent, recent.len()..recent.len() + length));
        terms.extend(f.convolve(&rest, &inverse, 0..length));
    }
    Some(terms)
}

impl<F: Field> Poly<F> {
    /// The first `count` coefficients of the power series of this polynomial over `divisor`, or
    /// `None` if the divisor vanishes at 0.
    pub fn series_over(&self, divisor: &Self, count: usize) -> Option<Vec<F::Elem>> {
        self.assert_same_field(divisor);
        series(&self.field, &self.coefficients, &divisor.coefficients, count)
    }

    /// The quotient and the remainder, or `None` if the divisor is zero.
    pub fn div_rem(&self, divisor: &Self) -> Option<(Self, Self)> {
        let mut remainder = self.clone();
        Some((remainder.reduce_by(divisor)?, remainder))
    }

    /// The quotient, if `divisor` is not zero and leaves no remainder.
    pub fn div_exact(&self, divisor: &Self) -> Option<Self> {
        self.div_rem(divisor).and_then(|(quotient, rest)| rest.is_zero().then_some(quotient))
    }

    /// Replaces this polynomial by its remainder, and returns the quotient.
    pub(crate) fn reduce_by(&mut self, divisor: &Self) -> Option<Self> {
        self.assert_same_field(divisor);
        let f = &divisor.field;
        let degree = divisor.degree()?;
        let count = self.len().saturating_sub(degree);
        let mut quotient;
        if count <= LONG_DIVISION || !has_fast_products(f) {
            let leading = &divisor.coefficients[degree];
            let inverse = if *leading == f.one() { f.one() } else { f.inv(leading)? };
            quotient = vec![f.zero(); count];
            for (shift, term) in quotient.iter_mut().enumerate().rev() {
                *term = f.mul(&self.coefficients[shift + degree], &inverse);
                f.add_scaled(
                    &mut self.coefficients[shift..],
                    &f.neg(term),
                    &divisor.coefficients[..degree],
                );
            }
        } else {
            let top = reversed(&self.coefficients[degree..]);
            quotient = series(f, &top, &reversed(&divisor.coefficients), count)?;
            quotient.reverse();
            f.sub_assign(
                &mut self.coefficients,
                &f.convolve(&quotient, &divisor.coefficients, 0..degree),
            );
        }
        self.coefficients.truncate(degree);
        self.trim();
        Some(self.with(quotient))
    }
}
