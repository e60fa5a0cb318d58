//! Residues in, the fraction that has them out.

use crt::Residue;
use ffield::{BigInt, BigRational};

use super::Task;
use crate::input::Source;
use crate::results::{Kind, Layout, Value};
use crate::{Error, Input, Job, Results};

/// A number is taken on the evidence of its size if chance gives one like it once in 2 to this.
const CONFIDENCE: u32 = 10;
/// A power may have at most this many bits, which is five million digits.
const MOST_POWER_BITS: u64 = 1 << 24;

/// A sum of products of powers, such as `3*2^30+1`.
fn integer(text: &str) -> Option<BigInt> {
    let power = |text: &str| {
        let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
        let base: BigInt = base.parse().ok()?;
        let exponent: u32 = exponent.parse().ok()?;
        let fits = exponent == 1 || base.bits() * u64::from(exponent) <= MOST_POWER_BITS;
        fits.then(|| base.pow(exponent))
    };
    let term = |text: &str| {
        let (sign, size) = text.strip_prefix('-').map_or((1, text), |size| (-1, size));
        Some(size.split('*').map(power).product::<Option<BigInt>>()? * sign)
    };
    let terms = text.replace('-', "+-");
    terms.strip_prefix('+').unwrap_or(&terms).split('+').map(term).sum()
}

/// The texts of each residue and modulus on a line. `None` if its numbers do not pair up.
fn pairs(line: &str) -> Option<Vec<[String; 2]>> {
    let mut line = line.split_whitespace().collect::<Vec<&str>>().join(" ");
    let calls = line.matches("Mod(").count() + line.matches("Mod[").count();
    // A sign between blanks joins two terms, but one that touches its number starts the next residue.
    let spellings =
        [("−", "-"), ("**", "^"), ("Mod(", " "), ("Mod[", " "), ("mod", ":"), (":", " : ")];
    let operators = [(" - ", "-"), (" + ", "+"), (" * ", "*"), (" ^ ", "^")];
    for (from, to) in spellings.into_iter().chain(operators) {
        line = line.replace(from, to);
    }
    let words: Vec<&str> =
        line.split(|c| " ,;()[]{}\"".contains(c)).filter(|w| !w.is_empty()).collect();
    let is_table = !words.contains(&":") && words.len() == 2 * calls.max(1);
    let pair = |words: &[&str]| match *words {
        [value, ":", modulus] => Some([value, modulus].map(String::from)),
        [value, modulus] if is_table => Some([value, modulus].map(String::from)),
        _ => None,
    };
    words.chunks(if is_table { 2 } else { 3 }).map(pair).collect()
}

impl Task<'_> {
    /// Each residue, and what messages call it.
    fn residues(&self, input: &Input) -> Result<(Vec<Residue>, Vec<String>), Error> {
        let mut residues = Vec::new();
        let mut labels = Vec::new();
        for (source, text) in input.sources.iter().zip(self.texts(input)) {
            let text = text?;
            let is_file = !matches!(source, Source::Text(_));
            let lines =
                text.lines().map(|(n, line)| (n, line.split('#').next().unwrap_or(line).trim()));
            for (index, (number, line)) in lines.filter(|line| !line.1.is_empty()).enumerate() {
                let is_header =
                    is_file && index == 0 && !line.contains(|c: char| c.is_ascii_digit());
                if is_header {
                    continue;
                }
                let place =
                    if is_file { format!("{}:{number}: ", text.name) } else { String::new() };
                let unreadable = || {
                    Error::input(format!(
                        "{place}{line:.80}: expected two integers, as in 34:101 or 5:2^61-1"
                    ))
                };
                for [value, modulus] in pairs(line).ok_or_else(unreadable)? {
                    let label = format!("{place}{value}:{modulus}");
                    let numbers = integer(&value).zip(integer(&modulus)).ok_or_else(unreadable)?;
                    let residue = Residue::new(numbers.0, numbers.1);
                    residues
                        .push(residue.map_err(|error| Error::input(format!("{label}: {error}")))?);
                    labels.push(label);
                }
            }
        }
        Ok((residues, labels))
    }
}

impl Job {
    /// The fraction, or else the integer, that has residues such as `34:101` or `5:2^61-1`. With enough
    /// to spare, wrong ones are outvoted and named in an urgent remark.
    ///
    /// ```
    /// let results = ratrec::Job::default().lift("34:101 69:103", false)?;
    /// assert_eq!(results.to_string(), "1/3;\n");
    /// # Ok::<(), ratrec::Error>(())
    /// ```
    pub fn lift(&self, input: impl Into<Input>, is_integer: bool) -> Result<Results, Error> {
        let task = Task::new(self);
        let (residues, labels) = task.residues(&input.into())?;
        let mut all = residues.first().ok_or_else(|| Error::input("there is no residue"))?.clone();
        for (residue, label) in residues.iter().zip(&labels).skip(1) {
            all = all.combine(residue).map_err(|error| {
                Error::input(format!("{label} contradicts the residues before it: {error}"))
            })?;
        }
        let fraction = match crt::outvote(&residues, CONFIDENCE).map_err(Error::input)? {
            Some((fraction, wrong)) if fraction.is_integer() || !is_integer => {
                for label in wrong.into_iter().map(|index| &labels[index]) {
                    task.warn(format_args!("{label} is wrong, and is outvoted by the others"));
                }
                fraction
            }
            vote if is_integer => least_integer(&task, &all, vote.map(|vote| vote.0)),
            _ => {
                let none =
                    || format!("no small fraction is {all}; give more residues, or --integer");
                let fraction = all.wang().ok_or_else(|| Error::no_result(none()))?;
                task.remark("this is the only fraction within Wang's bound, but most residues have one; another residue would confirm it");
                fraction
            }
        };
        let mut results = Results::new(Layout::new(Kind::Results, Vec::new()));
        results.push(None, Value::constant(0, fraction));
        task.finish(results)
    }
}

/// The integer of least absolute value, with a remark if its size is no evidence for it.
fn least_integer(task: &Task<'_>, all: &Residue, fraction: Option<BigRational>) -> BigRational {
    let integer = all.signed();
    if let Some(fraction) = fraction {
        task.remark(format_args!(
            "the fraction {fraction} is far shorter than chance would give; without --integer it is the result"
        ));
    } else if integer.bits() + u64::from(CONFIDENCE) >= all.modulus().bits() {
        task.remark("this is the least integer with these residues, but chance gives one as short; another residue would confirm it");
    }
    integer.into()
}
