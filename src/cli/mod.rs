//! The command line. All printing is here: results go to stdout, and progress and warnings to stderr.

mod answer;
mod arguments;
mod bar;
mod boundaries;
mod commands;
mod console;
mod decrypt;
mod design;
mod encrypt;
mod evaluate;
mod flags;
mod forecast;
mod grid_flags;
mod init;
mod interrupt;
mod invocation;
mod law;
mod merge;
mod plot;
mod progress_lines;
mod publish;
mod running;
mod scan;
mod scan_publish;
mod scan_report;
mod shell;
mod summary;
mod sweep;
mod trust;
mod tune;
mod waiting;
mod wording;

use std::process::ExitCode;

use clap::Parser;

use crate::error::Error;
use commands::{Arguments, run};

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
