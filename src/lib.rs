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
//! A [`Job`] does whatever the command does: it simplifies text, solves systems, guesses formulas and
//! runs any [`BlackBox`] or program, and gives [`Results`]. The layers below are
//! re-exported as modules, and each is also a crate of its own, named `ratrec-` and then the module.
//! Turn off the default feature `cli` to leave out the command's dependencies.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;

mod closure;
mod element;
mod error;
mod function;
mod input;
mod job;
mod jobs;
mod named;
mod print;
mod remark;
mod results;
mod running;

pub use closure::Closure;
pub use element::Fp;
pub use engine::{
    Apart, Cancel, Checkpoint, Method, Options, Progress, Reconstruction, Session, Stage,
    Statistics,
};
pub use error::{Error, ErrorKind};
pub use expr::{Graph, Limits, Node};
pub use ffield::{BigInt, BigRational, BlackBox, BoxError, Field, Oracle, Probes, Q, Values, Zp};
pub use function::{Function, reconstruct, reconstruct_all};
pub use input::{Input, parse_names};
pub use job::{Host, Job, Normalization, Stream, Workers};
pub use jobs::{Batching, Evaluator, Guessing, Solving, Symbolic};
pub use multivariate::{Notation, Polynomial, RationalFunction};
pub use print::Format;
pub use remark::Remark;
pub use results::{Item, Part, Results, Term};
pub use running::{Running, State};
pub use {
    apart, crt, engine, expr, external, factor, ffield, guess, linsolve, multivariate, sparse,
    thiele, univariate,
};
