//! The route through partial fractions, and the forms of a result other than the expanded one.
//!
//! A run's first attempt lets [`apart::interpolate`] take the first prime. If that gives partial
//! fractions, [`lifting`] finds their coefficients over Q, and [`expand`] makes the expanded form from
//! them where it is wanted. An output that fails on this route is left to the next attempt, which
//! takes the ordinary one. The [`floor`] then makes partial fractions from the expanded form.

mod expand;
pub(crate) mod factored;
mod floor;
mod lifting;

pub(crate) use self::floor::Floor;
