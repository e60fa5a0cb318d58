#![doc = include_str!("../README.md")]

mod elimination;
mod error;
mod reading;
mod system;
mod unknown;

pub use error::{Error, Origin};
pub use system::{Rule, System};
