//! Reductions in the format of Kira's systems: a term on each line, and a blank line after each
//! equation. An equation is a rule for its first term.

use super::Found;
use crate::error::Fault;
use crate::place::offset_in;
use crate::{Graph, numbered_lines};

fn lines(text: &str) -> impl Iterator<Item = &str> {
    numbered_lines(text).map(|(_, line)| line.trim()).filter(|line| !line.starts_with('#'))
}

/// Whether the text starts with a term, and has no sign of a rule.
pub(super) fn is_table(text: &str) -> bool {
    let first = lines(text).find(|line| !line.is_empty()).and_then(|line| line.split_once('*'));
    first.is_some_and(|(name, _)| Graph::name_of(name).is_some())
        && lines(text).all(|line| !line.contains(['=', '>']))
}

pub(super) fn read(found: &mut Found<'_>) -> Result<(), Fault> {
    let mut current = None;
    for line in lines(found.text) {
        if line.is_empty() {
            current = None;
            continue;
        }
        let start = offset_in(found.text, line);
        let (name, coefficient) = line.split_once('*').unwrap_or((line, ""));
        let Some(symbol) = Graph::name_of(name).filter(|_| is_one_factor(coefficient)) else {
            return Fault::at(start, "expected a term such as `name[1,0,-2]*(coefficient)`");
        };
        let end = start + line.len();
        let rule = *current.get_or_insert_with(|| found.start_rule(&symbol, start));
        let span = found.span(end - coefficient.len()..end);
        match &mut found.rules[rule] {
            rule if rule.pivot.is_none() => rule.pivot = Some(span),
            rule => rule.terms.push((Some(symbol), span)),
        }
    }
    Ok(())
}

/// In `F[1]*a+b`, it is not clear what `b` multiplies.
fn is_one_factor(coefficient: &str) -> bool {
    let mut depth = 0;
    let mut after_operand = false;
    coefficient.chars().filter(|c| !c.is_whitespace()).all(|c| {
        let is_sum = depth == 0 && after_operand && "+-−".contains(c);
        depth += i64::from("([".contains(c)) - i64::from(")]".contains(c));
        after_operand = c.is_alphanumeric() || ")]".contains(c);
        !is_sum
    })
}
