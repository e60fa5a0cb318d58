//! Tables of rules. Reading one only finds where each rule's value stands in the text. A value is
//! parsed when its rule is first applied.

mod fire;
mod insert;
mod kira;
mod rules;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::error::Fault;
use crate::graph::Id;
use crate::place::Cursor;
use crate::reader::Reader;
use crate::{Dialect, Error, Graph, Node, Origin, form};

pub use insert::Inserted;

/// Rules that replace symbols, as reduction programs write them.
///
/// | written by | a rule |
/// | --- | --- |
/// | Kira, FeynCalc, LiteRed, Reduze, ratrec | `F[2] -> F[1]*(d-3)` in a list, or with `=` and `;` |
/// | The same, for FORM | `id F(2) = F(1)*num(d-3);` |
/// | Kira, as a system | Lines `F[2]*(-1)`, `F[1]*(d-3)`, and a blank one. The first is replaced. |
/// | Ratracer | `CO[F[2],F[1]] = d-3;` for each term |
/// | FIRE | A `.tables` file, whose integrals are `G[problem,{indices}]` |
///
/// ```
/// let mut graph = expr::Graph::default();
/// let mut tables = expr::Tables::default();
/// tables.read(&graph, "a.m", "{F[3] -> F[2]/s, F[9] -> 0}".into())?;
/// tables.read(&graph, "b.inc", "id F(2) = F(1)*num(d - 3);".into())?;
/// let amplitude = graph.parse_one("s*F[3]")?;
/// let inserted = graph.insert(&tables, &[amplitude])?;
/// assert_eq!(graph.variables_in(&inserted.nodes)?, ["F[1]", "d", "s"]);
/// assert_eq!(inserted.heads, ["F"]);
/// # Ok::<(), expr::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Tables {
    texts: Vec<Text>,
    rules: Vec<Rule>,
    /// The rules of each symbol, in the order read.
    by_symbol: FxHashMap<Arc<str>, SmallVec<[u32; 2]>>,
}

#[derive(Clone, Debug)]
struct Text {
    source: Arc<str>,
    content: String,
    dialect: Dialect,
    is_fire: bool,
}

/// `symbol` is the sum of the terms, or with a `pivot`, `pivot·symbol` plus that sum is zero.
#[derive(Clone, Debug)]
struct Rule {
    symbol: Arc<str>,
    text: usize,
    start: Cursor,
    pivot: Option<Span>,
    terms: Vec<(Option<String>, Span)>,
}

/// Where an expression stands. An empty span is a coefficient of 1 that was left out.
#[derive(Clone, Copy, Debug)]
struct Span {
    start: Cursor,
    end: usize,
}

/// What the readers of each layout add their rules to, from the start of the text to its end.
struct Found<'a> {
    text: &'a str,
    index: usize,
    cursor: Cursor,
    rules: Vec<Rule>,
}

impl Found<'_> {
    fn cursor(&mut self, offset: usize) -> Cursor {
        self.cursor = self.cursor.moved(self.text, offset);
        self.cursor
    }

    fn span(&mut self, range: Range<usize>) -> Span {
        Span { start: self.cursor(range.start), end: range.end }
    }

    /// Starts a rule with no terms, and gives its index.
    fn start_rule(&mut self, symbol: &str, offset: usize) -> usize {
        let start = self.cursor(offset);
        let symbol = symbol.into();
        self.rules.push(Rule { symbol, text: self.index, start, pivot: None, terms: Vec::new() });
        self.rules.len() - 1
    }
}

impl Tables {
    /// Adds the rules of a text, whose layout is recognised. `graph` gives the dialect and the
    /// settings, and `source` names the text in messages. After an error, nothing is added.
    ///
    /// Only the left sides and the brackets are checked here. Other faults show if their rule is used.
    pub fn read(&mut self, graph: &Graph, source: &str, content: String) -> Result<(), Error> {
        let dialect = match graph.dialect {
            _ if form::is_form(&content) => Dialect::Form,
            _ if content.contains("Symbol('") => Dialect::Python,
            Dialect::Form if content.contains("->") => Dialect::Plain,
            given => given,
        };
        let is_fire = fire::is_table(&content);
        let text = Text { source: source.into(), content, dialect, is_fire };
        let rules = text.rules(graph, self.texts.len()).map_err(|fault| text.locate(fault))?;
        self.by_symbol.reserve(rules.len());
        for rule in rules {
            self.by_symbol.entry(rule.symbol.clone()).or_default().push(self.rules.len() as u32);
            self.rules.push(rule);
        }
        self.texts.push(text);
        Ok(())
    }

    /// The left side of each rule, in the order read.
    pub fn symbols(&self) -> impl ExactSizeIterator<Item = &str> {
        self.rules.iter().map(|rule| &*rule.symbol)
    }

    fn origin(&self, rule: &Rule) -> Origin {
        Origin { source: self.texts[rule.text].source.clone(), place: rule.start.place }
    }

    /// Parses the right side of a rule.
    fn value(&self, rule: &Rule, graph: &mut Graph) -> Result<Id, Error> {
        let text = &self.texts[rule.text];
        text.value(rule, graph).map_err(|fault| text.locate(fault))
    }
}

impl Text {
    fn locate(&self, fault: Fault) -> Error {
        fault.locate_in(self.source.clone(), &self.content)
    }

    fn rules(&self, graph: &Graph, index: usize) -> Result<Vec<Rule>, Fault> {
        let mut found =
            Found { text: &self.content, index, cursor: Cursor::START, rules: Vec::new() };
        if self.is_fire {
            fire::read(&mut found)?;
        } else if self.dialect != Dialect::Form && kira::is_table(&self.content) {
            kira::read(&mut found)?;
        } else {
            rules::read(&mut found, self.dialect)?;
        }
        for rule in found.rules.iter_mut().filter(|_| !graph.settings.is_empty()) {
            rule.symbol = graph.respelled(rule.symbol.to_string(), rule.start.offset)?.into();
        }
        Ok(found.rules)
    }

    fn value(&self, rule: &Rule, graph: &mut Graph) -> Result<Id, Fault> {
        let mut sum = Id::ZERO;
        for (symbol, span) in &rule.terms {
            let mut term = self.expression(*span, graph)?;
            if let Some(symbol) = symbol {
                let symbol = graph.with_settings(symbol, span.start.offset)?;
                term = graph.times(term, symbol);
            }
            sum = graph.plus(sum, term);
        }
        let Some(span) = rule.pivot else { return Ok(sum) };
        let pivot = self.expression(span, graph)?;
        let negated = graph.minus(Id::ZERO, pivot);
        match graph.inverse(negated) {
            Some(scale) => Ok(graph.times(sum, scale)),
            None => Fault::division_by_zero(span.start.offset),
        }
    }

    fn expression(&self, span: Span, graph: &mut Graph) -> Result<Id, Fault> {
        if span.start.offset == span.end {
            return Ok(Id::ONE);
        }
        let source = Some(self.source.clone());
        Reader::new(graph, source, &self.content[..span.end], span.start, self.dialect)?
            .only_expression()
    }
}

impl Graph {
    /// Every rule of the tables as its symbol and its right side, with no rule applied to another.
    pub fn rules(&mut self, tables: &Tables) -> Result<Vec<(String, Node)>, Error> {
        let mut rules = Vec::new();
        for rule in &tables.rules {
            let value = tables.value(rule, self)?;
            rules.push((rule.symbol.to_string(), self.node(value)));
        }
        Ok(rules)
    }
}
