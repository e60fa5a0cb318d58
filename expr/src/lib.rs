#![doc = include_str!("../README.md")]

mod error;
mod fraction;
mod graph;
mod lexer;
mod linear;
mod names;
mod parser;
mod product;
mod series;
mod statements;
mod tape;

pub use error::{Error, Place};
pub use ffield::{BlackBox, Probes, Values, Zp};
pub use graph::{Graph, Limits, Node};
pub use linear::LinearForm;
pub use names::{greek_name, natural_order};
pub use series::Laurent;
pub use statements::Statement;
pub use tape::Tape;
