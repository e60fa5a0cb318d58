#![doc = include_str!("../README.md")]

mod brackets;
mod elimination;
mod equations;
mod error;
mod kira;
mod lists;
mod matrix;
mod plain;
mod plan;
mod point;
mod reduction;
mod remark;
mod survey;
mod system;
mod unknown;

pub use error::{Error, Origin};
pub use expr::{BlackBox, Graph, Node, Probes, Zp};
pub use lists::Listed;
pub use matrix::{determinant, inverse};
pub use reduction::{Method, Reduction, Request, Rule};
pub use remark::Remark;
pub use system::System;
