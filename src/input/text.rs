//! A text that has been read, and lists of names.

use crate::Error;

/// How many characters a message shows on either side of a fault.
const CONTEXT: usize = 40;

/// An input, and what messages call it.
pub(crate) struct Text {
    pub(crate) name: String,
    pub(crate) content: String,
}

impl Text {
    /// The lines with their numbers, whatever they end in.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        expr::numbered_lines(&self.content)
    }

    /// A parser's error, with the text around its place.
    pub(crate) fn explain(&self, error: expr::Error) -> Error {
        let expr::Error::Text { offset, .. } = error else {
            return Error::input(format!("{}: {error}", self.name));
        };
        let (before, after) = self.content.split_at_checked(offset).unwrap_or_default();
        let before = within_line(before.chars().rev());
        let after = within_line(after.chars());
        let excerpt: String = before.iter().rev().chain(&after).collect();
        let flag = error.kind().flag().map(|flag| format!(" ({flag})")).unwrap_or_default();
        let indent = " ".repeat(before.len());
        Error::input(format!("{}:{error}{flag}\n    {excerpt}\n    {indent}^", self.name))
    }
}

fn within_line(chars: impl Iterator<Item = char>) -> Vec<char> {
    let near = chars.take_while(|c| !"\n\r".contains(*c)).take(CONTEXT);
    near.map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// Splits a list at commas and blanks, but not at those in square brackets.
pub(crate) fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0usize;
    let separates = move |c: char| {
        match c {
            '[' => depth += 1,
            ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0 && (c.is_whitespace() || ",;{}".contains(c))
    };
    text.split(separates).filter(|item| !item.is_empty())
}

/// The distinct names in a list, as results spell them.
///
/// ```
/// assert_eq!(ratrec::parse_names("x, s[1, 2] \\[Epsilon]")?, ["x", "s[1,2]", "ϵ"]);
/// # Ok::<(), ratrec::Error>(())
/// ```
pub fn parse_names(list: &str) -> Result<Vec<String>, Error> {
    let mut names: Vec<String> = Vec::new();
    for item in split_list(list) {
        let name = expr::Graph::name_of(item)
            .ok_or_else(|| Error::input(format!("`{item}` is not a name")))?;
        if names.contains(&name) {
            return Err(Error::input(format!("`{name}` is listed twice")));
        }
        names.push(name);
    }
    Ok(names)
}
