//! The crate through its public interface, against values computed from their definitions.

mod classical;
mod outliers;
mod reading;
mod recurrences;
mod several;

use guess::{BigRational, Error, Formula, Guess, Hints, Options, Table};

fn read(text: &str) -> Table {
    Table::read(text, &Hints::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn found(table: &Table) -> Result<Guess, Error> {
    guess::guess(table, &Options::default())
}

fn of_terms(terms: &[BigRational]) -> Result<Guess, Error> {
    found(&Table::sequence(terms.iter().cloned()).unwrap())
}

/// A function in the table's names, or a recurrence's equation.
fn formula(table: &Table) -> String {
    match found(table).map(|found| found.formula) {
        Ok(Formula::Function(function)) => {
            multivariate::Notation::with_names(table.variables()).function(&function)
        }
        Ok(Formula::Recurrence(recurrence)) => recurrence.equation("n"),
        other => format!("{other:?}"),
    }
}
