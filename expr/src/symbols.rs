//! Opaque symbols, `head[anything]`, in the spelling that the lexer gives them.

use std::ops::Range;

use crate::names::is_letter;

/// The part of a name before its brackets: `Log` of `Log[s]`, and `x` of `x`.
pub fn head_of(name: &str) -> &str {
    name.split('[').next().unwrap_or(name)
}

/// What stands between the commas of a symbol's first brackets.
///
/// ```
/// assert_eq!(expr::arguments_of("GLI[\"a,b\",{1,0}]"), ["\"a,b\"", "{1,0}"]);
/// assert!(expr::arguments_of("x").is_empty());
/// ```
pub fn arguments_of(name: &str) -> Vec<&str> {
    let mut arguments = Vec::new();
    let mut start = head_of(name).len() + 1;
    let mut depth = 0;
    for (offset, c) in outside_strings(name) {
        depth += i64::from("([{".contains(c)) - i64::from(")]}".contains(c));
        let is_last = depth == 0 && c == ']';
        if is_last || depth == 1 && c == ',' {
            arguments.extend(name.get(start..offset).filter(|argument| !argument.is_empty()));
            start = offset + 1;
        }
        if is_last {
            break;
        }
    }
    arguments
}

/// A head without its Mathematica context.
pub(crate) fn short_name(head: &str) -> &str {
    head.rsplit('`').next().unwrap_or(head)
}

pub(crate) fn has_brackets(name: &str) -> bool {
    name.ends_with(']')
}

/// The characters that are in no string, with their offsets.
fn outside_strings(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_inside = false;
    let mut is_escaped = false;
    text.char_indices().filter(move |&(_, c)| {
        let is_quote = c == '"' && !is_escaped;
        is_escaped = is_inside && c == '\\' && !is_escaped;
        is_inside ^= is_quote;
        !is_inside || is_quote
    })
}

/// Where names and symbols stand inside a symbol, by their starts. In `f[g[x],2*y]` they are
/// `g[x]`, `x` and `y`.
pub(crate) fn inner_names(symbol: &str) -> Vec<Range<usize>> {
    let mut found: Vec<Range<usize>> = Vec::new();
    // For each open `[`, the entry that it belongs to.
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut latest = None;
    let mut is_in_word = false;
    for (offset, c) in outside_strings(symbol).skip_while(|&(_, c)| c != '[') {
        let was_in_word = is_in_word;
        is_in_word = is_letter(c) || c.is_ascii_digit() || was_in_word && "`$".contains(c);
        match c {
            '[' => open.push(latest.take()),
            ']' => latest = open.pop().flatten(),
            _ if is_letter(c) && !was_in_word => {
                latest = Some(found.len());
                found.push(offset..offset);
            }
            _ if !(is_in_word && was_in_word) => latest = None,
            _ => {}
        }
        if let Some(entry) = latest {
            found[entry].end = offset + c.len_utf8();
        }
    }
    found
}

pub(crate) fn occurs_inside(name: &str, symbol: &str) -> bool {
    symbol.contains(name) && inner_names(symbol).into_iter().any(|at| &symbol[at] == name)
}

#[cfg(test)]
mod tests {
    use super::inner_names;

    #[test]
    fn inner_names_are_whole_and_never_in_strings_or_numbers() {
        let symbol = "f[g[x1][y],\"z\\\"]\",1.5e3*A`b]";
        let names: Vec<&str> = inner_names(symbol).into_iter().map(|at| &symbol[at]).collect();
        assert_eq!(names, ["g[x1][y]", "x1", "y", "A`b"]);
    }
}
