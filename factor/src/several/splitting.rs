//! Peels factors off a polynomial until what is left is irreducible.

use multivariate::Polynomial;
use num_integer::Integer;
use univariate::{Field, Poly};

use super::{Domain, Finding, gcds, persist, with_exponents, without_monomial};

type Powers<F> = Vec<(Polynomial<F>, usize)>;

/// A polynomial as a product of powers of smaller ones.
struct Split<F: Field> {
    irreducible: Powers<F>,
    open: Powers<F>,
}

/// The factors of a polynomial in normal form, in any order.
pub(super) fn irreducible_factors<F: Domain>(polynomial: Polynomial<F>) -> Powers<F> {
    let mut found = Vec::new();
    let mut pending = vec![(polynomial, 1)];
    while let Some((polynomial, power)) = pending.pop() {
        if polynomial.is_constant() {
            continue;
        }
        let (monomial, rest) = without_monomial(polynomial);
        for (index, &exponent) in monomial.iter().enumerate().filter(|(_, e)| **e > 0) {
            let variable = Polynomial::variable(rest.field().clone(), rest.variables(), index);
            found.push((variable, exponent as usize * power));
        }
        if !rest.is_constant() {
            let Split { irreducible, open } = split(rest);
            let raised = |(part, count): (Polynomial<F>, usize)| (part, count * power);
            found.extend(irreducible.into_iter().map(raised));
            pending.extend(open.into_iter().map(raised));
        }
    }
    found
}

/// One round, on a polynomial that is not constant and that no variable divides.
fn split<F: Domain>(polynomial: Polynomial<F>) -> Split<F> {
    if polynomial.degree() == 1 || is_indecomposable_pyramid(&polynomial) {
        return Split { irreducible: vec![(polynomial, 1)], open: Vec::new() };
    }
    if let Some(irreducible) = factors_along_a_segment(&polynomial) {
        return Split { irreducible, open: Vec::new() };
    }
    let Some(main) = main_variable(&polynomial) else {
        // In characteristic p, g(x^p, y^p, …) = g(x, y, …)^p.
        let p = polynomial.field().characteristic() as u32;
        let root = with_exponents(&polynomial, |_, exponent| exponent / p);
        return Split { irreducible: Vec::new(), open: vec![(root, p as usize)] };
    };
    persist(|attempt| match F::examine(&polynomial, main, attempt)? {
        Finding::Irreducible => {
            Some(Split { irreducible: vec![(polynomial.clone(), 1)], open: Vec::new() })
        }
        Finding::Content => {
            let content = Some(content(&polynomial, main)).filter(|c| !c.is_constant())?;
            let primitive = F::over_all(&polynomial, &[&content])?;
            Some(Split { irreducible: Vec::new(), open: vec![(content, 1), (primitive, 1)] })
        }
        Finding::Factors(irreducible) => {
            let copies = irreducible.iter().flat_map(|(f, count)| std::iter::repeat_n(f, *count));
            let rest = F::over_all(&polynomial, &copies.collect::<Vec<_>>())?;
            Some(Split { irreducible, open: vec![(rest, 1)] })
        }
    })
}

/// Gao's criterion, which settles most very sparse polynomials at no cost.
///
/// If a variable occurs in one term only, the exponent vectors span a pyramid with that apex. The
/// factors' would span smaller copies of it with integer corners. There are none if the edges from the
/// apex have coprime coordinates. The first and the last of the other terms are surely corners.
fn is_indecomposable_pyramid<F: Field>(polynomial: &Polynomial<F>) -> bool {
    let monomials = || polynomial.terms().map(|term| term.0);
    (0..polynomial.variables()).any(|variable| {
        let mut above = monomials().filter(|exponents| exponents[variable] > 0);
        let Some(apex) = above.next().filter(|_| above.next().is_none()) else { return false };
        let mut base = monomials().filter(|exponents| exponents[variable] == 0);
        let corners = [base.next(), base.next_back()].into_iter().flatten();
        let edges = corners.flat_map(|corner| corner.iter().zip(apex).map(|(c, a)| c.abs_diff(*a)));
        edges.fold(0, |gcd, coordinate| gcd.gcd(&coordinate)) == 1
    })
}

/// The variable of least degree, which has the cheapest line, among those with a derivative.
fn main_variable<F: Field>(polynomial: &Polynomial<F>) -> Option<usize> {
    let characteristic = polynomial.field().characteristic();
    let survives = |e: u32| !u64::from(e).is_multiple_of(characteristic);
    let degrees = polynomial.degrees();
    let has_derivative =
        |&v: &usize| degrees[v] > 0 && polynomial.terms().any(|t| survives(t.0[v]));
    (0..degrees.len()).filter(has_derivative).min_by_key(|&variable| degrees[variable])
}

/// The gcd of the coefficients of the powers of `main`.
fn content<F: Domain>(polynomial: &Polynomial<F>, main: usize) -> Polynomial<F> {
    let mut coefficients = polynomial.coefficients_in(main);
    coefficients.sort_by_key(Polynomial::len);
    let zero = Polynomial::zero(polynomial.field().clone(), polynomial.variables());
    coefficients.iter().fold(zero, |content, coefficient| gcds::gcd(&content, coefficient))
}

/// The factors, if all exponent vectors lie on one straight line. That covers one variable, any two
/// terms, and homogeneous polynomials in two variables.
///
/// Such a polynomial is a monomial times g(t), where t is a quotient of monomials and no power. A
/// change of variables makes t one of them, so the factors are those of g.
fn factors_along_a_segment<F: Domain>(polynomial: &Polynomial<F>) -> Option<Powers<F>> {
    let field = polynomial.field();
    let start = polynomial.monomial(0);
    let offset = |exponents: &[u32], v: usize| i64::from(exponents[v]) - i64::from(start[v]);
    let end = polynomial.monomial(polynomial.len() - 1);
    let span: Vec<i64> = (0..start.len()).map(|variable| offset(end, variable)).collect();
    let degree = span.iter().fold(0, |gcd, distance| gcd.gcd(distance));
    let step: Vec<i64> = span.iter().map(|distance| distance / degree).collect();
    let moving = step.iter().position(|&distance| distance != 0)?;

    // The order of terms is monotone along a line, so the first and the last term are its ends.
    let power_of = |exponents: &[u32]| {
        let power = offset(exponents, moving) / step[moving];
        let fits = |v: usize| power.checked_mul(step[v]) == Some(offset(exponents, v));
        (0..step.len()).all(fits).then_some(power as usize)
    };
    let powers: Vec<usize> = polynomial.terms().map(|t| power_of(t.0)).collect::<Option<_>>()?;
    let mut dense = vec![field.zero(); degree as usize + 1];
    powers.iter().zip(polynomial.coefficients()).for_each(|(&power, c)| dense[power] = c.clone());

    let restore = |(factor, multiplicity): (Poly<F>, usize)| {
        let top = factor.coefficients().len() as i64 - 1;
        let terms = factor.coefficients().iter().zip(0..).map(|(c, power): (_, i64)| {
            let exponent = |&step: &i64| (power * step - top * step.min(0)) as u32;
            (step.iter().map(exponent).collect::<Vec<u32>>(), c.clone())
        });
        (F::normalized(&Polynomial::new(field.clone(), step.len(), terms)).1, multiplicity)
    };
    let factors = F::factor_dense(&Poly::new(field.clone(), dense)).factors;
    Some(factors.into_iter().map(restore).collect())
}
