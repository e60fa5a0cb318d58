//! Expressions in, their lowest terms out.

use expr::{Dialect, Document, Graph, Node, Shape};

use super::Task;
use super::symbolic::{Problem, Wanted};
use crate::input::Text;
use crate::results::{Kind, Mark};
use crate::{Error, Format, Input, Job, Results};

impl Job {
    /// Brings expressions, separated by `;`, into lowest terms. A stored JSON result is read as the
    /// expressions that it holds. [`Symbolic`](crate::Symbolic) has what else can be done to them.
    ///
    /// ```
    /// let results = ratrec::Job::default().simplify("(x^2-y^2)/(x-y); g = 1/x + 1")?;
    /// assert_eq!(results.to_string(), "x+y;\ng = (1+x)/(x);\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn simplify(&self, input: impl Into<Input>) -> Result<Results, Error> {
        let task = Task::new(self);
        let mut problem = Problem::new(&task)?;
        let wanted = problem.expressions(&input.into())?;
        problem.reconstruct(Kind::Results, wanted)
    }

    /// The same for expressions that were built in a graph, and not read. The graph's
    /// [imaginary unit](Graph::set_imaginary) is split off, whether or not the job names it.
    pub fn simplify_nodes(&self, graph: Graph, nodes: &[Node]) -> Result<Results, Error> {
        if !nodes.iter().all(|&node| graph.contains(node)) {
            return Err(expr::Error::ForeignNode.into());
        }
        let task = Task::new(self);
        let mut problem = Problem::of_graph(&task, graph)?;
        problem.fingerprint.add_values();
        let wanted = nodes.iter().map(|&node| Wanted::one(None, node)).collect();
        problem.reconstruct(Kind::Results, wanted)
    }

    /// A format without lists is better served by the indexed labels of flat results.
    fn keeps_nesting(&self) -> bool {
        let format = self.stream.as_ref().map(|stream| stream.format);
        self.symbolic.nested
            && !matches!(format, Some(Format::Form | Format::FormTable | Format::Latex))
    }
}

/// Adds the marks of shapes, and gives each of their results the label that stood before it.
fn mark(shapes: Vec<Shape>, marks: &mut Vec<Mark>, wanted: &mut [Wanted]) {
    for shape in shapes {
        match shape {
            Shape::Statement(label, index) => {
                wanted[index].name = label;
                marks.push(Mark::Entry);
            }
            Shape::List(label, entries) => {
                marks.push(Mark::Open(label));
                mark(entries, marks, wanted);
                marks.push(Mark::Close);
            }
        }
    }
}

impl Problem<'_> {
    /// Reads the expressions of an input and applies the job's tables. Their nesting is noted if the
    /// job keeps that.
    pub(super) fn expressions(&mut self, input: &Input) -> Result<Vec<Wanted>, Error> {
        self.nesting = self.task.job.keeps_nesting().then(Vec::new);
        let mut wanted = Vec::new();
        for text in self.task.texts(input) {
            let Document { statements, shape, .. } = self.document(text?)?;
            let first = wanted.len();
            wanted.extend(statements.into_iter().map(|found| Wanted::one(found.name, found.node)));
            if let Some(marks) = &mut self.nesting {
                mark(shape, marks, &mut wanted[first..]);
            }
        }
        let roots = wanted.iter().map(|own| own.terms[0].1).collect();
        let names = wanted.into_iter().map(|own| own.name);
        Ok(names.zip(self.insert(roots)?).map(|(name, node)| Wanted::one(name, node)).collect())
    }

    pub(super) fn document(&mut self, mut text: Text) -> Result<Document, Error> {
        self.fingerprint.add("expressions", &text.content);
        let dialect = self.graph.dialect();
        if Results::is_json(&text.content) {
            text.content = self.expressions_of_json(&text)?;
            self.graph.set_dialect(Dialect::Plain);
        }
        let document = self.graph.read(&text.name, &text.content);
        self.graph.set_dialect(dialect);
        self.task.relay(&mut self.graph);
        let document = document.map_err(|error| text.explain(error))?;
        if document.statements.is_empty() {
            return Err(Error::input(format!("{}: there is no expression", text.name)));
        }
        Ok(document)
    }

    /// A stored result as text. Its order of variables is kept, unless something is substituted.
    fn expressions_of_json(&mut self, text: &Text) -> Result<String, Error> {
        let stored = self.stored(text)?;
        if self.task.job.symbolic.set.is_empty() {
            stored.variables().iter().for_each(|name| _ = self.graph.variable(name));
            if self.order.is_empty() {
                self.order = stored.variables().to_vec();
            }
        }
        Ok(stored.to_string())
    }
}
