//! Polynomials in, their factors or roots out.

mod direct;
mod expansion;
mod factors;
mod roots;

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use expr::{Graph, Node};
use factor::several;
use ffield::{BigRational, Field, Q, Zp};
use multivariate::{Polynomial, RationalFunction};

use super::Task;
use crate::{Error, ErrorKind};

/// Steps come by the thousand, and a listener hears of those of one kind no more often than this.
const PROGRESS_GAP: Duration = Duration::from_millis(50);

type Powers<F> = Vec<(Polynomial<F>, i64)>;

/// An expression as a constant times powers of polynomials, which are negative below the line. Over Q
/// each polynomial is in normal form.
struct Product<F: Field> {
    unit: F::Elem,
    powers: Powers<F>,
}

impl Product<Q> {
    fn of_function(function: RationalFunction<Q>) -> Self {
        let [above, below] = function.into_parts().map(|side| several::normalized(&side));
        let mut powers = vec![(above.1, 1), (below.1, -1)];
        powers.retain(|power| !power.0.is_constant());
        Self { unit: above.0 / below.0, powers }
    }

    /// The image modulo a prime. No polynomial vanishes there, as each is primitive.
    fn modulo(&self, zp: Zp) -> Result<Product<Zp>, Error> {
        let image = |(base, exponent): &(Polynomial<Q>, i64)| Some((base.modulo(zp)?, *exponent));
        let powers: Option<Powers<Zp>> = self.powers.iter().map(image).collect();
        let (unit, powers) = zp.rational(&self.unit).zip(powers).ok_or_else(|| {
            Error::input(format!(
                "a coefficient's denominator is divisible by the modulus {}",
                zp.modulus()
            ))
        })?;
        Ok(Product { unit, powers })
    }
}

/// A product of fractions. `BigRational`'s own takes slow gcds of long numbers with 1.
fn times(a: &BigRational, b: &BigRational) -> BigRational {
    let first = crt::gcd(a.numer(), b.denom());
    let second = crt::gcd(b.numer(), a.denom());
    let numerator = (a.numer() / &first) * (b.numer() / &second);
    BigRational::new_raw(numerator, (a.denom() / second) * (b.denom() / first))
}

impl Task<'_> {
    /// The job's variables, or else the graph's. Constants are polynomials in `x`.
    fn polynomial_variables(&self, graph: &Graph) -> Vec<String> {
        let variables = self.job.variables.clone().unwrap_or_else(|| graph.variables());
        if variables.is_empty() { vec!["x".to_string()] } else { variables }
    }

    /// Each node as a product. Only those that cannot be read directly are reconstructed.
    fn products(
        &self,
        graph: &Graph,
        nodes: &[Node],
        variables: &[String],
    ) -> Result<Vec<Product<Q>>, Error> {
        let direct = direct::read(self, graph, nodes, variables)?;
        let is_open = |(_, product): &(&Node, &Option<Product<Q>>)| product.is_none();
        let open: Vec<Node> =
            nodes.iter().zip(&direct).filter(is_open).map(|pair| *pair.0).collect();
        let mut reconstructed = self.lowest_terms(graph, &open, variables)?.into_iter();
        let mut next = || reconstructed.next().map(Product::of_function);
        Ok(direct.into_iter().filter_map(|product| product.or_else(&mut next)).collect())
    }

    fn lowest_terms(
        &self,
        graph: &Graph,
        nodes: &[Node],
        variables: &[String],
    ) -> Result<Vec<RationalFunction<Q>>, Error> {
        if nodes.is_empty() {
            return Ok(Vec::new());
        }
        let mut options = self.job.options.clone();
        options.expanded = true;
        options.few_rounds |= variables.len() == 1;
        match engine::reconstruct(&graph.compile(nodes, variables)?, &options) {
            Err(engine::Error::DegreeLimit(limit)) => Err(Error::new(
                ErrorKind::Limit,
                format!(
                    "a sum of quotients or of long products must be reconstructed first, and this one exceeds the degree limit of {limit} (--max-degree)"
                ),
            )),
            outcome => Ok(outcome?.functions),
        }
    }

    /// Does work in the crate `factor`, with the job's progress and cancelling.
    fn watch<T>(&self, work: impl FnOnce() -> T) -> Result<T, Error> {
        let cancel = self.job.options.cancel.clone();
        let listener = self.job.options.on_progress.clone();
        let mut due = Instant::now();
        let mut last = String::new();
        let observer = move |step: std::fmt::Arguments<'_>| {
            if let Some(listener) = &listener {
                let step = step.to_string();
                let is_new_kind = step.split(' ').next() != last.split(' ').next();
                if is_new_kind || Instant::now() >= due {
                    let mut progress = engine::Progress::default();
                    progress.activity = Some(step.clone());
                    listener(&progress);
                    due = Instant::now() + PROGRESS_GAP;
                    last = step;
                }
            }
            if cancel.is_cancelled() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        factor::watch(observer, work).ok_or_else(|| engine::Error::Cancelled.into())
    }
}
