#![doc = include_str!("../README.md")]

mod euclid;
mod lattice;
mod residue;
mod rows;
mod simultaneous;
mod vector;
mod voting;

pub use euclid::gcd;
pub use ffield::{BigInt, BigRational, Field, Zp};
pub use lattice::{Lattice, small_relation};
pub use residue::{Error, Residue};
pub use simultaneous::shared_denominator;
pub use vector::Residues;
pub use voting::{outvote, three_agree};
