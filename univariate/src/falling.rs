//! The falling factorials x(x − 1)…(x − k + 1) as a basis, and the calculus of differences.

use ffield::Field;
use num_bigint::BigInt;

use crate::Poly;

/// Row `n` of the triangle in which `next[k] = row[k − 1] + weight(n, k) · row[k]`.
fn triangle_row(n: usize, weight: impl Fn(usize, usize) -> usize) -> Vec<BigInt> {
    let mut row = vec![BigInt::from(1)];
    for done in 0..n {
        row.insert(0, BigInt::ZERO);
        for k in 0..=done {
            let carried = &row[k + 1] * weight(done, k);
            row[k] += carried;
        }
    }
    row
}

/// The unsigned Stirling numbers of the first kind [n, k] for k = 0…n. With alternating signs they
/// are the coefficients of the n-th falling factorial.
pub fn stirling_first(n: usize) -> Vec<BigInt> {
    triangle_row(n, |n, _| n)
}

/// The Stirling numbers of the second kind {n, k} for k = 0…n: x^n in falling factorials.
pub fn stirling_second(n: usize) -> Vec<BigInt> {
    triangle_row(n, |_, k| k)
}

impl<F: Field> Poly<F> {
    /// The sum of `coefficients[k]` times the k-th falling factorial. Horner's rule applies the
    /// recurrence of the Stirling numbers without storing them.
    pub fn from_falling(field: F, coefficients: &[F::Elem]) -> Self {
        let nodes: Vec<F::Elem> =
            (0..coefficients.len() as i64).map(|k| field.integer(k)).collect();
        crate::newton::expand(&field, coefficients, &nodes)
    }

    /// The coefficients in the basis of falling factorials.
    pub fn to_falling(&self) -> Vec<F::Elem> {
        let f = &self.field;
        let mut digits = self.coefficients.clone();
        // Dividing by x − k in place leaves the remainder at position k.
        for k in 0..digits.len() {
            let node = f.integer(k as i64);
            for i in (k + 1..digits.len()).rev() {
                digits[i - 1] = f.add(&digits[i - 1], &f.mul(&node, &digits[i]));
            }
        }
        digits
    }

    /// The umbral derivative f(x + 1) − f(x), which acts on falling factorials as the derivative
    /// does on powers.
    pub fn difference(&self) -> Self {
        &self.shifted(&self.field.one()) - self
    }

    /// The polynomial F with F(n) = f(0) + … + f(n − 1), or `None` if that takes a division by the
    /// characteristic.
    pub fn sum(&self) -> Option<Self> {
        let f = &self.field;
        let mut raised = vec![self.field.zero()];
        for (c, k) in self.to_falling().into_iter().zip(1..) {
            raised.push(if f.is_zero(&c) { c } else { f.div(&c, &f.integer(k))? });
        }
        Some(Self::from_falling(f.clone(), &raised))
    }
}
