//! From partial fractions back to one numerator over the denominator.

use ffield::Q;
use multivariate::{Polynomial, RationalFunction};

use crate::plain::Fraction;
use crate::pool::{Pool, Powers, exponent_of, raise};
use crate::{PartialFractions, Term};

impl PartialFractions {
    /// The function expanded and in lowest terms, with coprime integer coefficients and the
    /// denominator's first positive.
    ///
    /// ```
    /// use apart::{PartialFractions, Polynomial, Q, RationalFunction};
    ///
    /// let [x, y] = [0, 1].map(|index| Polynomial::variable(Q, 2, index));
    /// let function = RationalFunction::new(y.clone(), &x.pow(2) - &y.pow(2)).unwrap();
    /// assert_eq!(PartialFractions::of(&function, &[1, 0])?.together(), function);
    /// # Ok::<(), apart::OrderError>(())
    /// ```
    pub fn together(&self) -> RationalFunction<Q> {
        let mut pool = Pool::new(self.variables());
        let whole = self.sum(&mut pool, &Powers::new());
        let inverted: Powers =
            whole.powers.iter().map(|&(factor, power)| (factor, -power)).collect();
        let [numerator, divisor] = whole.into_sides();
        let denominator = pool.multiply(divisor, &inverted);
        let is_negative = num_traits::Signed::is_negative(&denominator.coefficients()[0]);
        let signed = |side: Polynomial<Q>| if is_negative { -&side } else { side };
        RationalFunction::new(signed(numerator), signed(denominator)).expect("no factor is zero")
    }

    /// The function times its `denominator`, given as [`Skeleton::denominator`](crate::Skeleton::denominator)
    /// does: a polynomial with integer coefficients over a positive integer, in lowest terms. `None` if
    /// that is no polynomial.
    ///
    /// This is fast unless the terms have [foreign factors](Self::has_foreign_factors).
    pub fn times(&self, denominator: &[(&Polynomial<Q>, u32)]) -> Option<RationalFunction<Q>> {
        let mut pool = Pool::new(self.variables());
        let mut known = Powers::new();
        for &(factor, exponent) in denominator {
            raise(&mut known, pool.index(factor), -(exponent as i32));
        }
        let mut whole = self.sum(&mut pool, &known);
        known.iter().for_each(|&(factor, exponent)| raise(&mut whole.powers, factor, -exponent));
        if whole.powers.iter().any(|power| power.1 < 0) {
            return None;
        }
        whole.numerator = pool.multiply(whole.numerator, &whole.powers);
        let [numerator, divisor] = whole.into_sides();
        RationalFunction::new(numerator, divisor)
    }

    /// Whether some term has a factor that the function's `denominator` has not, or has it more
    /// often. Such factors cancel only in the sum, and until then they make it swell.
    pub fn has_foreign_factors(&self, denominator: &[(&Polynomial<Q>, u32)]) -> bool {
        let is_own = |(factor, exponent): (&Polynomial<Q>, u32)| {
            denominator.iter().any(|&(own, most)| exponent <= most && own == factor)
        };
        !self.terms().iter().flat_map(Term::factors).all(is_own)
    }

    /// The sum of the terms. `known` is a part of its denominator that need not be tried for cancelling.
    fn sum(&self, pool: &mut Pool, known: &Powers) -> Fraction {
        let mut fraction = |term: &Term| {
            let mut fraction = Fraction::integral(term.numerator().clone());
            fraction.scale /= term.divisor();
            for (factor, exponent) in term.factors() {
                raise(&mut fraction.powers, pool.index(factor), -(exponent as i32));
            }
            fraction
        };
        let fractions: Vec<Fraction> = self.terms().iter().map(&mut fraction).collect();
        add_up(fractions, pool, known)
    }
}

/// Neighbouring terms share most of their factors, so halves are added, each cancelled first.
fn add_up(mut fractions: Vec<Fraction>, pool: &Pool, known: &Powers) -> Fraction {
    if fractions.len() <= 1 {
        return fractions.pop().unwrap_or_else(|| Fraction::constant(pool.variables(), 0));
    }
    let upper = fractions.split_off(fractions.len() / 2);
    let (lower, upper) =
        rayon::join(|| add_up(fractions, pool, known), || add_up(upper, pool, known));
    // A factor can cancel only if both halves have it equally often.
    let mut sure = known.clone();
    for &(factor, _) in lower.powers.iter().chain(&upper.powers) {
        let exponents = [&lower, &upper].map(|half| exponent_of(&half.powers, factor));
        if exponents[0] != exponents[1] {
            let missing = exponents[0].min(exponents[1]) - exponent_of(&sure, factor);
            raise(&mut sure, factor, missing);
        }
    }
    let mut sum = lower.plus(upper, pool);
    sum.cancel_down_to(pool, &sure);
    sum
}
