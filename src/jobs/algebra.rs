//! Polynomials in, their factors or roots out.

use factor::{Factorization, modular, rational, real};
use ffield::{BigRational, Field, Q, Zp};
use multivariate::Polynomial;
use univariate::Poly;

use super::Task;
use crate::results::{Body, Coefficients, Entry, Kind, Layout, Part, Value};
use crate::{Error, Input, Job, Results};

/// The input's polynomials with their labels, and the variable.
struct Polynomials {
    variable: String,
    polynomials: Vec<(Option<String>, Poly<Q>)>,
}

/// The expansion is a reconstruction, so the input can be any expression that cancels to a polynomial.
fn read(task: &Task<'_>, input: &Input) -> Result<Polynomials, Error> {
    let text = task.text(input)?;
    let mut graph = expr::Graph::new(task.job.limits.clone());
    let statements = graph.parse(&text.content).map_err(|error| text.explain(error))?;
    let variable = match &graph.variables()[..] {
        _ if statements.is_empty() => {
            return Err(Error::input(format!("{}: there is no polynomial", text.name)));
        }
        [] => "x".to_string(),
        [variable] => variable.clone(),
        several => {
            return Err(Error::input(format!(
                "{}: expected one variable, but found {}",
                text.name,
                several.join(", ")
            )));
        }
    };
    let nodes: Vec<expr::Node> = statements.iter().map(|statement| statement.node).collect();
    let tape = graph.compile(&nodes, &[&variable])?;
    let mut options = task.job.options.clone();
    options.method = engine::Method::Zippel;
    options.threads = Some(1);
    options.few_rounds = true;
    let mut polynomials = Vec::new();
    for (statement, function) in
        statements.into_iter().zip(engine::reconstruct(&tape, &options)?.functions)
    {
        if !function.denominator().is_constant() {
            let place = expr::Place::of(&text.content, statement.offset);
            return Err(Error::input(format!(
                "{}:{place}: this is not a polynomial, as it divides by {variable}",
                text.name
            )));
        }
        polynomials.push((statement.name, function.normalized().numerator().along(0, &[Q.zero()])));
    }
    Ok(Polynomials { variable, polynomials })
}

fn reduce(poly: &Poly<Q>, zp: Zp) -> Result<Poly<Zp>, Error> {
    let coefficients: Option<Vec<u64>> =
        poly.coefficients().iter().map(|c| zp.rational(c)).collect();
    let undefined = || {
        Error::input(format!(
            "a coefficient's denominator is divisible by the modulus {}",
            zp.modulus()
        ))
    };
    Ok(Poly::new(zp, coefficients.ok_or_else(undefined)?))
}

fn product<F: Coefficients>(field: F, found: Factorization<F>) -> Value {
    let power = |(factor, count): &(Poly<F>, usize)| (Polynomial::from(factor), *count as i32);
    let unit = Polynomial::constant(field, 1, found.unit);
    Part::new(unit.into(), found.factors.iter().map(power).collect()).into()
}

impl Job {
    /// The irreducible factors of polynomials in one variable, over Q or modulo the job's `modulus`.
    pub fn factor(&self, input: impl Into<Input>) -> Result<Results, Error> {
        let task = Task::new(self);
        let Polynomials { variable, polynomials } = read(&task, &input.into())?;
        let mut results = Results::new(Layout::new(Kind::Results, vec![variable]));
        results.layout.modulus = self.modulus.map(|zp| zp.modulus());
        for (name, poly) in polynomials {
            let value = match self.modulus {
                Some(zp) => product(zp, modular::factor(&reduce(&poly, zp)?)),
                None => product(Q, rational::factor(&poly)),
            };
            results.push(name, value);
        }
        task.finish(results)
    }

    /// The real roots of a polynomial, or its roots modulo the job's `modulus`. Each stands as often as
    /// its multiplicity, and irrational ones have `digits` decimal places.
    pub fn roots(&self, input: impl Into<Input>, digits: u32) -> Result<Results, Error> {
        let task = Task::new(self);
        let Polynomials { variable, polynomials } = read(&task, &input.into())?;
        let [(_, poly)] = &polynomials[..] else {
            return Err(Error::input("roots takes one polynomial at a time"));
        };
        let mut results = Results::new(Layout::new(Kind::List, vec![variable]));
        match self.modulus {
            Some(zp) => push_modular_roots(&task, &reduce(poly, zp)?, zp, &mut results)?,
            None => push_real_roots(&task, poly, digits, &mut results)?,
        }
        task.finish(results)
    }
}

fn everywhere() -> Error {
    Error::no_result("the polynomial is zero, so every number is a root")
}

fn push_modular_roots(
    task: &Task<'_>,
    poly: &Poly<Zp>,
    zp: Zp,
    results: &mut Results,
) -> Result<(), Error> {
    if poly.is_zero() {
        return Err(everywhere());
    }
    let repeated = |(linear, count): (Poly<Zp>, usize)| vec![zp.neg(linear.coefficient(0)); count];
    let mut roots: Vec<u64> =
        modular::small_factors(poly, 1).into_iter().flat_map(repeated).collect();
    roots.sort_unstable();
    task.remark(format_args!("roots modulo {}, with multiplicity: {}", zp.modulus(), roots.len()));
    results.layout.modulus = Some(zp.modulus());
    for root in roots {
        results.push(None, Value::constant(1, BigRational::from_integer(root.into())));
    }
    Ok(())
}

fn push_real_roots(
    task: &Task<'_>,
    poly: &Poly<Q>,
    digits: u32,
    results: &mut Results,
) -> Result<(), Error> {
    let degree = poly.degree().ok_or_else(everywhere)?;
    for (root, multiplicity) in real::roots(poly) {
        let index = results.values.len();
        let body = if let Some(exact) = root.rational() {
            results.values.push(Value::constant(1, exact));
            Body::Value(index)
        } else {
            let rounded = root.decimal(digits);
            let minimal = Polynomial::from(&root.minimal_polynomial());
            let mut equation =
                multivariate::Notation::with_names(results.variables()).polynomial(&minimal);
            if equation.len() > 60 {
                equation = format!("a factor of degree {}", minimal.degree());
            }
            task.remark(format_args!(
                "{rounded:.24} is rounded: it is an irrational root of {equation}"
            ));
            results.values.push(Part::new(minimal.into(), Vec::new()).into());
            Body::Decimal(rounded, index)
        };
        results.layout.entries.extend(vec![Entry { name: None, body }; multiplicity]);
    }
    if results.len() < degree {
        task.remark(format_args!("{} of the {degree} roots are not real", degree - results.len()));
    }
    Ok(())
}
