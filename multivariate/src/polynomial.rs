use std::cmp::Ordering;

use ffield::{Field, Probes, Zp};
use univariate::Poly;

use crate::{sorting, threads};

/// A sparse polynomial. Its terms stand by rising total degree, and within a degree by falling
/// powers of the first variable, then of the second, and so on: 1, x, y, x², xy, y².
///
/// The operators `+`, `-` and `*` take references.
///
/// ```
/// use multivariate::{Polynomial, Q};
///
/// let [x, y] = [0, 1].map(|index| Polynomial::variable(Q, 2, index));
/// let difference = &x.pow(2) - &y.pow(2);
/// assert_eq!(difference.div_exact(&(&x + &y)), Some(&x - &y));
/// assert_eq!(difference.derivative(1).to_string(), "-2*x2");
/// ```
///
/// # Panics
/// The operators panic if the fields or the numbers of variables differ, and `*` if an exponent
/// exceeds `u32::MAX`. Methods that take the index of a variable or a term panic if there is none.
#[derive(Clone, Debug, PartialEq)]
pub struct Polynomial<F: Field> {
    field: F,
    variables: usize,
    /// `variables` exponents for each term.
    exponents: Vec<u32>,
    coefficients: Vec<F::Elem>,
}

pub(crate) fn total(exponents: &[u32]) -> u64 {
    exponents.iter().map(|&e| u64::from(e)).sum()
}

pub(crate) fn term_order(a: &[u32], b: &[u32]) -> Ordering {
    total(a).cmp(&total(b)).then_with(|| b.cmp(a))
}

impl<F: Field> Polynomial<F> {
    /// The sum of the terms, which may come in any order and repeat a monomial.
    ///
    /// # Panics
    /// If a term does not have one exponent for each variable.
    pub fn new<E: AsRef<[u32]>>(
        field: F,
        variables: usize,
        terms: impl IntoIterator<Item = (E, F::Elem)>,
    ) -> Self {
        let terms = terms.into_iter();
        let mut given = Self::with_capacity(field.clone(), variables, terms.size_hint().0);
        for (exponents, coefficient) in terms {
            assert_eq!(
                exponents.as_ref().len(),
                variables,
                "a term needs one exponent for each variable"
            );
            given.push(exponents.as_ref(), coefficient);
        }
        if (1..given.len()).all(|i| term_order(given.monomial(i - 1), given.monomial(i)).is_lt()) {
            return given;
        }
        given.sorted().without_repeats()
    }

    /// Terms in any order, put in theirs.
    fn sorted(self) -> Self {
        let order = sorting::order(&self.exponents, self.len());
        let mut exponents = vec![0; self.exponents.len()];
        threads::fill(&mut exponents, self.variables, |first, part| {
            for (monomial, &term) in part.chunks_exact_mut(self.variables).zip(&order[first..]) {
                monomial.copy_from_slice(self.monomial(term));
            }
        });
        let coefficients = threads::each(self.len(), |term| self.coefficients[order[term]].clone());
        Self { exponents, coefficients, ..self }
    }

    /// Sorted terms, with those of one monomial added up.
    fn without_repeats(self) -> Self {
        let is_repeat = |term: usize| self.monomial(term - 1).iter().eq(self.monomial(term));
        if !threads::in_parts(1..self.len(), |mut terms| terms.any(is_repeat)).contains(&true) {
            return self;
        }
        let mut merged = Self::with_capacity(self.field.clone(), self.variables, self.len());
        let mut sum = self.coefficients[0].clone();
        for (term, coefficient) in self.coefficients.iter().enumerate().skip(1) {
            if is_repeat(term) {
                sum = self.field.add(&sum, coefficient);
            } else {
                merged.push(
                    self.monomial(term - 1),
                    std::mem::replace(&mut sum, coefficient.clone()),
                );
            }
        }
        merged.push(self.monomial(self.len() - 1), sum);
        merged
    }

    /// The zero polynomial.
    pub fn zero(field: F, variables: usize) -> Self {
        Self::with_capacity(field, variables, 0)
    }

    pub(crate) fn with_capacity(field: F, variables: usize, terms: usize) -> Self {
        let exponents = Vec::with_capacity(terms * variables);
        let coefficients = Vec::with_capacity(terms);
        Self { field, variables, exponents, coefficients }
    }

    /// A constant.
    pub fn constant(field: F, variables: usize, value: F::Elem) -> Self {
        Self::new(field, variables, [(vec![0; variables], value)])
    }

    /// Appends a term, unless it is zero. It must come after the others in the order of terms.
    pub(crate) fn push(&mut self, exponents: &[u32], coefficient: F::Elem) {
        if !self.field.is_zero(&coefficient) {
            self.exponents.extend_from_slice(exponents);
            self.coefficients.push(coefficient);
        }
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &F {
        &self.field
    }

    /// The number of variables, used or not.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of terms.
    pub fn len(&self) -> usize {
        self.coefficients.len()
    }

    /// Whether there are no terms, so that the polynomial is zero.
    pub fn is_empty(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.degree() == 0
    }

    /// The exponents of one term.
    pub fn monomial(&self, term: usize) -> &[u32] {
        &self.exponents[term * self.variables..][..self.variables]
    }

    /// The coefficients, none of them zero, in the order of the terms.
    pub fn coefficients(&self) -> &[F::Elem] {
        &self.coefficients
    }

    /// The exponents and the coefficient of each term.
    pub fn terms(
        &self,
    ) -> impl ExactSizeIterator<Item = (&[u32], &F::Elem)> + DoubleEndedIterator + Clone {
        self.coefficients.iter().enumerate().map(|(term, c)| (self.monomial(term), c))
    }

    /// The total degree, or 0 for zero.
    pub fn degree(&self) -> u64 {
        self.terms().next_back().map_or(0, |(exponents, _)| total(exponents))
    }

    /// The highest power of one variable.
    pub fn degree_in(&self, variable: usize) -> u32 {
        self.terms().map(|(exponents, _)| exponents[variable]).max().unwrap_or(0)
    }

    /// The highest power of each variable.
    pub fn degrees(&self) -> Vec<u32> {
        let mut degrees = vec![0; self.variables];
        for (exponents, _) in self.terms() {
            degrees.iter_mut().zip(exponents).for_each(|(degree, &e)| *degree = e.max(*degree));
        }
        degrees
    }

    /// The same monomials with other coefficients, in any field. One is taken for each term, and the
    /// iterator is read no further, so it may be endless.
    ///
    /// # Panics
    /// If there are fewer coefficients than terms.
    pub fn with_coefficients<G: Field>(
        &self,
        field: G,
        coefficients: impl IntoIterator<Item = G::Elem>,
    ) -> Polynomial<G> {
        // A vector that is given keeps its memory.
        let coefficients: Vec<G::Elem> = coefficients.into_iter().take(self.len()).collect();
        assert_eq!(coefficients.len(), self.len(), "there must be a coefficient for each term");
        let variables = self.variables;
        if !coefficients.iter().any(|c| field.is_zero(c)) {
            let mut exponents = vec![0; self.exponents.len()];
            threads::fill(&mut exponents, variables, |first, part| {
                part.copy_from_slice(&self.exponents[first * variables..][..part.len()]);
            });
            return Polynomial { field, variables, exponents, coefficients };
        }
        let mut mapped = Polynomial::with_capacity(field, variables, self.len());
        self.terms().zip(coefficients).for_each(|((exponents, _), c)| mapped.push(exponents, c));
        mapped
    }

    /// The polynomial times a constant.
    pub fn scaled(&self, factor: &F::Elem) -> Self {
        let scaled = |term: usize| self.field.mul(&self.coefficients[term], factor);
        self.with_coefficients(self.field.clone(), threads::each(self.len(), scaled))
    }

    /// Each term's monomial at `point`, in any field.
    ///
    /// # Panics
    /// If the point does not have one value for each variable.
    pub fn monomials_at<G: Field>(&self, g: &G, point: &[G::Elem]) -> Vec<G::Elem> {
        assert_eq!(point.len(), self.variables, "a point needs one value for each variable");
        // In a long polynomial, powers that are not needed cost less than finding out which are.
        let degree = self.degree() as usize;
        let table = |(variable, x): (usize, &G::Elem)| {
            let highest =
                if degree <= self.len() / 4 { degree } else { self.degree_in(variable) as usize };
            g.geometric(&g.one(), x, highest.min(4 * self.len()) + 1)
        };
        let tables: Vec<Vec<G::Elem>> = point.iter().enumerate().map(table).collect();
        let mut monomials = threads::each(self.len(), |_| g.one());
        threads::fill(&mut monomials, 1, |first, values| {
            let mut factors = Vec::with_capacity(values.len());
            for (variable, (x, powers)) in point.iter().zip(&tables).enumerate() {
                let power =
                    |e: u32| powers.get(e as usize).cloned().unwrap_or_else(|| g.pow(x, e.into()));
                let terms = first..first + values.len();
                factors.clear();
                factors.extend(
                    terms.map(|term| power(self.exponents[term * self.variables + variable])),
                );
                g.mul_assign(values, &factors);
            }
        });
        monomials
    }

    /// The value at `point`.
    ///
    /// # Panics
    /// If the point does not have one value for each variable.
    pub fn eval(&self, point: &[F::Elem]) -> F::Elem {
        self.field.dot(&self.coefficients, &self.monomials_at(&self.field, point))
    }

    /// The polynomial in one variable that is left when the others are set to those of `point`.
    ///
    /// # Panics
    /// If the point does not have one value for each variable.
    pub fn along(&self, variable: usize, point: &[F::Elem]) -> Poly<F> {
        let f = &self.field;
        let mut point = point.to_vec();
        point[variable] = f.one();
        let mut values = self.monomials_at(f, &point);
        f.mul_assign(&mut values, &self.coefficients);
        let mut sums = vec![f.zero(); self.degree_in(variable) as usize + 1];
        for ((exponents, _), value) in self.terms().zip(&values) {
            let sum = &mut sums[exponents[variable] as usize];
            *sum = f.add(sum, value);
        }
        Poly::new(f.clone(), sums)
    }

    /// The polynomial at x + `shift`.
    pub fn shifted(&self, shift: &[F::Elem]) -> Self {
        let f = &self.field;
        let mut shifted = self.clone();
        for (variable, by) in shift.iter().enumerate().filter(|(_, by)| !f.is_zero(by)) {
            let step = Poly::new(f.clone(), vec![by.clone(), f.one()]);
            let binomials = std::iter::successors(Some(step.pow(0)), |power| Some(power * &step));
            let binomials: Vec<Poly<F>> =
                binomials.take(self.degree_in(variable) as usize + 1).collect();
            let expanded = shifted.terms().flat_map(|(exponents, c)| {
                binomials[exponents[variable] as usize].coefficients().iter().zip(0..).map(
                    move |(b, power)| {
                        let mut exponents = exponents.to_vec();
                        exponents[variable] = power;
                        (exponents, f.mul(b, c))
                    },
                )
            });
            shifted = Self::new(f.clone(), self.variables, expanded);
        }
        shifted
    }
}

impl Polynomial<Zp> {
    /// The values at a batch of points.
    pub fn eval_all(&self, probes: &Probes) -> Vec<u64> {
        let (zp, mut sums) = (&self.field, vec![0; probes.len()]);
        for (exponents, c) in self.terms() {
            let mut monomial = vec![1; probes.len()];
            for (variable, &exponent) in exponents.iter().enumerate().filter(|(_, e)| **e > 0) {
                let mut square = std::borrow::Cow::from(probes.column(variable));
                for bit in 0..=exponent.ilog2() {
                    if bit > 0 {
                        let root = square.to_vec();
                        zp.mul_assign(square.to_mut(), &root);
                    }
                    if exponent >> bit & 1 == 1 {
                        zp.mul_assign(&mut monomial, &square);
                    }
                }
            }
            zp.add_scaled(&mut sums, c, &monomial);
        }
        sums
    }
}

impl<F: Field> From<&Poly<F>> for Polynomial<F> {
    fn from(dense: &Poly<F>) -> Self {
        Self::from_dense(dense, 1, 0)
    }
}
