use crt::Residue;
use ffield::{BigInt, BigRational, Q};

use super::polynomial::constant;
use crate::arguments::Lift;
use crate::failure::Failure;
use crate::report::{Kind, Report};

/// A fraction is taken on the evidence of its size if chance gives one like it once in 2 to this.
const CONFIDENCE: u32 = 10;

fn parse(text: &str) -> Result<Residue, Failure> {
    let text = text.replace('−', "-");
    let integer = |digits: &str| digits.trim().trim_end_matches(',').parse::<BigInt>().ok();
    let numbers =
        text.split_once(':').and_then(|(value, modulus)| integer(value).zip(integer(modulus)));
    let (value, modulus) = numbers
        .ok_or_else(|| Failure::usage(format!("{text}: expected two integers, as in 34:101")))?;
    Residue::new(value, modulus).map_err(|error| Failure::usage(format!("{text}: {error}")))
}

pub(crate) fn run(Lift { residues: texts, integer, printing }: &Lift) -> Result<(), Failure> {
    let residues: Vec<Residue> = texts.iter().map(|text| parse(text)).collect::<Result<_, _>>()?;
    let mut all = residues[0].clone();
    for (residue, text) in residues.iter().zip(texts).skip(1) {
        all = all.combine(residue).map_err(|error| {
            Failure::usage(format!("{text} contradicts the residues before it: {error}"))
        })?;
    }
    let fraction: BigRational = if *integer {
        all.signed().into()
    } else if let Some((fraction, wrong)) =
        crt::outvote(&residues, CONFIDENCE).map_err(Failure::usage)?
    {
        // Leaving out a residue is never said quietly.
        wrong.iter().for_each(|&index| {
            crate::failure::say(format_args!(
                "{} is wrong, and is outvoted by the others",
                texts[index]
            ))
        });
        fraction
    } else if let Some(fraction) = all.wang() {
        printing.remark("this is the only fraction within Wang's bound, but most residues have one; another residue would confirm it");
        fraction
    } else {
        return Err(Failure::no_result(format!(
            "no small fraction is {all}; give more residues, or --integer"
        )));
    };
    let mut report = Report::new(Kind::Results, Q, Vec::new());
    report.push(None, constant(Q, 0, fraction));
    report.print(printing)
}
