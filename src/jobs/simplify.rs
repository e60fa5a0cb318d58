//! Expressions in, their lowest terms out.

use expr::{Graph, Node};

use super::Task;
use super::symbolic::{Problem, Wanted};
use crate::input::Text;
use crate::results::Kind;
use crate::{Error, Input, Job, Results};

impl Job {
    /// Brings expressions, separated by `;`, into lowest terms. A stored JSON result is read as the
    /// expressions that it holds.
    ///
    /// ```
    /// let results = ratrec::Job::default().simplify("(x^2-y^2)/(x-y); g = 1/x + 1")?;
    /// assert_eq!(results.to_string(), "x+y;\ng = (1+x)/(x);\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn simplify(&self, input: impl Into<Input>) -> Result<Results, Error> {
        let task = Task::new(self);
        let mut problem = Problem::new(&task)?;
        let mut wanted = Vec::new();
        for text in task.texts(&input.into()) {
            let mut text = text?;
            problem.fingerprint.add("expressions", &text.content);
            if Results::is_json(&text.content) {
                text.content = problem.expressions_of_json(&text)?;
            }
            let statements =
                problem.graph.parse(&text.content).map_err(|error| text.explain(error))?;
            if statements.is_empty() {
                return Err(Error::input(format!("{}: there is no expression", text.name)));
            }
            wanted.extend(statements.into_iter().map(|found| Wanted::one(found.name, found.node)));
        }
        problem.reconstruct(Kind::Results, wanted)
    }

    /// The same for expressions that were built in a graph, and not read.
    pub fn simplify_nodes(&self, graph: Graph, nodes: &[Node]) -> Result<Results, Error> {
        let task = Task::new(self);
        let wanted = nodes.iter().map(|&node| Wanted::one(None, node)).collect();
        Problem::of_graph(&task, graph)?.reconstruct(Kind::Results, wanted)
    }
}

impl Problem<'_> {
    /// A stored result as text. Its order of variables is kept, unless something is substituted.
    fn expressions_of_json(&mut self, text: &Text) -> Result<String, Error> {
        let stored = Results::from_json(&text.content)
            .map_err(|cause| Error::input(format!("{}: {cause}", text.name)))?;
        let job = self.task.job;
        if let Some(modulus) = stored.modulus()
            && job.modulus.is_none_or(|zp| zp.modulus() != modulus)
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
        for name in stored.variables() {
            self.graph.variable(name);
        }
        if self.order.is_empty() && job.symbolic.set.is_empty() {
            self.order = stored.variables().to_vec();
        }
        Ok(stored.to_string())
    }
}
