//! The one way that input becomes text: files or standard input, gzip, and any common encoding.

mod bytes;
mod encoding;
mod text;

use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use text::parse_names;
pub(crate) use text::{Text, split_list};

use crate::Error;
use crate::jobs::Task;

/// What a job reads: texts and files, in order. A string converts to a text, and a path to a file.
///
/// ```
/// use ratrec::{Input, Job};
///
/// let input = Input::file("examples/amplitude.txt").and("x/x");
/// assert_eq!(Job::default().simplify(input)?.len(), 2);
/// # Ok::<(), ratrec::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(crate) sources: Vec<Source>,
}

#[derive(Clone, Debug)]
pub(crate) enum Source {
    Text(Arc<str>),
    File(PathBuf),
    Stdin,
}

impl Input {
    /// The input itself.
    pub fn text(text: &str) -> Self {
        Self { sources: vec![Source::Text(text.into())] }
    }

    /// A file in any common encoding, plain or gzipped.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self { sources: vec![Source::File(path.into())] }
    }

    /// Standard input, read as a file is.
    pub fn stdin() -> Self {
        Self { sources: vec![Source::Stdin] }
    }

    /// This input, and then another.
    pub fn and(mut self, other: impl Into<Self>) -> Self {
        self.sources.extend(other.into().sources);
        self
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.sources.iter().filter_map(|source| match source {
            Source::File(path) => Some(path),
            _ => None,
        })
    }
}

impl From<&str> for Input {
    fn from(text: &str) -> Self {
        Self::text(text)
    }
}

impl From<&String> for Input {
    fn from(text: &String) -> Self {
        Self::text(text)
    }
}

impl From<String> for Input {
    fn from(text: String) -> Self {
        Self::text(&text)
    }
}

impl From<&Path> for Input {
    fn from(path: &Path) -> Self {
        Self::file(path)
    }
}

impl From<PathBuf> for Input {
    fn from(path: PathBuf) -> Self {
        Self::file(path)
    }
}

impl<T: Into<Input>> FromIterator<T> for Input {
    fn from_iter<I: IntoIterator<Item = T>>(inputs: I) -> Self {
        inputs.into_iter().fold(Self::default(), Self::and)
    }
}

impl Task<'_> {
    /// The texts of an input. Each is read only when it is asked for, so that one is held at a time.
    pub(crate) fn texts(&self, input: &Input) -> impl Iterator<Item = Result<Text, Error>> {
        input.sources.iter().map(|source| self.read(source))
    }

    /// The text of an input that must be just one.
    pub(crate) fn text(&self, input: &Input) -> Result<Text, Error> {
        match &input.sources[..] {
            [source] => self.read(source),
            sources => Err(Error::input(format!("expected one input, not {}", sources.len()))),
        }
    }

    fn read(&self, source: &Source) -> Result<Text, Error> {
        self.check_cancelled()?;
        let limit = self.job.max_input;
        let (name, bytes) = match source {
            Source::Text(text) => {
                return Ok(Text { name: "<argument>".into(), content: text.to_string() });
            }
            Source::File(path) => (path.display().to_string(), bytes::of_file(path, limit)),
            Source::Stdin => ("<stdin>".into(), bytes::of_stdin(limit)),
        };
        let decoded = bytes
            .and_then(|bytes| encoding::decode(bytes, self.job.encoding.as_deref()))
            .map_err(|cause| Error::input(format!("{name}: {cause}")))?;
        if decoded.is_guessed {
            self.warn(format_args!(
                "{name} is not UTF-8 and is read as Windows-1252; if its letters come out wrong, give --encoding"
            ));
        }
        Ok(Text { name, content: decoded.text })
    }
}
