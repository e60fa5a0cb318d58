//! `lift`.

use clap::Args;
use ratrec::Job;

use crate::arguments::Printing;
use crate::driver::drive;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Lift {
    /// The residues, each with its modulus
    #[arg(value_name = "RESIDUE:MODULUS", required = true)]
    pub(crate) residues: Vec<String>,
    /// Give the integer of least absolute value, not a fraction
    #[arg(long)]
    pub(crate) integer: bool,
    #[command(flatten)]
    pub(crate) printing: Printing,
}

pub(crate) fn run(Lift { residues, integer, printing }: &Lift) -> Result<(), Failure> {
    drive(Job::default(), printing, None, |job| job.lift(residues, *integer))
}
