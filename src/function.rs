use std::fmt;
use std::str::FromStr;

use engine::Options;
use ffield::{BigRational, BlackBox, Q};
use multivariate::{Polynomial, RationalFunction};

use crate::{Closure, Format, Fp};

/// Why there is no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A text is not a rational expression.
    #[error(transparent)]
    Expression(#[from] expr::Error),
    /// The reconstruction failed.
    #[error(transparent)]
    Reconstruction(#[from] engine::Error),
    /// The names are not one distinct name for each variable.
    #[error("the black box needs {0} distinct names for its variables")]
    Names(usize),
}

/// A checked rational function over Q with named variables: in lowest terms, with coprime integer
/// coefficients, and with the first term of its denominator positive.
///
/// Two are equal if they have the same variables in the same order, and are the same function.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    variables: Vec<String>,
    quotient: RationalFunction<Q>,
}

impl Eq for Function {}

/// Reconstructs the function that a closure computes, with the default [`Options`].
pub fn reconstruct<const N: usize>(
    variables: [&str; N],
    function: impl Fn([Fp; N]) -> Fp + Sync,
) -> Result<Function, Error> {
    let black_box =
        Closure::new(N, 1, |_, point| vec![function(std::array::from_fn(|index| point[index]))]);
    Ok(reconstruct_all(&variables, &black_box, &Options::default())?.swap_remove(0))
}

/// Reconstructs every output of a black box. [`engine::reconstruct`] also tells what that took.
pub fn reconstruct_all(
    variables: &[impl AsRef<str>],
    black_box: &dyn BlackBox,
    options: &Options,
) -> Result<Vec<Function>, Error> {
    let variables: Vec<String> = variables.iter().map(|name| name.as_ref().to_string()).collect();
    if variables.len() != black_box.variables()
        || (1..variables.len()).any(|i| variables[..i].contains(&variables[i]))
    {
        return Err(Error::Names(black_box.variables()));
    }
    let functions = engine::reconstruct(black_box, options)?.functions;
    Ok(functions
        .into_iter()
        .map(|quotient| Function { variables: variables.clone(), quotient })
        .collect())
}

impl Function {
    /// The variables, in the order of each term's exponents.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The numerator.
    pub fn numerator(&self) -> &Polynomial<Q> {
        self.quotient.numerator()
    }

    /// The denominator.
    pub fn denominator(&self) -> &Polynomial<Q> {
        self.quotient.denominator()
    }

    /// The value, or `None` at a pole or if the point does not have one value for each variable.
    pub fn eval(&self, point: &[BigRational]) -> Option<BigRational> {
        (point.len() == self.variables.len()).then(|| self.quotient.eval(point))?
    }

    /// The function in another system's language.
    pub fn format(&self, format: Format) -> String {
        format.notation(&self.variables).function(&self.quotient)
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format(Format::Text))
    }
}

/// Reads an expression, and reconstructs it with its variables in natural order.
impl FromStr for Function {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut graph = expr::Graph::default();
        let node = graph.parse_one(text.trim_end().trim_end_matches(';'))?;
        let variables = graph.variables();
        Ok(reconstruct_all(&variables, &graph.compile(&[node], &variables)?, &Options::default())?
            .swap_remove(0))
    }
}
