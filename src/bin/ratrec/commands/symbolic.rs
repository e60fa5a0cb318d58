//! What `reconstruct` and `solve` share: substitutions, series, and the step from nodes to a job.

use std::collections::HashMap;
use std::time::Instant;

use expr::{Graph, Node};

use crate::arguments::{Printing, Run, Symbolic};
use crate::black_boxes::ranks;
use crate::failure::Failure;
use crate::input::Text;
use crate::report::{Body, Entry, Kind, Term};
use crate::runner::{Fingerprint, Job};

/// A result before it is reconstructed: a sum of coefficients, each perhaps of a master.
pub(super) struct Wanted {
    pub(super) name: Option<String>,
    pub(super) terms: Vec<(Option<String>, Node)>,
}

pub(super) struct Problem<'a> {
    pub(super) symbolic: &'a Symbolic,
    pub(super) graph: Graph,
    pub(super) fingerprint: Fingerprint,
    /// The variables that are not to be reconstructed in.
    pub(super) unknowns: Vec<String>,
    /// The order of the variables, if no flag gives one.
    pub(super) order: Vec<String>,
    started: Instant,
}

impl<'a> Problem<'a> {
    pub(super) fn new(
        symbolic: &'a Symbolic,
        mut graph: Graph,
        run: &Run,
    ) -> Result<Self, Failure> {
        let (mut fingerprint, mut defined) =
            (Fingerprint::new(run.checkpoint.is_some()), Vec::new());
        for setting in &symbolic.set {
            let parts = setting
                .split_once('=')
                .and_then(|(name, value)| Some((Graph::name_of(name)?, value)));
            let (name, value) = parts.ok_or_else(|| {
                Failure::usage(format!("--set {setting}: expected NAME=EXPR, such as d=4-2*eps"))
            })?;
            if graph.variables().contains(&name) || defined.contains(&name) {
                return Err(Failure::usage(format!(
                    "--set {setting}: an earlier --set uses or sets {name}; set a name once, before its uses"
                )));
            }
            let text = Text { name: format!("--set {name}"), content: value.into() };
            let node = graph.parse_one(value).map_err(|error| text.explain(error))?;
            graph.define(&name, node);
            fingerprint.add("set", setting);
            defined.push(name);
        }
        Ok(Self {
            symbolic,
            graph,
            fingerprint,
            unknowns: Vec::new(),
            order: Vec::new(),
            started: Instant::now(),
        })
    }

    pub(super) fn reconstruct(
        mut self,
        kind: Kind,
        wanted: Vec<Wanted>,
        run: &Run,
        printing: &Printing,
    ) -> Result<(), Failure> {
        let series = self.symbolic.series.clone();
        let mut variables =
            self.symbolic.vars.as_ref().map(|names| names.0.clone()).unwrap_or_else(|| {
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
        if let Some((name, order)) = &series {
            if !self.graph.variables().contains(name) {
                return Err(Failure::usage(format!(
                    "--series: the variable {name} does not occur; is a --set missing?"
                )));
            }
            variables.retain(|variable| variable != name);
            expansions =
                self.graph.series(&roots, name, *order).map_err(Failure::usage)?.into_iter();
            self.fingerprint.add("series", &format!("{name} {order}"));
        }

        // Equal coefficients are one output.
        let (mut outputs, mut indices) = (Vec::new(), HashMap::new());
        let mut output = |node: Node| {
            *indices.entry(node).or_insert_with(|| (outputs.len(), outputs.push(node)).0)
        };
        let mut entry = |Wanted { name, terms }: Wanted| {
            if let ([(None, node)], None) = (&terms[..], &series) {
                return Entry { name, body: Body::Value(output(*node)) };
            }
            let mut sum = Vec::new();
            for (unknown, node) in terms {
                let powers: Vec<(Option<i64>, Node)> = match expansions.next() {
                    Some(laurent) => {
                        (laurent.lowest..).map(Some).zip(laurent.coefficients).collect()
                    }
                    None => vec![(None, node)],
                };
                let present = powers.into_iter().filter(|&(_, node)| node != Node::ZERO);
                sum.extend(present.map(|(power, node)| Term {
                    unknown: unknown.clone(),
                    power,
                    value: output(node),
                }));
            }
            Entry { name, body: Body::Sum(sum) }
        };
        let entries: Vec<Entry> = wanted.into_iter().map(&mut entry).collect();
        let tape = self
            .graph
            .compile(&outputs, &variables)
            .map_err(|error| Failure::usage(format!("--vars: {error}")))?;
        drop(self.graph);
        if ranks::is_worker() {
            return ranks::serve(&tape);
        }
        let (factored, started) = (self.symbolic.factored, self.started);
        Job { run, printing, factored, kind, variables, series, entries, extra_probes: 0, started }
            .reconstruct(&tape, self.fingerprint, false)
    }
}
