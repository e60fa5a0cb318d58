//! The two spellings of a system.

use expr::{Graph, Node, Place};
use rustc_hash::FxHashMap;

use crate::system::{CONSTANT, Equation, Spot};
use crate::unknown::Unknown;
use crate::{Error, System};

/// The lines of a text, whatever they end in.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

impl System {
    fn fault(&self, spot: Spot, cause: impl ToString) -> Error {
        Error::Text(self.origin(spot), cause.to_string())
    }

    /// Notes where each new variable first stands, in case it proves to be an unknown.
    fn note_parameters(&mut self, graph: &Graph, spot: Spot) {
        if graph.variable_count() > self.parameters.len() {
            graph
                .variables()
                .into_iter()
                .for_each(|name| _ = self.parameters.entry(name).or_insert(spot));
        }
    }

    /// Adds equations in Kira's format for user-defined systems: one `unknown*(coefficient)` a line,
    /// and a blank line after each equation, whose terms sum to zero. A missing coefficient is 1,
    /// and a line that starts with `#` is a comment. `source` names the text in messages.
    pub fn read_kira(&mut self, graph: &mut Graph, source: &str, text: &str) -> Result<(), Error> {
        self.sources.push(source.to_string());
        // A system has far fewer distinct unknowns and coefficients than terms.
        let (mut unknowns, mut coefficients) =
            (FxHashMap::<&str, u32>::default(), FxHashMap::<&str, Node>::default());
        let mut is_in_equation = false;
        for (whole, line) in lines(text).zip(1..) {
            let (term, spot) =
                (whole.trim(), Spot { source: self.sources.len() - 1, line, column: 1 });
            if term.is_empty() || term.starts_with('#') {
                is_in_equation &= !term.is_empty();
                continue;
            }
            let (name, factor) = term.split_once(['*', '·', '×']).unwrap_or((term, "1"));
            let unknown = match unknowns.get(name) {
                Some(&unknown) => unknown,
                None => {
                    let cause = || {
                        format!(
                            "expected a term such as `name[1,0,-2]*(coefficient)`, but `{name:.60}` is no unknown"
                        )
                    };
                    let unknown = Unknown::parse(name).ok_or_else(|| self.fault(spot, cause()))?;
                    *unknowns.entry(name).or_insert(self.number(unknown))
                }
            };
            let coefficient = match coefficients.get(factor) {
                Some(&coefficient) => coefficient,
                None => {
                    let start = whole.trim_end().len().saturating_sub(factor.len());
                    let at = |offset: usize| Spot {
                        column: Place::of(whole, start + offset).column,
                        ..spot
                    };
                    let node = graph.parse_one(factor).map_err(|error| match error {
                        expr::Error::Text { offset, cause, .. } => self.fault(at(offset), cause),
                        other => self.fault(at(0), other),
                    })?;
                    self.note_parameters(graph, at(0));
                    *coefficients.entry(factor).or_insert(node)
                }
            };
            if !std::mem::replace(&mut is_in_equation, true) {
                self.equations.push(Equation { first: self.terms.len(), spot });
            }
            self.terms.push((unknown, coefficient));
        }
        Ok(())
    }

    /// Adds equations such as `a*x + y = 1; x - b*y = 2;`. A name is an unknown if it, or its part
    /// before `[`, is among `unknowns`, and those listed first are eliminated first.
    pub fn read_equations(
        &mut self,
        graph: &mut Graph,
        source: &str,
        text: &str,
        unknowns: &[impl AsRef<str>],
    ) -> Result<(), Error> {
        self.sources.push(source.to_string());
        let source = self.sources.len() - 1;
        let spot = |place: Place| Spot { source, line: place.line, column: place.column };
        let listed: Vec<Unknown> =
            unknowns.iter().filter_map(|name| Unknown::parse(name.as_ref())).collect();
        listed.iter().rev().for_each(|unknown| _ = self.family_rank(&unknown.family));
        let as_unknown = |name: &str| {
            let is_listed = |found: &Unknown| {
                listed
                    .iter()
                    .any(|own| own == found || own.indices.is_empty() && own.family == found.family)
            };
            Unknown::parse(name).filter(is_listed)
        };
        let statements = graph.parse_equations(text).map_err(|error| match error {
            expr::Error::Text { place, cause, .. } => self.fault(spot(place), cause),
            other => self.fault(spot(Place::of(text, 0)), other),
        })?;
        let (mut counted, mut lines_before) = (0, 0);
        for statement in statements {
            // Counting from the previous equation's line keeps this linear.
            let mut own = spot(Place::of(&text[counted..], statement.offset - counted));
            counted += text[counted..statement.offset].rfind(['\n', '\r']).map_or(0, |end| end + 1);
            own.line += lines_before;
            lines_before = own.line - 1;
            let form = graph
                .linear_form(statement.node, |name| as_unknown(name).is_some())
                .map_err(|error| self.fault(own, error))?;
            self.equations.push(Equation { first: self.terms.len(), spot: own });
            self.terms.push((CONSTANT, form.constant));
            for (unknown, coefficient) in
                form.terms.iter().filter_map(|(name, node)| Some((as_unknown(name)?, *node)))
            {
                let unknown = self.number(unknown);
                self.terms.push((unknown, coefficient));
            }
        }
        // An unknown whose terms all cancel is still one, and is left undetermined.
        graph
            .variables()
            .iter()
            .filter_map(|name| as_unknown(name))
            .for_each(|unknown| _ = self.number(unknown));
        Ok(())
    }
}
