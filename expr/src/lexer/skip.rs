//! Finding the end of an expression without reading it, at the speed of a search.

use super::Lexer;
use crate::Dialect;
use crate::error::Fault;

impl Lexer<'_> {
    /// Goes on from `position`, as if a token had ended there.
    pub(crate) fn resume_at(&mut self, position: usize) -> Result<(), Fault> {
        self.position = position;
        self.token = super::Token::End;
        self.advance().map(drop)
    }

    /// The offset of the next token, which is not read.
    pub(crate) fn next_start(&mut self) -> Result<usize, Fault> {
        self.skip_blanks(false)?;
        Ok(self.position)
    }

    /// Moves past the expression after the token, and gives its end. Only its brackets are checked.
    pub(crate) fn skip_value(&mut self) -> Result<usize, Fault> {
        self.position = self.end_of_value()?;
        Ok(self.position)
    }

    fn end_of_value(&mut self) -> Result<usize, Fault> {
        let bytes = self.text.as_bytes();
        let start = self.next_start()?;
        let mut open: Vec<usize> = Vec::new();
        // Inside square brackets, `#` and `//` are part of a symbol.
        let mut squares = 0;
        // Rules may stand one on a line, with nothing between them.
        let mut last_line = None;
        while let Some(&byte) = bytes.get(self.position) {
            let here = self.position;
            let next = bytes.get(here + 1).copied();
            let may_be_comment = match byte {
                b'(' => next == Some(b'*'),
                b'/' => squares == 0 && matches!(next, Some(b'*' | b'/')),
                b'#' | b'!' | b'\\' | b'\n' | b'\r' => squares == 0,
                _ => false,
            };
            if may_be_comment && self.next_start()? > here {
                if open.is_empty() && matches!(byte, b'\n' | b'\r') {
                    last_line = Some(here);
                }
                continue;
            }
            match byte {
                b'(' | b'[' | b'{' => {
                    squares += usize::from(byte == b'[');
                    open.push(here);
                }
                b')' | b']' | b'}' => match open.pop() {
                    None if byte == b')' => return Fault::at(here, "this `)` closes no `(`"),
                    None => return Ok(here),
                    Some(at) if matches!(&[bytes[at], byte], b"()" | b"[]" | b"{}") => {
                        squares -= usize::from(byte == b']');
                    }
                    Some(at) => return self.unclosed(at),
                },
                b'"' => self.position = self.end_of_string(here)?,
                b'\'' if self.dialect == Dialect::Python => {
                    self.position = self.end_of_string(here)?
                }
                b';' if squares == 0 => break,
                _ if !open.is_empty() => {}
                b',' => break,
                b':' if self.dialect == Dialect::Maple && next != Some(b'=') => break,
                b'$' if self.dialect == Dialect::Maxima => break,
                b'=' | b'>' => {
                    let cause = "a second rule starts here; is a `,` or a `;` missing?";
                    return last_line.filter(|&end| end > start).map_or(Fault::at(here, cause), Ok);
                }
                _ => {}
            }
            self.position += 1;
        }
        open.last().map_or(Ok(self.position), |&at| self.unclosed(at))
    }

    fn unclosed(&self, offset: usize) -> Result<usize, Fault> {
        Fault::at(offset, format!("this `{}` is not closed", &self.text[offset..=offset]))
    }

    /// The offset of the quote that closes the one at `start`.
    pub(crate) fn end_of_string(&self, start: usize) -> Result<usize, Fault> {
        let quote = self.text.as_bytes()[start];
        let mut position = start + 1;
        loop {
            match self.text.as_bytes().get(position) {
                None => return Fault::at(start, "this quote is never closed"),
                Some(&byte) if byte == quote => return Ok(position),
                Some(b'\\') => position += 2,
                Some(_) => position += 1,
            }
        }
    }
}
