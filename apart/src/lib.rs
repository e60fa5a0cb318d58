#![doc = include_str!("../README.md")]

mod form;

pub use form::{Apart, PartialFractions, Term};
