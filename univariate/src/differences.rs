use ffield::Field;
use num_bigint::BigInt;

use crate::{Poly, RepeatedNode};

/// The difference engine: the table of a sequence f(0), f(1), … and what follows from it.
#[derive(Clone, Debug)]
pub struct Differences<F: Field> {
    field: F,
    rows: Vec<Vec<F::Elem>>,
}

impl<F: Field> Differences<F> {
    /// Takes differences until a whole row is constant. A few equal values at its start prove
    /// nothing: x(x − 1)(x − 2) starts 0, 0, 0.
    pub fn new(field: F, values: &[F::Elem]) -> Self {
        let next = |row: &Vec<F::Elem>| {
            let varies = row.iter().any(|value| *value != row[0]);
            varies.then(|| row.windows(2).map(|pair| field.sub(&pair[1], &pair[0])).collect())
        };
        let rows =
            std::iter::successors((!values.is_empty()).then(|| values.to_vec()), next).collect();
        Self { field, rows }
    }

    /// The values, their differences, the differences of those, and so on.
    pub fn rows(&self) -> &[Vec<F::Elem>] {
        &self.rows
    }

    /// The first entry of each row: f(0), Δf(0), Δ²f(0), ….
    pub fn heads(&self) -> Vec<F::Elem> {
        self.rows.iter().map(|row| row[0].clone()).collect()
    }

    /// The degree of the sequence, or `None` if no value is to spare to confirm it.
    pub fn degree(&self) -> Option<usize> {
        (self.rows.last()?.len() > 1).then(|| self.rows.len() - 1)
    }

    /// The terms after the given ones, by additions alone.
    pub fn continuation(&self) -> impl Iterator<Item = F::Elem> {
        let mut ends: Vec<F::Elem> =
            self.rows.iter().filter_map(|row| row.last().cloned()).collect();
        std::iter::from_fn(move || {
            for i in (1..ends.len()).rev() {
                ends[i - 1] = self.field.add(&ends[i - 1], &ends[i]);
            }
            ends.first().cloned()
        })
    }

    /// f(`n`) by Newton's formula, the sum of the heads times binomial coefficients.
    pub fn term(&self, n: &BigInt) -> F::Elem {
        let f = &self.field;
        let mut binomial = BigInt::from(1);
        let mut sum = self.field.zero();
        for (k, row) in self.rows.iter().enumerate() {
            sum = f.add(&sum, &f.mul(&row[0], &f.big_integer(&binomial)));
            binomial = binomial * (n - k) / (k + 1);
        }
        sum
    }

    /// The generating polynomial, from the falling factorials with coefficients Δᵏf(0)/k!. It fails
    /// only if the degree reaches the characteristic.
    pub fn polynomial(&self) -> Result<Poly<F>, RepeatedNode> {
        let f = &self.field;
        let mut factorial = self.field.one();
        let mut falling = Vec::new();
        for (k, row) in self.rows.iter().enumerate() {
            factorial = f.mul(&factorial, &f.integer(k.max(1) as i64));
            falling.push(f.div(&row[0], &factorial).ok_or(RepeatedNode::at(k))?);
        }
        Ok(Poly::from_falling(f.clone(), &falling))
    }

    /// The same polynomial by Gaussian elimination on the Vandermonde system, in O(n³): a
    /// cross-check that shares no step with [`Differences::polynomial`].
    pub fn polynomial_by_elimination(&self) -> Result<Poly<F>, RepeatedNode> {
        let f = &self.field;
        let count = self.rows.len();
        let equation = |x: usize| {
            let mut row = f.geometric(&f.one(), &f.integer(x as i64), count);
            row.push(self.rows[0][x].clone());
            row
        };
        // The system is singular only if the nodes wrap around the characteristic.
        let solution = ffield::solve_dense(f, (0..count).map(equation).collect());
        let coefficients = solution.ok_or(RepeatedNode::at(f.characteristic() as usize))?;
        Ok(Poly::new(f.clone(), coefficients))
    }
}
