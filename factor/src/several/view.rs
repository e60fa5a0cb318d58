//! A polynomial as seen from one point.
//!
//! Each variable is measured in units of its value at the point, so the point is (1, …, 1). A line or
//! a plane through it is then a matter of adding up the values of the terms.

use multivariate::Polynomial;
use univariate::Poly;

use super::finite::Finite;
use super::plane::Plane;

/// The value of each term at `point`.
pub(super) fn term_values<F: Finite>(polynomial: &Polynomial<F>, point: &[u64]) -> Vec<u64> {
    let mut values = polynomial.monomials_at(polynomial.field(), point);
    polynomial.field().mul_assign(&mut values, polynomial.coefficients());
    values
}

/// The line along each variable, or `None` if one has less than the polynomial's degree.
pub(super) fn lines<F: Finite>(polynomial: &Polynomial<F>, point: &[u64]) -> Option<Vec<Poly<F>>> {
    let field = polynomial.field();
    let mut lines: Vec<Vec<u64>> =
        polynomial.degrees().iter().map(|&degree| vec![0; degree as usize + 1]).collect();
    for ((exponents, _), value) in polynomial.terms().zip(term_values(polynomial, point)) {
        for (line, &exponent) in lines.iter_mut().zip(exponents) {
            line[exponent as usize] = field.add(&line[exponent as usize], &value);
        }
    }
    let whole = |line: Vec<u64>| (line.last() != Some(&0)).then(|| Poly::new(field.clone(), line));
    lines.into_iter().map(whole).collect()
}

pub(super) struct View<'a, F: Finite> {
    pub(super) polynomial: &'a Polynomial<F>,
    pub(super) main: usize,
    pub(super) point: Vec<u64>,
    pub(super) degrees: Vec<u32>,
    /// The value of each term at the point.
    pub(super) values: Vec<u64>,
    pub(super) line: Poly<F>,
    /// The other variables that occur.
    pub(super) axes: Vec<usize>,
    /// The plane through the point for each of the axes.
    pub(super) planes: Vec<Plane<F>>,
}

impl<'a, F: Finite> View<'a, F> {
    /// `None` if a degree drops at this point. No coordinate may be zero.
    pub(super) fn new(polynomial: &'a Polynomial<F>, main: usize, point: Vec<u64>) -> Option<Self> {
        let field = polynomial.field();
        let degrees = polynomial.degrees();
        let values = term_values(polynomial, &point);
        let mut line = vec![0; degrees[main] as usize + 1];
        for ((exponents, _), value) in polynomial.terms().zip(&values) {
            let sum = &mut line[exponents[main] as usize];
            *sum = field.add(sum, value);
        }
        line.last().filter(|&&leading| leading != 0)?;
        let line = Poly::new(field.clone(), line);
        let axes = (0..degrees.len()).filter(|&v| v != main && degrees[v] > 0).collect();
        let mut view =
            Self { polynomial, main, point, degrees, values, line, axes, planes: Vec::new() };
        view.planes = view.axes.iter().map(|&axis| view.plane(&view.values, axis)).collect();
        view.planes.iter().all(Plane::has_full_height).then_some(view)
    }

    pub(super) fn field(&self) -> &'a F {
        self.polynomial.field()
    }

    /// The plane along `axis` through another point, at which the terms have these `values`.
    pub(super) fn plane(&self, values: &[u64], axis: usize) -> Plane<F> {
        let field = self.field();
        let width = self.degrees[self.main] as usize + 1;
        let mut rows = vec![Vec::new(); self.degrees[axis] as usize + 1];
        for ((exponents, _), value) in self.polynomial.terms().zip(values) {
            let row = &mut rows[exponents[axis] as usize];
            if row.is_empty() {
                row.resize(width, 0);
            }
            let sum = &mut row[exponents[self.main] as usize];
            *sum = field.add(sum, value);
        }
        Plane::new(field.clone(), width, rows)
    }

    /// A polynomial that is given in the units of the point, in the original variables.
    pub(super) fn unscaled(&self, scaled: &Polynomial<F>) -> Polynomial<F> {
        let mut inverses = self.point.clone();
        self.field().invert_all(&mut inverses);
        scaled.with_coefficients(self.field().clone(), term_values(scaled, &inverses))
    }
}
