//! Expressions as Python hands them over: a list of steps, each of which may use earlier ones.

use pyo3::prelude::*;
use ratrec::{BigInt, Error, ErrorKind, Graph, Job, Node};

enum Step {
    Variable(String),
    Number(BigInt, BigInt),
    Text(String),
    Sum(Vec<usize>),
    Product(Vec<usize>),
    Power(usize, i64),
}

/// Each method adds a step and gives its index. The graph is built later, without the interpreter.
#[pyclass(module = "ratrec._native")]
#[derive(Default)]
pub(crate) struct Program {
    steps: Vec<Step>,
    /// The variable that is a square root of −1.
    #[pyo3(get, set)]
    imaginary: Option<String>,
}

#[pymethods]
impl Program {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn variable(&mut self, name: String) -> usize {
        self.push(Step::Variable(name))
    }

    fn number(&mut self, numerator: BigInt, denominator: BigInt) -> usize {
        self.push(Step::Number(numerator, denominator))
    }

    fn text(&mut self, text: String) -> usize {
        self.push(Step::Text(text))
    }

    fn sum(&mut self, terms: Vec<usize>) -> usize {
        self.push(Step::Sum(terms))
    }

    fn product(&mut self, factors: Vec<usize>) -> usize {
        self.push(Step::Product(factors))
    }

    fn power(&mut self, base: usize, exponent: i64) -> usize {
        self.push(Step::Power(base, exponent))
    }
}

impl Program {
    fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// The graph, and the nodes of the steps `roots`.
    pub(crate) fn build(self, job: &Job, roots: &[usize]) -> Result<(Graph, Vec<Node>), Error> {
        let mut graph = Graph::new(job.limits.clone());
        if let Some(name) = &self.imaginary {
            graph.set_imaginary(name)?;
        }
        let mut nodes: Vec<Node> = Vec::with_capacity(self.steps.len());
        for step in self.steps {
            let node = match step {
                Step::Variable(name) => Some(graph.variable(&name)),
                Step::Number(above, below) => graph.rational(above, below),
                Step::Text(text) => Some(graph.parse_one(&text)?),
                Step::Sum(terms) => Some(graph.sum(terms.iter().map(|&step| nodes[step]))),
                Step::Product(factors) => {
                    Some(graph.product(factors.iter().map(|&step| nodes[step])))
                }
                Step::Power(base, exponent) => graph.power(nodes[base], exponent),
            };
            nodes.push(node.ok_or_else(|| {
                Error::new(ErrorKind::Undefined, "the expression divides by zero")
            })?);
        }
        Ok((graph, roots.iter().map(|&step| nodes[step]).collect()))
    }
}
