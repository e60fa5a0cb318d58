#![doc = include_str!("../README.md")]

mod ben_or_tiwari;
mod factors;
mod refit;
mod sequences;
mod tiers;
mod zippel;

pub use ben_or_tiwari::{ben_or_tiwari, lines};
pub use factors::Factors;
pub use ffield::{BoxError, Oracle, Outlook, Probes, Q, Values};
pub use multivariate::{
    Error, Field, Line, LineFunction, Plan, Polynomial, Prober, RationalFunction, Settings, Zp,
    pointwise, selective,
};
pub use refit::{Template, refit};
pub use sequences::{PowerSums, Recurrence, Vandermonde};
pub use univariate::{Poly, RepeatedNode};
pub use zippel::{Glimpse, hybrid, hybrid_unless, zippel};
