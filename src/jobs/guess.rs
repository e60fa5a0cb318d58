//! A sequence or a table in, its formula out.

use std::collections::HashSet;

use ffield::{BigRational, Field, Q};
use guess::{Cause, Fault, Formula, Hints, ReadError, Recurrence, Table};
use multivariate::{Polynomial, RationalFunction};
use num_traits::{One, Signed, ToPrimitive, Zero};
use serde_json::json;

use super::Task;
use crate::function::checked_names;
use crate::results::{Body, Entry, Kind, Layout, Summand, Value};
use crate::{Error, Input, Job, Results};

/// The name of a sequence's index, unless the table names it.
const INDEX: &str = "n";
/// Up to this first node, a generating function's exponents are the nodes themselves.
const MOST_SHIFT: u32 = 1000;

/// What [`Job::guess`] needs beside its input. Start from `Guessing::default()` and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Guessing {
    /// What settles the reading of the input.
    pub hints: Hints,
    /// What to accept when no formula is confirmed by all values.
    pub options: guess::Options,
    /// How many further terms to give.
    pub next: usize,
    /// Nodes to give the formula's value at, each with a number for each variable. In one variable,
    /// every number is a node.
    pub at: Vec<Vec<BigRational>>,
    /// Whether to show the difference table or the continued fraction, as a remark.
    pub explain: bool,
}

impl Job {
    /// The formula or the recurrence behind a sequence or a table. The module [`guess`] gives them
    /// as mathematical objects.
    ///
    /// ```
    /// let mut guessing = ratrec::Guessing::default();
    /// guessing.next = 1;
    /// let found = ratrec::Job::default().guess("1, 3, 6, 10", &guessing)?;
    /// assert_eq!(found.to_string(), "(2+3*x+x^2)/(2);\nf[4] = 15;\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn guess(&self, input: impl Into<Input>, guessing: &Guessing) -> Result<Results, Error> {
        let task = Task::new(self);
        let text = task.text(&input.into())?;
        let table = Table::read(&text.content, &guessing.hints);
        let mut table = table.map_err(|error| unreadable(&text.name, &error))?;
        drop(text);
        name_variables(&mut table, self.variables.as_deref())?;
        task.remark(table.summary());

        task.check_cancelled()?;
        let found = guess::guess(&table, &guessing.options);
        task.check_cancelled()?;
        if guessing.explain {
            let formula = found.as_ref().ok().map(|found| &found.formula);
            task.warn(guess::explain(&table, formula).trim_end());
        }
        let found = found.map_err(|error| refused(&error, &table))?;

        let (mut results, letter) = match &found.formula {
            Formula::Function(function) => {
                let mut results =
                    Results::new(Layout::new(Kind::Results, table.variables().into()));
                results.push(None, function.clone());
                (results, 'f')
            }
            Formula::Recurrence(recurrence) => (of_recurrence(recurrence, &table, self), 'a'),
            _ => return Err(Error::no_result("this kind of formula cannot be written")),
        };
        push_values(&task, &mut results, letter, values(&found, guessing, &table)?);
        found.remarks.iter().for_each(|remark| task.remark(remark));
        task.finish(results)
    }
}

/// Gives the variables the names that were asked for, or the spelling that expressions have for
/// their headings: `\[Epsilon]` is ϵ.
fn name_variables(table: &mut Table, given: Option<&[String]>) -> Result<(), Error> {
    let Some(names) = given else {
        let spelled =
            table.layout().headings.iter().zip(table.variables()).map(|(heading, name)| {
                let own = heading.as_deref().filter(|heading| !heading.contains([' ', '(']));
                own.and_then(expr::Graph::name_of).unwrap_or_else(|| name.clone())
            });
        let spelled: Vec<String> = spelled.collect();
        if spelled.iter().collect::<HashSet<_>>().len() == spelled.len() {
            table.rename(spelled).map_err(Error::input)?;
        }
        return Ok(());
    };
    let mismatch = |error| Error::input(format!("--vars does not fit: {error}"));
    table.rename(checked_names(names, names.len())?).map_err(mismatch)
}

type Values = Vec<(Vec<BigRational>, Option<BigRational>)>;

/// The further terms, and then the values at the nodes that were asked for.
fn values(found: &guess::Guess, guessing: &Guessing, table: &Table) -> Result<Values, Error> {
    let next = found.next(guessing.next).map_err(|error| match error {
        guess::Error::NoNextNode => Error::input(format!("--next: {error}; --at takes any node")),
        _ => Error::input(format!("--next: {error}")),
    })?;
    let mut values: Values = next.into_iter().map(|(node, value)| (vec![node], value)).collect();
    for numbers in &guessing.at {
        let length = if table.variables().len() == 1 { 1 } else { numbers.len().max(1) };
        for node in numbers.chunks(length) {
            let value = found.formula.at(node);
            values.push((
                node.into(),
                value.map_err(|error| Error::input(format!("--at: {error}")))?,
            ));
        }
    }
    Ok(values)
}

fn push_values(task: &Task<'_>, results: &mut Results, letter: char, values: Values) {
    let mut labels: HashSet<String> =
        results.iter().filter_map(|item| item.name().map(String::from)).collect();
    for (node, value) in values {
        let node: Vec<String> = node.iter().map(ToString::to_string).collect();
        let label = format!("{letter}[{}]", node.join(","));
        match value {
            _ if !labels.insert(label.clone()) => {}
            Some(value) => results.push(Some(label), Value::constant(node.len(), value)),
            None if letter == 'f' => task.remark(format_args!("{label} is a pole")),
            None => task.remark(format_args!("the recurrence does not determine {label}")),
        }
    }
}

/// A recurrence as its generating function if that is rational, and otherwise as rules.
fn of_recurrence(recurrence: &Recurrence, table: &Table, job: &Job) -> Results {
    let own = &table.variables()[0][..];
    let (mut results, index, mut comment) = match recurrence.generating_function() {
        Some(function) => {
            // The header names the index, which is not the generating function's variable.
            let variable = if job.variables.is_some() && own != INDEX { own } else { "x" };
            let (function, exponent) = with_exponents(function, recurrence);
            let mut results = Results::new(Layout::new(Kind::Results, vec![variable.into()]));
            results.push(Some("gf".into()), function);
            (results, INDEX, format!("; gf is the sum of a({INDEX})*{variable}^{exponent}"))
        }
        None => {
            let is_named = job.variables.is_some() || table.layout().headings[0].is_some();
            let index = if is_named && own != "a" { own } else { INDEX };
            (as_rules(recurrence, index), index, String::new())
        }
    };
    let from = recurrence.valid_from();
    comment.insert_str(0, &format!("{} for {index} >= {from}", recurrence.equation(index)));

    let texts = |numbers: &[BigRational]| numbers.iter().map(ToString::to_string).collect();
    let coefficients: Vec<Vec<String>> =
        recurrence.coefficients().iter().map(|poly| texts(poly.coefficients())).collect();
    let details = json!({
        "variable": index,
        "start": recurrence.start().to_string(),
        "step": recurrence.step().to_string(),
        "from": from.to_string(),
        "coefficients": coefficients,
        "initial": texts(recurrence.initial()),
    });
    results.layout.details.insert("recurrence".into(), details);
    if let Some(form) = recurrence.closed_form(index) {
        comment += &format!("\na({index}) = {form}");
        results.layout.details.insert("closed_form".into(), form.into());
    }
    results.layout.comment = Some(comment);
    results
}

/// The generating function whose exponents are the nodes if they can be, and its exponent as text.
fn with_exponents(
    function: RationalFunction<Q>,
    recurrence: &Recurrence,
) -> (RationalFunction<Q>, String) {
    let start = recurrence.start();
    let step = recurrence.step();
    let is_counted = start.is_integer() && step.is_one();
    if let Some(shift) = start.to_u32().filter(|&shift| is_counted && shift <= MOST_SHIFT) {
        let above = function.numerator() * &Polynomial::new(Q, 1, [([shift], Q.one())]);
        let shifted = RationalFunction::new(above, function.denominator().clone());
        return (shifted.unwrap_or(function), INDEX.into());
    }
    let sign = if start.is_negative() { '+' } else { '-' };
    let distance =
        if start.is_zero() { INDEX.into() } else { format!("({INDEX}{sign}{})", start.abs()) };
    let exponent = match step.is_integer() {
        _ if step.is_one() => distance,
        true => format!("({distance}/{step})"),
        false => format!("({distance}/({step}))"),
    };
    (function, exponent)
}

/// `a[n]` in terms of the earlier terms, and the initial ones.
fn as_rules(recurrence: &Recurrence, index: &str) -> Results {
    let mut results = Results::new(Layout::new(Kind::Results, vec![index.into()]));
    let mut summands = Vec::new();
    for (lag, weight) in recurrence.weights() {
        let symbols = vec![(format!("a[{}]", recurrence.argument(index, lag)), 1)];
        summands.push(Summand { symbols, powers: Vec::new(), value: results.values.len() });
        results.values.push(weight.into());
    }
    let name = Some(format!("a[{index}]"));
    results.layout.entries.push(Entry { name, body: Body::Sum(summands) });
    for (steps, term) in recurrence.initial().iter().enumerate() {
        let label = format!("a[{}]", recurrence.node(steps));
        results.push(Some(label), Value::constant(1, term.clone()));
    }
    results
}

/// A fault of the input, with the flag that settles it.
fn unreadable(name: &str, ReadError { line, fault, .. }: &ReadError) -> Error {
    let advice = match fault {
        Fault::TextColumn(_) => ", or be left out with --columns",
        Fault::Ragged { .. } => "; give --sequence if all are terms of one sequence",
        Fault::DecimalsOrThousands(_) => "; give --decimal point or --decimal comma",
        Fault::NumberOrCells(_) => {
            "; give --decimal comma for decimals, --decimal point for thousands, or --columns 1,2 for cells"
        }
        Fault::Rounded(_) => ", or give --exact",
        _ => "",
    };
    Error::input(format!("{name}:{line}: {fault}{advice}"))
}

/// The want of a formula, with the flag that may help.
fn refused(error: &guess::Error, table: &Table) -> Error {
    use guess::Error::{NoFormula, Outliers, Unconfirmed};
    let advice = match error {
        NoFormula { cause: Cause::FewValues, .. } => {
            ", or --interpolate for the polynomial through them".into()
        }
        NoFormula { cause: Cause::FewRows, .. } => {
            "; give --sequence if all are terms of one sequence, or --sideways if each column is a point".into()
        }
        Outliers { outliers, .. } => format!("; --outliers {} gives that formula", outliers.len()),
        Unconfirmed(short) if short.iter().any(|short| short.nodes == 1) => {
            "; --columns leaves a column out".into()
        }
        Unconfirmed(_) if table.layout().headings.iter().all(Option::is_none) => {
            "; give --sequence if all are terms of one sequence".into()
        }
        _ => String::new(),
    };
    Error::no_result(format!("{error}{advice}"))
}
