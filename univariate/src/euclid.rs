//! The remainder sequence of two polynomials, plainly and by the half-gcd.

use ffield::Field;

use crate::Poly;
use crate::division::has_fast_products;

/// A drop in degree below this is made by plain divisions, …
const PLAIN_DROP: usize = 400;
/// … and so is one below this inside the half-gcd, whose operands are already cut short.
const INNER_PLAIN_DROP: usize = 64;

/// Two consecutive entries of a column of the extended Euclidean algorithm.
type Pair<F> = [Poly<F>; 2];
/// The columns of the cofactors of both polynomials.
type Matrix<F> = [Pair<F>; 2];

/// The extended Euclidean algorithm on `a` and `b`, stopped at a remainder r ≡ t·b modulo a.
#[derive(Clone, Debug)]
pub struct Euclid<F: Field> {
    remainders: Pair<F>,
    /// Columns that follow the remainders: none, the cofactors of b, or those of a and b.
    columns: Vec<Pair<F>>,
    quotient_degrees: Vec<usize>,
}

impl<F: Field> Euclid<F> {
    /// Starts at r = `b`, t = 1.
    pub fn new(a: &Poly<F>, b: &Poly<F>) -> Self {
        let [_, cofactors] = identity(&a.field);
        Self::tracking([a.clone(), b.clone()], vec![cofactors])
    }

    fn tracking(remainders: Pair<F>, columns: Vec<Pair<F>>) -> Self {
        remainders[0].assert_same_field(&remainders[1]);
        Self { remainders, columns, quotient_degrees: Vec::new() }
    }

    /// The current remainder r.
    pub fn remainder(&self) -> &Poly<F> {
        &self.remainders[1]
    }

    /// Its cofactor t.
    pub fn cofactor(&self) -> &Poly<F> {
        &self.columns[0][1]
    }

    /// The degree of each quotient so far, with 0 for a zero quotient.
    pub fn quotient_degrees(&self) -> &[usize] {
        &self.quotient_degrees
    }

    /// Goes on to the first remainder that is zero or of degree below `degree`.
    pub fn advance_below(&mut self, degree: usize) {
        while self.remainders[1].len() > degree {
            let top = self.remainders[0].len().saturating_sub(1);
            let drop = top.saturating_sub(degree).min(top / 2 + 1);
            if drop >= PLAIN_DROP
                && has_fast_products(&self.remainders[0].field)
                && self.drops_within(drop)
            {
                self.leap(drop, 0);
            }
            if self.remainders[1].len() > degree {
                self.step();
            }
        }
    }

    /// Whether the next quotient is proper and has degree at most `drop`.
    fn drops_within(&self, drop: usize) -> bool {
        let [a, b] = &self.remainders;
        !b.is_zero() && a.len() >= b.len() && a.len() - b.len() <= drop
    }

    fn step(&mut self) {
        let [a, b] = &mut self.remainders;
        let Some(quotient) = a.reduce_by(b) else { return };
        self.remainders.swap(0, 1);
        self.quotient_degrees.push(quotient.degree().unwrap_or(0));
        for column in &mut self.columns {
            let [older, newer] = column;
            if quotient.len() <= 8 {
                let f = &quotient.field;
                older.coefficients.resize(older.len().max(newer.len() + quotient.len()), f.zero());
                for (shift, term) in quotient.coefficients.iter().enumerate() {
                    f.add_scaled(
                        &mut older.coefficients[shift..],
                        &f.neg(term),
                        &newer.coefficients,
                    );
                }
                older.trim();
            } else {
                *older = &*older - &(&quotient * newer);
            }
            column.swap(0, 1);
        }
    }

    /// Takes the steps whose quotients' degrees sum to at most `drop`. If `budget` is not zero, no
    /// more than that is dropped from here on, and coefficients that cannot matter are cut off.
    fn leap(&mut self, drop: usize, budget: usize) {
        let (matrix, degrees) = half_gcd(&self.remainders, drop);
        let dropped: usize = degrees.iter().sum();
        let length = self.remainders[0].len() - dropped;
        let cut = if budget == 0 { 0 } else { length.saturating_sub(2 * (budget - dropped) + 1) };
        self.remainders =
            apply(&matrix, std::slice::from_ref(&self.remainders), cut..length).swap_remove(0);
        self.columns = if self.quotient_degrees.is_empty() && self.columns.len() == 2 {
            matrix.into()
        } else {
            let longest = self.columns.iter().flatten().map(Poly::len).max().unwrap_or(0);
            apply(&matrix, &self.columns, 0..longest + dropped)
        };
        self.quotient_degrees.extend(degrees);
    }
}

fn identity<F: Field>(field: &F) -> Matrix<F> {
    let zero = Poly::zero(field.clone());
    let one = Poly::monomial(field.clone(), 0);
    [[one.clone(), zero.clone()], [zero, one]]
}

/// The coefficients in `range` of the matrix times each column.
fn apply<F: Field>(
    matrix: &Matrix<F>,
    columns: &[Pair<F>],
    range: std::ops::Range<usize>,
) -> Vec<Pair<F>> {
    if columns.is_empty() {
        return Vec::new();
    }
    let inputs: Vec<&[F::Elem]> =
        matrix.iter().chain(columns).flatten().map(Poly::coefficients).collect();
    let sums: Vec<[(usize, usize); 2]> = (0..2 * columns.len())
        .map(|i| [(i % 2, 4 + i / 2 * 2), (2 + i % 2, 5 + i / 2 * 2)])
        .collect();
    let sums: Vec<&[(usize, usize)]> = sums.iter().map(|sum| &sum[..]).collect();
    let like = &matrix[0][0];
    let mut products = like.field.convolve_sums(&inputs, &sums, range).into_iter();
    columns
        .iter()
        .map(|_| [(); 2].map(|()| like.with(products.next().unwrap_or_default())))
        .collect()
}

/// The product of the steps whose quotients' degrees sum to at most `drop`, and those degrees.
/// They depend only on the top 2·`drop` + 1 coefficients.
fn half_gcd<F: Field>(pair: &Pair<F>, drop: usize) -> (Matrix<F>, Vec<usize>) {
    let cut = pair[0].len().saturating_sub(2 * drop + 1);
    let tops = pair.each_ref().map(|p| p.with(p.coefficients[cut.min(p.len())..].to_vec()));
    let mut euclid = Euclid::tracking(tops, identity(&pair[0].field).into());
    let mut left = drop;
    while euclid.drops_within(left) {
        let taken = euclid.quotient_degrees.len();
        let share = if taken == 0 { left / 2 } else { left };
        if drop > INNER_PLAIN_DROP && (taken == 0 || left <= drop / 2) && euclid.drops_within(share)
        {
            euclid.leap(share, left);
        } else {
            euclid.step();
        }
        left -= euclid.quotient_degrees[taken..].iter().sum::<usize>();
    }
    let matrix = Matrix::try_from(euclid.columns).unwrap_or_else(|_| identity(&pair[0].field));
    (matrix, euclid.quotient_degrees)
}

impl<F: Field> Poly<F> {
    /// The monic greatest common divisor, or zero if both are zero.
    pub fn gcd(&self, other: &Self) -> Self {
        let mut euclid = Euclid::tracking([self.clone(), other.clone()], Vec::new());
        // Monic remainders keep rational coefficients short.
        while !has_fast_products(&self.field) && !euclid.remainders[1].is_zero() {
            euclid.remainders[1] = euclid.remainders[1].monic();
            euclid.step();
        }
        euclid.advance_below(0);
        euclid.remainders[0].monic()
    }

    /// `(g, s, t)` with `s·self + t·other = g`, the monic greatest common divisor.
    pub fn ex_gcd(&self, other: &Self) -> (Self, Self, Self) {
        let mut euclid =
            Euclid::tracking([self.clone(), other.clone()], identity(&self.field).into());
        euclid.advance_below(0);
        let gcd = &euclid.remainders[0];
        let scale = self.field.inv(&gcd.leading()).unwrap_or_else(|| self.field.zero());
        (
            gcd.scaled(&scale),
            euclid.columns[0][0].scaled(&scale),
            euclid.columns[1][0].scaled(&scale),
        )
    }
}
