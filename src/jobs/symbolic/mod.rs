//! What simplifying and solving share: the graph with its settings, and the step from its nodes to a
//! black box.

mod pieces;

use std::collections::{HashMap, HashSet};

use expr::{Dialect, Graph, Node, Tables, Tape};

use super::Task;
use super::black_box::Request;
use super::fingerprint::Fingerprint;
use crate::input::Text;
use crate::results::{Body, Entry, Kind, Layout, Mark, Summand};
use crate::{Error, Input, Results};
use pieces::Piece;

/// How expressions are read, and what is done to them before they are reconstructed. The steps come
/// in the order of the fields.
///
/// ```
/// let mut job = ratrec::Job::default();
/// job.symbolic.insert = "{F[2] -> F[1]*(d - 3)/s}".into();
/// job.symbolic.collect = vec!["Log".into()];
/// let results = job.simplify("s*F[2] + F[1]*Log[s]")?;
/// assert_eq!(results.to_string(), "F[1]*Log[s] + F[1]*(-3+d);\n");
/// # Ok::<(), ratrec::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Symbolic {
    /// The language of the input.
    pub from: Dialect,
    /// Substitutions such as `d=4-2*eps`. Each may use the names set before it.
    pub set: Vec<String>,
    /// [Tables of rules](expr::Tables), or stored JSON results, which are applied until none is left
    /// to apply. The result is collected in their heads.
    pub insert: Input,
    /// Names, or heads of symbols. A result is a sum of monomials in them, and each coefficient is
    /// reconstructed alone.
    pub collect: Vec<String>,
    /// Give the Laurent coefficients in a variable, up to and including an order. Those are expanded
    /// in the next variable, and so on.
    pub series: Vec<(String, i64)>,
    /// The name of a square root of −1. A result is a + I·b, with a and b over Q.
    pub imaginary: Option<String>,
    /// Lists keep their nesting, in the formats that have lists.
    pub nested: bool,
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
    /// Names or heads to collect in, before those of the job.
    pub(super) collected: Vec<String>,
    /// The lists that the results stand in.
    pub(super) nesting: Option<Vec<Mark>>,
    /// The job's tables, from when they are first applied.
    tables: Option<Tables>,
    /// The nodes that the tables were last applied to give.
    inserted: Vec<Node>,
    /// The names that are variables no longer.
    removed: HashSet<String>,
}

impl Task<'_> {
    /// Passes on what a graph has to say of the texts that it has read.
    pub(crate) fn relay(&self, graph: &mut Graph) {
        graph.take_remarks().into_iter().for_each(|remark| self.remark(remark));
    }
}

impl<'a> Problem<'a> {
    pub(super) fn new(task: &'a Task<'a>) -> Result<Self, Error> {
        Self::of_graph(task, Graph::new(task.job.limits.clone()))
    }

    pub(super) fn of_graph(task: &'a Task<'a>, graph: Graph) -> Result<Self, Error> {
        let Symbolic { from, set, imaginary, .. } = &task.job.symbolic;
        let mut problem = Self {
            task,
            graph,
            fingerprint: Fingerprint::new(task.job.checkpoint.is_some()),
            unknowns: Vec::new(),
            order: Vec::new(),
            collected: Vec::new(),
            nesting: None,
            tables: None,
            inserted: Vec::new(),
            removed: HashSet::new(),
        };
        if *from != Dialect::Plain {
            problem.graph.set_dialect(*from);
            problem.fingerprint.add("from", from.name());
        }
        if let Some(name) = imaginary {
            let name = problem.symbol("--imaginary", name)?;
            if problem.graph.imaginary() != Some(&name) {
                problem.graph.set_imaginary(&name)?;
            }
            problem.fingerprint.add("imaginary", &name);
        }
        set.iter().try_for_each(|setting| problem.set(setting))?;
        Ok(problem)
    }

    /// The name that a flag gives.
    fn symbol(&self, flag: &str, text: &str) -> Result<String, Error> {
        self.graph.symbol(text).map_err(|_| Error::input(format!("{flag}: `{text}` is not a name")))
    }

    fn set(&mut self, setting: &str) -> Result<(), Error> {
        let parts = setting.split_once('=');
        let named = parts.and_then(|(name, value)| Some((self.graph.symbol(name).ok()?, value)));
        let (name, value) = named.ok_or_else(|| {
            Error::input(format!("--set {setting}: expected NAME=EXPR, such as d=4-2*eps"))
        })?;
        self.fingerprint.add("set", setting);
        self.graph.set(&name, value).map_err(|error| match error.kind() {
            expr::ErrorKind::NameInUse => Error::input(format!(
                "--set {setting}: an earlier flag uses or sets {name}; set a name once, before its uses"
            )),
            _ => Text { name: format!("--set {name}"), content: value.into() }.explain(error),
        })
    }

    fn has_tables(&self) -> bool {
        !self.task.job.symbolic.insert.sources.is_empty()
    }

    fn read_tables(&mut self) -> Result<Tables, Error> {
        let mut tables = Tables::default();
        for text in self.task.texts(&self.task.job.symbolic.insert) {
            let mut text = text?;
            self.fingerprint.add("insert", &text.content);
            if Results::is_json(&text.content) {
                text.content = self.stored(&text)?.to_string();
            }
            tables.read(&self.graph, &text.name, text.content).map_err(with_flag)?;
        }
        Ok(tables)
    }

    /// The roots with the job's tables applied, whose heads are then to be collected. `solve` does
    /// this to its amplitudes, and again to its solution.
    pub(super) fn insert(&mut self, roots: Vec<Node>) -> Result<Vec<Node>, Error> {
        if !self.has_tables() || roots == self.inserted {
            return Ok(roots);
        }
        let tables = match self.tables.take() {
            Some(tables) => tables,
            None => self.read_tables()?,
        };
        let inserted = self.graph.insert(self.tables.insert(tables), &roots).map_err(with_flag)?;
        self.removed.extend(inserted.replaced);
        self.collected.splice(0..0, inserted.heads);
        self.inserted.clone_from(&inserted.nodes);
        Ok(inserted.nodes)
    }

    /// A JSON result, with remarks on what its text will not mean exactly.
    pub(super) fn stored(&self, text: &Text) -> Result<Results, Error> {
        let stored = Results::from_json(&text.content)
            .map_err(|cause| Error::input(format!("{}: {cause}", text.name)))?;
        if let Some(modulus) = stored.modulus()
            && self.task.job.modulus.is_none_or(|zp| zp.modulus() != modulus)
        {
            self.task.remark(format_args!(
                "{} holds results modulo {modulus}; its residues are taken as integers",
                text.name
            ));
        }
        if stored.iter().any(|item| item.decimal().is_some()) {
            self.task.remark(format_args!(
                "{} holds rounded roots; their decimals are taken as exact fractions",
                text.name
            ));
        }
        Ok(stored)
    }

    pub(super) fn reconstruct(self, kind: Kind, wanted: Vec<Wanted>) -> Result<Results, Error> {
        let task = self.task;
        let (tape, layout, fingerprint) = self.compile(kind, wanted)?;
        task.reconstruct(&tape, Request::new(layout, fingerprint))
    }

    /// The black box of all coefficients, and how the results are made of its outputs.
    pub(super) fn compile(
        mut self,
        kind: Kind,
        mut wanted: Vec<Wanted>,
    ) -> Result<(Tape, Layout, Fingerprint), Error> {
        let names: Vec<Option<String>> = wanted.iter_mut().map(|own| own.name.take()).collect();
        let outcome = self.pieces(wanted);
        // These may explain an error, so they come first.
        if outcome.is_ok() {
            self.graph.remark_on_unused_tables(&self.tables.take().unwrap_or_default());
        }
        self.graph.remark_on_unused_settings();
        self.task.relay(&mut self.graph);
        let pieces = outcome?;

        let series = &self.task.job.symbolic.series;
        let (entries, outputs) = entries(names, pieces, !series.is_empty());
        let variables = self.variables(&outputs)?;
        let tape = self.graph.compile(&outputs, &variables);
        let tape = tape.map_err(|error| Error::input(format!("--vars: {error}")))?;
        let mut layout = Layout::new(kind, variables);
        layout.entries = entries;
        layout.series = series.clone();
        layout.nesting = self.nesting;
        Ok((tape, layout, self.fingerprint))
    }

    /// The variables to reconstruct in.
    fn variables(&self, outputs: &[Node]) -> Result<Vec<String>, Error> {
        let job = self.task.job;
        let mut variables = match &job.variables {
            Some(given) => given.clone(),
            None => {
                let listed: HashSet<&String> = self.order.iter().chain(&self.unknowns).collect();
                let others = self.graph.variables().into_iter().filter(|own| !listed.contains(own));
                self.order.iter().cloned().chain(others).collect()
            }
        };
        variables.retain(|name| !self.removed.contains(name));

        let worth = self.graph.worth_collecting(outputs)?.join(",");
        if !worth.is_empty() {
            self.task.remark(format_args!(
                "many symbols enter only as a polynomial; --collect {worth} takes far fewer probes than treating them as variables"
            ));
        }
        let most = job.limits.variables;
        if variables.len() > most {
            let count = variables.len();
            let cause = format!("{count} variables are more than the limit of {most}");
            return Err(Error::input(cause + " (--max-variables)"));
        }
        Ok(variables)
    }
}

/// An error that names its own place, with the flag that would help.
fn with_flag(error: expr::Error) -> Error {
    match error.kind().flag() {
        Some(flag) => Error::input(format!("{error} ({flag})")),
        None => error.into(),
    }
}

/// The results with these names, and the nodes of the values that they refer to.
fn entries(
    names: Vec<Option<String>>,
    pieces: Vec<Piece>,
    is_series: bool,
) -> (Vec<Entry>, Vec<Node>) {
    // Equal coefficients are one output.
    let mut outputs = Vec::new();
    let mut indices = HashMap::new();
    let mut output = |node: Node| {
        *indices.entry(node).or_insert_with(|| {
            outputs.push(node);
            outputs.len() - 1
        })
    };
    let mut pieces = pieces.into_iter().peekable();
    let mut entries = Vec::with_capacity(names.len());
    for (index, name) in names.into_iter().enumerate() {
        let own = Vec::from_iter(std::iter::from_fn(|| pieces.next_if(|own| own.result == index)));
        let body = match &own[..] {
            [only] if only.symbols.is_empty() && !is_series => Body::Value(output(only.node)),
            _ => {
                let present = own.into_iter().filter(|piece| piece.node != Node::ZERO);
                let summand = |Piece { symbols, powers, node, .. }| Summand {
                    symbols,
                    powers,
                    value: output(node),
                };
                Body::Sum(present.map(summand).collect())
            }
        };
        entries.push(Entry { name, body });
    }
    (entries, outputs)
}
