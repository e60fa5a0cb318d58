//! Splitting text outside of brackets and quotes.

/// The characters outside all brackets and double quotes, with their offsets. An outermost opening
/// bracket counts as outside, and so does a closing one that closes nothing.
pub(crate) fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0usize;
    let mut is_quoted = false;
    text.char_indices().filter(move |&(_, c)| {
        let was_outside = depth == 0 && !is_quoted;
        match c {
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
        was_outside
    })
}

/// The parts between the commas that are outside of brackets.
pub(crate) fn arguments(text: &str) -> impl Iterator<Item = &str> {
    let commas = outside(text).filter(|&(_, c)| c == ',').map(|(offset, _)| offset);
    let mut start = 0;
    commas.chain([text.len()]).map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}
