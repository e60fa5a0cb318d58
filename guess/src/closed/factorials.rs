//! Hypergeometric terms, which solve recurrences of the first order.
//!
//! The term is the product of a(k)/a(k − 1) up to k = n, and that ratio is factored. Each factor is
//! a shift g(k + s) of a standard one, so its product is that of g times s factors at the end. The
//! products of k, k − 1/q, …, k − (q − 1)/q together are (q·n)!/q^(q·n), and what is left of them
//! are rising factorials. Last, factorials swallow their neighbours: n!·(n + 1) becomes (n + 1)!.

use std::collections::BTreeMap;

use ffield::{BigInt, BigRational, Field, Q};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use univariate::Poly;

use crate::exact::same;
use crate::sequence::Recurrence;
use crate::text;

/// The largest shift and the largest node. It leaves room for a table by years.
const LARGEST: i64 = 3000;
/// The largest q of a factorial (q·n)!.
const STEEPEST: i64 = 30;
/// A longer formula says no more than the recurrence.
const MOST_CHARACTERS: usize = 400;
/// The formula is scaled to one of this many first terms, and compared with the rest of them.
const COMPARED: usize = 8;

/// A product of powers. Each map gives the exponents.
struct Term {
    base: BigRational,
    /// (slope·n + shift)!, by slope and shift.
    factorials: BTreeMap<(i64, i64), i32>,
    /// α·(α + 1)···(α + n − 1), by α.
    rising: BTreeMap<BigRational, i32>,
    /// Monic polynomials, by their coefficients.
    factors: BTreeMap<Vec<BigRational>, i32>,
}

pub(super) fn closed_form(recurrence: &Recurrence, name: &str) -> Option<String> {
    let [leading, trailing] = recurrence.coefficients() else { return None };
    let from = recurrence.valid_from();
    let is_counted = from.is_integer() && recurrence.step().is_one();
    let from = from.to_i64().filter(|from| is_counted && (1..=LARGEST).contains(from))?;
    let mut term = Term::of_ratio(&-trailing, leading, from)?;
    term.swallow_neighbours();

    let given = recurrence.terms().skip(recurrence.initial().len() - 1).take(COMPARED);
    let mut pairs = (from - 1..).zip(given).filter_map(|(n, given)| Some((n, given, term.at(n)?)));
    let (first, given, own) = pairs.next()?;
    let scale = given / own;
    if !pairs.all(|(_, given, own)| same(&given, &(own * &scale))) {
        return None;
    }
    let falling = term.factorials.keys().filter(|(slope, _)| *slope < 0);
    let range = match falling.map(|(_, shift)| shift).min() {
        Some(last) => format!(" for {first} <= {name} <= {last}"),
        None if Q.integer(first) == *recurrence.start() => String::new(),
        None => format!(" for {name} >= {first}"),
    };
    Some(term.text(&scale, name) + &range).filter(|text| text.len() <= MOST_CHARACTERS)
}

fn multiply<K: Ord + Clone>(product: &mut BTreeMap<K, i32>, key: K, exponent: i32) {
    let total = product.remove(&key).unwrap_or(0) + exponent;
    product.extend((total != 0).then_some((key, total)));
}

/// The coefficients of n + `constant`.
fn linear(constant: BigRational) -> Vec<BigRational> {
    vec![constant, Q.one()]
}

fn primitive(monic: &[BigRational]) -> Poly<Q> {
    factor::rational::primitive_part(&Poly::new(Q, monic.to_vec()))
}

impl Term {
    /// A term with a(n)/a(n − 1) = `above`/`below` for n ≥ `from`, if there is one of this kind.
    fn of_ratio(above: &Poly<Q>, below: &Poly<Q>, from: i64) -> Option<Self> {
        let mut term = Self {
            base: above.leading() / below.leading(),
            factorials: BTreeMap::new(),
            rising: BTreeMap::new(),
            factors: BTreeMap::new(),
        };
        // The standard factors: monic, with the mean of their roots in [0, 1).
        let mut standard = BTreeMap::new();
        for (poly, sign) in [(above, 1), (below, -1)] {
            for (factor, multiplicity) in factor::rational::factor(poly).factors {
                let exponent = sign * multiplicity as i32;
                let factor = factor.monic();
                let degree = factor.degree()?;
                let mean = factor.coefficient(degree - 1) / BigInt::from(degree);
                let shift = mean.ceil().to_i64().filter(|shift| shift.abs() <= LARGEST)?;
                if degree == 1 && mean.is_integer() && -shift >= from {
                    // The factor vanishes ahead, as in a row of Pascal's triangle.
                    multiply(&mut term.factorials, (-1, -shift - 1), -exponent);
                    term.base *= Q.integer(-1).pow(exponent);
                    continue;
                }
                let shifted =
                    |by: i64| factor.shifted(&Q.integer(by - shift)).coefficients().to_vec();
                multiply(&mut standard, shifted(0), exponent);
                (1..=shift).for_each(|by| multiply(&mut term.factors, shifted(by), exponent));
                (shift + 1..=0).for_each(|by| multiply(&mut term.factors, shifted(by), -exponent));
            }
        }
        term.gather_factorials(&mut standard);
        for (factor, exponent) in standard {
            let [constant, _] = &factor[..] else { return None };
            term.rising.insert(constant + Q.one(), exponent);
        }
        Some(term)
    }

    /// Takes (q·n)! out of the standard factors wherever those with the denominator q all occur.
    fn gather_factorials(&mut self, standard: &mut BTreeMap<Vec<BigRational>, i32>) {
        for q in (1..=STEEPEST).rev() {
            let factor = |j: i64| linear(Q.fraction(-j, q));
            let own = (0..q).filter(|j| j.gcd(&q) == 1);
            let exponents = own.map(|j| standard.get(&factor(j)).copied().unwrap_or(0));
            // The exponent nearest to zero, if all have one sign.
            let common = exponents.reduce(|a, b| a.min(b).max(0) + a.max(b).min(0)).unwrap_or(0);
            (0..q).for_each(|j| multiply(standard, factor(j), -common));
            multiply(&mut self.factorials, (q, 0), common);
            self.base /= Q.integer(q).pow(q as i32 * common);
        }
    }

    fn swallow_neighbours(&mut self) {
        for ((slope, start), exponent) in std::mem::take(&mut self.factorials).into_iter().rev() {
            let sign = exponent.signum();
            for _ in 0..exponent.abs() {
                let mut shift = start;
                let mut take = |shift: i64, sign: i32| {
                    let factor = linear(Q.fraction(shift, slope));
                    let is_there = self.factors.get(&factor).is_some_and(|e| e.signum() == sign);
                    if is_there {
                        multiply(&mut self.factors, factor, -sign);
                    }
                    is_there
                };
                while slope > 0 && take(shift + 1, sign) {
                    shift += 1;
                }
                while slope > 0 && take(shift, -sign) {
                    shift -= 1;
                }
                multiply(&mut self.factorials, (slope, shift), sign);
            }
        }
    }

    /// The value at `n`, unless a part of it is zero or undefined there.
    fn at(&self, n: i64) -> Option<BigRational> {
        let rise = |first: &BigRational, count: i64| {
            (0..count).fold(Q.one(), |product, k| Q.mul(&product, &(first + Q.integer(k))))
        };
        let mut parts = vec![(self.base.clone(), n as i32)];
        for (&(slope, shift), &exponent) in &self.factorials {
            let argument = Some(slope * n + shift).filter(|k| (0..=LARGEST).contains(k))?;
            parts.push((rise(&Q.one(), argument), exponent));
        }
        parts.extend(self.rising.iter().map(|(first, &exponent)| (rise(first, n), exponent)));
        let at_n = |monic: &[BigRational]| primitive(monic).eval(&Q.integer(n));
        parts.extend(self.factors.iter().map(|(monic, &exponent)| (at_n(monic), exponent)));
        let power =
            |(value, exponent): (BigRational, i32)| (!value.is_zero()).then(|| value.pow(exponent));
        parts.into_iter().map(power).product()
    }

    fn text(&self, scale: &BigRational, name: &str) -> String {
        let mut parts: Vec<(String, i32)> = Vec::new();
        for (number, exponent) in [(scale.numer().abs(), 1), (scale.denom().clone(), -1)] {
            parts.extend((!number.is_one()).then(|| (number.to_string(), exponent)));
        }
        for (base, exponent) in [(self.base.numer(), 1), (self.base.denom(), -1)] {
            parts.extend(
                (!base.is_one()).then(|| (text::power(&base.clone().into(), name), exponent)),
            );
        }
        for (monic, &exponent) in &self.factors {
            parts.push((text::operand(&primitive(monic), name), exponent));
        }
        for (first, &exponent) in &self.rising {
            parts.push((format!("pochhammer({first},{name})"), exponent));
        }
        for (&(slope, shift), &exponent) in &self.factorials {
            let argument = text::operand(&Poly::from_integers(Q, &[shift, slope]), name);
            parts.push((argument + "!", exponent));
        }

        let side = |sign: i32| -> Vec<String> {
            let own = parts.iter().filter(|(_, exponent)| exponent.signum() == sign);
            let power = |(text, exponent): &(String, i32)| match exponent.abs() {
                1 => text.clone(),
                exponent => format!("{text}^{exponent}"),
            };
            own.map(power).collect()
        };
        let above = Some(side(1).join("*")).filter(|text| !text.is_empty()).unwrap_or("1".into());
        let below = match &side(-1)[..] {
            [] => String::new(),
            [only] => format!("/{only}"),
            several => format!("/({})", several.join("*")),
        };
        format!("{}{above}{below}", if scale.is_negative() { "-" } else { "" })
    }
}
