#![doc = include_str!("../README.md")]

mod differences;
mod division;
mod euclid;
mod falling;
mod modulus;
mod newton;
mod nodes;
mod numerals;
mod poly;

pub use differences::Differences;
pub use euclid::Euclid;
pub use falling::{stirling_first, stirling_second};
pub use ffield::{BigInt, BigRational, Field, Q, Zp};
pub use modulus::Modulus;
pub use newton::{Newton, RepeatedNode};
pub use nodes::Nodes;
pub use numerals::digits;
pub use poly::Poly;
