use std::fmt;
use std::str::FromStr;

use engine::Options;
use ffield::{BigInt, BigRational, BlackBox, Q};
use multivariate::{Polynomial, RationalFunction};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::results::{Kind, Layout};
use crate::{Closure, Error, Format, Fp, Part, Results};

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
///
/// ```
/// let f = ratrec::reconstruct(["x"], |[x]| (1..=3).map(|k| 1 / (x + k)).sum())?;
/// assert_eq!(f.to_string(), "(11+12*x+3*x^2)/(6+11*x+6*x^2+x^3)");
/// # Ok::<(), ratrec::Error>(())
/// ```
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
    let variables = checked_names(variables, black_box.variables())?;
    let functions = engine::reconstruct(black_box, options)?.functions;
    Ok(functions
        .into_iter()
        .map(|quotient| Function { variables: variables.clone(), quotient })
        .collect())
}

/// The names of `count` variables. One like `a+b` would make a printed result mean something else.
pub(crate) fn checked_names(names: &[impl AsRef<str>], count: usize) -> Result<Vec<String>, Error> {
    let names: Vec<String> = names.iter().map(|name| name.as_ref().to_string()).collect();
    if names.len() != count || (1..names.len()).any(|i| names[..i].contains(&names[i])) {
        return Err(Error::Names(count));
    }
    match names.iter().find(|name| !is_atom(name)) {
        Some(name) => Err(Error::input(format!("`{name}` cannot be the name of a variable"))),
        None => Ok(names),
    }
}

/// Whether a name stays one factor wherever it is printed, as `x'`, `\mu` and `f(a+b)` do.
fn is_atom(name: &str) -> bool {
    let mut depth = 0;
    for c in name.chars() {
        match c {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            _ if depth == 0 && (c.is_whitespace() || "+-−*/^,;=#".contains(c)) => return false,
            _ => {}
        }
        if depth < 0 {
            return false;
        }
    }
    depth == 0 && name.starts_with(|c: char| !c.is_ascii_digit() && c != '.')
}

impl Function {
    /// A part with its factors multiplied out, and with coprime integer coefficients.
    pub(crate) fn of_part(variables: Vec<String>, part: &Part) -> Option<Self> {
        let mut sides = [part.numerator().clone(), part.denominator().clone()];
        for (factor, exponent) in part.factors() {
            let side = &mut sides[usize::from(*exponent < 0)];
            *side = &*side * &factor.pow(exponent.unsigned_abs());
        }
        let mut common = BigInt::zero();
        let mut multiple = BigInt::one();
        for coefficient in sides.iter().flat_map(Polynomial::coefficients) {
            common = common.gcd(coefficient.numer());
            multiple = multiple.lcm(coefficient.denom());
        }
        if sides[1].coefficients().first()?.is_negative() {
            common = -common;
        }
        let scale = BigRational::new(multiple, common);
        let [numerator, denominator] = sides.map(|side| side.scaled(&scale));
        Some(Self { variables, quotient: RationalFunction::new(numerator, denominator)? })
    }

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
        let mut results = Results::new(Layout::new(Kind::Results, self.variables.clone()));
        results.push(None, self.quotient.clone());
        match format {
            Format::Json => results.format(format).unwrap_or_default(),
            _ => results.iter().map(|item| item.format(format)).collect(),
        }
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
