//! Arithmetic on rational functions whose denominators are factored, which needs no gcd.

use factor::several;
use ffield::{BigInt, BigRational, Field, Q};
use multivariate::Polynomial;
use num_integer::Integer;
use num_traits::One;

use crate::pool::{Pool, Powers, exponent_of, raise};

/// A number, times a polynomial with integer coefficients, times powers of a pool's factors.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub(crate) scale: BigRational,
    pub(crate) numerator: Polynomial<Q>,
    pub(crate) powers: Powers,
}

impl Fraction {
    pub(crate) fn of(polynomial: &Polynomial<Q>) -> Self {
        if polynomial.is_empty() {
            return Self::integral(polynomial.clone());
        }
        let (scale, numerator) = several::normalized(polynomial);
        Self { scale, numerator, powers: Vec::new() }
    }

    /// A polynomial whose coefficients are integers already.
    pub(crate) fn integral(numerator: Polynomial<Q>) -> Self {
        Self { scale: Q.one(), numerator, powers: Vec::new() }
    }

    pub(crate) fn constant(variables: usize, value: i64) -> Self {
        Self::integral(Polynomial::constant(Q, variables, Q.integer(value)))
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.numerator.is_empty()
    }

    /// The same number and powers with another polynomial.
    pub(crate) fn with_numerator(&self, numerator: Polynomial<Q>) -> Self {
        Self { scale: self.scale.clone(), numerator, powers: self.powers.clone() }
    }

    /// The fraction times a power of `scale` times `powers`.
    fn rescaled(mut self, scale: &BigRational, powers: &Powers, exponent: i32) -> Self {
        self.scale *= scale.pow(exponent);
        for &(factor, own) in powers {
            raise(&mut self.powers, factor, own * exponent);
        }
        self
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        let product = self.numerator.clone().times_all(&[&other.numerator]);
        self.with_numerator(product).rescaled(&other.scale, &other.powers, 1)
    }

    /// The sum, over the least common denominator. Nothing is cancelled.
    pub(crate) fn plus(self, other: Self, pool: &Pool) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self };
        }
        let mut common = Powers::new();
        for &(factor, _) in self.powers.iter().chain(&other.powers) {
            let least = exponent_of(&self.powers, factor).min(exponent_of(&other.powers, factor));
            let missing = least - exponent_of(&common, factor);
            raise(&mut common, factor, missing);
        }
        let scale = BigRational::new(
            self.scale.numer().gcd(other.scale.numer()),
            self.scale.denom().lcm(other.scale.denom()),
        );
        let widened = |part: Self| {
            let part = part.rescaled(&scale, &common, -1);
            let number = Polynomial::constant(Q, pool.variables(), part.scale);
            let mut factors: Vec<&Polynomial<Q>> = Vec::new();
            factors.extend((!number.coefficients()[0].is_one()).then_some(&number));
            for &(factor, exponent) in &part.powers {
                factors.extend(std::iter::repeat_n(&**pool.get(factor), exponent as usize));
            }
            part.numerator.times_all(&factors)
        };
        let numerator = &widened(self) + &widened(other);
        Self { scale, numerator, powers: common }
    }

    /// The sum of fractions that have no powers, if there are any.
    pub(crate) fn gather(mut parts: Vec<Self>) -> Option<Self> {
        if parts.len() <= 1 {
            return parts.pop();
        }
        let divisor = parts.iter().fold(BigInt::one(), |lcm, part| lcm.lcm(part.scale.denom()));
        let terms = parts.iter().flat_map(|part| {
            let multiplier = &divisor / part.scale.denom() * part.scale.numer();
            part.numerator
                .terms()
                .map(move |(monomial, c)| (monomial, (c.numer() * &multiplier).into()))
        });
        let numerator = Polynomial::new(Q, parts[0].numerator.variables(), terms);
        Some(Self { scale: BigRational::from(divisor).recip(), numerator, powers: Vec::new() })
    }

    pub(crate) fn minus(self, mut other: Self, pool: &Pool) -> Self {
        other.scale = -other.scale;
        self.plus(other, pool)
    }

    /// Cancels each factor of the denominator as far as it divides the numerator, but not below the
    /// exponent that it is known to have.
    pub(crate) fn cancel_down_to(&mut self, pool: &Pool, known: &Powers) {
        if self.is_zero() {
            return self.powers.clear();
        }
        for (factor, exponent) in self.powers.clone() {
            for _ in exponent..exponent_of(known, factor).min(0) {
                let Some(quotient) = self.numerator.over_all(&[pool.get(factor)]) else { break };
                self.numerator = quotient;
                raise(&mut self.powers, factor, 1);
            }
        }
    }

    /// The fraction in lowest terms, with coprime coefficients in its polynomial.
    pub(crate) fn cancelled(mut self, pool: &Pool) -> Self {
        self.cancel_down_to(pool, &Powers::new());
        let mut content = BigInt::ZERO;
        for coefficient in self.numerator.coefficients() {
            content = crt::gcd(&content, coefficient.numer());
            if content.is_one() {
                return self;
            }
        }
        if !self.is_zero() {
            let smaller = |c: &BigRational| BigRational::from(c.numer() / &content);
            let coefficients = self.numerator.coefficients().iter().map(smaller);
            self.numerator = self.numerator.with_coefficients(Q, coefficients);
            self.scale *= content;
        }
        self
    }

    /// The number times the polynomial, as a polynomial over a positive integer in lowest terms.
    pub(crate) fn into_sides(self) -> [Polynomial<Q>; 2] {
        let variables = self.numerator.variables();
        let mut shared = self.scale.denom().clone();
        for coefficient in self.numerator.coefficients() {
            if shared.is_one() {
                break;
            }
            shared = crt::gcd(&shared, &(coefficient.numer() % &shared));
        }
        let divisor = Polynomial::constant(Q, variables, (self.scale.denom() / &shared).into());
        if shared.is_one() && self.scale.numer().is_one() {
            return [self.numerator, divisor];
        }
        let scaled = |c: &BigRational| BigRational::from(c.numer() / &shared * self.scale.numer());
        let coefficients = self.numerator.coefficients().iter().map(scaled);
        [self.numerator.with_coefficients(Q, coefficients), divisor]
    }

    /// The quotient and the remainder as polynomials in `variable`, which must be in the powers of
    /// neither fraction. The divisor is not zero.
    pub(crate) fn div_rem(&self, divisor: &Self, variable: usize, pool: &mut Pool) -> [Self; 2] {
        let below = divisor.numerator.coefficients_in(variable);
        let mut rest = self.numerator.coefficients_in(variable);
        let steps = (rest.len() + 1).saturating_sub(below.len());
        let Some((leading, lower)) = below.split_last().filter(|_| steps > 0) else {
            return [Self::constant(pool.variables(), 0), self.clone()];
        };

        // Each step multiplies what is left by the leading coefficient, in place of dividing by it.
        // A coefficient catches up on those factors only when the divisor reaches it.
        let (unit, powers) = pool.factorize(leading);
        let is_monic = unit.is_one() && powers.is_empty();
        let raised = |part: Polynomial<Q>, times: usize| {
            if is_monic { part } else { part.times_all(&vec![leading; times]) }
        };
        let zero = || Polynomial::zero(Q, leading.variables());
        let mut quotient = Vec::with_capacity(steps);
        for step in 0..steps {
            let start = steps - 1 - step;
            rest[start] = raised(std::mem::replace(&mut rest[start], zero()), step);
            let top = rest.pop().unwrap_or_else(zero);
            for (own, subtracted) in rest[start..].iter_mut().zip(lower) {
                let scaled = raised(std::mem::replace(own, zero()), 1);
                *own = &scaled - &(&top * subtracted);
            }
            quotient.push(raised(top, start));
        }
        quotient.reverse();
        let [quotient, remainder] = [quotient, rest].map(|coefficients| {
            let part = self.with_numerator(join(&coefficients, leading.variables(), variable));
            part.rescaled(&unit, &powers, -(steps as i32))
        });
        [quotient.rescaled(&divisor.scale, &divisor.powers, -1), remainder]
    }

    pub(crate) fn remainder(&self, divisor: &Self, variable: usize, pool: &mut Pool) -> Self {
        let [_, remainder] = self.div_rem(divisor, variable, pool);
        remainder.cancelled(pool)
    }

    pub(crate) fn quotient(&self, divisor: &Self, variable: usize, pool: &mut Pool) -> Self {
        let [quotient, _] = self.div_rem(divisor, variable, pool);
        quotient.cancelled(pool)
    }

    /// The inverse modulo a polynomial in `variable` that has no factor in common with it, by Euclid's
    /// algorithm. Its denominator is made of factors of the resultant and the leading coefficients.
    pub(crate) fn inverse_modulo(&self, modulus: &Self, variable: usize, pool: &mut Pool) -> Self {
        let mut previous = (modulus.clone(), Self::constant(pool.variables(), 0));
        let mut remainder = self.remainder(modulus, variable, pool);
        let mut cofactor = Self::constant(pool.variables(), 1);
        while remainder.numerator.degree_in(variable) > 0 {
            let [quotient, next] = previous.0.div_rem(&remainder, variable, pool);
            let next_cofactor = previous.1.minus(quotient.times(&cofactor), pool);
            previous = (remainder, cofactor);
            remainder = next.cancelled(pool);
            cofactor = next_cofactor.cancelled(pool);
        }
        let (unit, powers) = pool.factorize(&remainder.numerator);
        let inverse = cofactor.rescaled(&unit, &powers, -1);
        inverse.rescaled(&remainder.scale, &remainder.powers, -1).cancelled(pool)
    }
}

/// The polynomial with these coefficients of the powers of `variable`.
fn join(coefficients: &[Polynomial<Q>], variables: usize, variable: usize) -> Polynomial<Q> {
    let terms = coefficients.iter().zip(0..).flat_map(|(coefficient, power)| {
        coefficient.terms().map(move |(exponents, c)| {
            let mut exponents = exponents.to_vec();
            exponents[variable] = power;
            (exponents, c.clone())
        })
    });
    Polynomial::new(Q, variables, terms)
}
