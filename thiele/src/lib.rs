#![doc = include_str!("../README.md")]

mod continued_fraction;
mod function;
mod max_quotient;

pub use continued_fraction::{Thiele, reciprocal_differences};
pub use function::RationalFunction;
pub use max_quotient::{fit, mqrfr, mqrfr_outvoting};
pub use univariate::{BigInt, BigRational, Field, Poly, Q, RepeatedNode, Zp};
