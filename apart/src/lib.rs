#![doc = include_str!("../README.md")]

mod form;
mod plain;
mod pool;
mod probing;
mod rows;
mod together;

pub use ffield::{BigInt, BigRational, BlackBox, Field, Q, Zp};
pub use form::{Apart, OrderError, PartialFractions, Term};
pub use multivariate::{Error, Polynomial, Prober, RationalFunction, pointwise};
pub use probing::{Interpolated, Skeleton, Template, interpolate, short_order};
pub use rows::Rows;
pub use sparse::Factors;
