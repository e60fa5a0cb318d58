//! FIRE's `.tables`: `{{ {key, {{key, "coefficient"}, …}}, … }, { {key, {problem, {indices}}}, … }}`.
//!
//! The first list reduces integrals, and the second says which integral each key stands for.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Found;
use crate::error::Fault;
use crate::lexer::Lexer;
use crate::{Dialect, Graph};

/// Whether the text starts with three braces and a key.
pub(super) fn is_table(text: &str) -> bool {
    let mut start = text.chars().filter(|c| !c.is_whitespace() && *c != '"');
    start.by_ref().take(3).eq("{{{".chars()) && start.next().is_some_and(|c| c.is_ascii_digit())
}

/// FIRE's users write `F[…]` for the integral that its results call `G[…]`.
pub(super) fn result_name(symbol: &str) -> Option<String> {
    symbol.strip_prefix("F[").filter(|rest| rest.ends_with("}]")).map(|rest| format!("G[{rest}"))
}

/// Where a key or a coefficient stands, without its quotes.
type Item = Range<usize>;

pub(super) fn read(found: &mut Found<'_>) -> Result<(), Fault> {
    let text = found.text;
    let mut scanner = Scanner { text, position: 0 };
    scanner.expect("{")?;
    let reductions = scanner.pairs(|scanner| scanner.pairs(Scanner::item))?;
    scanner.expect(",")?;
    let integrals = scanner.pairs(Scanner::integral)?;
    scanner.expect("}")?;
    scanner.eat(";");
    if !scanner.rest().is_empty() {
        return Fault::at(scanner.position, "expected the end of FIRE's table");
    }

    // Mathematica may have wrapped a long key.
    let key = |item: &Item| text[item.clone()].replace(|c: char| !c.is_ascii_alphanumeric(), "");
    let names: FxHashMap<String, String> =
        integrals.into_iter().map(|(item, name)| (key(&item), name)).collect();
    let name = |item: &Item| match names.get(&key(item)) {
        Some(name) => Ok(name),
        None => Fault::at(item.start, "the table does not say which integral this is"),
    };
    for (target, terms) in reductions {
        let rule = found.start_rule(name(&target)?, target.start);
        for (master, coefficient) in terms {
            let term = (Some(name(&master)?.clone()), found.span(coefficient));
            found.rules[rule].terms.push(term);
        }
    }
    Ok(())
}

struct Scanner<'a> {
    text: &'a str,
    position: usize,
}

impl<'a> Scanner<'a> {
    /// The text from the next character that is no blank.
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.position..].trim_start();
        self.position = self.text.len() - rest.len();
        rest
    }

    fn eat(&mut self, mark: &str) -> bool {
        let is_there = self.rest().starts_with(mark);
        self.position += if is_there { mark.len() } else { 0 };
        is_there
    }

    fn expect(&mut self, mark: &str) -> Result<(), Fault> {
        if self.eat(mark) {
            return Ok(());
        }
        Fault::at(self.position, format!("expected `{mark}` in FIRE's table"))
    }

    /// A string, or whatever stands before the next comma or brace.
    fn item(&mut self) -> Result<Item, Fault> {
        let rest = self.rest();
        let start = self.position;
        let item = if rest.starts_with('"') {
            let end = Lexer::before(self.text, start, Dialect::Plain).end_of_string(start)?;
            self.position = end + 1;
            start + 1..end
        } else {
            self.position += rest.find([',', '{', '}']).unwrap_or(rest.len());
            start..self.position
        };
        if item.is_empty() {
            Fault::at(start, "expected an entry of FIRE's table")
        } else {
            Ok(item)
        }
    }

    /// `{{key, value}, …}`.
    fn pairs<T>(
        &mut self,
        value: impl Fn(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<(Item, T)>, Fault> {
        let mut pairs = Vec::new();
        self.expect("{")?;
        while !self.eat("}") {
            if !pairs.is_empty() {
                self.expect(",")?;
            }
            self.expect("{")?;
            let key = self.item()?;
            self.expect(",")?;
            pairs.push((key, value(self)?));
            self.expect("}")?;
        }
        Ok(pairs)
    }

    /// `{problem, {indices}}`, as the symbol `G[problem,{indices}]`.
    fn integral(&mut self) -> Result<String, Fault> {
        self.expect("{")?;
        let rest = self.rest();
        let length = rest.find('}').map_or(0, |end| end + 1);
        let Some(name) = Graph::name_of(&format!("G[{}]", &rest[..length])) else {
            return Fault::at(self.position, "expected a problem's number and a list of indices");
        };
        self.position += length;
        self.expect("}")?;
        Ok(name)
    }
}
