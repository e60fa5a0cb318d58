//! Residues in, the fraction that has them out.

use crt::Residue;
use ffield::{BigInt, BigRational};

use super::Task;
use crate::results::{Kind, Layout, Value};
use crate::{Error, Job, Results};

/// A fraction is taken on the evidence of its size if chance gives one like it once in 2 to this.
const CONFIDENCE: u32 = 10;

fn parse(text: &str) -> Result<Residue, Error> {
    let text = text.replace('−', "-");
    let integer = |digits: &str| digits.trim().trim_end_matches(',').parse::<BigInt>().ok();
    let numbers =
        text.split_once(':').and_then(|(value, modulus)| integer(value).zip(integer(modulus)));
    let (value, modulus) = numbers
        .ok_or_else(|| Error::input(format!("{text}: expected two integers, as in 34:101")))?;
    Residue::new(value, modulus).map_err(|error| Error::input(format!("{text}: {error}")))
}

impl Job {
    /// The fraction, or else the integer, with residues such as `34:101`.
    pub fn lift(&self, texts: &[String], is_integer: bool) -> Result<Results, Error> {
        let task = Task::new(self);
        let residues: Vec<Residue> =
            texts.iter().map(|text| parse(text)).collect::<Result<_, _>>()?;
        let mut all = residues.first().ok_or_else(|| Error::input("there is no residue"))?.clone();
        for (residue, text) in residues.iter().zip(texts).skip(1) {
            all = all.combine(residue).map_err(|error| {
                Error::input(format!("{text} contradicts the residues before it: {error}"))
            })?;
        }
        let fraction: BigRational = if is_integer {
            all.signed().into()
        } else if let Some((fraction, wrong)) =
            crt::outvote(&residues, CONFIDENCE).map_err(Error::input)?
        {
            for index in wrong {
                task.warn(format_args!("{} is wrong, and is outvoted by the others", texts[index]));
            }
            fraction
        } else if let Some(fraction) = all.wang() {
            task.remark("this is the only fraction within Wang's bound, but most residues have one; another residue would confirm it");
            fraction
        } else {
            return Err(Error::no_result(format!(
                "no small fraction is {all}; give more residues, or --integer"
            )));
        };
        let mut results = Results::new(Layout::new(Kind::Results, Vec::new()));
        results.push(None, Value::constant(0, fraction));
        task.finish(results)
    }
}
