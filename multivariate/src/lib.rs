#![doc = include_str!("../README.md")]

mod auxiliary;
mod function;
mod integers;
mod nested;
mod notation;
mod packed;
mod polynomial;
mod prober;
mod ring;
mod scan;
mod sorting;
mod threads;

pub use auxiliary::auxiliary_t;
pub use ffield::{BigInt, BigRational, Field, Oracle, Q, Zp};
pub use function::RationalFunction;
pub use nested::nested;
pub use notation::Notation;
pub use polynomial::Polynomial;
pub use prober::{Error, Plan, Prober, Settings, pointwise, selective};
pub use scan::{Line, LineFunction};
pub use univariate::Poly;
