#![doc = include_str!("../README.md")]

mod error;
mod fold;
mod fraction;
mod graph;
mod lexer;
mod linear;
mod names;
mod node;
mod parser;
mod product;
mod series;
mod statements;
mod tape;

pub use error::{Error, ErrorKind, Place, numbered_lines};
pub use ffield::{BlackBox, BoxError, Probes, Values, Zp};
pub use fold::Part;
pub use graph::{Graph, Limits};
pub use linear::LinearForm;
pub use names::{greek_name, natural_order};
pub use node::Node;
pub use num_bigint::BigInt;
pub use series::Laurent;
pub use statements::Statement;
pub use tape::Tape;
