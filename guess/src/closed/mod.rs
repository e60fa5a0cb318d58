//! Closed forms of the terms of a recurrence.

mod factorials;
mod powers;

use crate::sequence::Recurrence;

impl Recurrence {
    /// The term as a formula in the variable `name`, followed by the nodes that it holds for if
    /// those are not all. There is one for sums of polynomials times powers of rational numbers,
    /// for such sums on each residue class, and for quotients of factorials.
    ///
    /// ```
    /// use guess::{Formula, Hints, Options, Table};
    ///
    /// let table = Table::read("1 1 2 5 14 42", &Hints::default())?;
    /// let Formula::Recurrence(catalan) = guess::guess(&table, &Options::default())?.formula else {
    ///     unreachable!()
    /// };
    /// assert_eq!(catalan.equation("n"), "(1+n)*a(n) = (-2+4*n)*a(n-1)");
    /// assert_eq!(catalan.closed_form("n").unwrap(), "(2*n)!/(n!*(1+n)!)");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn closed_form(&self, name: &str) -> Option<String> {
        match self.is_constant() {
            true => powers::closed_form(self, name),
            false => factorials::closed_form(self, name),
        }
    }
}
