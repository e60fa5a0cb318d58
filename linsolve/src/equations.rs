//! Ordinary equations, as text or as nodes.

use expr::{Graph, LinearForm, Node};
use rustc_hash::FxHashSet;

use crate::brackets::outside;
use crate::error::{Places, offset_and_cause};
use crate::system::Spot;
use crate::unknown::{CONSTANT, Unknown};
use crate::{Error, System};

/// What messages call equations that have no text. Their line is their number in the system.
const GIVEN: &str = "equation";

/// The names that the caller says are unknowns.
struct Declared<'a> {
    listed: Vec<Unknown<'a>>,
    names: FxHashSet<String>,
}

impl<'a> Declared<'a> {
    fn new(listed: Vec<Unknown<'a>>) -> Self {
        Self { names: listed.iter().map(Unknown::name).collect(), listed }
    }

    fn unknown<'b>(&self, name: &'b str) -> Option<Unknown<'b>> {
        Unknown::parse(name)
            .filter(|found| self.names.contains(found.head()) || self.names.contains(&found.name()))
    }

    fn form(&self, graph: &mut Graph, node: Node) -> Result<LinearForm, expr::Error> {
        graph.linear_form(node, |name| self.unknown(name).is_some())
    }
}

/// The left side of a statement that starts with a name and `->` or `=`, and whether it is `->`.
fn left_side(statement: &str) -> Option<(&str, bool)> {
    let (end, _) = outside(statement).find(|&(_, c)| "=:-+*/^,;→".contains(c))?;
    let (name, rest) = statement.split_at(end);
    let is_arrow = ["->", ":>", "→"].iter().any(|arrow| rest.starts_with(arrow));
    let is_assignment = rest.starts_with(":=") || rest.starts_with('=') && !rest.starts_with("==");
    (is_arrow || is_assignment).then_some((name, is_arrow))
}

impl System {
    /// Adds equations such as `a*x + y = 1; x - b*y = 2;`. A name is an unknown if it, or its part
    /// before `[`, is among `unknowns`, and those listed first are eliminated first.
    pub fn read_equations(
        &mut self,
        graph: &mut Graph,
        source: &str,
        text: &str,
        unknowns: &[impl AsRef<str>],
    ) -> Result<(), Error> {
        let listed = unknowns.iter().filter_map(|name| Unknown::parse(name.as_ref()));
        self.read_declared(graph, source, text, &Declared::new(listed.collect()))
    }

    fn read_declared(
        &mut self,
        graph: &mut Graph,
        source: &str,
        text: &str,
        declared: &Declared<'_>,
    ) -> Result<(), Error> {
        let mut places = Places::new(text);
        let statements = graph.parse_equations(text).map_err(|error| {
            let (offset, cause) = offset_and_cause(error);
            let (line, column) = places.of(offset);
            Error::at(source, line, column, cause)
        })?;
        let mut forms = Vec::with_capacity(statements.len());
        for statement in &statements {
            let (line, column) = places.of(statement.offset);
            let form = declared.form(graph, statement.node);
            forms.push((
                form.map_err(|error| Error::at(source, line, column, error))?,
                line,
                column,
            ));
        }
        let first = self.equations.len();
        self.add_forms(graph, source, &forms, declared);
        let texts = statements.iter().map(|statement| &text[statement.offset..]);
        self.note_table(graph, first, texts.map(left_side).collect());
        Ok(())
    }

    /// Adds the equations that each of `nodes` is zero. A variable is an unknown if its name, or the
    /// part before `[`, is among `unknowns`, and those listed first are eliminated first.
    ///
    /// ```
    /// use linsolve::{Graph, System};
    ///
    /// let mut graph = Graph::default();
    /// let [x, y, a] = ["x", "y", "a"].map(|name| graph.variable(name));
    /// let product = graph.mul(a, y);
    /// let equation = graph.sub(x, product);
    ///
    /// let mut system = System::default();
    /// system.add_equations(&mut graph, &[equation], &["x", "y"])?;
    /// let rules = system.reduce(&mut graph, Some(&["x"]), &[])?;
    /// let (master, coefficient) = &rules[0].terms[0];
    /// assert_eq!(master.as_deref(), Some("y"));
    /// assert_eq!(graph.sample(*coefficient), graph.sample(a));
    /// # Ok::<(), linsolve::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Name`] unless each unknown could stand in an expression, and [`Error::Text`] for an
    /// equation that is not linear. The line of such a place is the equation's number in the system.
    pub fn add_equations(
        &mut self,
        graph: &mut Graph,
        nodes: &[Node],
        unknowns: &[impl AsRef<str>],
    ) -> Result<(), Error> {
        let listed = unknowns.iter().map(|name| named(name.as_ref()));
        let declared = Declared::new(listed.collect::<Result<_, _>>()?);
        let mut forms = Vec::with_capacity(nodes.len());
        for (&node, line) in nodes.iter().zip(self.equations.len() + 1..) {
            let form = declared.form(graph, node).map_err(|error| match error {
                expr::Error::ForeignNode => Error::ForeignNode,
                other => Error::at(GIVEN, line, 1, other),
            })?;
            forms.push((form, line, 1));
        }
        self.add_forms(graph, GIVEN, &forms, &declared);
        Ok(())
    }

    /// Adds the equation that `constant` and the terms, each an unknown's name with its coefficient,
    /// sum to zero. The unknowns need not be variables of the graph, so this suits large systems.
    ///
    /// ```
    /// use linsolve::{Graph, Node, System};
    ///
    /// let mut graph = Graph::default();
    /// let mut system = System::default();
    /// for n in 1..100 {
    ///     let factor = graph.parse_one(&format!("-x-{n}"))?;
    ///     let terms = [(format!("f[{}]", n + 1), Node::ONE), (format!("f[{n}]"), factor)];
    ///     system.add_terms(&terms, Node::ZERO)?;
    /// }
    /// let rules = system.reduce(&mut graph, Some(&["f[100]"]), &[])?;
    /// assert_eq!(rules[0].terms[0].0.as_deref(), Some("f[1]"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Name`].
    pub fn add_terms(
        &mut self,
        terms: &[(impl AsRef<str>, Node)],
        constant: Node,
    ) -> Result<(), Error> {
        let parsed = terms.iter().map(|(name, node)| Ok((named(name.as_ref())?, *node)));
        let parsed: Vec<(Unknown<'_>, Node)> = parsed.collect::<Result<_, Error>>()?;
        let mut numbered = vec![(CONSTANT, constant)];
        numbered.extend(parsed.into_iter().map(|(name, node)| (self.unknowns.number(name), node)));
        if self.sources.last().is_none_or(|last| last != GIVEN) {
            self.add_source(GIVEN);
        }
        let source = self.sources.len() as u32 - 1;
        self.add_equation(&numbered, Spot { source, line: self.equations.len() + 1, column: 1 });
        Ok(())
    }

    /// Adds equations, each with its line and column.
    fn add_forms(
        &mut self,
        graph: &Graph,
        source: &str,
        forms: &[(LinearForm, usize, usize)],
        declared: &Declared<'_>,
    ) {
        let source = self.add_source(source);
        for unknown in declared.listed.iter().rev() {
            self.unknowns.family(&unknown.family);
            if unknown.is_plain() {
                self.unknowns.open(unknown.head());
            }
        }
        for &(ref form, line, column) in forms {
            let mut terms = vec![(CONSTANT, form.constant)];
            for (name, node) in &form.terms {
                terms
                    .extend(declared.unknown(name).map(|name| (self.unknowns.number(name), *node)));
            }
            self.add_equation(&terms, Spot { source, line, column });
        }
        // An unknown whose terms all cancel is still one, and is left undetermined.
        for name in graph.variables() {
            if let Some(unknown) = declared.unknown(&name) {
                self.unknowns.number(unknown);
            }
        }
    }

    /// Notes the left sides of the equations from `first` on, where they are rules. An arrow always
    /// makes one. Equations with `=` are a table if each defines another symbol with brackets.
    fn note_table(&mut self, graph: &Graph, first: usize, sides: Vec<Option<(&str, bool)>>) {
        let numbered = |side: Option<(&str, bool)>| {
            let (name, is_arrow) = side?;
            let name = graph.symbol(name).ok()?;
            Some((self.unknowns.find(&name)?, is_arrow, name.ends_with(']')))
        };
        let sides: Vec<Option<(u32, bool, bool)>> = sides.into_iter().map(numbered).collect();
        let mut seen = FxHashSet::default();
        let is_table = sides.iter().all(|side| {
            side.is_some_and(|(unknown, _, has_brackets)| has_brackets && seen.insert(unknown))
        });
        for (side, equation) in sides.into_iter().zip(first..) {
            let Some((unknown, is_arrow, _)) = side else { continue };
            // `M -> M` says that M is a master, and its terms have cancelled.
            let remains = self.terms[self.span(equation)].iter().any(|term| term.0 == unknown);
            if remains && (is_arrow || is_table) {
                self.left_sides.push((unknown, self.equations[equation].spot));
            }
        }
    }
}

fn named(name: &str) -> Result<Unknown<'_>, Error> {
    Unknown::parse(name).ok_or_else(|| Error::Name(name.to_string()))
}
