//! Multiplies out a product of powers, and says beforehand what that costs.

use ffield::{BigInt, BigRational, Field, Q};
use multivariate::Polynomial;
use num_traits::{Signed, ToPrimitive, Zero};

/// The bytes of a term, beside its coefficient's digits.
const TERM_BYTES: f64 = 150.0;

/// At least one power, of integer polynomials that no variable divides.
pub(super) struct Expansion<'a> {
    powers: Vec<(&'a Polynomial<Q>, usize)>,
    /// The product's degree in each variable.
    degrees: Vec<usize>,
}

/// The number of monomials of this degree in so many variables.
fn monomials(variables: usize, degree: usize) -> f64 {
    let fewer = degree.min(variables - 1);
    (1..=fewer).map(|i| (variables - 1 + degree - fewer + i) as f64 / i as f64).product()
}

impl<'a> Expansion<'a> {
    pub(super) fn new(powers: Vec<(&'a Polynomial<Q>, usize)>) -> Self {
        let mut degrees = vec![0; powers[0].0.variables()];
        for (base, exponent) in &powers {
            let more = base.degrees().into_iter().map(|degree| degree as usize * exponent);
            degrees.iter_mut().zip(more).for_each(|(degree, more)| *degree += more);
        }
        Self { powers, degrees }
    }

    fn occurring(&self) -> impl Iterator<Item = usize> {
        (0..self.degrees.len()).filter(|&variable| self.degrees[variable] > 0)
    }

    /// An upper bound on the product's terms.
    fn terms(&self) -> f64 {
        let choices = self.powers.iter().map(|(base, exponent)| monomials(base.len(), *exponent));
        let in_box = self.degrees.iter().map(|&degree| degree as f64 + 1.0);
        let degree = self.powers.iter().map(|(base, e)| base.degree() as usize * e).sum();
        let in_simplex = monomials(self.occurring().count() + 1, degree);
        in_simplex.min(choices.product()).min(in_box.product())
    }

    fn copies(&self) -> usize {
        self.powers.iter().map(|power| power.1).sum()
    }

    /// The variable, if there is just one and the exponents are high enough for a recurrence to pay.
    fn recurrence_variable(&self) -> Option<usize> {
        let mut occurring = self.occurring();
        let only = occurring.next().filter(|_| occurring.next().is_none());
        only.filter(|_| self.copies() > 4 * self.powers.len())
    }

    /// About how many products of coefficients it takes.
    pub(super) fn work(&self) -> f64 {
        let has_recurrence = self.recurrence_variable().is_some();
        let passes =
            |(base, e): &(&Polynomial<Q>, usize)| base.len() * if has_recurrence { 2 } else { *e };
        let longest = self.powers.iter().map(|power| power.0.len()).max().unwrap_or(0);
        self.terms() * (self.powers.iter().map(passes).sum::<usize>() - longest) as f64
    }

    /// An upper bound on the product's size.
    pub(super) fn bytes(&self) -> f64 {
        let bits = |(base, exponent): &(&Polynomial<Q>, usize)| {
            let norm: BigInt = base.coefficients().iter().map(|c| c.numer().abs()).sum();
            norm.to_f64().map_or(f64::INFINITY, f64::log2).min(norm.bits() as f64)
                * *exponent as f64
        };
        self.terms() * (TERM_BYTES + self.powers.iter().map(bits).sum::<f64>() / 8.0)
    }

    pub(super) fn run(&self) -> Polynomial<Q> {
        if let Some(variable) = self.recurrence_variable() {
            return self.by_recurrence(variable);
        }
        let copies = self.powers.iter().flat_map(|&(base, e)| std::iter::repeat_n(base, e));
        let copies: Vec<&Polynomial<Q>> = copies.collect();
        copies[0].clone().times_all(&copies[1..])
    }

    /// Miller's method. The product f has f′/f = T/S, where S is the product of the bases. So f′·S = f·T
    /// gives each coefficient of f from a few earlier ones.
    fn by_recurrence(&self, variable: usize) -> Polynomial<Q> {
        let count = self.degrees.len();
        let mut above = Polynomial::zero(Q, count);
        let mut below = Polynomial::constant(Q, count, Q.one());
        let mut constant = BigInt::from(1);
        for &(base, exponent) in &self.powers {
            let slope = base.derivative(variable).scaled(&Q.integer(exponent as i64));
            above = &(&above * base) + &(&below * &slope);
            below = &below * base;
            constant *= base.coefficients()[0].numer().pow(exponent as u32);
        }
        let mut product = vec![constant];
        for k in 1..=self.degrees[variable] {
            // The coefficient of x^(k − 1) in f·T − f′·S, without the unknown term k·fₖ·S₀.
            let mut sum = BigInt::zero();
            for (exponents, c) in above.terms() {
                let Some(power) = (k - 1).checked_sub(exponents[variable] as usize) else { break };
                sum += c.numer() * &product[power];
            }
            for (exponents, c) in below.terms().skip(1) {
                let Some(power) = k.checked_sub(exponents[variable] as usize) else { break };
                sum -= c.numer() * power * &product[power];
            }
            product.push(sum / (below.coefficients()[0].numer() * k));
        }
        let dense = univariate::Poly::new(Q, product.into_iter().map(BigRational::from).collect());
        Polynomial::from_dense(&dense, count, variable)
    }
}
