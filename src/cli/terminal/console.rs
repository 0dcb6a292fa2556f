//! Printing that cannot panic, whatever has become of the streams.

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};

use serde_json::Value;

use crate::error::{Error, Result};
use crate::review::Review;

/// A result, on stdout. A reader that has had enough, such as `head`, is no failure.
pub fn print(text: impl Display) -> Result<()> {
    print_script(harmless(text))
}

/// The same for text that holds nothing of the user's, and whose tabs must stay.
pub fn print_script(text: impl Display) -> Result<()> {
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
    let _ = writeln!(io::stderr(), "{}", harmless(text));
}

/// A file's name may hold characters that a terminal would obey. They are escaped as in JSON, so an answer stays JSON.
fn harmless(text: impl Display) -> String {
    let mut shown = String::new();
    for c in text.to_string().chars() {
        let reorders_text = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if (c.is_control() && c != '\n') || reorders_text {
            shown += &format!("\\u{:04x}", u32::from(c));
        } else {
            shown.push(c);
        }
    }
    shown
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

/// Shows the warnings about a gain. With `--strict`, they end the command.
pub fn show_doubts(review: &Review, is_strict: bool) -> Result<()> {
    review.warnings.iter().for_each(warn);
    if is_strict { review.refuse_doubts() } else { Ok(()) }
}
