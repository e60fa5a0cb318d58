//! A formula that was found, and its values at other nodes.

use std::fmt;

use ffield::{BigRational, Field, Q};
use multivariate::RationalFunction;

use crate::error::{Error, Outlier, first_of};
use crate::limits::{Budget, MOST_TERMS};
use crate::point::{counted, listed};
use crate::sequence::Recurrence;

/// What the values follow.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Formula {
    /// A polynomial or a quotient in lowest terms, with coprime integer coefficients.
    Function(RationalFunction<Q>),
    /// A linear recurrence.
    Recurrence(Recurrence),
}

impl Formula {
    /// The value at a node, or `None` at a pole and where a recurrence leaves its term open.
    ///
    /// A recurrence has terms only at whole steps from its start, before it or after it.
    pub fn at(&self, node: &[BigRational]) -> Result<Option<BigRational>, Error> {
        let needed = match self {
            Self::Function(function) => function.numerator().variables(),
            Self::Recurrence(_) => 1,
        };
        match self {
            _ if node.len() != needed => Err(Error::VariableCount { given: node.len(), needed }),
            Self::Function(function) => Ok(function.eval(node)),
            Self::Recurrence(recurrence) => recurrence.at(&node[0]),
        }
    }
}

/// A formula, and the evidence for it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Guess {
    /// It meets every value but the outliers, in exact arithmetic.
    pub formula: Formula,
    /// How many values it meets beyond those that fix it. It is 0 only for an interpolant.
    pub spare: usize,
    /// The values that it misses. There are none unless the options allow them.
    pub outliers: Vec<Outlier>,
    /// What a reader of the formula should know. The last tells how well it is confirmed.
    pub remarks: Vec<Remark>,
    /// The last node and the step to the next.
    pub(crate) end: Option<[BigRational; 2]>,
}

impl Guess {
    /// The `count` nodes that continue the table, each with the formula's value as
    /// [`Formula::at`] gives it. A recurrence ends with the first term that it leaves open.
    pub fn next(&self, count: usize) -> Result<Vec<(BigRational, Option<BigRational>)>, Error> {
        if count == 0 {
            return Ok(Vec::new());
        }
        let [last, step] = self.end.as_ref().ok_or(Error::NoNextNode)?;
        let nodes = (1..).map(|steps| Q.add(last, &Q.mul(step, &Q.integer(steps))));
        let values: Box<dyn Iterator<Item = Option<BigRational>>> = match &self.formula {
            Formula::Function(function) => {
                Box::new(nodes.clone().map(|node| function.eval(&[node])))
            }
            Formula::Recurrence(recurrence) => {
                Box::new(recurrence.continuation().map(Some).chain([None]))
            }
        };
        let mut budget = Budget::new();
        let mut terms = Vec::new();
        for (node, value) in nodes.zip(values).take(count) {
            if terms.len() == MOST_TERMS || value.as_ref().is_some_and(|term| !budget.covers(term))
            {
                return Err(Error::TooManyTerms { allowed: terms.len() });
            }
            terms.push((node, value));
        }
        Ok(terms)
    }
}

/// Something to tell beside a formula.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remark {
    /// The formula has values to spare.
    Confirmed {
        /// How many.
        spare: usize,
        /// The values of the table.
        values: usize,
    },
    /// The formula is an interpolant.
    Unconfirmed,
    /// A value was left out.
    Outlier(Outlier),
    /// The formula has exceptions among its first terms, and a simpler one fits all values but these.
    Simpler(Vec<Outlier>),
    /// These blank lines were taken for missing values, since a better formula fits that way.
    MissingValues(Vec<usize>),
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Confirmed { spare, values } => {
                write!(f, "confirmed by {} of {values}", counted(*spare, "spare value"))
            }
            Self::Unconfirmed => {
                f.write_str("no value is left to spare, so nothing confirms this formula")
            }
            Self::Outlier(outlier) => write!(f, "left out {outlier}"),
            Self::Simpler(outliers) => write!(
                f,
                "a simpler formula fits all values except {}: {}",
                outliers.len(),
                first_of(outliers, "; ")
            ),
            Self::MissingValues(lines) => match &lines[..] {
                [line] => write!(f, "took the blank line {line} for a missing value"),
                _ => write!(f, "took the blank lines {} for missing values", listed(lines)),
            },
        }
    }
}
