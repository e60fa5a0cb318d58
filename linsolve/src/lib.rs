#![doc = include_str!("../README.md")]

mod elimination;
mod error;
mod matrix;
mod reading;
mod system;
mod unknown;

pub use error::{Error, Origin};
pub use expr::{BlackBox, Graph, Node, Probes, Zp};
pub use matrix::{determinant, inverse};
pub use system::{Rule, System};
