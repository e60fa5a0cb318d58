#![doc = include_str!("../README.md")]

mod blackbox;
mod convolution;
mod echelon;
mod euclid;
mod field;
#[allow(unsafe_code)]
mod kernel;
mod primes;
mod program;
mod pruning;
mod rationals;
mod sampler;
mod zp;

pub use blackbox::{BlackBox, BoxError, Oracle, Outlook, Probes, Replay, Values};
pub use echelon::{Echelon, solve_dense};
pub use euclid::{EuclidTable, ex_gcd};
pub use field::Field;
pub use kernel::{Kernel, KernelError};
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use primes::{primes_below, primes_from};
pub use program::{Program, Step};
pub use rationals::Q;
pub use sampler::Sampler;
pub use zp::{NotPrime, Zp};
