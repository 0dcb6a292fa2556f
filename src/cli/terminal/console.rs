//! Printing that cannot panic, whatever has become of the streams.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use serde_json::Value;

use crate::error::{Error, Result};
use crate::review::Review;

/// A result, on stdout. A reader that has had enough, such as `head`, is no failure.
pub fn print(text: impl Display) -> Result<()> {
    match writeln!(io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::Failed(format!("cannot write to stdout: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(answer: Value) -> Result<()> {
    print(format_args!("{answer:#}"))
}

/// Anything else, on stderr.
pub fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// Shows the warnings about a gain. With `--strict`, they end the command.
pub fn show_doubts(review: &Review, is_strict: bool) -> Result<()> {
    review.warnings.iter().for_each(warn);
    if is_strict { review.refuse_doubts() } else { Ok(()) }
}
