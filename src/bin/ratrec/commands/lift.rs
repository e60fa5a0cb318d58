//! `lift`.

use std::path::Path;

use clap::Args;
use ratrec::{Input, Job};

use crate::arguments::Printing;
use crate::driver::drive;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Lift {
    /// The residues, each with its modulus, or files of them, or `-` [default: standard input]
    #[arg(value_name = "RESIDUE:MODULUS")]
    pub(crate) residues: Vec<String>,
    /// Give an integer, not a fraction: the one of least absolute value
    #[arg(long)]
    pub(crate) integer: bool,
    #[command(flatten)]
    pub(crate) printing: Printing,
}

fn source(argument: &str) -> Input {
    let is_residue = argument.contains(':') || argument.parse::<f64>().is_ok();
    match argument {
        "-" => Input::stdin(),
        _ if is_residue && !Path::new(argument).exists() => Input::text(argument),
        _ => Input::file(argument),
    }
}

pub(crate) fn run(Lift { residues, integer, printing }: &Lift) -> Result<(), Failure> {
    let sources = residues.iter().map(|argument| source(argument));
    let input = if residues.is_empty() { Input::stdin() } else { sources.collect() };
    drive(Job::default(), printing, None, |job| job.lift(input, *integer))
}
