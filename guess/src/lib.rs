#![doc = include_str!("../README.md")]

mod closed;
mod curve;
mod error;
mod evidence;
mod exact;
mod explain;
mod fit;
mod function;
mod limits;
mod point;
mod reduced;
mod result;
mod search;
mod sequence;
mod several;
mod table;
mod text;

pub use error::{Cause, Error, Lack, Outlier, Shortfall};
pub use explain::explain;
pub use ffield::{BigInt, BigRational, Field, Q};
pub use limits::{MOST_DIGITS, MOST_TERMS};
pub use multivariate::{Polynomial, RationalFunction};
pub use point::Point;
pub use result::{Formula, Guess, Remark};
pub use search::{Options, guess};
pub use sequence::Recurrence;
pub use table::{Decimal, Fault, Form, Hints, Layout, ReadError, Skip, Table, number};
pub use univariate::Poly;
