//! The command line. All printing is here: results go to stdout, and progress and warnings to stderr.

mod commands;
mod flags;
mod report;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::error::Error;
use commands::{Arguments, run};
use flags::arguments;
use terminal::{console, interrupt};

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    interrupt::watch();
    match arguments::all().map(Arguments::parse_from).and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}
