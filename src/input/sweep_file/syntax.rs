//! What to tell someone whose file is not the TOML that they meant.

use crate::error::{Error, input};
use crate::input::text::{excerpt, line_at};

pub const BACKSLASHES: &str =
    "in double quotes a backslash begins an escape; write a path with / or in 'single quotes'";

/// In the words of the manual.
pub fn cause(error: &toml::de::Error) -> String {
    [("unknown field", "unknown key"), ("missing field", "missing key"), ("expected f64", "expected a number")]
        .iter()
        .fold(error.message().trim_end().to_owned(), |text, (theirs, ours)| text.replace(theirs, ours))
}

pub fn explain(text: &str, error: &toml::de::Error) -> Error {
    let cause = cause(error);
    let Some(span) = error.span() else { return input!("{cause}") };
    let line = line_at(text, span.start);
    let content = text.lines().nth(line - 1).unwrap_or("").trim();
    let is_huge = |word: &str| word.replace('_', "").parse::<i64>().is_err() && word.len() > 18;
    let hint = match content {
        _ if cause.contains("escape")
            || (content.contains('"') && content.contains('\\') && cause.contains("unicode")) =>
        {
            BACKSLASHES
        }
        _ if content.ends_with("\\\"") => BACKSLASHES,
        _ if content.contains(['“', '”', '‘', '’']) => "use straight quotes, not curly ones",
        _ if content.contains(['\u{a0}', '\u{3000}']) => "replace the no-break or full-width space with a plain one",
        _ if content.contains(['"', '\'']) => "",
        _ if content.contains(';') => "put a MATLAB matrix in quotes",
        _ if content.contains("..") => "put a range in quotes",
        _ if cause.contains("overflow")
            || content
                .split(|c: char| !c.is_ascii_digit() && c != '_' && c != '.')
                .any(|word| !word.contains('.') && is_huge(word)) =>
        {
            "this number is too large for TOML, so put it in quotes"
        }
        _ => "",
    };
    input!("line {line}: {}: {cause}{}{hint}", excerpt(content), if hint.is_empty() { "" } else { "; " })
}
