#![doc = include_str!("../README.md")]

mod ben_or_tiwari;
mod elimination;
mod encoding;
mod factors;
mod lines;
mod logarithm;
mod one_round;
mod power_sums;
mod recurrence;
mod template;
mod vandermonde;
mod zippel;

pub use ben_or_tiwari::ben_or_tiwari;
pub use factors::Factors;
pub use lines::lines;
pub use multivariate::{
    Error, Field, Polynomial, Prober, RationalFunction, Settings, Zp, pointwise,
};
pub use recurrence::Recurrence;
pub use template::{Template, refit};
pub use vandermonde::Vandermonde;
pub use zippel::{hybrid, zippel};
