//! One pass over a text: its tokens, its names, and what is kept of it for later messages.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::graph::Id;
use crate::lexer::{Lexer, Token};
use crate::place::Cursor;
use crate::remark::Note;
use crate::symbols::has_brackets;
use crate::{Dialect, ErrorKind, Graph, Origin};

/// Where the nodes of named texts stand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origins {
    /// The first mention of each variable.
    pub(crate) variables: FxHashMap<Id, Origin>,
    /// The first division by each node.
    pub(crate) divisors: FxHashMap<Id, Origin>,
}

/// Something whose place is to be worked out.
enum Mark {
    Variable(Id),
    Divisor(Id),
    Note(Note),
}

/// An expression that an earlier statement of a FORM text has named.
pub(crate) struct Local {
    pub(crate) value: Id,
    pub(crate) is_read: bool,
}

pub(crate) struct Reader<'g, 't> {
    pub(crate) graph: &'g mut Graph,
    pub(crate) lexer: Lexer<'t>,
    pub(crate) locals: FxHashMap<String, Local>,
    source: Option<Arc<str>>,
    start: Cursor,
    /// The index and the offset of each new variable.
    fresh: Vec<(usize, usize)>,
    marks: Vec<(usize, Mark)>,
}

impl<'g, 't> Reader<'g, 't> {
    /// Reads `text` from `start` on. Places are kept only if it has a name.
    pub(crate) fn new(
        graph: &'g mut Graph,
        source: Option<Arc<str>>,
        text: &'t str,
        start: Cursor,
        dialect: Dialect,
    ) -> Result<Self, Fault> {
        let mut lexer = Lexer::before(text, start.offset, dialect);
        lexer.advance()?;
        let locals = FxHashMap::default();
        Ok(Self { graph, lexer, locals, source, start, fresh: Vec::new(), marks: Vec::new() })
    }

    /// Reads an expression that is all of the text.
    pub(crate) fn only_expression(mut self) -> Result<Id, Fault> {
        let id = self.expression(true)?;
        if self.lexer.token != Token::End {
            let cause = format!("expected an operator, but found {}", self.lexer.token);
            return Fault::at(self.lexer.start, cause);
        }
        self.finish(false);
        Ok(id)
    }

    /// What a name at this offset stands for.
    pub(crate) fn resolve(&mut self, name: &str, offset: usize) -> Result<Id, Fault> {
        if let Some(local) = self.locals.get_mut(name) {
            local.is_read = true;
            return Ok(local.value);
        }
        let known = self.graph.names.len();
        let id = match self.graph.settings.is_empty() {
            true => self.graph.named(name),
            false => self.graph.with_settings(name, offset)?,
        };
        if self.graph.names.len() == known {
            return Ok(id);
        }
        self.fresh.push((known, offset));
        self.mark(offset, Mark::Variable(id));
        let most = self.graph.limits.variables;
        if !has_brackets(name) && self.graph.plain_names > most {
            let cause = format!("`{name}` is one more variable than the limit of {most}");
            return Fault::of(ErrorKind::VariableLimit, offset, cause);
        }
        Ok(id)
    }

    pub(crate) fn mark_divisor(&mut self, divisor: Id, offset: usize) {
        if self.source.is_some() && !self.graph.origins.divisors.contains_key(&divisor) {
            self.mark(offset, Mark::Divisor(divisor));
        }
    }

    pub(crate) fn note(&mut self, note: Note) {
        self.marks.push((note.offset, Mark::Note(note)));
    }

    fn mark(&mut self, offset: usize, mark: Mark) {
        if self.source.is_some() {
            self.marks.push((offset, mark));
        }
    }

    /// Hands the graph the remarks and the places, which take one more pass over the text.
    pub(crate) fn finish(mut self, is_document: bool) {
        let doubts = self.graph.doubts(&self.fresh, &self.lexer, is_document);
        for note in std::mem::take(&mut self.lexer.notes).into_iter().chain(doubts) {
            self.note(note);
        }
        self.marks.sort_by_key(|mark| mark.0);
        let mut cursor = self.start;
        for (offset, mark) in self.marks {
            let origin = self.source.clone().map(|source| {
                cursor = cursor.moved(self.lexer.text, offset);
                Origin { source, place: cursor.place }
            });
            let origins = &mut self.graph.origins;
            match (mark, origin) {
                (Mark::Note(note), origin) => self.graph.remark(note.kind, origin, note.message),
                (Mark::Variable(id), Some(origin)) => _ = origins.variables.insert(id, origin),
                (Mark::Divisor(id), Some(origin)) => {
                    _ = origins.divisors.entry(id).or_insert(origin)
                }
                (_, None) => {}
            }
        }
    }
}

impl Graph {
    /// Where a variable first stands, if that is in a [named text](Graph::read).
    pub fn origin_of(&self, name: &str) -> Option<Origin> {
        self.origins.variables.get(self.by_name.get(name)?).cloned()
    }
}
