//! The lines that programs read and write: a request `p x1 … xn` is answered by `y1 … ym`, or by `?`
//! where the program cannot evaluate. All numbers are decimal.
//!
//! ```
//! use external::protocol;
//!
//! let probes = protocol::parse_requests("101 1 2\n101 3 4\n", 2)?;
//! assert_eq!(protocol::requests(&probes), "101 1 2\n101 3 4\n");
//! let answers = protocol::parse_answers("-1 205\n?\n", &probes, None)?;
//! assert_eq!(answers, [Some(vec![100, 3]), None]);
//! # Ok::<(), protocol::LineError>(())
//! ```

use std::fmt::Write;

use ffield::{BigInt, Field, Probes, Values, Zp};

/// The values at one point, or `None` for `?`.
pub type Answer = Option<Vec<u64>>;

/// What is wrong with a line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Flaw {
    /// An answer is blank.
    #[error("an empty line, not integers or `?`")]
    Empty,
    /// An answer is other text, of which this is the start.
    #[error("`{0}`, not integers or `?`")]
    NotIntegers(String),
    /// An answer has another number of values than those before it.
    #[error("{found} values, after {expected} before")]
    Outputs {
        /// The values on this line.
        found: usize,
        /// The values on earlier lines.
        expected: usize,
    },
    /// There are more answers than requests.
    #[error("more answers than requests")]
    Surplus,
    /// A request is not a prime and an integer for each variable.
    #[error("`{text}`, not a prime and {variables} integers")]
    NotARequest {
        /// The start of the line.
        text: String,
        /// The number of variables.
        variables: usize,
    },
    /// A modulus is composite, too large or no number.
    #[error("`{0}` is not a prime below 2^63")]
    NotPrime(String),
    /// The requests of one batch have different primes.
    #[error("another prime than on the first line")]
    OtherPrime,
    /// There is not one line.
    #[error("nothing but blanks")]
    Nothing,
}

/// A flaw and its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{line}: {flaw}")]
#[non_exhaustive]
pub struct LineError {
    /// The number of the line, from 1.
    pub line: usize,
    /// What is wrong with it.
    pub flaw: Flaw,
}

impl Flaw {
    pub(crate) fn at(self, line: usize) -> LineError {
        LineError { line, flaw: self }
    }
}

/// The requests for a batch, a line each.
pub fn requests(probes: &Probes) -> String {
    let mut text = String::new();
    for index in 0..probes.len() {
        // Writing to a string cannot fail.
        let _ = write!(text, "{}", probes.field().modulus());
        for variable in 0..probes.variables() {
            let _ = write!(text, " {}", probes.column(variable)[index]);
        }
        text.push('\n');
    }
    text
}

/// The answers for a batch, a line each.
pub fn answers(values: &Values) -> String {
    let mut text = String::new();
    for index in 0..values.len() {
        match values.point(index) {
            None => text.push('?'),
            Some(row) => {
                for (output, value) in row.iter().enumerate() {
                    let blank = if output == 0 { "" } else { " " };
                    let _ = write!(text, "{blank}{value}");
                }
            }
        }
        text.push('\n');
    }
    text
}

/// A line without blanks around it, and without the byte-order mark that some shells write.
pub(crate) fn trimmed(line: &str) -> &str {
    line.trim_start_matches('\u{feff}').trim()
}

/// As much of a line as a message can show.
fn excerpt(line: &str) -> String {
    line.chars().take(200).map(|c| if c.is_control() { ' ' } else { c }).collect()
}

/// An integer of any size and sign, modulo the prime.
fn residue(word: &str, zp: &Zp) -> Option<u64> {
    match word.parse() {
        Ok(small) => Some(zp.reduce(small)),
        Err(_) => Some(zp.big_integer(&word.parse::<BigInt>().ok()?)),
    }
}

fn prime(word: &str) -> Result<Zp, Flaw> {
    let field = word.parse().ok().and_then(|modulus| Zp::new(modulus).ok());
    field.ok_or_else(|| Flaw::NotPrime(excerpt(word)))
}

/// The prime and the point of a request. `likely` spares the test that a known modulus is prime.
pub(crate) fn parse_request(
    line: &str,
    variables: usize,
    likely: Option<&Zp>,
) -> Result<(Zp, Vec<u64>), Flaw> {
    let line = trimmed(line);
    let malformed = || Flaw::NotARequest { text: excerpt(line), variables };
    let mut words = line.split_whitespace();
    let modulus = words.next().ok_or_else(malformed)?;
    let zp = match likely {
        Some(&zp) if modulus.parse() == Ok(zp.modulus()) => zp,
        _ => prime(modulus)?,
    };
    match words.map(|word| residue(word, &zp)).collect::<Option<Vec<u64>>>() {
        Some(point) if point.len() == variables => Ok((zp, point)),
        _ => Err(malformed()),
    }
}

/// A batch of requests, which must all have one prime.
pub fn parse_requests(text: &str, variables: usize) -> Result<Probes, LineError> {
    let mut batch: Option<Probes> = None;
    for (line, number) in text.lines().zip(1..) {
        let likely = batch.as_ref().map(Probes::field);
        let (zp, point) = parse_request(line, variables, likely).map_err(|flaw| flaw.at(number))?;
        let probes = batch.get_or_insert_with(|| Probes::new(zp, variables));
        if probes.field().modulus() != zp.modulus() {
            return Err(Flaw::OtherPrime.at(number));
        }
        probes.push(&point);
    }
    batch.ok_or(Flaw::Nothing.at(1))
}

/// One answer. Its integers may be negative or unreduced.
pub(crate) fn parse_answer(line: &str, zp: &Zp, outputs: Option<usize>) -> Result<Answer, Flaw> {
    let line = trimmed(line);
    if line == "?" {
        return Ok(None);
    }
    let values: Option<Vec<u64>> = line.split_whitespace().map(|word| residue(word, zp)).collect();
    let values = values.ok_or_else(|| Flaw::NotIntegers(excerpt(line)))?;
    match outputs {
        _ if values.is_empty() => Err(Flaw::Empty),
        Some(expected) if values.len() != expected => {
            Err(Flaw::Outputs { found: values.len(), expected })
        }
        _ => Ok(Some(values)),
    }
}

/// The lines of a file that can be trusted. A last line without its end is from a job that was killed
/// or is still writing, and zero bytes are a hole where a crashed node's data never arrived.
pub(crate) fn whole_lines(text: &str) -> std::str::Lines<'_> {
    let written = text.split('\0').next().unwrap_or_default();
    written[..written.rfind('\n').unwrap_or(0)].trim_end().lines()
}

/// The answers to the first of `probes`, as far as they are whole: a last line without its end is left
/// out. All must have the same number of values, which is `outputs` if that is given.
pub fn parse_answers(
    text: &str,
    probes: &Probes,
    mut outputs: Option<usize>,
) -> Result<Vec<Answer>, LineError> {
    let mut answers = Vec::new();
    for (line, number) in whole_lines(text).zip(1..) {
        if number > probes.len() {
            return Err(Flaw::Surplus.at(number));
        }
        let answer = parse_answer(line, probes.field(), outputs).map_err(|flaw| flaw.at(number))?;
        outputs = outputs.or(answer.as_ref().map(Vec::len));
        answers.push(answer);
    }
    Ok(answers)
}

/// A list for [`Options::primes`](crate::Options::primes), one on each line. Repeats, commas, brackets,
/// C's suffixes and `#` comments are passed over, so a table can be pasted from a program's source.
///
/// ```
/// let primes = external::protocol::parse_primes("2147483647\n2147483629ULL,  # the next\n")?;
/// assert_eq!(primes, [2147483647, 2147483629]);
/// # Ok::<(), external::protocol::LineError>(())
/// ```
pub fn parse_primes(text: &str) -> Result<Vec<u64>, LineError> {
    let is_separator = |c: char| c.is_whitespace() || ",;{}[]".contains(c);
    let mut seen = std::collections::HashSet::new();
    let mut primes = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        let content = trimmed(line).split('#').next().unwrap_or_default();
        for word in content.split(is_separator).filter(|word| !word.is_empty()) {
            let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
            let zp = prime(digits).map_err(|_| Flaw::NotPrime(excerpt(word)).at(number))?;
            if seen.insert(zp.modulus()) {
                primes.push(zp.modulus());
            }
        }
    }
    if primes.is_empty() { Err(Flaw::Nothing.at(1)) } else { Ok(primes) }
}
