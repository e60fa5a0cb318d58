//! Whole texts: expressions, lists, rules and equations.

use crate::error::Fault;
use crate::lexer::{Lexer, Token};
use crate::parser::expression;
use crate::{Error, Graph, Node};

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

/// A list that is open.
struct List {
    offset: usize,
    /// The name and the indices of the lists around it, if one was named.
    name: Option<(String, Vec<usize>)>,
    entries: usize,
}

/// What `=` means.
#[derive(Clone, Copy, PartialEq)]
enum Equals {
    Label,
    Equation,
    Either,
}

impl Graph {
    /// Reads expressions, separated by `;` or given as lists in braces or brackets. Each may have a
    /// name, which is only a label: later expressions cannot use it.
    pub fn parse(&mut self, text: &str) -> Result<Vec<Statement>, Error> {
        statements(self, text, Equals::Label).map_err(|fault| fault.locate(text))
    }

    /// Reads equations in the same layout. Each node is the left side minus the right, and a missing
    /// right side is zero.
    pub fn parse_equations(&mut self, text: &str) -> Result<Vec<Statement>, Error> {
        statements(self, text, Equals::Equation).map_err(|fault| fault.locate(text))
    }

    /// Reads expressions that may be labelled, or equations, or both: `p = x^2 - 2`, `x^2 = 2`,
    /// `p = x^2 = 2`. The node of an equation is its left side minus its right.
    ///
    /// `name = …` is an equation if the name occurs on the right, or if no name does. `==` always
    /// makes an equation, and `:=` and `->` never do.
    pub fn parse_either(&mut self, text: &str) -> Result<Vec<Statement>, Error> {
        statements(self, text, Equals::Either).map_err(|fault| fault.locate(text))
    }

    /// Reads a text that is one expression and nothing else.
    pub fn parse_one(&mut self, text: &str) -> Result<Node, Error> {
        let mut read = || {
            let mut lexer = Lexer::new(text)?;
            match (expression(self, &mut lexer)?, &lexer.token) {
                (id, Token::End) => Ok(self.node(id)),
                (_, other) => {
                    Fault::at(lexer.start, format!("expected an operator, but found {other}"))
                }
            }
        };
        read().map_err(|fault| fault.locate(text))
    }

    /// The spelling that the parser gives a name, such as `s[1,2]` for `s[1, 2]`, if it is one.
    pub fn name_of(text: &str) -> Option<String> {
        let mut lexer = Lexer::new(text).ok()?;
        let (Token::Name(name), Token::End) = (lexer.advance().ok()?, lexer.token) else {
            return None;
        };
        Some(name)
    }
}

fn label(lexer: &mut Lexer<'_>, equals: Equals) -> Result<Option<String>, Fault> {
    let mut ahead = lexer.clone();
    let Token::Name(name) = ahead.advance()? else { return Ok(None) };
    let sign = ahead.spelling();
    if ahead.advance()? != Token::Symbol('=') {
        return Ok(None);
    }
    if equals == Equals::Either && (sign == "==" || sign == "=" && equates(&name, ahead.clone())?) {
        return Ok(None);
    }
    *lexer = ahead;
    Ok(Some(name))
}

/// Whether `name =` before this right side is an equation.
fn equates(name: &str, mut right: Lexer<'_>) -> Result<bool, Fault> {
    let mut has_names = false;
    loop {
        match right.advance()? {
            Token::Name(other) if other == name => return Ok(true),
            Token::Name(_) => has_names = true,
            Token::Symbol('{' | '=') => return Ok(false),
            Token::Symbol(';' | ',' | '}') | Token::End => return Ok(!has_names),
            _ => {}
        }
    }
}

fn statements(graph: &mut Graph, text: &str, equals: Equals) -> Result<Vec<Statement>, Fault> {
    let (mut lexer, mut found, mut lists) =
        (Lexer::new(text)?, Vec::<Statement>::new(), Vec::<List>::new());
    let mut labels = rustc_hash::FxHashSet::default();
    loop {
        while lists.is_empty() && lexer.token == Token::Symbol(';') {
            lexer.advance()?;
        }
        if lists.is_empty() && lexer.token == Token::End {
            return Ok(found);
        }
        let offset = lexer.start;
        let own = if equals == Equals::Equation || !matches!(lexer.token, Token::Name(_)) {
            None
        } else {
            label(&mut lexer, equals)?
        };
        let inherited = lists.last_mut().and_then(|list| {
            list.entries += 1;
            list.name
                .as_ref()
                .map(|(name, indices)| (name.clone(), [&indices[..], &[list.entries]].concat()))
        });
        let name = own.map(|name| (name, Vec::new())).or(inherited);
        if lexer.token == Token::Symbol('{') {
            if lists.len() == graph.limits.nesting.min(64) {
                return Fault::at(lexer.start, "lists are nested too deeply");
            }
            lists.push(List { offset: lexer.start, name, entries: 0 });
            lexer.advance()?;
            continue;
        }
        // An empty list, or a comma before the end of one.
        if lists.is_empty() || lexer.token != Token::Symbol('}') {
            let (known, mut node) = (graph.names.len(), expression(graph, &mut lexer)?);
            if equals != Equals::Label && lexer.token == Token::Symbol('=') {
                lexer.advance()?;
                let right = expression(graph, &mut lexer)?;
                node = graph.minus(node, right);
            }
            if let Some(used) = graph.names[known..].iter().find(|name| labels.contains(*name)) {
                return Fault::at(
                    offset,
                    format!(
                        "`{used}` names an earlier result and is a variable here; results are not substituted"
                    ),
                );
            }
            let name = name.map(|(name, indices)| indexed(name, &indices));
            labels.extend(name.clone());
            found.push(Statement { name, node: graph.node(node), offset });
        }
        while lexer.token == Token::Symbol('}') && lists.pop().is_some() {
            lexer.advance()?;
        }
        match (&lexer.token, lists.last()) {
            (Token::Symbol(','), Some(_)) => _ = lexer.advance()?,
            (Token::Symbol(';') | Token::End, None) => {}
            (Token::Symbol(';') | Token::End, Some(list)) => {
                return Fault::at(list.offset, "this list is never closed");
            }
            (Token::Symbol(','), None) => {
                return Fault::at(
                    lexer.start,
                    "a comma stands outside a list; separate expressions by `;`, and write decimals with `.`",
                );
            }
            (Token::Symbol('='), _) if equals == Equals::Label => {
                return Fault::at(
                    lexer.start,
                    "only a name may stand before `=`; is a `;` missing?",
                );
            }
            (other, _) => {
                return Fault::at(
                    lexer.start,
                    format!("expected an operator or `;`, but found {other}"),
                );
            }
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
