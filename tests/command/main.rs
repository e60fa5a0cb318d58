//! The command as users run it. Black boxes are shell scripts and Python, so these need a Unix.
#![cfg(unix)]

mod algebra;
mod amplitudes;
mod apart;
mod batches;
mod docs;
mod formats;
mod guess;
mod input;
mod long_runs;
mod programs;
mod ranks;
mod reconstruct;
mod shell;
mod solve;
mod stored;
