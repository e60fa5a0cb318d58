use ffield::{BigRational, Field, Q};
use multivariate::{Polynomial, RationalFunction};
use num_traits::{One, Signed, ToPrimitive};
use thiele::Thiele;
use univariate::Differences;

use crate::arguments::{Names, Printing, Reading, Single, names};
use crate::failure::{Failure, say};
use crate::guessing::fit::{self, Fit, Formula};
use crate::guessing::table::{self, Hints, Point, Table};
use crate::input::Text;
use crate::report::{Kind, Report};

#[derive(clap::Args)]
pub(crate) struct Guess {
    #[command(flatten)]
    pub(crate) input: Single,
    /// Also print this many further terms
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u32).range(..=100_000))]
    pub(crate) next: u32,
    /// Show the difference table or the continued fraction on standard error
    #[arg(long)]
    pub(crate) explain: bool,
    /// Give the interpolating polynomial even if no value is left to confirm it
    #[arg(long)]
    pub(crate) interpolate: bool,
    /// The variables' names [default: the header's, or x]
    #[arg(long, value_name = "NAMES", value_parser = names)]
    pub(crate) vars: Option<Names>,
    /// Read all numbers as one sequence, however they are laid out
    #[arg(long)]
    pub(crate) sequence: bool,
    /// The decimal separator [default: detected]
    #[arg(long, value_name = "MARK")]
    pub(crate) decimal: Option<crate::guessing::numbers::Decimal>,
    /// Take decimals as exact even if they look rounded
    #[arg(long)]
    pub(crate) exact: bool,
    #[command(flatten)]
    pub(crate) printing: Printing,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

/// An explanation shows at most this many values.
const EXPLAINED: usize = 24;

pub(crate) fn run(arguments: &Guess) -> Result<(), Failure> {
    let (text, printing) =
        (Text::single(&arguments.input, &arguments.reading)?, &arguments.printing);
    let hints = Hints {
        is_sequence: arguments.sequence,
        decimal: arguments.decimal,
        is_exact: arguments.exact,
    };
    let table = table::parse(text.lines(), hints)
        .map_err(|(line, cause)| Failure::usage(format!("{}:{line}: {cause}", text.name)))?;
    let (points, mut report) =
        (&table.points, Report::new(Kind::Results, Q, variables(arguments, &table)?));
    if arguments.next > 0 && !fit::is_sequence(points) {
        return Err(Failure::usage(
            "--next continues a sequence, but these nodes are not consecutive integers",
        ));
    }
    let found = fit::simplest(points, arguments.interpolate);
    if arguments.explain {
        explain(points, found.as_ref());
    }
    let Fit { formula, spare } = found.ok_or_else(|| {
        let advice = if arguments.interpolate {
            ""
        } else {
            "; give more, or --interpolate for the polynomial through them"
        };
        Failure::no_result(format!(
            "no formula fits these {} values with one to spare as a check{advice}",
            points.len()
        ))
    })?;
    let start = &points[0].node[0];
    let next = (points.len()..points.len() + arguments.next as usize)
        .map(|index| start + Q.integer(index as i64));
    let (letter, terms): (&str, Vec<Option<BigRational>>) = match formula {
        Formula::Function(function) => {
            let terms = next.clone().map(|x| function.eval(&[x])).collect();
            report.push(None, function);
            ("f", terms)
        }
        Formula::Recurrence(function, order) => {
            let terms = fit::expand(&function, points.len() + arguments.next as usize)
                .into_iter()
                .skip(points.len())
                .map(Some)
                .collect();
            let shift = start.to_u32().filter(|&shift| shift <= 1000);
            let exponent = if shift.is_some() {
                "n".into()
            } else {
                format!("(n{}{})", if start.is_negative() { "+" } else { "-" }, start.abs())
            };
            let (rule, from) =
                (recurrence(function.denominator()), start + Q.integer(order as i64));
            report.comment = Some(format!(
                "a(n) = {rule} for n >= {from}; gf is the sum of a(n)*{}^{exponent}",
                report.variables[0]
            ));
            let [above, below] = function.into_parts();
            let shifted = &above * &Polynomial::new(Q, 1, [([shift.unwrap_or(0)], Q.one())]);
            RationalFunction::new(shifted, below)
                .into_iter()
                .for_each(|function| report.push(Some("gf".into()), function));
            ("a", terms)
        }
    };
    for (x, term) in next.zip(terms) {
        match term {
            Some(term) => report.push(
                Some(format!("{letter}[{x}]")),
                RationalFunction::from(Polynomial::constant(Q, 1, term)),
            ),
            None => printing.remark(format_args!("{letter}[{x}] is a pole")),
        }
    }
    printing.remark(match spare {
        0 => "no value is left to spare, so nothing confirms this formula".to_string(),
        1 => format!("confirmed by 1 spare value of {}", points.len()),
        _ => format!("confirmed by {spare} spare values of {}", points.len()),
    });
    report.print(printing)
}

/// The names from the flag, or from the header if those are usable and distinct, or else x, y, z.
fn variables(arguments: &Guess, table: &Table) -> Result<Vec<String>, Failure> {
    let count = table.headings.len();
    if let Some(names) = &arguments.vars {
        let mismatch = || {
            Failure::usage(format!(
                "--vars has {} names, but the table has {count} variables",
                names.0.len()
            ))
        };
        return Some(names.0.clone()).filter(|names| names.len() == count).ok_or_else(mismatch);
    }
    let headed: Option<Vec<String>> =
        table.headings.iter().map(|heading| expr::Graph::name_of(heading.as_ref()?)).collect();
    let plain = |index: usize| {
        if count <= 3 { ["x", "y", "z"][index].to_string() } else { format!("x{}", index + 1) }
    };
    Ok(headed
        .filter(|names| (1..count).all(|i| !names[..i].contains(&names[i])))
        .unwrap_or_else(|| (0..count).map(plain).collect()))
}

/// The right side of the recurrence that a generating function's denominator stands for.
fn recurrence(denominator: &Polynomial<Q>) -> String {
    let mut text = String::new();
    for (lag, coefficient) in denominator.terms().skip(1) {
        let factor = -coefficient / &denominator.coefficients()[0];
        text += [["", "-"], [" + ", " - "]][usize::from(!text.is_empty())]
            [usize::from(factor.is_negative())];
        text += &if factor.abs().is_one() {
            format!("a(n-{})", lag[0])
        } else {
            format!("{}*a(n-{})", factor.abs(), lag[0])
        };
    }
    if text.is_empty() { "0".into() } else { text }
}

fn explain(points: &[Point], found: Option<&Fit>) {
    let shown = &points[..points.len().min(EXPLAINED)];
    let is_fraction = matches!(found, Some(Fit { formula: Formula::Function(function), .. }) if !function.denominator().is_constant());
    if points[0].node.len() > 1 {
        return say(
            "several variables: monomials of numerator and denominator were added by rising degree until they fitted",
        );
    }
    if is_fraction {
        let mut fraction = Thiele::new(Q);
        shown
            .iter()
            .for_each(|point| _ = fraction.push(point.node[0].clone(), point.value.clone()));
        say("Thiele's continued fraction a0 + (x - x0)/(a1 + (x - x1)/(a2 + ...)):");
        let levels = fraction.coefficients().iter().zip(fraction.nodes()).enumerate();
        return levels
            .for_each(|(level, (a, x))| say(format_args!("  a{level} = {a}, x{level} = {x}")));
    }
    if !fit::is_sequence(points) {
        let mut newton = univariate::Newton::new(Q);
        shown.iter().for_each(|point| _ = newton.push(point.node[0].clone(), point.value.clone()));
        let differences: Vec<String> =
            newton.coefficients().iter().map(ToString::to_string).collect();
        return say(format_args!("Newton's divided differences: {}", differences.join("  ")));
    }
    let table = Differences::new(
        Q,
        &shown.iter().map(|point| point.value.clone()).collect::<Vec<BigRational>>(),
    );
    let width =
        table.rows().iter().flatten().map(|entry| entry.to_string().len()).max().unwrap_or(0) + 2;
    say("difference table:");
    table.rows().iter().for_each(|row| {
        say(row.iter().map(|entry| format!("{:>width$}", entry.to_string())).collect::<String>())
    });
}
