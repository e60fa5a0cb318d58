//! Zippel's method on numerator and denominator together.
//!
//! # Words
//!
//! | word | meaning |
//! | --- | --- |
//! | side | The numerator or the denominator of one output. Pairs hold the numerator first. |
//! | anchor | The random point at which all variables start |
//! | stage | Frees one variable. Its *level* is the number of variables that are free before it. |
//! | parent | A term in the variables that are free so far. It is the sum of the terms that it splits into. |
//! | row | The terms of a side with one power of the new variable: at most one for each parent |
//! | draft | A side before its stage: the parents, and for each row those that may occur in it, its *candidates* |
//! | line | On line j the free variables are anchor·ratioʲ and the new one is anchor·τ. Probes vary τ. |
//! | node | The value of a monomial at the ratios; on a line, a value of τ |
//! | due | The number of lines after which a row is solved |
//! | horizon | The number of lines after which all rows of a side, an output or a stage are solved |
//! | segment | A run of lines on which the same rows of an output are open |
//! | race | Berlekamp–Massey on a row's values, which solves a sparse row before it is due |
//! | scout | One of the two rows of a side that go on racing when the others have given up |
//! | leap | Frees several variables at once, if nearly every parent has a single term |
//!
//! Coefficients are kept as the values of their terms at the anchor, where the denominator is 1.
//!
//! # A stage
//!
//! A row's values on the lines are the power sums Σ valueᵢ·nodeᵢʲ over its terms, so a row with u
//! candidates is solved after u lines. Each line is a small problem in τ, with one unknown for each
//! open row. The parents give both sides at τ = 1, which fixes the scale of the line with no shift
//! and saves one probe for each side.
//!
//! Take 1 + 2x + 3xy + 4x²y + 5y², with x free and y new. The parents are 1, x and x². The y axis
//! shows the rows y⁰, y¹ and y², so the draft has nine candidates, and a scan of the total degree
//! would strike x²y² out.
//!
//! | line | open rows | probes | solved after it |
//! | --- | --- | --- | --- |
//! | 0 | y⁰, y¹, y² | none: it is the y axis | |
//! | 1 | y⁰, y¹, y² | 2 | y², which has two candidates |
//! | 2 | y⁰, y¹ | 1 | y⁰; and y¹, as what is left of each parent |
//!
//! So the rows are due at 3, 3 and 2, and the horizon is 3.
//!
//! # Shortcuts and their floors
//!
//! The plain method takes every parent as a candidate in every row and solves each row when it is
//! due. It fails only if a random choice is special. Each shortcut falls back on it.
//!
//! | shortcut | if it does not work |
//! | --- | --- |
//! | degree bounds ([`bounds`]) | A scan that meets the degree limit or contradicts itself prunes nothing. |
//! | races ([`side`]) | The row is solved when it is due. |
//! | leaps ([`leap`]), and the switch to Ben-Or/Tiwari | The stages go on from where they were. |
//! | the quadratic line solver ([`line_solver`]) | The line is solved by elimination. |
//!
//! # Files
//!
//! [`survey`] scans the axes. [`discovery`] runs the stages and the shortcuts modulo a first prime,
//! and [`refit`](mod@refit) runs the stages on known terms. [`stage`] plans rounds of lines, [`round`] asks for
//! them, [`output`] turns one output's values into its rows' values through [`line_solver`], and
//! [`side`] solves the rows.

mod bounds;
mod discovery;
mod draft;
mod forecast;
mod grid;
mod leap;
mod line_solver;
mod output;
mod refit;
mod round;
mod side;
mod stage;
mod survey;
mod terms;

use multivariate::{Error, Plan};

pub(crate) use self::forecast::expected_terms;
pub(crate) use self::refit::refit;
pub(crate) use self::survey::Survey;
pub use self::survey::{Glimpse, hybrid, hybrid_unless, zippel};

/// The result of a shortcut, or `None` if it failed in a way that the plain stages need not.
fn unless_it_fails<T>(plan: Plan, result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Inconsistent | Error::DegreeLimit(_)) if plan >= Plan::V2 => Ok(None),
        result => result.map(Some),
    }
}
