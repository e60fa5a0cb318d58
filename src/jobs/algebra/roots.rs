//! The roots of a polynomial, or the solutions of an equation, in one variable.

use std::collections::BTreeMap;

use expr::Graph;
use factor::real::{self, Algebraic};
use factor::{modular, several};
use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Notation, Polynomial};
use univariate::Poly;

use super::{Powers, Product, Task};
use crate::results::{Body, Entry, Kind, Layout, Part, Value};
use crate::{Error, Format, Input, Job, Results};

/// Up to this degree factors cost next to nothing, so a remark names each root's minimal polynomial, …
const NAMED_DEGREE: usize = 100;
/// … in full if it has at most this many characters.
const LONGEST_EQUATION: usize = 60;
/// The characters of a root that a remark repeats, beside a tiny one's zeros.
const QUOTED_DIGITS: usize = 24;

impl Job {
    /// The real roots of a polynomial or an equation, or its roots modulo the job's `modulus`. Each
    /// stands as often as its multiplicity. Irrational ones have `digits` decimal places, or as many
    /// significant digits if over half of those places would be leading zeros.
    ///
    /// ```
    /// let roots = ratrec::Job::default().roots("x^3 = 2*x", 3)?;
    /// assert_eq!(roots.to_string(), "-1.414;\n0;\n1.414;\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn roots(&self, input: impl Into<Input>, digits: u32) -> Result<Results, Error> {
        let task = Task::new(self);
        let (variables, product) = task.read_equation(&input.into())?;
        let mut results = Results::new(Layout::new(Kind::List, variables));
        match self.modulus {
            Some(zp) => task.push_modular_roots(zp, product.modulo(zp)?, &mut results)?,
            None => task.push_real_roots(product, digits, &mut results)?,
        }
        task.finish(results)
    }
}

/// The same product with no factor both above and below the line.
fn cancelled(mut pending: Powers<Q>) -> Powers<Q> {
    let mut coprime: Powers<Q> = Vec::new();
    while let Some((base, exponent)) = pending.pop() {
        if base.is_constant() || exponent == 0 {
            continue;
        }
        let opposite = coprime.iter().enumerate().filter(|(_, other)| other.1 * exponent < 0);
        let mut gcds = opposite.map(|(index, other)| (index, several::gcd(&base, &other.0)));
        let Some((index, gcd)) = gcds.find(|(_, gcd)| !gcd.is_constant()) else {
            coprime.push((base, exponent));
            continue;
        };
        let other = coprime.swap_remove(index);
        let shared_exponent = exponent + other.1;
        for (base, exponent) in [(base, exponent), other] {
            pending.push((base.over_all(&[&gcd]).expect("a gcd divides"), exponent));
        }
        pending.push((gcd, shared_exponent));
    }
    coprime
}

fn dense<F: Field>(polynomial: &Polynomial<F>) -> Poly<F> {
    let field = polynomial.field();
    let mut coefficients = vec![field.zero(); polynomial.degree() as usize + 1];
    polynomial.terms().for_each(|(exponents, c)| coefficients[exponents[0] as usize] = c.clone());
    Poly::new(field.clone(), coefficients)
}

fn everywhere() -> Error {
    Error::no_result("the polynomial is zero, so every number is a root")
}

impl Task<'_> {
    /// The variable, and the left side less the right in lowest terms.
    fn read_equation(&self, input: &Input) -> Result<(Vec<String>, Product<Q>), Error> {
        let text = self.text(input)?;
        let mut graph = Graph::new(self.job.limits.clone());
        let statements = graph.parse_either(&text.content).map_err(|error| text.explain(error))?;
        self.relay(&mut graph);
        let variables = self.polynomial_variables(&graph);
        let statement = match &statements[..] {
            [] => return Err(Error::input(format!("{}: there is no polynomial", text.name))),
            _ if variables.len() > 1 => {
                let found = variables.join(", ");
                let cause = format!("{}: expected one variable, but found {found}", text.name);
                return Err(Error::input(cause));
            }
            [statement] => statement,
            _ => return Err(Error::input("roots takes one polynomial at a time")),
        };
        let Product { unit, powers } =
            self.products(&graph, &[statement.node], &variables)?.remove(0);
        let powers = self.watch(|| cancelled(powers))?;
        let is_equation = text.content.matches('=').count() > usize::from(statement.name.is_some());
        if !is_equation && powers.iter().any(|power| power.1 < 0) {
            let place = expr::Place::of(&text.content, statement.offset);
            return Err(Error::input(format!(
                "{}:{place}: this is not a polynomial, as it divides by {}; for its zeros, add `= 0`",
                text.name, variables[0]
            )));
        }
        Ok((variables, Product { unit, powers }))
    }

    fn push_modular_roots(
        &self,
        zp: Zp,
        product: Product<Zp>,
        results: &mut Results,
    ) -> Result<(), Error> {
        if product.unit == 0 {
            return Err(everywhere());
        }
        let mut orders = BTreeMap::<u64, i64>::new();
        for (base, exponent) in &product.powers {
            for (linear, count) in self.watch(|| modular::small_factors(&dense(base), 1))? {
                *orders.entry(zp.neg(linear.coefficient(0))).or_default() +=
                    count as i64 * exponent;
            }
        }
        results.layout.modulus = Some(zp.modulus());
        for (root, order) in orders {
            for _ in 0..order {
                results.push(None, Value::constant(1, BigRational::from_integer(root.into())));
            }
        }
        let count = results.len();
        self.remark(format_args!("roots modulo {}, with multiplicity: {count}", zp.modulus()));
        Ok(())
    }

    fn push_real_roots(
        &self,
        product: Product<Q>,
        digits: u32,
        results: &mut Results,
    ) -> Result<(), Error> {
        if Q.is_zero(&product.unit) {
            return Err(everywhere());
        }
        let above = product.powers.iter().filter(|power| power.1 > 0);
        let powers: Vec<(Poly<Q>, usize)> =
            above.map(|(base, e)| (dense(base), *e as usize)).collect();
        let degree = powers.iter().map(|(base, e)| base.degree().unwrap_or(0) * e).sum::<usize>();
        let roots =
            self.watch(|| real::roots_of_product(powers.iter().map(|(base, e)| (base, *e))))?;

        // Factoring can take far longer than the digits, and of the formats only JSON shows its result.
        let may_show_factors = self.job.stream.as_ref().is_none_or(|to| to.format == Format::Json);
        let wants_factors = may_show_factors || degree <= NAMED_DEGREE;
        let mut previous = None;
        for (root, multiplicity) in roots {
            let index = results.values.len();
            let body = if let Some(exact) = root.rational() {
                results.values.push(Value::constant(1, exact));
                Body::Value(index)
            } else {
                let minimal = self.watch(|| wants_factors.then(|| root.minimal_polynomial()))?;
                let minimal = minimal.as_ref().map(Polynomial::from);
                let rounded = self.rounded(root, digits, minimal.as_ref(), results.variables())?;
                if previous.replace(rounded.clone()).is_some_and(|previous| previous == rounded) {
                    self.remark(
                        "that root differs from the one before; more --digits will show how",
                    );
                }
                let minimal = minimal.unwrap_or_else(|| Polynomial::zero(Q, 1));
                results.values.push(Part::new(minimal.into(), Vec::new()).into());
                Body::Decimal(rounded, index)
            };
            results.layout.entries.extend(vec![Entry { name: None, body }; multiplicity]);
        }
        if results.len() < degree {
            let complex = degree - results.len();
            self.remark(format_args!("{complex} of the {degree} roots are not real"));
        }
        Ok(())
    }

    /// The decimals of an irrational root, with a remark that they are not exact.
    fn rounded(
        &self,
        mut root: Algebraic,
        digits: u32,
        minimal: Option<&Polynomial<Q>>,
        variables: &[String],
    ) -> Result<String, Error> {
        let (rounded, zeros) = self.watch(|| {
            // Both questions would narrow a copy of the root, so the common part is done once.
            root.refine(u64::from(digits) * 10 / 3);
            let zeros = Some(root.leading_zeros()).filter(|&zeros| zeros > digits / 2).unwrap_or(0);
            (root.decimal(digits.saturating_add(zeros)), zeros)
        })?;
        let what = minimal.map_or("irrational".to_string(), |minimal| {
            let equation = Notation::with_names(variables).polynomial(minimal);
            if equation.len() <= LONGEST_EQUATION {
                format!("an irrational root of {equation}")
            } else {
                format!("an irrational root of a factor of degree {}", minimal.degree())
            }
        });
        let quoted = &rounded[..rounded.len().min(QUOTED_DIGITS + zeros as usize)];
        self.remark(format_args!("{quoted} is rounded: it is {what}"));
        Ok(rounded)
    }
}
