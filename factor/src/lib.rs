#![doc = include_str!("../README.md")]

mod factorization;
mod formulas;
mod integer;
pub mod modular;
pub mod rational;
pub mod real;
pub mod several;
mod watch;

pub use factorization::Factorization;
pub use formulas::{discriminant, linear_root};
pub use multivariate::Polynomial;
pub use univariate::{BigInt, BigRational, Field, Poly, Q, Zp};
pub use watch::watch;
