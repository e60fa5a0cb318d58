//! Lines and columns.

use std::fmt;

/// The lines of a text, numbered from 1, whether they end in LF, CR LF or CR.
///
/// ```
/// let lines: Vec<(usize, &str)> = expr::numbered_lines("a\r\nb\rc").collect();
/// assert_eq!(lines, [(1, "a"), (2, "b"), (3, "c")]);
/// ```
pub fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines =
        text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'));
    (1..).zip(lines)
}

/// The lines that are not empty, each with its byte offset.
pub(crate) fn lines_at(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let with_offset = |line| (offset_in(text, line), line);
    text.split(['\n', '\r']).filter(|line| !line.is_empty()).map(with_offset)
}

/// Where a slice of `text` starts.
pub(crate) fn offset_in(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// A position in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line, from 1.
    pub line: usize,
    /// The character in the line, from 1.
    pub column: usize,
}

impl Place {
    /// The place of a byte offset. Lines end in LF, CR LF or CR.
    pub fn of(text: &str, offset: usize) -> Self {
        Cursor::START.moved(text, offset).place
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// A place in a named text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The name that the text was read under.
    pub source: std::sync::Arc<str>,
    /// The line and column.
    pub place: Place,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.source, self.place)
    }
}

/// What starts a message about this origin.
pub(crate) fn prefix(origin: &Option<Origin>) -> String {
    origin.as_ref().map(|origin| format!("{origin}: ")).unwrap_or_default()
}

/// An offset with its place. Many places of one text take one pass, if they are asked for in order.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor {
    pub(crate) offset: usize,
    pub(crate) place: Place,
}

impl Cursor {
    pub(crate) const START: Self = Self { offset: 0, place: Place { line: 1, column: 1 } };

    /// The cursor at a later offset.
    pub(crate) fn moved(self, text: &str, offset: usize) -> Self {
        let bytes = text.as_bytes();
        let offset = offset.min(bytes.len()).max(self.offset);
        let mut place = self.place;
        for index in self.offset..offset {
            match bytes[index] {
                b'\r' if bytes.get(index + 1) == Some(&b'\n') => place.column += 1,
                b'\n' | b'\r' => place = Place { line: place.line + 1, column: 1 },
                // These continue a character of UTF-8.
                0x80..0xc0 => {}
                _ => place.column += 1,
            }
        }
        Self { offset, place }
    }
}
