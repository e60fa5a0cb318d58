//! The `ratrec` command.

mod arguments;
mod black_boxes;
mod cli;
mod commands;
mod driver;
mod failure;
mod interrupt;
mod output;
mod progress;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use ratrec::Job;

use crate::cli::{Cli, Command};
use crate::failure::Failure;

fn main() -> ExitCode {
    run(std::env::args_os()).into()
}

/// The whole command, from its arguments to its exit status. The Python package calls this too.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments.into_iter().map(protect_negative_residue));
    dispatch(cli.command).map_or_else(|failure| failure.report(), |()| 0)
}

/// `-3:7` would be taken for a flag, so it gets the minus sign that is not a hyphen.
fn protect_negative_residue(argument: OsString) -> OsString {
    let is_residue = |rest: &&str| {
        rest.split_once(':').is_some_and(|(value, _)| value.bytes().all(|b| b.is_ascii_digit()))
    };
    argument
        .to_str()
        .and_then(|text| text.strip_prefix('-').filter(is_residue))
        .map_or(argument.clone(), |rest| format!("−{rest}").into())
}

fn dispatch(command: Command) -> Result<(), Failure> {
    ratrec::ffield::Kernel::from_env().map_err(Failure::usage)?;
    let mut text = Vec::new();
    match command {
        Command::Reconstruct(arguments) => return commands::reconstruct::run(&arguments),
        Command::Solve(arguments) => return commands::solve::run(&arguments),
        Command::Det(arguments) => return commands::matrices::run(&arguments, Job::determinant),
        Command::Inverse(arguments) => return commands::matrices::run(&arguments, Job::inverse),
        Command::Guess(arguments) => return commands::guess::run(&arguments),
        Command::Factor(arguments) => return commands::polynomial::factor(&arguments),
        Command::Roots(arguments) => return commands::polynomial::roots(&arguments),
        Command::Lift(arguments) => return commands::lift::run(&arguments),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Cli::command(), "ratrec", &mut text)
        }
        Command::Man => man_page(&mut text).map_err(Failure::no_result)?,
    }
    output::deliver(text, None)
}

/// One page, with a section for each command.
fn man_page(into: &mut Vec<u8>) -> std::io::Result<()> {
    let mut command = Cli::command().disable_help_subcommand(true);
    command.build();
    clap_mangen::Man::new(command.clone()).render(into)?;
    for subcommand in command.get_subcommands() {
        let (page, mut text) = (clap_mangen::Man::new(subcommand.clone()), Vec::new());
        page.render_synopsis_section(&mut text)?;
        page.render_description_section(&mut text)?;
        page.render_options_section(&mut text)?;
        into.extend(format!(".SH \"RATREC {}\"\n", subcommand.get_name().to_uppercase()).bytes());
        into.extend(String::from_utf8_lossy(&text).replace(".SH ", ".SS ").bytes());
    }
    Ok(())
}
