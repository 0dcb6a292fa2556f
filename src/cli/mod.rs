//! The command line. All printing is here: results go to stdout, and progress and warnings to stderr.

mod commands;
mod flags;
mod report;
mod terminal;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::error::{Error, Result};
use commands::{Arguments, run};
use flags::{arguments, slips};
use terminal::{console, interrupt};

/// Runs the program on the process's arguments.
pub fn main() -> ExitCode {
    interrupt::watch();
    match parse().and_then(run) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::note(format_args!("error: {error}"));
            ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
        }
    }
}

fn parse() -> Result<Arguments> {
    let given = arguments::all()?;
    let program = Arguments::command();
    slips::check(&given, &program)?;
    Arguments::try_parse_from(&given).map_err(|error| {
        if !error.use_stderr() {
            // This is the help, or the version.
            error.exit();
        }
        // Clap's own printing would pass an argument's control characters on to the terminal.
        let text = error.to_string();
        let as_worded = || Error::Input(text.trim_start_matches("error: ").trim_end().into());
        slips::explain(&error, &given, &program).unwrap_or_else(as_worded)
    })
}
