//! Gcds and factors of polynomials in several variables, over Q and over any prime field.
//!
//! ```
//! use factor::{Polynomial, Q, several};
//!
//! let [x, y] = [0, 1].map(|index| Polynomial::variable(Q, 2, index));
//! let cubes = &y.pow(3) - &x.pow(3);
//! assert_eq!(several::factor(&cubes).to_string(), "-(x1-x2)*(x1^2+x1*x2+x2^2)");
//! assert_eq!(several::gcd(&cubes, &(&x.pow(2) - &y.pow(2))), &x - &y);
//! ```
//!
//! Results are in [normal form](normalized) and in [canonical order](order). Random points decide
//! only how long they take: each is proved by exact division.

// One variable, x, is the *main* one. At a random point of the others the polynomial is a *line*, a
// polynomial in x. Freeing one more variable, an *axis*, gives a *plane*.
//
// - `splitting` peels factors off a polynomial, round by round, until the rest is irreducible.
// - `groups` factors the line, and finds which of those *local factors* belong together.
// - `plane` lifts a factor of a line to the plane, by Hensel's lemma.
// - `interpolation` joins planes to the whole factor, by Zippel's method.
// - `gcds` lifts the gcd of two lines in the same way.
// - `rationals` and `primes` bring each kind of coefficient to a `finite` field that is large enough.

mod finite;
mod gcds;
mod groups;
mod interpolation;
mod plane;
mod primes;
mod rationals;
mod splitting;
mod view;

use std::cmp::Ordering;
use std::fmt;

use ffield::Sampler;
use multivariate::Polynomial;
use univariate::{Field, Poly, Q, Zp};

use crate::Factorization;
use crate::factorization::write_product;

/// The fields that have gcds and factors in several variables: [`Q`] and [`Zp`].
#[allow(private_bounds, reason = "the private supertrait seals this one")]
pub trait Coefficients: Field<Elem: Ord> + Domain {}

impl Coefficients for Q {}
impl Coefficients for Zp {}

/// What differs between Q and Zp. All polynomials but the first method's are in normal form.
trait Domain: Field {
    fn normalized(polynomial: &Polynomial<Self>) -> (Self::Elem, Polynomial<Self>);

    fn over_all(dividend: &Polynomial<Self>, by: &[&Polynomial<Self>]) -> Option<Polynomial<Self>>;

    fn factor_dense(poly: &Poly<Self>) -> Factorization<Self>;

    /// One try at the factors in which `main` occurs. No variable divides the polynomial.
    fn examine(
        polynomial: &Polynomial<Self>,
        main: usize,
        attempt: &mut Attempt,
    ) -> Option<Finding<Self>>;

    /// One try at the gcd. No degree of the result is below the gcd's, so it is right if it divides.
    fn propose_gcd(pair: [&Polynomial<Self>; 2], attempt: &mut Attempt)
    -> Option<Polynomial<Self>>;
}

/// What a look at a polynomial shows.
enum Finding<F: Field> {
    Irreducible,
    /// The coefficients of the main variable seem to have a common factor.
    Content,
    /// At least one factor, with its multiplicity. Those that divide are irreducible.
    Factors(Vec<(Polynomial<F>, usize)>),
}

impl<F: Field> Finding<F> {
    /// The same finding over another field. `None` if `convert` fails or leaves no factor.
    fn map<G: Field>(
        self,
        convert: impl FnOnce(Vec<(Polynomial<F>, usize)>) -> Option<Vec<(Polynomial<G>, usize)>>,
    ) -> Option<Finding<G>> {
        match self {
            Self::Irreducible => Some(Finding::Irreducible),
            Self::Content => Some(Finding::Content),
            Self::Factors(factors) => {
                convert(factors).filter(|factors| !factors.is_empty()).map(Finding::Factors)
            }
        }
    }
}

/// One try, with random choices of its own. An unlucky one yields `None` or fails a division.
struct Attempt {
    sampler: Sampler,
    /// The number of tries that failed. Fields and precisions grow with it, and shortcuts end.
    effort: u32,
}

/// The result of the first try that has one.
fn persist<T>(mut once: impl FnMut(&mut Attempt) -> Option<T>) -> T {
    let mut attempt = Attempt { sampler: Sampler::new(0), effort: 0 };
    loop {
        if let Some(result) = once(&mut attempt) {
            return result;
        }
        attempt.effort += 1;
    }
}

/// The terms of a dense polynomial of these degrees: a guess at the cost of interpolating one.
fn dense_size(degrees: impl IntoIterator<Item = usize>) -> f64 {
    degrees.into_iter().map(|degree| degree as f64 + 1.0).product()
}

/// A polynomial as a constant times powers of distinct irreducible polynomials.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Factors<F: Field> {
    /// The constant. It is zero for the zero polynomial.
    pub unit: F::Elem,
    /// The factors and their multiplicities, in [normal form](normalized) and [`order`].
    pub factors: Vec<(Polynomial<F>, usize)>,
}

/// One product in `x1`, `x2`, …, such as `3*x2*(x1-x2)^2`.
impl<F: Field<Elem: fmt::Display>> fmt::Display for Factors<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_product(f, &self.unit, &self.factors)
    }
}

/// The irreducible factors.
pub fn factor<F: Coefficients>(polynomial: &Polynomial<F>) -> Factors<F> {
    let (unit, normal) = normalized(polynomial);
    let mut factors = splitting::irreducible_factors(normal);
    factors.sort_by(|a, b| order(&a.0, &b.0));
    factors.dedup_by(|later, kept| {
        let is_same = later.0 == kept.0;
        kept.1 += if is_same { later.1 } else { 0 };
        is_same
    });
    Factors { unit, factors }
}

/// The greatest common divisor in [normal form](normalized), or zero if both are zero.
///
/// # Panics
/// If the fields or the numbers of variables differ.
pub fn gcd<F: Coefficients>(a: &Polynomial<F>, b: &Polynomial<F>) -> Polynomial<F> {
    assert_eq!(a.variables(), b.variables(), "the polynomials have different variables");
    assert_eq!(a.field(), b.field(), "the polynomials have different fields");
    gcds::gcd(a, b)
}

/// A constant, and the polynomial over it in normal form. Zero gives zero twice.
///
/// The leading term is the one of highest total degree with the highest power of the first variable,
/// then of the second, and so on. Over Zp its coefficient is 1. Over Q it is positive, and the
/// coefficients are coprime integers. Products of normal forms are normal forms.
pub fn normalized<F: Coefficients>(polynomial: &Polynomial<F>) -> (F::Elem, Polynomial<F>) {
    if polynomial.is_empty() {
        return (polynomial.field().zero(), polynomial.clone());
    }
    F::normalized(polynomial)
}

/// The canonical order: by total degree, then by leading monomial (x before y), then by the
/// coefficients from the leading one down, as in −3 + x, x, 3 + x, x + y, y.
pub fn order<F: Coefficients>(a: &Polynomial<F>, b: &Polynomial<F>) -> Ordering {
    let by_coefficients = || {
        let difference = a - b;
        let Some(highest) = leading_term(&difference) else { return Ordering::Equal };
        let coefficient = |polynomial: &Polynomial<F>| {
            let term = polynomial.terms().find(|term| term.0 == difference.monomial(highest));
            term.map_or_else(|| a.field().zero(), |term| term.1.clone())
        };
        coefficient(a).cmp(&coefficient(b))
    };
    let [first, second] = [a, b].map(|p| leading_term(p).map(|term| p.monomial(term)));
    a.degree().cmp(&b.degree()).then(second.cmp(&first)).then_with(by_coefficients)
}

/// The position of the leading term, or `None` for zero.
fn leading_term<F: Field>(polynomial: &Polynomial<F>) -> Option<usize> {
    let degree = polynomial.degree();
    let is_highest = |term: &usize| {
        polynomial.monomial(*term).iter().map(|&e| u64::from(e)).sum::<u64>() == degree
    };
    (0..polynomial.len()).rev().take_while(is_highest).last()
}

/// The exponents of the highest monomial that divides a non-zero polynomial, and the quotient.
fn without_monomial<F: Field>(polynomial: Polynomial<F>) -> (Vec<u32>, Polynomial<F>) {
    let mut lowest = polynomial.monomial(0).to_vec();
    for (exponents, _) in polynomial.terms() {
        lowest.iter_mut().zip(exponents).for_each(|(low, &e)| *low = e.min(*low));
    }
    if lowest.iter().all(|&e| e == 0) {
        return (lowest, polynomial);
    }
    let quotient = with_exponents(&polynomial, |variable, e| e - lowest[variable]);
    (lowest, quotient)
}

/// The polynomial with `change(variable, exponent)` in place of each exponent.
fn with_exponents<F: Field>(
    polynomial: &Polynomial<F>,
    change: impl Fn(usize, u32) -> u32,
) -> Polynomial<F> {
    let variables = polynomial.variables();
    let all = polynomial.terms().flat_map(|(exponents, _)| exponents.iter().enumerate());
    let exponents: Vec<u32> = all.map(|(variable, &e)| change(variable, e)).collect();
    let monomials = (0..polynomial.len()).map(|term| &exponents[term * variables..][..variables]);
    let terms = monomials.zip(polynomial.coefficients().iter().cloned());
    Polynomial::new(polynomial.field().clone(), variables, terms)
}
