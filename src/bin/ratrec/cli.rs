//! The commands, each with its summary and examples.

use clap::{Parser, Subcommand};

use crate::commands::guess::Guess;
use crate::commands::lift::Lift;
use crate::commands::matrices::Matrices;
use crate::commands::polynomial::{Factor, Roots};
use crate::commands::reconstruct::Reconstruct;
use crate::commands::solve::Solve;

/// Exact polynomials and rational functions over Q from their values modulo primes
#[derive(Parser)]
#[command(
    name = "ratrec",
    version,
    max_term_width = 100,
    after_help = "\
Examples:
  ratrec reconstruct -e '1/(x-y) + x^2/3'
  ratrec solve reduction.kira --targets wanted.txt
  echo 0 1 5 14 30 55 | ratrec guess

The exit status is 0 for a checked result, 2 for bad usage or input, and 1 if there is no result."
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Reconstruct expressions, or the outputs of any program
    #[command(after_help = "\
Examples:
  ratrec reconstruct -e '1/(x-y) + x^2/3'
  ratrec reconstruct amplitude.m --format mathematica --output result.m
  ratrec reconstruct -e '1/((d-4)*(d-s))' --set 'd=4-2*eps' --series eps:1
  ratrec reconstruct --exec './blackbox' --vars x,y --checkpoint run")]
    Reconstruct(Box<Reconstruct>),
    /// Solve a linear system whose coefficients depend on parameters
    #[command(after_help = "\
Examples:
  ratrec solve box.kira.gz --targets box.targets --format mathematica
  ratrec solve box.kira.gz --targets box.targets --list-masters
  ratrec solve box.kira.gz --amplitudes amplitude.m --factored
  ratrec solve -e 'a*x + y = 1; x - b*y = 2' --unknowns x,y")]
    Solve(Box<Solve>),
    /// Find the determinant of a matrix of rational functions
    #[command(after_help = "Example:\n  ratrec det -e '{{x, 1}, {1, 1/y}}'")]
    Det(Box<Matrices>),
    /// Invert a matrix of rational functions
    #[command(after_help = "Example:\n  ratrec inverse matrix.m --format mathematica")]
    Inverse(Box<Matrices>),
    /// Find the formula behind a sequence or a table of exact values
    #[command(after_help = "\
Examples:
  ratrec guess -e '0 1 5 14 30 55' --next 3
  ratrec guess table.csv --explain")]
    Guess(Guess),
    /// Factor polynomials and quotients, over Q or modulo a prime
    #[command(after_help = "\
Examples:
  ratrec factor -e '3*x^2 - 27'
  ratrec factor -e '(x^3 - y^3)/(x^2 - y^2)'
  ratrec factor -e 'x^4+x^3+3*x^2+4*x+5' --modulus 7")]
    Factor(Factor),
    /// Find the real roots of a polynomial or equation in one variable, or its roots modulo a prime
    #[command(after_help = "\
Examples:
  ratrec roots -e 'x^3 = 2*x' --digits 50
  ratrec roots -e 'x^2 + 1' --modulus 13")]
    Roots(Roots),
    /// Find the fraction that has the given residues
    #[command(after_help = "\
Examples:
  ratrec lift 34:101 69:103
  ratrec lift 1537228672809129301:2^61-1
  ratrec lift --integer 2:3 3:5 2:7")]
    Lift(Lift),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}
