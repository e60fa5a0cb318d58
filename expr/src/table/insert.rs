//! Applying rules until none is left to apply.
//!
//! A symbol with a rule is treated as a node whose one operand is the rule's value. One walk, depth
//! first, then rebuilds every node from its rebuilt operands, and meets a cycle as a node that is
//! still open. So each rule is parsed and rewritten once, however often and deeply it is used.

use rustc_hash::FxHashSet;

use super::{Rule, Tables, Text, fire};
use crate::graph::{Id, Operation};
use crate::symbols::{has_brackets, head_of, inner_names};
use crate::{Error, ErrorKind, Graph, Node, RemarkKind, natural_order};

/// A message shows this many symbols of a cycle.
const SHOWN: usize = 6;

/// What [`Graph::insert`] gives.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inserted {
    /// The roots, with no symbol left that has a rule.
    pub nodes: Vec<Node>,
    /// The heads to [collect](Graph::collect) in: those of the rules' left sides, and those of other
    /// symbols in which the rules are linear, such as the masters of another family.
    pub heads: Vec<String>,
    /// The variables that were replaced.
    pub replaced: Vec<String>,
}

#[derive(Clone, Copy)]
enum State {
    Unseen,
    Open,
    Done(Id),
}

enum Step<'a> {
    Enter(Id),
    /// Rebuild an operation, or give a symbol the value of this rule.
    Leave(Id, Option<(Id, &'a Rule)>),
}

impl Graph {
    /// Replaces symbols by their rules, and again in what the rules bring in.
    ///
    /// The first rule of a symbol counts. One that changes nothing, such as `M = M`, is passed over.
    /// A cycle is an error, and so is a rule for something inside a symbol's brackets.
    pub fn insert(&mut self, tables: &Tables, roots: &[Node]) -> Result<Inserted, Error> {
        let roots = self.ids(roots)?;
        let mut walk = Walk {
            graph: self,
            tables,
            states: Vec::new(),
            replaced: Vec::new(),
            values: Vec::new(),
        };
        let ids: Vec<Id> =
            roots.into_iter().map(|root| walk.rebuilt(root)).collect::<Result<_, _>>()?;
        let order = walk.graph.needed(&ids);
        walk.check_insides(&order)?;
        let heads = walk.heads(&order);
        let replaced = walk.replaced;
        Ok(Inserted { nodes: ids.into_iter().map(|id| self.node(id)).collect(), heads, replaced })
    }

    /// Adds a remark for each table that has had no rule for any symbol. Call it when all is inserted.
    pub fn remark_on_unused_tables(&mut self, tables: &Tables) {
        for (index, Text { source, .. }) in tables.texts.iter().enumerate() {
            if self.used_tables.contains(source) {
                continue;
            }
            let message = match tables.rules.iter().find(|rule| rule.text == index) {
                Some(Rule { symbol, .. }) => {
                    format!("no rule of {source} applies; its first is for {symbol:.80}")
                }
                None => format!("{source} has no rules"),
            };
            self.remark(RemarkKind::UnusedTable, None, message);
        }
    }
}

struct Walk<'a> {
    graph: &'a mut Graph,
    tables: &'a Tables,
    /// Grows with the graph, as rules are parsed.
    states: Vec<State>,
    replaced: Vec<String>,
    /// The right sides of the rules that replaced a symbol with brackets.
    values: Vec<Id>,
}

impl<'a> Walk<'a> {
    fn state(&mut self, id: Id) -> &mut State {
        if self.states.len() <= id.index() {
            self.states.resize(self.graph.operations.len(), State::Unseen);
        }
        &mut self.states[id.index()]
    }

    fn done(&mut self, id: Id) -> Id {
        if let State::Done(new) = *self.state(id) { new } else { id }
    }

    fn rebuilt(&mut self, root: Id) -> Result<Id, Error> {
        let mut steps = vec![Step::Enter(root)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(id) => match *self.state(id) {
                    State::Done(_) => {}
                    State::Open => return Err(self.cycle(id, &steps)),
                    State::Unseen => {
                        *self.state(id) = State::Open;
                        let name = self.graph.name_at(id).map(String::from);
                        let rule = name.map(|name| self.rule_for(&name)).transpose()?.flatten();
                        let operands = self.graph.operations[id.index()].operands().rev();
                        steps.push(Step::Leave(id, rule));
                        steps.extend(operands.chain(rule.map(|rule| rule.0)).map(Step::Enter));
                    }
                },
                Step::Leave(id, Some((value, rule))) => {
                    *self.state(id) = State::Done(self.done(value));
                    self.replaced.extend(self.graph.name_at(id).map(String::from));
                    self.values.extend(has_brackets(&rule.symbol).then_some(value));
                }
                Step::Leave(id, None) => *self.state(id) = State::Done(self.operation(id)?),
            }
        }
        Ok(self.done(root))
    }

    /// A node on its rebuilt operands.
    fn operation(&mut self, id: Id) -> Result<Id, Error> {
        let operation = self.graph.operations[id.index()];
        let mut operands = [Id::ZERO; 2];
        operands.iter_mut().zip(operation.operands()).for_each(|(new, old)| *new = self.done(old));
        let [a, b] = operands;
        Ok(match operation {
            _ if operation.operands().zip(operands).all(|(old, new)| old == new) => id,
            Operation::Add(..) => self.graph.plus(a, b),
            Operation::Sub(..) => self.graph.minus(a, b),
            Operation::Mul(..) => self.graph.times(a, b),
            Operation::Invert(old) => {
                let divisors = &mut self.graph.origins.divisors;
                if let Some(origin) = divisors.get(&old).cloned() {
                    divisors.entry(a).or_insert(origin);
                }
                self.graph.inverse(a).ok_or_else(|| self.graph.vanishing_divisor(old))?
            }
            Operation::Constant(_) | Operation::Variable(_) => id,
        })
    }

    /// The first rule that changes a symbol, with its parsed value.
    fn rule_for(&mut self, symbol: &str) -> Result<Option<(Id, &'a Rule)>, Error> {
        let tables = self.tables;
        let rules = |symbol: &str| {
            let indices = tables.by_symbol.get(symbol).into_iter().flatten();
            indices.map(|&index| &tables.rules[index as usize])
        };
        let mut first: Option<(Id, &Rule)> = None;
        for rule in rules(symbol) {
            self.graph.used_tables.insert(tables.texts[rule.text].source.clone());
            let value = tables.value(rule, self.graph)?;
            let equals =
                |other: Id| self.graph.samples[other.index()] == self.graph.samples[value.index()];
            if self.graph.by_name.get(symbol).is_some_and(|&own| equals(own)) {
                continue;
            }
            let (earlier, earlier_rule) = *first.get_or_insert((value, rule));
            if !equals(earlier) {
                let origin = tables.origin(earlier_rule);
                let message =
                    format!("{symbol} has another rule at {origin}, which is the one applied");
                self.graph.remark(RemarkKind::ConflictingRules, Some(tables.origin(rule)), message);
            }
        }
        if first.is_none()
            && let Some(name) = fire::result_name(symbol)
            && let Some(rule) = rules(&name).find(|rule| tables.texts[rule.text].is_fire)
        {
            first = Some((self.graph.named(&name), rule));
        }
        Ok(first)
    }

    /// The error for meeting `again` while it is open.
    fn cycle(&self, again: Id, steps: &[Step<'_>]) -> Error {
        let open = steps.iter().filter_map(|step| match step {
            Step::Leave(id, rule) => Some((*id, rule.map(|rule| rule.1))),
            Step::Enter(_) => None,
        });
        let rules: Vec<&Rule> =
            open.skip_while(|step| step.0 != again).filter_map(|step| step.1).collect();
        let mut symbols: Vec<&str> = rules.iter().take(SHOWN).map(|rule| &*rule.symbol).collect();
        symbols.extend((rules.len() > SHOWN).then_some("…"));
        symbols.extend(rules.first().map(|rule| &*rule.symbol));
        Error::Symbolic {
            origin: rules.first().map(|rule| self.tables.origin(rule)),
            kind: ErrorKind::Cycle,
            cause: format!("the rules form a cycle: {}", symbols.join(" -> ")),
        }
    }

    /// Refuses `Log[s]` in the result if `s` has a rule.
    fn check_insides(&mut self, order: &[Id]) -> Result<(), Error> {
        for &id in order {
            let Some(symbol) = self.graph.name_at(id).map(String::from) else { continue };
            for at in inner_names(&symbol) {
                let name = &symbol[at];
                if self.rule_for(name)?.is_some() {
                    return Err(Error::Symbolic {
                        origin: self.graph.origin_of(&symbol),
                        kind: ErrorKind::InsideSymbol,
                        cause: format!(
                            "{name} has a rule, which cannot be applied inside {symbol:.80}"
                        ),
                    });
                }
            }
        }
        Ok(())
    }

    /// See [`Inserted::heads`]. `order` has the nodes of the result.
    fn heads(&self, order: &[Id]) -> Vec<String> {
        let graph = &*self.graph;
        let mut heads: FxHashSet<&str> = self.tables.symbols().map(head_of).collect();
        let values = graph.needed(&self.values);
        let symbols =
            values.iter().filter_map(|&id| graph.name_at(id)).filter(|name| has_brackets(name));
        let mut others: FxHashSet<&str> =
            symbols.map(head_of).filter(|head| !heads.contains(head)).collect();
        if !others.is_empty() {
            graph
                .names_in_divisors(order)
                .into_iter()
                .for_each(|name| _ = others.remove(head_of(name)));
            let is_master = |name: &str| {
                has_brackets(name)
                    && [&heads, &others].iter().any(|set| set.contains(head_of(name)))
            };
            if graph.is_linear(&values, is_master) {
                heads.extend(others);
            }
        }
        let mut heads: Vec<String> = heads.into_iter().map(String::from).collect();
        heads.sort_by(|a, b| natural_order(a, b));
        heads
    }
}
