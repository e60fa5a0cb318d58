//! Exact polynomials and rational functions over Q, from nothing but their values modulo primes.
//!
//! ```
//! use ratrec::{BigRational, reconstruct};
//!
//! let f = reconstruct(["x", "y"], |[x, y]| 1 / (x - y) + x.pow(2) / 3)?;
//! assert_eq!(f.to_string(), "(3+x^3-x^2*y)/(3*x-3*y)");
//!
//! assert_eq!(f, "x^2/3 - 1/(y - x)".parse()?);
//! assert_eq!(f.numerator().terms().count(), 3);
//! let [three, two, four] = [3, 2, 4].map(|n| BigRational::from_integer(n.into()));
//! assert_eq!(f.eval(&[three, two]), Some(four));
//! # Ok::<(), ratrec::Error>(())
//! ```
//!
//! [`reconstruct_all`] takes many outputs, [`Options`] and any [`BlackBox`]. The layers below are
//! re-exported as modules, and each is also a crate of its own, named `ratrec-` and then the module.
//! Turn off the default feature `cli` to leave out the command's dependencies.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;

mod closure;
mod element;
mod format;
mod function;

pub use closure::Closure;
pub use element::Fp;
pub use engine::{Method, Options};
pub use ffield::{BigInt, BigRational, BlackBox, Q, Zp};
pub use format::Format;
pub use function::{Error, Function, reconstruct, reconstruct_all};
pub use multivariate::Polynomial;
pub use {crt, engine, expr, factor, ffield, linsolve, multivariate, sparse, thiele, univariate};
