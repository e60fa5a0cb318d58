//! `factor` and `roots`.

use factor::{Factorization, modular, rational, real};
use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Polynomial, RationalFunction};
use univariate::Poly;

use crate::arguments::{Factor, Language, Roots};
use crate::failure::Failure;
use crate::input::Text;
use crate::report::{Body, Entry, Kind, Printable, Report, Value};

/// The input's polynomials with their labels, and the variable.
struct Input {
    variable: String,
    polynomials: Vec<(Option<String>, Poly<Q>)>,
}

/// The expansion is a reconstruction, so the input can be any expression that cancels to a polynomial.
fn read(arguments: &Factor) -> Result<Input, Failure> {
    let (text, mut graph) =
        (Text::single(&arguments.input, &arguments.reading)?, arguments.reading.graph());
    let statements = graph.parse(&text.content).map_err(|error| text.explain(error))?;
    let variable = match &graph.variables()[..] {
        _ if statements.is_empty() => {
            return Err(Failure::usage(format!("{}: there is no polynomial", text.name)));
        }
        [] => "x".to_string(),
        [variable] => variable.clone(),
        several => {
            return Err(Failure::usage(format!(
                "{}: expected one variable, but found {}",
                text.name,
                several.join(", ")
            )));
        }
    };
    let nodes: Vec<expr::Node> = statements.iter().map(|statement| statement.node).collect();
    let (tape, mut options) =
        (graph.compile(&nodes, &[&variable]).map_err(Failure::usage)?, arguments.bounds.options());
    (options.method, options.threads, options.few_rounds) = (engine::Method::Zippel, Some(1), true);
    let mut polynomials = Vec::new();
    for (statement, function) in
        statements.into_iter().zip(engine::reconstruct(&tape, &options)?.functions)
    {
        if !function.denominator().is_constant() {
            let place = expr::Place::of(&text.content, statement.offset);
            return Err(Failure::usage(format!(
                "{}:{place}: this is not a polynomial, as it divides by {variable}",
                text.name
            )));
        }
        polynomials.push((statement.name, function.normalized().numerator().along(0, &[Q.zero()])));
    }
    Ok(Input { variable, polynomials })
}

fn reduce(poly: &Poly<Q>, zp: Zp) -> Result<Poly<Zp>, Failure> {
    let coefficients: Option<Vec<u64>> =
        poly.coefficients().iter().map(|c| zp.rational(c)).collect();
    let undefined = || {
        Failure::usage(format!(
            "a coefficient's denominator is divisible by the modulus {}",
            zp.modulus()
        ))
    };
    Ok(Poly::new(zp, coefficients.ok_or_else(undefined)?))
}

/// A constant function. Its coefficient stays a fraction, so that it prints as `1/3`.
pub(crate) fn constant<F: Field>(
    field: F,
    variables: usize,
    value: F::Elem,
) -> RationalFunction<F> {
    Polynomial::constant(field, variables, value).into()
}

pub(crate) fn factor(arguments: &Factor) -> Result<(), Failure> {
    fn print<F: Printable>(
        arguments: &Factor,
        field: F,
        factor: impl Fn(&Poly<Q>) -> Result<Factorization<F>, Failure>,
    ) -> Result<(), Failure> {
        let input = read(arguments)?;
        let mut report = Report::new(Kind::Results, field.clone(), vec![input.variable]);
        for (name, poly) in input.polynomials {
            let found = factor(&poly)?;
            let factors = found
                .factors
                .iter()
                .map(|(factor, count)| (Polynomial::from(factor), *count as i32))
                .collect();
            report.push(name, Value { function: constant(field.clone(), 1, found.unit), factors });
        }
        report.print(&arguments.printing)
    }
    match arguments.modulus {
        Some(zp) => print(arguments, zp, |poly| Ok(modular::factor(&reduce(poly, zp)?))),
        None => print(arguments, Q, |poly| Ok(rational::factor(poly))),
    }
}

/// Each root stands as often as its multiplicity.
pub(crate) fn roots(Roots { digits, polynomial: arguments }: &Roots) -> Result<(), Failure> {
    let (Input { variable, polynomials }, printing) = (read(arguments)?, &arguments.printing);
    let [(_, poly)] = &polynomials[..] else {
        return Err(Failure::usage("roots takes one polynomial at a time"));
    };
    let everywhere = || Failure::no_result("the polynomial is zero, so every number is a root");
    if let Some(zp) = arguments.modulus {
        let (poly, mut report) = (
            Some(reduce(poly, zp)?).filter(|poly| !poly.is_zero()).ok_or_else(everywhere)?,
            Report::new(Kind::List, zp, vec![variable]),
        );
        let repeated =
            |(linear, count): (Poly<Zp>, usize)| vec![zp.neg(linear.coefficient(0)); count];
        let mut roots: Vec<u64> =
            modular::small_factors(&poly, 1).into_iter().flat_map(repeated).collect();
        roots.sort_unstable();
        printing.remark(format_args!(
            "roots modulo {}, with multiplicity: {}",
            zp.modulus(),
            roots.len()
        ));
        roots.into_iter().for_each(|root| report.push(None, constant(zp, 1, root)));
        return report.print(printing);
    }
    let (degree, mut report) =
        (poly.degree().ok_or_else(everywhere)?, Report::new(Kind::List, Q, vec![variable.clone()]));
    for (root, multiplicity) in real::roots(poly) {
        let exact: Option<BigRational> = root.rational();
        let rounded = exact.is_none().then(|| root.decimal(*digits));
        if let Some(rounded) = &rounded {
            if printing.format == Language::Form {
                return Err(Failure::usage(
                    "FORM has no decimals, so irrational roots need another --format",
                ));
            }
            let minimal = root.minimal_polynomial();
            let equation = multivariate::Notation::with_names([&variable])
                .polynomial(&Polynomial::from(&minimal));
            let equation = if equation.len() <= 60 {
                equation
            } else {
                format!("a factor of degree {}", minimal.coefficients().len() - 1)
            };
            printing.remark(format_args!(
                "{rounded:.24} is rounded: it is an irrational root of {equation}"
            ));
        }
        report.values.push(
            exact
                .map_or_else(
                    || Polynomial::from(&root.minimal_polynomial()).into(),
                    |root| constant(Q, 1, root),
                )
                .into(),
        );
        let index = report.values.len() - 1;
        let body =
            || rounded.clone().map_or(Body::Value(index), |digits| Body::Decimal(digits, index));
        report.entries.extend((0..multiplicity).map(|_| Entry { name: None, body: body() }));
    }
    if report.entries.len() < degree {
        printing.remark(format_args!(
            "{} of the {degree} roots are not real",
            degree - report.entries.len()
        ));
    }
    report.print(printing)
}
