//! The ring operations.

use std::ops::{Add, Mul, Neg, Sub};

use ffield::{BigInt, Field};
use univariate::Poly;

use crate::Polynomial;
use crate::packed::{self, In, Key, Packing, Terms};
use crate::polynomial::term_order;

impl<F: Field> Polynomial<F> {
    /// The variable at `index`, from 0.
    ///
    /// # Panics
    /// If `index` is not below `variables`.
    pub fn variable(field: F, variables: usize, index: usize) -> Self {
        Self::from_dense(&Poly::monomial(field, 1), variables, index)
    }

    /// A dense polynomial, as one in the variable at `index`. [`along`](Self::along) is the way back.
    ///
    /// # Panics
    /// If `index` is not below `variables`.
    pub fn from_dense(dense: &Poly<F>, variables: usize, index: usize) -> Self {
        assert!(index < variables, "there is no variable {index} among {variables}");
        let mut sparse = Self::zero(dense.field().clone(), variables);
        let mut exponents = vec![0; variables];
        for c in dense.coefficients() {
            sparse.push(&exponents, c.clone());
            exponents[index] += 1;
        }
        sparse
    }

    pub(crate) fn assert_same_ring(&self, other: &Self) {
        assert_eq!(self.variables(), other.variables(), "the polynomials have different variables");
        assert_eq!(self.field(), other.field(), "the polynomials have different fields");
    }

    /// The polynomial to a power, with 0^0 = 1.
    ///
    /// # Panics
    /// If an exponent of the result exceeds `u32::MAX`.
    pub fn pow(&self, exponent: u32) -> Self {
        let field = self.field();
        let one = Self::constant(field.clone(), self.variables(), field.one());
        // With several variables a power has so many more terms than its base that squaring loses.
        let occurring = self.degrees().iter().filter(|&&degree| degree > 0).count();
        if exponent < 2 || (self.len() > 2 && occurring > 1) {
            return (0..exponent).fold(one, |power, _| &power * self);
        }
        let root = self.pow(exponent / 2);
        let square = &root * &root;
        if exponent % 2 == 1 { &square * self } else { square }
    }

    /// The quotient, if `divisor` is not zero and leaves no remainder.
    ///
    /// # Panics
    /// If the fields or the numbers of variables differ.
    pub fn div_exact(&self, divisor: &Self) -> Option<Self> {
        self.assert_same_ring(divisor);
        let packing = Packing::new(self.variables(), self.degree().max(divisor.degree()));
        if packing.is_narrow() {
            self.quotient::<i128>(packing, divisor)
        } else {
            self.quotient::<BigInt>(packing, divisor)
        }
    }

    fn quotient<K: Key>(&self, packing: Packing, divisor: &Self) -> Option<Self> {
        let field = self.field();
        let inverse = field.inv(divisor.coefficients().last()?)?;
        let over_leading = |c: F::Elem| Some(field.mul(&c, &inverse));
        let dividend: Terms<K, F::Elem> = packing.pack(self, Clone::clone);
        let divisor = packing.pack(divisor, Clone::clone);
        let quotient = packed::quotient(&In(field), packing, dividend, &divisor, over_leading)?;
        Some(packing.unpack(field.clone(), quotient, |c| c))
    }

    fn product<K: Key>(&self, packing: Packing, other: &Self) -> Self {
        let [a, b] = [self, other].map(|factor| packing.pack::<K, _, _>(factor, Clone::clone));
        packing.unpack(self.field().clone(), packed::product(&In(self.field()), &a, &b), |c| c)
    }

    /// The partial derivative.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn derivative(&self, variable: usize) -> Self {
        let field = self.field();
        let mut derivative = Self::with_capacity(field.clone(), self.variables(), self.len());
        let mut lowered = vec![0; self.variables()];
        for (exponents, c) in self.terms().filter(|(exponents, _)| exponents[variable] > 0) {
            lowered.copy_from_slice(exponents);
            lowered[variable] -= 1;
            derivative.push(&lowered, field.mul(c, &field.integer(exponents[variable].into())));
        }
        derivative
    }

    /// The coefficient of each power of one variable, lowest first. They keep the number of
    /// variables, but that one does not occur in them. Zero has none.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn coefficients_in(&self, variable: usize) -> Vec<Self> {
        let count = if self.is_empty() { 0 } else { self.degree_in(variable) as usize + 1 };
        let mut parts = vec![Self::zero(self.field().clone(), self.variables()); count];
        let mut others = vec![0; self.variables()];
        for (exponents, c) in self.terms() {
            others.copy_from_slice(exponents);
            others[variable] = 0;
            parts[exponents[variable] as usize].push(&others, c.clone());
        }
        parts
    }

    /// The polynomial with a value for one variable. It keeps the number of variables.
    ///
    /// # Panics
    /// If there is no such variable.
    pub fn at(&self, variable: usize, value: &F::Elem) -> Self {
        let field = self.field();
        let mut point = vec![field.one(); self.variables()];
        point[variable] = value.clone();
        let mut values = self.monomials_at(field, &point);
        field.mul_assign(&mut values, self.coefficients());
        let mut exponents: Vec<u32> = self.terms().flat_map(|term| term.0).copied().collect();
        exponents.iter_mut().skip(variable).step_by(self.variables()).for_each(|e| *e = 0);
        Self::new(field.clone(), self.variables(), exponents.chunks(self.variables()).zip(values))
    }

    /// The polynomial with another one in place of a variable.
    ///
    /// # Panics
    /// If there is no such variable, or as `*` does.
    pub fn substituted(&self, variable: usize, value: &Self) -> Self {
        self.assert_same_ring(value);
        let zero = Self::zero(self.field().clone(), self.variables());
        self.coefficients_in(variable).iter().rev().fold(zero, |sum, part| &(&sum * value) + part)
    }

    /// The sum with `other`, whose coefficients first pass through `signed`.
    fn merged(&self, other: &Self, signed: impl Fn(&F::Elem) -> F::Elem) -> Self {
        self.assert_same_ring(other);
        let field = self.field();
        let mut sum = Self::with_capacity(field.clone(), self.variables(), self.len());
        let mut own = self.terms().peekable();
        for (monomial, c) in other.terms() {
            while let Some(term) = own.next_if(|term| term_order(term.0, monomial).is_lt()) {
                sum.push(term.0, term.1.clone());
            }
            match own.next_if(|term| term.0 == monomial) {
                Some((_, like)) => sum.push(monomial, field.add(like, &signed(c))),
                None => sum.push(monomial, signed(c)),
            }
        }
        own.for_each(|(monomial, c)| sum.push(monomial, c.clone()));
        sum
    }
}

impl<F: Field> Add for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn add(self, other: Self) -> Polynomial<F> {
        self.merged(other, Clone::clone)
    }
}

impl<F: Field> Sub for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn sub(self, other: Self) -> Polynomial<F> {
        self.merged(other, |c| self.field().neg(c))
    }
}

impl<F: Field> Neg for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn neg(self) -> Polynomial<F> {
        let negated = self.coefficients().iter().map(|c| self.field().neg(c));
        self.with_coefficients(self.field().clone(), negated)
    }
}

impl<F: Field> Mul for &Polynomial<F> {
    type Output = Polynomial<F>;

    fn mul(self, other: Self) -> Polynomial<F> {
        self.assert_same_ring(other);
        let packing = Packing::new(self.variables(), self.degree().saturating_add(other.degree()));
        if packing.is_narrow() {
            self.product::<i128>(packing, other)
        } else {
            self.product::<BigInt>(packing, other)
        }
    }
}
