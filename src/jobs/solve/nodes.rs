//! Equations that were built in a graph, and not read.

use std::collections::HashMap;

use expr::{Graph, Node};
use linsolve::{Request, Rule, System};

use crate::jobs::Task;
use crate::jobs::symbolic::{Problem, Wanted};
use crate::results::Kind;
use crate::{Error, Job, Results};

impl Job {
    /// Solves the equations that each of `zeros` is zero. There is one rule for each of `unknowns`, in
    /// their order, and the first is eliminated first. One that stays free equals itself. The
    /// unknowns are the graph's variables of just these names, which may be any text.
    ///
    /// ```
    /// let mut graph = ratrec::Graph::default();
    /// let zeros = [graph.parse_one("a*x - y - 1")?];
    /// let unknowns = ["x", "y"].map(String::from);
    /// let rules = ratrec::Job::default().solve_nodes(graph, &zeros, &unknowns)?;
    /// assert_eq!(rules.to_string(), "x = y*((1)/(a)) + (1)/(a);\ny = y;\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn solve_nodes(
        &self,
        graph: Graph,
        zeros: &[Node],
        unknowns: &[String],
    ) -> Result<Results, Error> {
        let task = Task::new(self);
        let mut problem = Problem::of_graph(&task, graph)?;
        problem.fingerprint.add_values();

        // The system knows the unknowns by numbers, which rank as they should whatever the names are.
        let variables = problem.graph.variables();
        let mut head = String::from("u");
        while variables.iter().any(|name| name.starts_with(&format!("{head}["))) {
            head.push('u');
        }
        let mut aliases: HashMap<&str, String> = HashMap::new();
        for (name, rank) in unknowns.iter().rev().zip(1..) {
            aliases.insert(name, format!("{head}[{rank}]"));
        }

        let mut system = System::default();
        for (&node, number) in zeros.iter().zip(1..) {
            let form = problem.graph.linear_form(node, |name| aliases.contains_key(name));
            let form = form.map_err(|error| Error::input(format!("equation {number}: {error}")))?;
            let term = |(name, node): &(String, Node)| (&aliases[&name[..]], *node);
            system.add_terms(&Vec::from_iter(form.terms.iter().map(term)), form.constant)?;
        }
        let mut request = Request::default();
        request.targets = Some(unknowns.iter().map(|name| aliases[&name[..]].clone()).collect());
        request.allow_unmentioned = true;
        let rules = system.reduce_with(&mut problem.graph, &request)?.rules;

        let names: HashMap<&String, &str> =
            aliases.iter().map(|(name, own)| (own, *name)).collect();
        let name = |alias: String| names[&alias].to_string();
        let wanted = |rule: Rule| Wanted {
            name: Some(name(rule.target)),
            terms: rule.terms.into_iter().map(|(master, node)| (master.map(name), node)).collect(),
        };
        problem.unknowns = unknowns.to_vec();
        problem.reconstruct(Kind::Rules, rules.into_iter().map(wanted).collect())
    }
}
