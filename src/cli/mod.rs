//! The command line. All printing is here: results go to stdout, and progress and warnings to stderr.

mod args;
mod bar;
mod console;
mod design;
mod init;
mod interrupt;
mod job;
mod merge;
mod plot;
mod publish;
mod summary;
mod sweep;
mod tune;
mod wording;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{Error, Result};
use args::{Arguments, Command};

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    interrupt::watch();
    match run(arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}

fn run(arguments: Arguments) -> Result<()> {
    match arguments.command {
        None => sweep::run(arguments.sweep),
        Some(Command::Plot(args)) => plot::run(args),
        Some(Command::Design(args)) => design::run(args),
        Some(Command::Tune(args)) => tune::run(args),
        Some(Command::Merge(args)) => merge::run(args),
        Some(Command::Init { name }) => init::run(name),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), env!("CARGO_PKG_NAME"), &mut script);
            console::print(String::from_utf8_lossy(&script).trim_end())
        }
    }
}
