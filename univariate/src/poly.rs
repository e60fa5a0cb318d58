use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use ffield::Field;

/// A dense polynomial over the field `F`. The operators take references: `&a * &b`.
///
/// ```
/// use univariate::{Poly, Zp};
///
/// let zp = Zp::new(7)?;
/// let cube = Poly::from_integers(zp, &[1, 1]).pow(3);
/// let (quotient, rest) = cube.div_rem(&Poly::from_integers(zp, &[0, 0, 1])).unwrap();
/// assert_eq!(format!("{quotient}, {rest}"), "3+x, 1+3*x");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
/// Every operation on two polynomials panics if their fields differ, as those of two primes do.
#[derive(Clone, Debug, PartialEq)]
pub struct Poly<F: Field> {
    pub(crate) field: F,
    /// Lowest first, with no zero at the end.
    pub(crate) coefficients: Vec<F::Elem>,
}

impl<F: Field> Poly<F> {
    /// The polynomial with these coefficients, lowest first.
    pub fn new(field: F, coefficients: Vec<F::Elem>) -> Self {
        let mut poly = Self { field, coefficients };
        poly.trim();
        poly
    }

    /// The polynomial with these integer coefficients, lowest first.
    pub fn from_integers(field: F, coefficients: &[i64]) -> Self {
        let coefficients = coefficients.iter().map(|&c| field.integer(c)).collect();
        Self::new(field, coefficients)
    }

    /// The zero polynomial.
    pub fn zero(field: F) -> Self {
        Self { field, coefficients: Vec::new() }
    }

    /// x^`degree`.
    pub fn monomial(field: F, degree: usize) -> Self {
        let mut coefficients = vec![field.zero(); degree];
        coefficients.push(field.one());
        Self { field, coefficients }
    }

    /// The monic polynomial with these roots, whose coefficients are Vieta's sums.
    pub fn from_roots(field: F, roots: &[F::Elem]) -> Self {
        if roots.len() > 16 {
            let (low, high) = roots.split_at(roots.len() / 2);
            return &Self::from_roots(field.clone(), low) * &Self::from_roots(field, high);
        }
        let mut highest_first = vec![field.zero(); roots.len() + 1];
        highest_first[0] = field.one();
        for (degree, root) in roots.iter().enumerate() {
            for i in (0..=degree).rev() {
                highest_first[i + 1] =
                    field.sub(&highest_first[i + 1], &field.mul(root, &highest_first[i]));
            }
        }
        highest_first.reverse();
        Self { field, coefficients: highest_first }
    }

    /// Another polynomial over the same field.
    pub(crate) fn with(&self, coefficients: Vec<F::Elem>) -> Self {
        Self::new(self.field.clone(), coefficients)
    }

    pub(crate) fn assert_same_field(&self, other: &Self) {
        assert_eq!(self.field, other.field, "the polynomials have different fields");
    }

    pub(crate) fn trim(&mut self) {
        while self.coefficients.last().is_some_and(|c| self.field.is_zero(c)) {
            self.coefficients.pop();
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The coefficients, lowest first. The last is not zero.
    pub fn coefficients(&self) -> &[F::Elem] {
        &self.coefficients
    }

    /// The coefficient of x^`degree`.
    pub fn coefficient(&self, degree: usize) -> F::Elem {
        self.coefficients.get(degree).cloned().unwrap_or_else(|| self.field.zero())
    }

    /// The degree, or `None` for zero.
    pub fn degree(&self) -> Option<usize> {
        self.len().checked_sub(1)
    }

    /// The lowest power with a non-zero coefficient, or `None` for zero.
    pub fn order(&self) -> Option<usize> {
        self.coefficients.iter().position(|c| !self.field.is_zero(c))
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether x does not occur. Zero is constant.
    pub fn is_constant(&self) -> bool {
        self.len() <= 1
    }

    /// The highest non-zero coefficient, or zero.
    pub fn leading(&self) -> F::Elem {
        self.coefficient(self.len().saturating_sub(1))
    }

    /// The value at `x`.
    pub fn eval(&self, x: &F::Elem) -> F::Elem {
        let f = &self.field;
        self.coefficients.iter().rev().fold(f.zero(), |sum, c| f.add(&f.mul(&sum, x), c))
    }

    /// The polynomial times a constant.
    pub fn scaled(&self, factor: &F::Elem) -> Self {
        let mut coefficients = self.coefficients.clone();
        self.field.scale(&mut coefficients, factor);
        self.with(coefficients)
    }

    /// The multiple with leading coefficient 1. Zero stays zero.
    pub fn monic(&self) -> Self {
        self.field
            .inv(&self.leading())
            .map_or_else(|| self.clone(), |inverse| self.scaled(&inverse))
    }

    /// The derivative.
    pub fn derivative(&self) -> Self {
        let terms = self.coefficients.iter().zip(0..).skip(1);
        self.with(terms.map(|(c, degree)| self.field.mul(c, &self.field.integer(degree))).collect())
    }

    /// The polynomial to a power.
    pub fn pow(&self, exponent: u32) -> Self {
        match exponent {
            0 => Self::monomial(self.field.clone(), 0),
            1 => self.clone(),
            _ => {
                let root = self.pow(exponent / 2);
                let square = &root * &root;
                if exponent % 2 == 1 { &square * self } else { square }
            }
        }
    }

    /// f(g(x)), for this f and `inner` g, by joining pairs of halves.
    pub fn compose(&self, inner: &Self) -> Self {
        self.assert_same_field(inner);
        let mut parts: Vec<Self> =
            self.coefficients.iter().map(|c| self.with(vec![c.clone()])).collect();
        let mut power = inner.clone();
        while parts.len() > 1 {
            let join = |pair: &[Self]| match pair {
                [low, high] => low + &(high * &power),
                _ => pair[0].clone(),
            };
            parts = parts.chunks(2).map(join).collect();
            if parts.len() > 1 {
                power = &power * &power;
            }
        }
        parts.pop().unwrap_or_else(|| self.clone())
    }

    /// The Taylor shift f(x + `shift`).
    pub fn shifted(&self, shift: &F::Elem) -> Self {
        self.compose(&self.with(vec![shift.clone(), self.field.one()]))
    }

    fn combined(&self, other: &Self, assign: impl Fn(&F, &mut [F::Elem], &[F::Elem])) -> Self {
        self.assert_same_field(other);
        let mut coefficients = self.coefficients.clone();
        coefficients.resize(self.len().max(other.len()), self.field.zero());
        assign(&self.field, &mut coefficients, &other.coefficients);
        self.with(coefficients)
    }
}

impl<F: Field> Add for &Poly<F> {
    type Output = Poly<F>;

    fn add(self, other: Self) -> Poly<F> {
        self.combined(other, F::add_assign)
    }
}

impl<F: Field> Sub for &Poly<F> {
    type Output = Poly<F>;

    fn sub(self, other: Self) -> Poly<F> {
        self.combined(other, F::sub_assign)
    }
}

impl<F: Field> Neg for &Poly<F> {
    type Output = Poly<F>;

    fn neg(self) -> Poly<F> {
        self.with(self.coefficients.iter().map(|c| self.field.neg(c)).collect())
    }
}

impl<F: Field> Mul for &Poly<F> {
    type Output = Poly<F>;

    fn mul(self, other: Self) -> Poly<F> {
        self.assert_same_field(other);
        let (Some(m), Some(n)) = (self.degree(), other.degree()) else {
            return self.with(Vec::new());
        };
        let inputs: [&[F::Elem]; 2] = [&self.coefficients, &other.coefficients];
        // A square needs one transform fewer.
        let last = usize::from(!std::ptr::eq(self, other));
        let range = 0..[m, n, 1].iter().sum();
        self.with(self.field.convolve_sums(&inputs[..=last], &[&[(0, last)]], range).swap_remove(0))
    }
}

/// Terms by rising degree, in the variable `x`.
impl<F: Field<Elem: fmt::Display>> fmt::Display for Poly<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(order) = self.order() else { return f.write_str("0") };
        for (degree, c) in
            self.coefficients.iter().enumerate().filter(|(_, c)| !self.field.is_zero(c))
        {
            let text = c.to_string();
            let plus = if degree == order { "" } else { "+" };
            let (sign, size) = text.strip_prefix('-').map_or((plus, &text[..]), |size| ("-", size));
            match (degree, size) {
                (0, _) => write!(f, "{sign}{size}")?,
                (_, "1") => write!(f, "{sign}x")?,
                _ => write!(f, "{sign}{size}*x")?,
            }
            if degree > 1 {
                write!(f, "^{degree}")?;
            }
        }
        Ok(())
    }
}
