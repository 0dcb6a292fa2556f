//! What to tell someone whose file is not the TOML that they meant.

use std::path::Path;

use crate::error::{Error, input};
use crate::input::text::{excerpt, line_at};

pub const BACKSLASHES: &str =
    "in double quotes a backslash begins an escape; write a path with / or in 'single quotes'";
const LISTS: &str = "a list has square brackets and commas, as in [-1.2, -1.8], and a number has a decimal point";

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
    let value = content.split_once('=').map_or("", |(_, value)| value);
    let is_syntax = text.parse::<toml::Table>().is_err();
    let hint = match content {
        _ if cause.contains("escape")
            || (content.contains('"') && content.contains('\\') && cause.contains("unicode")) =>
        {
            BACKSLASHES
        }
        _ if content.ends_with("\\\"") => BACKSLASHES,
        _ if content.contains(['“', '”', '‘', '’']) => "use straight quotes, not curly ones",
        _ if content.contains(['\u{a0}', '\u{3000}']) => "replace the no-break or full-width space with a plain one",
        _ if is_syntax && value.replace(' ', "").contains("],[") && !value.replace(' ', "").starts_with("[[") => {
            "put brackets around all the rows, as in [[0, 1], [-7, -2.5]]"
        }
        _ if is_syntax && value.contains("\",") && !value.contains('[') => LISTS,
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
        _ if is_syntax && value.trim_start_matches(['[', ' ']).starts_with(char::is_alphabetic) => {
            "put each name in quotes, as in [\"angle\", \"speed\"]; true and false are in lower case"
        }
        _ if is_syntax && value.split([',', ' ']).filter(|word| word.contains(char::is_numeric)).count() > 1 => LISTS,
        _ => "",
    };
    input!("line {line}: {}: {cause}{}{hint}", excerpt(content), if hint.is_empty() { "" } else { "; " })
}

/// For a file that did not open as a sweep file, and has neither the name of one nor any of its tables.
pub fn as_a_log(path: &Path, bytes: &[u8]) -> Option<Error> {
    let text = String::from_utf8_lossy(&bytes[..bytes.len().min(1 << 16)]);
    let has_table = ["[data]", "[plant]", "[reference]", "[envelope]"].iter().any(|table| text.contains(table));
    let is_toml = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"));
    let error = input!(
        "this is no sweep file. If it is a log, name it in one, with the signals key under [data]; cfrit-sweep init \
         writes a sweep file to start from"
    );
    (!has_table && !is_toml).then(|| error.at(path.display()))
}
