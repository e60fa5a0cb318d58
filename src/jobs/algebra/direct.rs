//! Reads an expression as a product of powers of polynomials, by plain arithmetic.
//!
//! A product stays one until it is added to something, so `(x+1)^5000` is never expanded. A sum with a
//! quotient in it is left to reconstruction, and so is one whose expansion is much work.

use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use expr::{Graph, Node, Part};
use factor::several;
use ffield::{BigRational, Field, Q};
use multivariate::Polynomial;
use num_traits::{One, Zero};

use super::expansion::Expansion;
use super::{Product, Task, times};
use crate::{Error, ErrorKind};

/// Factoring holds every coefficient up to the degree, which takes about 1 GB at this one.
const MOST_DEGREE: u64 = 1 << 22;
/// Nested powers reach any size in a short text, so a constant may have at most this many bits, …
const MOST_CONSTANT_BITS: u64 = 1 << 26;
/// … and an expansion this many bytes.
const MOST_BYTES: f64 = 2e9;
/// The products of coefficients in about a fifth of a second. Beyond them reconstruction is tried, as
/// its cost follows the result, whatever cancels on the way.
const MOST_WORK: f64 = 4e6;

type Terms = Vec<(Vec<u32>, BigRational)>;

#[derive(Clone)]
enum Value {
    Product(Powers),
    /// Terms in any order, and how many there were when like ones were last joined.
    Sum(Terms, usize),
    Open,
}

/// A constant, times a monomial, times powers of sums in normal form that no variable divides.
#[derive(Clone)]
struct Powers {
    unit: BigRational,
    monomial: Vec<i64>,
    /// By a hash of the sum, so that equal ones meet.
    sums: BTreeMap<u64, (Rc<Polynomial<Q>>, i64)>,
    /// A bound on the degrees above and below the line together.
    degree: u64,
}

struct Reader<'a> {
    task: &'a Task<'a>,
    variables: &'a [String],
    work: f64,
}

/// The product for each node, or `None` where it must be reconstructed.
pub(super) fn read(
    task: &Task<'_>,
    graph: &Graph,
    nodes: &[Node],
    variables: &[String],
) -> Result<Vec<Option<Product<Q>>>, Error> {
    let used = graph.variables_in(nodes)?;
    if let Some(name) = used.iter().find(|name| !variables.contains(name)) {
        return Err(Error::input(format!("`{name}` is not among the variables")));
    }
    let mut reader = Reader { task, variables, work: 0.0 };
    let values = graph.fold(nodes, |part| reader.step(part))?;
    Ok(values.into_iter().map(|value| Some(reader.powers(value)?.into_product())).collect())
}

fn too_large(what: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Limit, format!("the expression is too large: {what}"))
}

impl Reader<'_> {
    fn step(&mut self, part: Part<'_, Value>) -> Result<Value, Error> {
        let count = self.variables.len();
        let product = match part {
            Part::Add(a, b) => return self.sum(a, b, false),
            Part::Sub(a, b) => return self.sum(a, b, true),
            Part::Number(above, below) => {
                let inverse = BigRational::new_raw(1.into(), below.clone());
                Some(Powers::constant(count, times(&above.clone().into(), &inverse)))
            }
            Part::Variable(name) => {
                let monomial = self.variables.iter().map(|v| i64::from(v == name)).collect();
                Some(Powers { monomial, degree: 1, ..Powers::constant(count, Q.one()) })
            }
            Part::Mul(a, b) => self.powers(a).zip(self.powers(b)).map(|(a, b)| a.times(b)),
            Part::Invert(a) => self.powers(a).and_then(Powers::inverse),
        };
        let Some(product) = product else { return Ok(Value::Open) };
        if product.degree > MOST_DEGREE {
            return Err(too_large(format_args!("its degree exceeds {MOST_DEGREE}")));
        }
        if product.unit.numer().bits() + product.unit.denom().bits() > MOST_CONSTANT_BITS {
            return Err(too_large(format_args!("a number has over {MOST_CONSTANT_BITS} bits")));
        }
        Ok(Value::Product(product))
    }

    fn sum(&mut self, a: Value, b: Value, is_difference: bool) -> Result<Value, Error> {
        let Some((mut terms, joined)) = self.terms(a)? else { return Ok(Value::Open) };
        let Some((mut more, also_joined)) = self.terms(b)? else { return Ok(Value::Open) };
        if is_difference {
            more.iter_mut().for_each(|(_, c)| *c = -std::mem::take(c));
        }
        if more.len() > terms.len() {
            std::mem::swap(&mut terms, &mut more);
        }
        terms.append(&mut more);
        // Joining only when the list has doubled keeps a long sum linear, and a recurrence short.
        let joined = joined.max(also_joined);
        if terms.len() <= 2 * joined {
            return Ok(Value::Sum(terms, joined));
        }
        let sum = Polynomial::new(Q, self.variables.len(), terms);
        Ok(Value::Sum(sum.terms().map(|(e, c)| (e.to_vec(), c.clone())).collect(), sum.len()))
    }

    /// A value as a sum, unless it is left to reconstruction.
    fn terms(&mut self, value: Value) -> Result<Option<(Terms, usize)>, Error> {
        let powers = match value {
            Value::Product(powers) => powers,
            Value::Sum(terms, joined) => return Ok(Some((terms, joined))),
            Value::Open => return Ok(None),
        };
        let monomial: Option<Vec<u32>> =
            powers.monomial.iter().map(|&e| e.try_into().ok()).collect();
        let sums = powers.sums.values().map(|(sum, e)| Some((&**sum, usize::try_from(*e).ok()?)));
        let Some((monomial, sums)) = monomial.zip(sums.collect::<Option<Vec<_>>>()) else {
            return Ok(None);
        };
        if sums.is_empty() {
            return Ok(Some((vec![(monomial, powers.unit)], 1)));
        }

        self.task.check_cancelled()?;
        let expansion = Expansion::new(sums);
        self.work += expansion.work();
        if self.work > MOST_WORK && powers.degree <= self.task.job.options.max_degree as u64 {
            return Ok(None);
        }
        if expansion.bytes() > MOST_BYTES {
            return Err(too_large(format_args!(
                "expanding it may take over {} GB",
                MOST_BYTES / 1e9
            )));
        }
        let term = |(exponents, c): (&[u32], &BigRational)| {
            let exponents = exponents.iter().zip(&monomial).map(|(a, b)| a + b).collect();
            (exponents, if powers.unit.is_one() { c.clone() } else { times(c, &powers.unit) })
        };
        let expanded = expansion.run();
        Ok(Some((expanded.terms().map(term).collect(), expanded.len())))
    }

    /// A value as a product, unless it is left to reconstruction.
    fn powers(&self, value: Value) -> Option<Powers> {
        let count = self.variables.len();
        let sum = match value {
            Value::Product(powers) => return Some(powers),
            Value::Sum(terms, _) => Polynomial::new(Q, count, terms),
            Value::Open => return None,
        };
        let (unit, mut sum) = several::normalized(&sum);
        let mut powers = Powers { degree: sum.degree(), ..Powers::constant(count, unit) };
        let lowest = |variable: usize| sum.terms().map(|term| term.0[variable]).min().unwrap_or(0);
        let monomial: Vec<u32> = (0..count).map(lowest).collect();
        powers.monomial = monomial.iter().map(|&exponent| exponent.into()).collect();
        if monomial.iter().any(|&exponent| exponent > 0) {
            sum = sum.over_all(&[&Polynomial::new(Q, count, [(monomial, Q.one())])])?;
        }
        if !sum.is_constant() {
            let mut hasher = DefaultHasher::new();
            sum.terms().for_each(|(exponents, c)| (exponents, c.numer()).hash(&mut hasher));
            powers.sums.insert(hasher.finish(), (Rc::new(sum), 1));
        }
        Some(powers)
    }
}

impl Powers {
    fn constant(variables: usize, unit: BigRational) -> Self {
        Self { unit, monomial: vec![0; variables], sums: BTreeMap::new(), degree: 0 }
    }

    fn times(mut self, other: Self) -> Self {
        if other.sums.len() > self.sums.len() {
            return other.times(self);
        }
        if self.unit.is_one() {
            self.unit = other.unit;
        } else if !other.unit.is_one() {
            self.unit = times(&self.unit, &other.unit);
        }
        self.degree += other.degree;
        self.monomial.iter_mut().zip(other.monomial).for_each(|(own, more)| *own += more);
        for (mut key, (sum, exponent)) in other.sums {
            while self.sums.get(&key).is_some_and(|known| known.0 != sum) {
                key = key.wrapping_add(1);
            }
            self.sums.entry(key).or_insert((sum, 0)).1 += exponent;
            if self.sums[&key].1 == 0 {
                self.sums.remove(&key);
            }
        }
        self
    }

    fn inverse(mut self) -> Option<Self> {
        self.unit = Q.inv(&self.unit)?;
        let exponents = self.sums.values_mut().map(|power| &mut power.1);
        exponents.chain(&mut self.monomial).for_each(|exponent| *exponent = -*exponent);
        Some(self)
    }

    fn into_product(self) -> Product<Q> {
        let count = self.monomial.len();
        let occurring = self.monomial.into_iter().enumerate().filter(|power| power.1 != 0);
        let variables = occurring.map(|(index, e)| (Polynomial::variable(Q, count, index), e));
        let sums = self.sums.into_values().map(|(sum, e)| (Rc::unwrap_or_clone(sum), e));
        let powers = variables.chain(sums).filter(|_| !self.unit.is_zero()).collect();
        Product { unit: self.unit, powers }
    }
}
