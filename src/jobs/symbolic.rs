//! What simplifying and solving share: substitutions, series, and the step from nodes to a black box.

use std::collections::HashMap;

use expr::{Graph, Node};

use super::Task;
use super::black_box::Request;
use super::fingerprint::Fingerprint;
use crate::input::Text;
use crate::results::{Body, Entry, Kind, Layout, Summand};
use crate::{Error, Results};

/// What is done to expressions before they are reconstructed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Symbolic {
    /// Substitutions such as `d=4-2*eps`. Each may use the names set before it.
    pub set: Vec<String>,
    /// Give the Laurent coefficients in a variable, up to and including an order.
    pub series: Vec<(String, i64)>,
}

/// A result before it is reconstructed: a sum of coefficients, each perhaps of a master.
pub(super) struct Wanted {
    pub(super) name: Option<String>,
    pub(super) terms: Vec<(Option<String>, Node)>,
}

impl Wanted {
    pub(super) fn one(name: Option<String>, node: Node) -> Self {
        Self { name, terms: vec![(None, node)] }
    }
}

pub(super) struct Problem<'a> {
    pub(super) task: &'a Task<'a>,
    pub(super) graph: Graph,
    pub(super) fingerprint: Fingerprint,
    /// The variables that are not to be reconstructed in.
    pub(super) unknowns: Vec<String>,
    /// The order of the variables, if the job gives none.
    pub(super) order: Vec<String>,
}

impl<'a> Problem<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Result<Self, Error> {
        Self::of_graph(task, Graph::new(task.job.limits.clone()))
    }

    pub(super) fn of_graph(task: &'a Task<'a>, mut graph: Graph) -> Result<Self, Error> {
        let mut fingerprint = Fingerprint::new(task.job.checkpoint.is_some());
        let mut defined = Vec::new();
        for setting in &task.job.symbolic.set {
            let parts = setting
                .split_once('=')
                .and_then(|(name, value)| Some((Graph::name_of(name)?, value)));
            let (name, value) = parts.ok_or_else(|| {
                Error::input(format!("--set {setting}: expected NAME=EXPR, such as d=4-2*eps"))
            })?;
            if graph.variables().contains(&name) || defined.contains(&name) {
                return Err(Error::input(format!(
                    "--set {setting}: an earlier --set uses or sets {name}; set a name once, before its uses"
                )));
            }
            let text = Text { name: format!("--set {name}"), content: value.into() };
            let node = graph.parse_one(value).map_err(|error| text.explain(error))?;
            graph.define(&name, node);
            fingerprint.add("set", setting);
            defined.push(name);
        }
        Ok(Self { task, graph, fingerprint, unknowns: Vec::new(), order: Vec::new() })
    }

    pub(super) fn reconstruct(mut self, kind: Kind, wanted: Vec<Wanted>) -> Result<Results, Error> {
        let job = self.task.job;
        let series = job.symbolic.series.first();
        let mut variables = job.variables.clone().unwrap_or_else(|| {
            let others = self
                .graph
                .variables()
                .into_iter()
                .filter(|name| !self.order.contains(name) && !self.unknowns.contains(name));
            self.order.iter().cloned().chain(others).collect()
        });
        let roots: Vec<Node> =
            wanted.iter().flat_map(|wanted| &wanted.terms).map(|term| term.1).collect();
        let mut expansions = Vec::new().into_iter();
        if let Some((name, order)) = series {
            if !self.graph.variables().contains(name) {
                return Err(Error::input(format!(
                    "--series: the variable {name} does not occur; is a --set missing?"
                )));
            }
            variables.retain(|variable| variable != name);
            expansions = self.graph.series(&roots, name, *order)?.into_iter();
            self.fingerprint.add("series", &format!("{name} {order}"));
        }

        // Equal coefficients are one output.
        let mut outputs = Vec::new();
        let mut indices = HashMap::new();
        let mut output = |node: Node| {
            *indices.entry(node).or_insert_with(|| {
                outputs.push(node);
                outputs.len() - 1
            })
        };
        let mut entry = |Wanted { name, terms }: Wanted| {
            if let ([(None, node)], None) = (&terms[..], series) {
                return Entry { name, body: Body::Value(output(*node)) };
            }
            let mut sum = Vec::new();
            for (unknown, node) in terms {
                let powers: Vec<(Vec<i64>, Node)> = match expansions.next() {
                    Some(laurent) => (laurent.lowest..)
                        .map(|power| vec![power])
                        .zip(laurent.coefficients)
                        .collect(),
                    None => vec![(Vec::new(), node)],
                };
                let present = powers.into_iter().filter(|&(_, node)| node != Node::ZERO);
                sum.extend(present.map(|(powers, node)| Summand {
                    symbols: unknown.iter().map(|name| (name.clone(), 1)).collect(),
                    powers,
                    value: output(node),
                }));
            }
            Entry { name, body: Body::Sum(sum) }
        };
        let mut layout = Layout::new(kind, variables);
        layout.entries = wanted.into_iter().map(&mut entry).collect();
        layout.series = series.into_iter().cloned().collect();
        let tape = self
            .graph
            .compile(&outputs, &layout.variables)
            .map_err(|error| Error::input(format!("--vars: {error}")))?;
        drop(self.graph);
        self.task.reconstruct(&tape, Request::new(layout, self.fingerprint))
    }
}
