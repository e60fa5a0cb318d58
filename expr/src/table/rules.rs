//! Rules with an arrow or an equals sign, in any lists, and Ratracer's coefficients.

use rustc_hash::FxHashMap;

use super::Found;
use crate::error::Fault;
use crate::lexer::{Lexer, Token};
use crate::symbols::{arguments_of, head_of, inner_names};
use crate::{Dialect, Graph, form};

/// Mathematica's wrapper for long lists of rules.
const DISPATCH: &str = "Dispatch[";

pub(super) fn read(found: &mut Found<'_>, dialect: Dialect) -> Result<(), Fault> {
    let mut lexer = Lexer::before(found.text, 0, dialect);
    let mut lists: Vec<usize> = Vec::new();
    // The rule of each target that Ratracer has given a coefficient of.
    let mut targets: FxHashMap<String, usize> = FxHashMap::default();
    loop {
        let next = lexer.next_start()?;
        let is_dispatch = lexer.rest().starts_with(DISPATCH);
        lexer.resume_at(if is_dispatch { next + DISPATCH.len() - 1 } else { next })?;
        if dialect == Dialect::Form {
            form::keyword(&mut lexer)?;
        }
        let start = lexer.start;
        match lexer.token {
            Token::Symbol('{') => lists.push(start),
            Token::Symbol('}') if lists.pop().is_none() => {
                return Fault::at(start, format!("this `{}` closes nothing", lexer.spelling()));
            }
            Token::Symbol('}' | ',' | ';') => {}
            Token::End => break,
            _ => {
                let symbol = left_side(&mut lexer)?;
                let value = lexer.next_start()?;
                let opens_list = lexer.rest().starts_with(DISPATCH)
                    || dialect != Dialect::Form && lexer.rest().starts_with(['{', '[']);
                // Otherwise the symbol is just the name of the table.
                if !opens_list {
                    let end = lexer.skip_value()?;
                    if end == value {
                        return Fault::at(value, "this rule has no right side");
                    }
                    let (rule, master) = match coefficient_of(&symbol) {
                        Some([target, master]) => {
                            let entry = targets.entry(target);
                            (
                                *entry.or_insert_with_key(|own| found.start_rule(own, start)),
                                Some(master),
                            )
                        }
                        None => (found.start_rule(&symbol, start), None),
                    };
                    let span = found.span(value..end);
                    found.rules[rule].terms.push((master, span));
                }
            }
        }
    }
    lists.last().map_or(Ok(()), |&open| Fault::at(open, "this list is never closed"))
}

/// Reads a symbol, and stops on the sign after it.
fn left_side(lexer: &mut Lexer<'_>) -> Result<String, Fault> {
    let start = lexer.start;
    let expected = "expected a rule such as `F[2] -> F[1]*(d-3)`, with one symbol on its left";
    let Token::Name(symbol) = lexer.advance()? else { return Fault::at(start, expected) };
    if is_pattern(&symbol, lexer.dialect) {
        let cause = "is a pattern; only rules for single symbols can be inserted";
        return Fault::at(start, format!("{symbol:.80} {cause}"));
    }
    if lexer.token == Token::Symbol('=') { Ok(symbol) } else { Fault::at(start, expected) }
}

/// `F[n_]` in Mathematica, and `F(n?)` in FORM.
fn is_pattern(symbol: &str, dialect: Dialect) -> bool {
    if dialect == Dialect::Form {
        return symbol.contains('?');
    }
    let is_blank = |name: &str| ["_", "_Integer", "_Symbol"].iter().any(|end| name.ends_with(end));
    symbol.contains('_') && inner_names(symbol).into_iter().any(|at| is_blank(&symbol[at]))
}

/// The target and the master of Ratracer's `CO[target,master]`.
fn coefficient_of(symbol: &str) -> Option<[String; 2]> {
    if head_of(symbol) != "CO" {
        return None;
    }
    let [target, master] = arguments_of(symbol)[..] else { return None };
    Some([Graph::name_of(target)?, Graph::name_of(master)?])
}
