//! The textbook route to a formula, for those who want to follow it by hand.

use ffield::{BigRational, Field, Q};
use thiele::Thiele;
use univariate::{Differences, Newton};

use crate::point::{Point, common_step};
use crate::result::Formula;
use crate::table::Table;

/// An explanation shows at most this many values.
const EXPLAINED: usize = 24;

/// The continued fraction of the first values if their formula is a quotient, and otherwise their
/// table of differences or their divided differences. Each line ends with a line break.
pub fn explain(table: &Table, formula: Option<&Formula>) -> String {
    if table.variables().len() > 1 {
        return "several variables: monomials of numerator and denominator were added by rising degree until they fitted\n".into();
    }
    let points: Vec<&Point> = table.points().iter().take(EXPLAINED).collect();
    match formula {
        Some(Formula::Function(f)) if !f.denominator().is_constant() => continued_fraction(&points),
        _ if points.len() == 1 || common_step(&points) == Some(Q.one()) => differences(&points),
        _ => divided_differences(&points),
    }
}

fn continued_fraction(points: &[&Point]) -> String {
    let mut fraction = Thiele::new(Q);
    for point in points {
        // The nodes of a table are distinct.
        _ = fraction.push(point.node[0].clone(), point.value.clone());
    }
    let mut text =
        String::from("Thiele's continued fraction a0 + (x - x0)/(a1 + (x - x1)/(a2 + ...)):\n");
    for (level, (a, x)) in fraction.coefficients().iter().zip(fraction.nodes()).enumerate() {
        text += &format!("  a{level} = {a}, x{level} = {x}\n");
    }
    text
}

fn divided_differences(points: &[&Point]) -> String {
    let mut newton = Newton::new(Q);
    for point in points {
        _ = newton.push(point.node[0].clone(), point.value.clone());
    }
    let differences: Vec<String> = newton.coefficients().iter().map(ToString::to_string).collect();
    format!("Newton's divided differences: {}\n", differences.join("  "))
}

fn differences(points: &[&Point]) -> String {
    let values: Vec<BigRational> = points.iter().map(|point| point.value.clone()).collect();
    let table = Differences::new(Q, &values);
    let entries = table.rows().iter().flatten();
    let width = entries.map(|entry| entry.to_string().len()).max().unwrap_or(0) + 2;
    let mut text = String::from("difference table:\n");
    for row in table.rows() {
        for entry in row.iter().map(ToString::to_string) {
            text += &" ".repeat(width - entry.len());
            text += &entry;
        }
        text.push('\n');
    }
    text
}
