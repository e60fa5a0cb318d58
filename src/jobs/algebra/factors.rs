//! The irreducible factors above and below the line.

use expr::{Graph, Node};
use factor::several;
use ffield::{BigRational, Q, Zp};
use multivariate::{Polynomial, RationalFunction};

use super::{Product, Task};
use crate::results::{Kind, Layout, Part};
use crate::{Error, Input, Job, Results};

impl Job {
    /// The irreducible factors of polynomials and quotients in any number of variables, over Q or modulo
    /// the job's `modulus`. Expressions are separated by `;`.
    ///
    /// ```
    /// let results = ratrec::Job::default().factor("x^4-y^4; f = 1/(x-y) + 1/(2*x+2*y)")?;
    /// assert_eq!(results.to_string(), "(x-y)*(x+y)*(x^2+y^2);\nf = (3*x+y)/(2*(x-y)*(x+y));\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn factor(&self, input: impl Into<Input>) -> Result<Results, Error> {
        let task = Task::new(self);
        let text = task.text(&input.into())?;
        let mut graph = Graph::new(self.limits.clone());
        let statements = graph.parse(&text.content).map_err(|error| text.explain(error))?;
        task.relay(&mut graph);
        if statements.is_empty() {
            return Err(Error::input(format!("{}: there is no polynomial", text.name)));
        }
        let (names, nodes): (_, Vec<Node>) =
            statements.into_iter().map(|statement| (statement.name, statement.node)).unzip();
        task.factor(&graph, &nodes, names)
    }

    /// The same for expressions that were built in a graph, and not read. Each result is one part.
    pub fn factor_nodes(&self, graph: Graph, nodes: &[Node]) -> Result<Results, Error> {
        Task::new(self).factor(&graph, nodes, vec![None; nodes.len()])
    }
}

impl Task<'_> {
    fn factor(
        &self,
        graph: &Graph,
        nodes: &[Node],
        names: Vec<Option<String>>,
    ) -> Result<Results, Error> {
        let variables = self.polynomial_variables(graph);
        let count = variables.len();
        let products = self.products(graph, nodes, &variables)?;
        let mut results = Results::new(Layout::new(Kind::Results, variables));
        results.layout.modulus = self.job.modulus.map(|zp| zp.modulus());
        for (name, product) in names.into_iter().zip(products) {
            let part = match self.job.modulus {
                Some(zp) => {
                    let image: Product<Zp> = product.modulo(zp)?;
                    let (unit, factors) = self.watch(|| irreducible(zp, image))?;
                    Part::new(Polynomial::constant(zp, count, unit).into(), factors)
                }
                None => {
                    let (unit, factors) = self.watch(|| irreducible(Q, product))?;
                    let is_quotient = factors.iter().any(|factor| factor.1 < 0);
                    Part::new(constant(count, unit, is_quotient), factors)
                }
            };
            results.push(name, part);
        }
        self.finish(results)
    }
}

/// A quotient has the constant's denominator below its line, and a polynomial has a fraction in front.
fn constant(variables: usize, value: BigRational, is_quotient: bool) -> RationalFunction<Q> {
    let constant = |value: BigRational| Polynomial::constant(Q, variables, value);
    let [above, below] = [value.numer(), value.denom()].map(|n| constant(n.clone().into()));
    let split = RationalFunction::new(above, below).filter(|_| is_quotient);
    split.unwrap_or_else(|| constant(value).into())
}

/// The constant, and the distinct irreducible factors in order, once those on both sides have cancelled.
fn irreducible<F: several::Coefficients>(
    field: F,
    Product { mut unit, powers }: Product<F>,
) -> (F::Elem, Vec<(Polynomial<F>, i32)>) {
    if field.is_zero(&unit) {
        return (unit, Vec::new());
    }
    let mut factors = Vec::new();
    for (base, exponent) in powers {
        let found = several::factor(&base);
        let scale = field.pow(&found.unit, exponent.unsigned_abs());
        let scale = if exponent < 0 { field.inv(&scale) } else { Some(scale) };
        unit = field.mul(&unit, &scale.expect("no base is zero"));
        // The limit on degrees keeps these in range.
        let raised = |(factor, count): (_, usize)| (factor, count as i32 * exponent as i32);
        factors.extend(found.factors.into_iter().map(raised));
    }
    factors.sort_by(|a, b| several::order(&a.0, &b.0));
    factors.dedup_by(|later, kept| {
        let is_same = later.0 == kept.0;
        kept.1 += if is_same { later.1 } else { 0 };
        is_same
    });
    factors.retain(|factor| factor.1 != 0);
    (unit, factors)
}
