//! Whole texts: expressions, lists, rules and equations.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use crate::error::Fault;
use crate::form::{self, Keyword};
use crate::graph::Id;
use crate::lexer::{Lexer, Token};
use crate::place::Cursor;
use crate::reader::{Local, Reader};
use crate::remark::Note;
use crate::{Dialect, Error, Graph, Node, RemarkKind};

/// Whoever prints a [`Shape`] may recurse this far.
const DEEPEST_LIST: usize = 64;

/// One expression of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// The name before `=`, `:=` or `->`. The entries of a named list are `name[1]`, `name[2]`, ….
    pub name: Option<String>,
    /// The expression.
    pub node: Node,
    /// The byte offset of its start.
    pub offset: usize,
}

/// The expressions of a text, and the lists that they stand in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Document {
    /// All expressions, in their order.
    pub statements: Vec<Statement>,
    /// What stands outside all lists.
    pub shape: Vec<Shape>,
}

/// An expression or a list, with the label that stands directly before it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An index into [`Document::statements`].
    Statement(Option<String>, usize),
    /// The entries of a list.
    List(Option<String>, Vec<Shape>),
}

/// What `=` means.
#[derive(Clone, Copy, PartialEq)]
enum Equals {
    Label,
    Equation,
    Either,
}

impl Graph {
    /// Sets the language of all that is read from now on.
    pub fn set_dialect(&mut self, dialect: Dialect) {
        self.dialect = dialect;
    }

    /// The language that texts are read in.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Reads expressions, separated by `;` or given as lists in braces or brackets. Each may have a
    /// name, which is only a label: later expressions cannot use it, except in FORM's dialect.
    pub fn parse(&mut self, text: &str) -> Result<Vec<Statement>, Error> {
        Ok(self.document(None, text, Equals::Label)?.statements)
    }

    /// Like [`Graph::parse`], and also gives the nesting of the lists. Remarks, and errors that show
    /// only later, say where in `source` their cause stands.
    ///
    /// ```
    /// use expr::Shape::{List, Statement};
    ///
    /// let document = expr::Graph::default().read("in.m", "m = {{x}, {}}")?;
    /// assert_eq!(document.statements[0].name.as_deref(), Some("m[1,1]"));
    /// let rows = vec![List(None, vec![Statement(None, 0)]), List(None, vec![])];
    /// assert_eq!(document.shape, [List(Some("m".into()), rows)]);
    /// # Ok::<(), expr::Error>(())
    /// ```
    pub fn read(&mut self, source: &str, text: &str) -> Result<Document, Error> {
        self.document(Some(source), text, Equals::Label)
    }

    /// Reads equations in the same layout. Each node is the left side minus the right, and a missing
    /// right side is zero.
    pub fn parse_equations(&mut self, text: &str) -> Result<Vec<Statement>, Error> {
        Ok(self.document(None, text, Equals::Equation)?.statements)
    }

    /// Reads expressions that may be labelled, or equations, or both: `p = x^2 - 2`, `x^2 = 2`,
    /// `p = x^2 = 2`. The node of an equation is its left side minus its right.
    ///
    /// `name = …` is an equation if the name occurs on the right, or if no name does. `==` always
    /// makes an equation, and `:=` and `->` never do.
    pub fn parse_either(&mut self, text: &str) -> Result<Vec<Statement>, Error> {
        Ok(self.document(None, text, Equals::Either)?.statements)
    }

    /// Reads a text that is one expression and nothing else.
    pub fn parse_one(&mut self, text: &str) -> Result<Node, Error> {
        let dialect = self.dialect;
        let reader = Reader::new(self, None, text, Cursor::START, dialect);
        let id = reader.and_then(Reader::only_expression).map_err(|fault| fault.locate(text))?;
        Ok(self.node(id))
    }

    /// The spelling that the parser gives a name, such as `s[1,2]` for `s[1, 2]`, if it is one.
    pub fn name_of(text: &str) -> Option<String> {
        Lexer::one_name(text, Dialect::Plain).ok()
    }

    fn document(
        &mut self,
        source: Option<&str>,
        text: &str,
        equals: Equals,
    ) -> Result<Document, Error> {
        let dialect = self.dialect;
        let code =
            if dialect == Dialect::Form { form::without_chatter(text) } else { Cow::from(text) };
        let reader = Reader::new(self, source.map(Into::into), &code, Cursor::START, dialect);
        reader.and_then(|reader| Statements::new(reader, equals).all()).map_err(|fault| {
            let is_form = dialect == Dialect::Plain && form::is_form(text);
            if is_form { fault.in_form() } else { fault }.locate(text)
        })
    }
}

/// A list that is open.
struct List {
    offset: usize,
    label: Option<String>,
    /// The name that its entries inherit, and the indices of the lists since that was given.
    stem: Option<(String, Vec<usize>)>,
    entries: Vec<Shape>,
}

struct Statements<'g, 't> {
    reader: Reader<'g, 't>,
    equals: Equals,
    document: Document,
    lists: Vec<List>,
    labels: FxHashSet<String>,
    /// The first keyword of a FORM text.
    keyword: Option<Keyword>,
}

impl<'g, 't> Statements<'g, 't> {
    fn new(reader: Reader<'g, 't>, equals: Equals) -> Self {
        let labels = FxHashSet::default();
        Self {
            reader,
            equals,
            document: Document::default(),
            lists: Vec::new(),
            labels,
            keyword: None,
        }
    }

    fn all(mut self) -> Result<Document, Fault> {
        loop {
            let keyword = if self.lists.is_empty() { self.start_statement()? } else { None };
            if self.lists.is_empty() && self.reader.lexer.token == Token::End {
                break;
            }
            let offset = self.reader.lexer.start;
            let label = self.label()?;
            let stem = label.clone().map(|name| (name, Vec::new())).or_else(|| self.inherited());
            if self.reader.lexer.token == Token::Symbol('{') {
                self.open_list(label, stem)?;
                continue;
            }
            // Not an empty list, or a comma before the end of one.
            if self.lists.is_empty() || self.reader.lexer.token != Token::Symbol('}') {
                let id = self.value(offset)?;
                let is_assigned =
                    self.reader.lexer.dialect == Dialect::Form && keyword != Some(Keyword::Rule);
                if let Some(name) = label.as_ref().filter(|_| is_assigned) {
                    self.assign(name, id, offset);
                } else {
                    self.push(
                        label,
                        stem.map(|(name, indices)| indexed(name, &indices)),
                        id,
                        offset,
                    );
                }
            }
            self.end_entry()?;
        }
        if self.reader.lexer.dialect == Dialect::Form {
            self.drop_temporaries();
        }
        self.note_repeated_labels();
        self.reader.finish(true);
        Ok(self.document)
    }

    /// Skips empty statements and the words that declare.
    fn start_statement(&mut self) -> Result<Option<Keyword>, Fault> {
        let lexer = &mut self.reader.lexer;
        while lexer.token == Token::Symbol(';') {
            lexer.advance()?;
        }
        if lexer.dialect == Dialect::Singular
            && matches!(lexer.spelling(), "poly" | "number" | "ideal")
        {
            lexer.advance()?;
        }
        if lexer.dialect != Dialect::Form {
            return Ok(None);
        }
        let keyword = form::keyword(lexer)?;
        if keyword.is_some_and(|own| own != *self.keyword.get_or_insert(own)) {
            let cause =
                "FORM's programs are not run; give the `id` statements as a table of their own";
            return Fault::at(lexer.start, cause);
        }
        Ok(keyword)
    }

    fn label(&mut self) -> Result<Option<String>, Fault> {
        let lexer = &mut self.reader.lexer;
        if self.equals == Equals::Equation || !matches!(lexer.token, Token::Name(_)) {
            return Ok(None);
        }
        let mut ahead = lexer.clone();
        let Token::Name(name) = ahead.advance()? else { return Ok(None) };
        let sign = ahead.spelling();
        if ahead.advance()? != Token::Symbol('=') {
            return Ok(None);
        }
        let may_equate = self.equals == Equals::Either;
        if may_equate && (sign == "==" || sign == "=" && equates(&name, ahead.clone())?) {
            return Ok(None);
        }
        *lexer = ahead;
        Ok(Some(name))
    }

    /// The name and the indices of the next entry of a named list.
    fn inherited(&self) -> Option<(String, Vec<usize>)> {
        let list = self.lists.last()?;
        let (name, mut indices) = list.stem.clone()?;
        indices.push(list.entries.len() + 1);
        Some((name, indices))
    }

    fn open_list(
        &mut self,
        label: Option<String>,
        stem: Option<(String, Vec<usize>)>,
    ) -> Result<(), Fault> {
        let offset = self.reader.lexer.start;
        if self.lists.len() == self.reader.graph.limits.nesting.min(DEEPEST_LIST) {
            return Fault::at(offset, "lists are nested too deeply");
        }
        self.lists.push(List { offset, label, stem, entries: Vec::new() });
        self.reader.lexer.advance().map(drop)
    }

    /// An expression, or the difference of an equation's sides.
    fn value(&mut self, offset: usize) -> Result<Id, Fault> {
        let known = self.reader.graph.names.len();
        let is_in_list = !self.lists.is_empty();
        let mut id = self.reader.expression(is_in_list)?;
        if self.equals != Equals::Label && self.reader.lexer.token == Token::Symbol('=') {
            self.reader.lexer.advance()?;
            let right = self.reader.expression(is_in_list)?;
            id = self.reader.graph.minus(id, right);
        }
        match self.reader.graph.names[known..].iter().find(|name| self.labels.contains(*name)) {
            None => Ok(id),
            Some(used) => {
                let cause =
                    "names an earlier result and is a variable here; results are not substituted";
                Fault::at(offset, format!("`{used}` {cause}"))
            }
        }
    }

    fn add_shape(&mut self, shape: Shape) {
        self.lists
            .last_mut()
            .map_or(&mut self.document.shape, |list| &mut list.entries)
            .push(shape);
    }

    fn push(&mut self, label: Option<String>, name: Option<String>, id: Id, offset: usize) {
        self.add_shape(Shape::Statement(label, self.document.statements.len()));
        self.labels.extend(name.clone());
        self.document.statements.push(Statement { name, node: self.reader.graph.node(id), offset });
    }

    /// In FORM, later statements see an expression under its name.
    fn assign(&mut self, name: &str, id: Id, offset: usize) {
        // An optimiser's array is written many times, and is known by having been read.
        let is_read = self.reader.locals.get(name).is_some_and(|local| local.is_read);
        self.reader.locals.insert(name.into(), Local { value: id, is_read });
        if !form::is_temporary(name) {
            self.push(Some(name.into()), Some(name.into()), id, offset);
        }
    }

    /// Drops the entries of an optimiser's array, such as `w(1)`: those are set without `Local`,
    /// and read again.
    fn drop_temporaries(&mut self) {
        let is_temporary = |name: &String| {
            name.ends_with(']') && self.reader.locals.get(name).is_some_and(|local| local.is_read)
        };
        let Document { statements, shape } = &mut self.document;
        let is_flat = shape.iter().all(|shape| matches!(shape, Shape::Statement(..)));
        if is_flat && self.keyword.is_none() {
            statements.retain(|statement| !statement.name.as_ref().is_some_and(is_temporary));
            let names = statements.iter().map(|statement| statement.name.clone());
            *shape = names.zip(0..).map(|(name, index)| Shape::Statement(name, index)).collect();
        }
    }

    fn note_repeated_labels(&mut self) {
        for statement in &self.document.statements {
            let Some(name) = &statement.name else { continue };
            if !self.reader.graph.labels.insert(name.clone()) {
                let message =
                    format!("the label `{name}` is used twice; as a key it keeps only one value");
                self.reader.note(Note {
                    kind: RemarkKind::RepeatedLabel,
                    offset: statement.offset,
                    message,
                });
            }
        }
    }

    /// Reads the ends of lists, and the separator after them.
    fn end_entry(&mut self) -> Result<(), Fault> {
        let mut has_closed = false;
        while self.reader.lexer.token == Token::Symbol('}')
            && let Some(list) = self.lists.pop()
        {
            self.add_shape(Shape::List(list.label, list.entries));
            self.reader.lexer.advance()?;
            has_closed = true;
        }
        let lexer = &mut self.reader.lexer;
        let starts_another = lexer.token.starts_operand() || lexer.token == Token::Symbol('{');
        let may_end = has_closed || lexer.dialect.ends_at_lines();
        let cause = match (&lexer.token, self.lists.last()) {
            (Token::Symbol(','), Some(_)) => return lexer.advance().map(drop),
            (Token::Symbol(','), None) if lexer.dialect == Dialect::Singular => {
                return lexer.advance().map(drop);
            }
            (Token::Symbol(';') | Token::End, None) => return Ok(()),
            (_, None) if starts_another && may_end && lexer.starts_line() => return Ok(()),
            (Token::Symbol(';') | Token::End, Some(list)) => {
                return Fault::at(list.offset, "this list is never closed");
            }
            (Token::Symbol(','), None) => {
                "a comma stands outside a list; separate expressions by `;`, and write decimals with `.`".into()
            }
            (Token::Symbol('='), _) if self.equals == Equals::Label => {
                "only a name may stand before `=`; is a `;` missing?".into()
            }
            (Token::Symbol('}'), None) => format!("this `{}` closes nothing", lexer.spelling()),
            (other, _) => format!("expected an operator or `;`, but found {other}"),
        };
        Fault::at(lexer.start, cause)
    }
}

/// Whether `name =` before this right side is an equation.
fn equates(name: &str, mut right: Lexer<'_>) -> Result<bool, Fault> {
    let mut has_names = false;
    loop {
        match right.advance()? {
            Token::Name(other) if other == name => return Ok(true),
            Token::Name(_) | Token::Monomial(_) => has_names = true,
            Token::Symbol('{' | '=') => return Ok(false),
            Token::Symbol(';' | ',' | '}') | Token::End => return Ok(!has_names),
            _ => {}
        }
    }
}

fn indexed(name: String, indices: &[usize]) -> String {
    let list = indices.iter().map(usize::to_string).collect::<Vec<_>>().join(",");
    match name.strip_suffix(']') {
        _ if indices.is_empty() => name,
        Some(open) => format!("{open},{list}]"),
        None => format!("{name}[{list}]"),
    }
}
