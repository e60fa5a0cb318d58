//! Rational coefficients: the work is done modulo primes, and the results are lifted.

use crt::Residues;
use multivariate::Polynomial;
use num_traits::{One, Signed};
use univariate::{BigInt, BigRational, Field, Poly, Q, Zp};

use super::gcds::Crossing;
use super::primes::monic;
use super::view::View;
use super::{Attempt, Domain, Finding, groups, leading_term};
use crate::integer::{IntPoly, content, proportional_integers, working_prime};
use crate::{Factorization, rational};

/// A coefficient is believed if chance gives one as short once in 2 to this. A wrong one only fails
/// a division, and the next attempt asks for more.
const CONFIDENCE: u32 = 8;
/// An irreducible polynomial rarely has a reducible line at integers of this many bits.
const POINT_BITS: u32 = 10;

/// The images under this attempt's `index`-th prime, or `None` if that makes a term vanish.
fn image(polynomial: &Polynomial<Q>, index: usize, attempt: &Attempt) -> Option<Polynomial<Zp>> {
    let zp = working_prime(index + attempt.effort as usize);
    polynomial.modulo(zp).filter(|image| image.len() == polynomial.len())
}

/// The primes after which every divisor of the polynomial must have been lifted: a coefficient of
/// the monic divisor is a quotient of two numbers within Mignotte's bound.
fn most_primes(polynomial: &Polynomial<Q>, attempt: &Attempt) -> usize {
    let height = polynomial.coefficients().iter().map(|c| c.numer().bits()).max().unwrap_or(0);
    let growth: u64 = polynomial.degrees().iter().map(|&degree| 2 * u64::from(degree)).sum();
    ((height + growth) / 24) as usize + 2 + attempt.effort as usize
}

/// A polynomial that is known up to a constant, modulo some primes.
struct Lifting {
    monomials: Polynomial<Zp>,
    residues: Residues,
    result: Option<Polynomial<Q>>,
}

impl Lifting {
    fn new(first: &Polynomial<Zp>) -> Self {
        Self { monomials: first.clone(), residues: Residues::new(first.len()), result: None }
    }

    /// Adds an image, and sets the result if it shows. `None` if the image has other monomials.
    fn absorb(&mut self, image: &Polynomial<Zp>, attempt: &Attempt) -> Option<()> {
        if self.result.is_some() {
            return Some(());
        }
        if !image.terms().map(|term| term.0).eq(self.monomials.terms().map(|term| term.0)) {
            return None;
        }
        self.residues.extend(image.field(), monic(image).coefficients()).ok()?;
        let confidence = CONFIDENCE + 4 * attempt.effort;
        if let Some(integers) = proportional_integers(&self.residues, confidence) {
            let lifted = image.with_coefficients(Q, integers.into_iter().map(BigRational::from));
            self.result = Some(Q::normalized(&lifted).1);
        }
        Some(())
    }
}

/// The factors modulo one prime that have short coefficients. That is all of them for most inputs.
fn examine_modulo_a_prime(
    polynomial: &Polynomial<Q>,
    main: usize,
    attempt: &mut Attempt,
) -> Option<Finding<Q>> {
    groups::examine(&image(polynomial, 0, attempt)?, main, attempt)?.map(|factors| {
        let lift = |(factor, multiplicity): &(Polynomial<Zp>, usize)| {
            let mut lifting = Lifting::new(factor);
            lifting.absorb(factor, attempt)?;
            Some((lifting.result?, *multiplicity))
        };
        Some(factors.iter().filter_map(lift).collect())
    })
}

/// Factors a line over the integers, where it nearly always splits just as the polynomial does
/// (Hilbert). This copes with long coefficients, and with x² + y², which splits modulo some primes.
fn examine_at_integers(
    polynomial: &Polynomial<Q>,
    main: usize,
    attempt: &mut Attempt,
) -> Option<Finding<Q>> {
    let range = 1 << (POINT_BITS + 3 * attempt.effort).min(48);
    let mut point: Vec<u64> =
        (0..polynomial.variables()).map(|_| 1 + attempt.sampler.below(range)).collect();
    point[main] = 1;
    let integers: Vec<BigRational> = point.iter().map(|&n| Q.integer(n as i64)).collect();
    let line_factors = rational::factor(&polynomial.along(main, &integers)).factors;

    let mut liftings: Vec<(Lifting, usize)> = Vec::new();
    for index in 0..most_primes(polynomial, attempt) {
        let image = image(polynomial, index, attempt)?;
        let mut view = View::new(&image, main, point.clone())?;
        let reduce = |(line, multiplicity): &(Poly<Q>, usize)| {
            (IntPoly::split(line).1.over(*image.field()).monic(), *multiplicity)
        };
        let lines: Vec<(Poly<Zp>, usize)> = line_factors.iter().map(reduce).collect();
        let factors = match groups::separate(&mut view, &lines, attempt)? {
            Finding::Factors(factors) => factors,
            other => return other.map(|_| None),
        };
        if index == 0 {
            liftings = factors.iter().map(|(f, count)| (Lifting::new(f), *count)).collect();
        }
        for ((lifting, _), (factor, _)) in liftings.iter_mut().zip(&factors) {
            lifting.absorb(factor, attempt)?;
        }
        if liftings.iter().all(|(lifting, _)| lifting.result.is_some()) {
            break;
        }
    }
    let lifted = liftings.into_iter().map(|(lifting, count)| Some((lifting.result?, count)));
    lifted.collect::<Option<_>>().map(Finding::Factors)
}

impl Domain for Q {
    fn normalized(polynomial: &Polynomial<Self>) -> (BigRational, Polynomial<Self>) {
        let coefficients = polynomial.coefficients();
        let (mut gcd, denominator) = content(coefficients);
        if leading_term(polynomial).is_some_and(|term| coefficients[term].is_negative()) {
            gcd = -gcd;
        }
        let normal = if gcd.is_one() && denominator.is_one() {
            polynomial.clone()
        } else {
            let integer =
                |c: &BigRational| -> BigInt { c.numer() / &gcd * (&denominator / c.denom()) };
            polynomial.with_coefficients(Q, coefficients.iter().map(|c| integer(c).into()))
        };
        (BigRational::new_raw(gcd, denominator), normal)
    }

    fn over_all(dividend: &Polynomial<Self>, by: &[&Polynomial<Self>]) -> Option<Polynomial<Self>> {
        dividend.over_all(by)
    }

    fn factor_dense(poly: &Poly<Self>) -> Factorization<Self> {
        rational::factor(poly)
    }

    fn examine(
        polynomial: &Polynomial<Self>,
        main: usize,
        attempt: &mut Attempt,
    ) -> Option<Finding<Self>> {
        if attempt.effort == 0 {
            examine_modulo_a_prime(polynomial, main, attempt)
        } else {
            examine_at_integers(polynomial, main, attempt)
        }
    }

    fn propose_gcd(
        pair: [&Polynomial<Self>; 2],
        attempt: &mut Attempt,
    ) -> Option<Polynomial<Self>> {
        let mut lifting = None;
        for index in 0..most_primes(pair[0], attempt) {
            let images = [image(pair[0], index, attempt)?, image(pair[1], index, attempt)?];
            let crossing = Crossing::new(images.each_ref(), attempt)?;
            if let Some(divisor) = crossing.divisor() {
                return Some(pair[divisor].clone());
            }
            let gcd = crossing.gcd(attempt)?;
            let lifting = lifting.get_or_insert_with(|| Lifting::new(&gcd));
            lifting.absorb(&gcd, attempt)?;
            if lifting.result.is_some() {
                break;
            }
        }
        lifting?.result
    }
}
