//! Amplitudes: expressions that are linear in the unknowns.
//!
//! An amplitude is split by the monomials in its other symbols, such as logarithms. Each part is a sum
//! of unknowns with rational coefficients, which the system reduces as a whole. So the table of the
//! single unknowns is never worked out.

use std::collections::{BTreeMap, HashMap, HashSet};

use expr::{Graph, Node};
use linsolve::{Reduction, Rule, System};

use crate::jobs::symbolic::{Problem, Wanted};
use crate::{Error, Input};

type Monomial = Vec<(String, u32)>;

pub(super) struct Amplitudes {
    names: Vec<Option<String>>,
    /// The amplitude and the monomial of each sum.
    parts: Vec<(usize, Monomial)>,
}

impl Amplitudes {
    /// The amplitudes and their sums. The problem is told to collect in their other symbols.
    pub(super) fn read(
        input: &Input,
        system: &System,
        problem: &mut Problem<'_>,
    ) -> Result<(Self, Vec<Rule>), Error> {
        let expressions = problem.expressions(input)?;
        let roots: Vec<Node> =
            expressions.iter().flat_map(|own| &own.terms).map(|term| term.1).collect();

        // A symbol of the system's coefficients, or of the job's variables, stays a variable.
        let parameters = system.parameters(&problem.graph)?;
        let listed = problem.task.job.variables.iter().flatten();
        let variables: HashSet<&String> = parameters.iter().chain(listed).collect();
        let (unknowns, mut others): (Vec<String>, Vec<String>) = problem
            .graph
            .variables_in(&roots)?
            .into_iter()
            .partition(|name| system.is_like_unknown(name));
        others.retain(|name| name.ends_with(']') && !variables.contains(name));
        if unknowns.is_empty() {
            problem.task.remark("the amplitudes hold none of the system's unknowns");
        }

        let polynomials = problem.graph.collect(&roots, &[&unknowns[..], &others].concat())?;
        let unknowns: HashSet<String> = unknowns.into_iter().collect();
        let names = expressions.into_iter().map(|own| own.name).collect();
        let mut amplitudes = Self { names, parts: Vec::new() };
        let mut sums = Vec::new();
        for (index, terms) in polynomials.into_iter().enumerate() {
            let mut by_monomial = BTreeMap::<Monomial, Vec<(Option<String>, Node)>>::new();
            for term in terms {
                let (own, monomial): (Monomial, Monomial) =
                    term.monomial.into_iter().partition(|factor| unknowns.contains(&factor.0));
                let unknown = match &own[..] {
                    [] => None,
                    [(unknown, 1)] => Some(unknown.clone()),
                    _ => return Err(amplitudes.not_linear(index, &own)),
                };
                by_monomial.entry(monomial).or_default().push((unknown, term.coefficient));
            }
            for (monomial, terms) in by_monomial {
                amplitudes.parts.push((index, monomial));
                sums.push(Rule::new("", terms));
            }
        }
        problem.collected.extend(others);
        Ok((amplitudes, sums))
    }

    fn not_linear(&self, index: usize, product: &Monomial) -> Error {
        let factor = |(name, power): &(String, u32)| match power {
            1 => name.clone(),
            _ => format!("{name}^{power}"),
        };
        let product = product.iter().map(factor).collect::<Vec<String>>().join("*");
        let name = self.names[index].clone().unwrap_or_else(|| format!("number {}", index + 1));
        Error::input(format!(
            "--amplitudes: the amplitude {name} is not linear in the unknowns: it has a term in {product:.200}"
        ))
    }

    /// Each amplitude by its masters, from the highest down, out of the rules of its sums.
    pub(super) fn join(self, graph: &mut Graph, reduction: Reduction) -> Vec<Wanted> {
        let positions: HashMap<&String, usize> = reduction.masters.iter().zip(0..).collect();
        let constant = reduction.masters.len();
        let mut totals = vec![BTreeMap::<usize, Node>::new(); self.names.len()];
        for ((index, monomial), rule) in self.parts.into_iter().zip(&reduction.rules) {
            let mut product = Node::ONE;
            for (name, exponent) in monomial {
                let symbol = graph.variable(&name);
                let power = graph.power(symbol, exponent.into()).unwrap_or(Node::ZERO);
                product = graph.mul(product, power);
            }
            for (master, coefficient) in &rule.terms {
                let position = master.as_ref().map_or(constant, |master| positions[master]);
                let total = totals[index].entry(position).or_insert(Node::ZERO);
                let term = graph.mul(*coefficient, product);
                *total = graph.add(*total, term);
            }
        }
        let term = |(position, node)| (reduction.masters.get::<usize>(position).cloned(), node);
        let wanted = |(name, total): (_, BTreeMap<usize, Node>)| Wanted {
            name,
            terms: total.into_iter().map(term).collect(),
        };
        self.names.into_iter().zip(totals).map(wanted).collect()
    }
}
