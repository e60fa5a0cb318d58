//! The one way that input becomes text: files or standard input, gzip, and any common encoding.

use std::io::{self, IsTerminal, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::arguments::{Reading, Single};
use crate::failure::{Failure, say};

const MB: u64 = 1 << 20;
const LARGEST: u64 = 4096 * MB;
/// Real systems pack about 10 to 1, and a bomb 1,000 to 1.
const LARGEST_RATIO: u64 = 100;
const ALWAYS_UNPACKED: u64 = 32 * MB;

/// An input, and what messages call it.
pub(crate) struct Text {
    pub(crate) name: String,
    pub(crate) content: String,
}

impl Text {
    pub(crate) fn of_argument(content: &str) -> Self {
        Self { name: "<argument>".into(), content: content.into() }
    }

    /// Reads a file, or standard input for `-`.
    pub(crate) fn read(path: &Path, reading: &Reading) -> Result<Self, Failure> {
        let is_stdin = path == Path::new("-");
        let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
        let limit = reading.max_input.map(|limit| limit.saturating_mul(MB));
        let load = || -> Result<String, String> {
            let mut bytes = if is_stdin {
                read_all(io::stdin().lock(), 0, limit.unwrap_or(LARGEST))
            } else {
                let file = std::fs::File::open(path).map_err(|error| error.to_string())?;
                read_all(
                    &file,
                    file.metadata().map_or(0, |metadata| metadata.len()),
                    limit.unwrap_or(LARGEST),
                )
            }
            .map_err(|error| error.to_string())?;
            if bytes.starts_with(&[0x1f, 0x8b]) {
                bytes = unpack(&bytes, limit)?;
            }
            decode(bytes, reading.encoding, &name)
        };
        Ok(Self {
            content: load().map_err(|cause| Failure::usage(format!("{name}: {cause}")))?,
            name,
        })
    }

    /// Standard input when nothing was named. A terminal there would look like a hang.
    pub(crate) fn piped(reading: &Reading) -> Result<Self, Failure> {
        if io::stdin().is_terminal() {
            return Err(Failure::usage(
                "no input: name a file, give -e, or use `-` to type it; see --help",
            ));
        }
        Self::read(Path::new("-"), reading)
    }

    pub(crate) fn single(input: &Single, reading: &Reading) -> Result<Self, Failure> {
        match (&input.expression, &input.file) {
            (Some(text), _) => Ok(Self::of_argument(text)),
            (_, Some(path)) => Self::read(path, reading),
            _ => Self::piped(reading),
        }
    }

    /// The lines with their numbers, whatever they end in.
    pub(crate) fn lines(&self) -> impl Iterator<Item = (usize, &str)> {
        (1..).zip(
            self.content
                .split('\n')
                .flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r')),
        )
    }

    /// A parser's error, with the text around its place.
    pub(crate) fn explain(&self, error: expr::Error) -> Failure {
        const CONTEXT: usize = 40;
        let expr::Error::Text { offset, .. } = error else {
            return Failure::usage(format!("{}: {error}", self.name));
        };
        let (before, after) = self.content.split_at_checked(offset).unwrap_or_default();
        let near = |chars: &mut dyn Iterator<Item = char>| -> Vec<char> {
            chars
                .take_while(|c| !"\n\r".contains(*c))
                .take(CONTEXT)
                .map(|c| if c.is_control() { ' ' } else { c })
                .collect()
        };
        let (before, after) = (near(&mut before.chars().rev()), near(&mut after.chars()));
        let excerpt: String = before.iter().rev().chain(&after).collect();
        let flag = [
            ("nested deeper", "nesting"),
            ("exponent is beyond", "exponent"),
            ("more variable", "variables"),
        ]
        .iter()
        .find_map(|(words, limit)| {
            error.to_string().contains(words).then(|| format!(" (--max-{limit})"))
        });
        let (flag, indent) = (flag.unwrap_or_default(), " ".repeat(before.len()));
        Failure::usage(format!("{}:{error}{flag}\n    {excerpt}\n    {indent}^", self.name))
    }
}

/// Unlike `read_to_end`, this turns a lack of memory into an error.
fn read_all(reader: impl Read, expected: u64, limit: u64) -> io::Result<Vec<u8>> {
    let (mut reader, mut bytes, mut chunk) =
        (reader.take(limit.saturating_add(1)), Vec::new(), vec![0; 1 << 16]);
    let too_large = || {
        io::Error::new(
            io::ErrorKind::FileTooLarge,
            format!("the input exceeds the limit of {} MB (--max-input)", limit / MB),
        )
    };
    if expected > limit {
        return Err(too_large());
    }
    bytes.try_reserve_exact(expected as usize)?;
    loop {
        match reader.read(&mut chunk) {
            Ok(0) if bytes.len() as u64 > limit => return Err(too_large()),
            Ok(0) => return Ok(bytes),
            Ok(count) => {
                bytes.try_reserve(count)?;
                bytes.extend_from_slice(&chunk[..count]);
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

fn unpack(packed: &[u8], limit: Option<u64>) -> Result<Vec<u8>, String> {
    let limit =
        limit.unwrap_or((packed.len() as u64 * LARGEST_RATIO).clamp(ALWAYS_UNPACKED, LARGEST));
    let mut decoder = flate2::bufread::MultiGzDecoder::new(packed);
    read_all(&mut decoder, 0, limit).map_err(|error| {
        let at = packed.len() - decoder.get_ref().len();
        match error.kind() {
            io::ErrorKind::FileTooLarge | io::ErrorKind::OutOfMemory => {
                format!("cannot unpack it: {error}")
            }
            _ if at == packed.len() => {
                format!("the gzip data is cut off or damaged at its end, byte {at}: {error}")
            }
            _ => format!("the gzip data is damaged near byte {at}: {error}"),
        }
    })
}

fn decode(bytes: Vec<u8>, given: Option<&'static Encoding>, name: &str) -> Result<String, String> {
    // Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    let is_zero_at = |parity: usize| {
        let start = || bytes.as_chunks::<2>().0.iter().take(512);
        bytes.len() >= 2
            && 2 * start().filter(|pair| pair[parity] == 0 && pair[1 - parity] != 0).count()
                > start().count()
    };
    let unmarked = || {
        given
            .or(is_zero_at(1).then_some(UTF_16LE))
            .or(is_zero_at(0).then_some(UTF_16BE))
            .map(|encoding| (encoding, 0))
    };
    let text = match Encoding::for_bom(&bytes).or_else(unmarked) {
        Some((encoding, mark)) => match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
            Some(text) => text.into_owned(),
            None => return Err(format!("it is not valid {}", encoding.name())),
        },
        None => String::from_utf8(bytes).unwrap_or_else(|error| {
            let text = WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned();
            if !is_binary(&text) && text.chars().any(|c| !c.is_ascii() && c.is_alphabetic()) {
                say(format_args!("{name} is not UTF-8 and is read as Windows-1252; if its letters come out wrong, give --encoding"));
            }
            text
        }),
    };
    if is_binary(&text) {
        Err("this is not a text file; save it as plain text or CSV, in UTF-8 or UTF-16".into())
    } else {
        Ok(text)
    }
}

fn is_binary(text: &str) -> bool {
    text.bytes().take(1 << 16).any(|byte| byte < 9)
}
