//! `factor` and `roots`.

use clap::Args;
use ratrec::{Job, Zp};

use crate::arguments::{Bounds, Printing, Reading, Single, prime};
use crate::driver::drive;
use crate::failure::Failure;

#[derive(Args)]
pub(crate) struct Factor {
    #[command(flatten)]
    pub(crate) input: Single,
    /// Work modulo this prime
    #[arg(long, value_name = "P", value_parser = prime)]
    pub(crate) modulus: Option<Zp>,
    #[command(flatten)]
    pub(crate) printing: Printing,
    #[command(flatten)]
    pub(crate) bounds: Bounds,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Args)]
pub(crate) struct Roots {
    /// The decimal places of irrational roots, or the significant digits of tiny ones
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    pub(crate) digits: u32,
    #[command(flatten)]
    pub(crate) polynomial: Factor,
}

impl Factor {
    fn job(&self) -> Job {
        let mut job = self.reading.job();
        self.bounds.apply(&mut job);
        job.modulus = self.modulus;
        job
    }
}

pub(crate) fn factor(arguments: &Factor) -> Result<(), Failure> {
    let input = arguments.input.input()?;
    drive(arguments.job(), &arguments.printing, None, |job| job.factor(input))
}

pub(crate) fn roots(Roots { digits, polynomial }: &Roots) -> Result<(), Failure> {
    let input = polynomial.input.input()?;
    drive(polynomial.job(), &polynomial.printing, None, |job| job.roots(input, *digits))
}
