//! Column names, however they are spelled.

use std::fmt;

use serde::Deserialize;

use super::Row;
use super::delimiter::words;
use super::row::COMMENT_MARKS;
use crate::error::{Result, input};
use crate::input::text::to_ascii;

/// How a sweep file picks a column.
#[derive(Clone, Debug, Deserialize)]
#[serde(untagged, expecting = "a column's name, or its number counted from 1")]
pub enum ColumnKey {
    Number(std::num::NonZeroUsize),
    Name(String),
}

impl fmt::Display for ColumnKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => write!(f, "number {number}"),
            Self::Name(name) => write!(f, "{name:?}"),
        }
    }
}

/// The names in a row that may be a header, one for each column.
pub fn header_names(row: &Row) -> Vec<String> {
    let (mut cells, mut spaced) = (row.cells.clone(), row.spaced);
    if row.is_comment() {
        cells[0] =
            cells[0].trim_start_matches(|c| COMMENT_MARKS.contains(&c) || matches!(c, '/' | ' ' | '"')).to_owned();
        // A comment is free text, and need not use the separator of the rows below it.
        if spaced || row.filled() == 1 {
            let only = cells.join(" ");
            spaced = !only.contains([',', ';']);
            let parts: Vec<_> = if spaced { words(&only).collect() } else { only.split([',', ';']).collect() };
            cells = Row::new(row.line, parts.into_iter()).cells;
        } else if cells[0].is_empty() {
            cells.remove(0);
        }
    }
    // Splitting at spaces parts a name from its unit.
    let mut names: Vec<String> = Vec::new();
    for cell in cells {
        let unclosed = |name: &str| name.matches(['(', '[']).count() > name.matches([')', ']']).count();
        match names.last_mut() {
            Some(name) if spaced && (cell.starts_with(['(', '[']) || unclosed(name)) => {
                *name = format!("{name} {cell}")
            }
            _ => names.push(cell),
        }
    }
    names
}

/// A name without case, unit or punctuation: `X_1 [m]`, `x(1)` and `x₁` are all `x1`.
pub fn plain_name(name: &str) -> String {
    let name: String = name.chars().map(to_ascii).flat_map(char::to_lowercase).collect();
    let (stem, rest) = name.split_once(['(', '[', '/']).unwrap_or((&name, ""));
    // In `x(1)` the brackets hold an index; in `x2 [1]` they hold a unit.
    let index =
        rest.split_once([')', ']']).map(|(index, _)| index).filter(|index| stem == "x" && index.parse::<u8>().is_ok());
    stem.chars().chain(index.unwrap_or("").chars()).filter(|c| c.is_alphanumeric()).collect()
}

/// The one column with this name. With `exact_wins`, the name to the letter beats other spellings.
pub fn find_column(names: &[String], wanted: &str, exact_wins: bool) -> Result<Option<usize>> {
    let matching = |test: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&at| test(&names[at])).collect::<Vec<_>>();
    let (exact, plain) = (matching(&|name| name == wanted), plain_name(wanted));
    let found = if exact_wins && !exact.is_empty() {
        exact
    } else {
        matching(&|name| !plain.is_empty() && plain_name(name) == plain)
    };
    match found[..] {
        [first, second, ..] => Err(input!(
            "column {} ({:?}) and column {} ({:?}) could both be {wanted}",
            first + 1,
            names[first],
            second + 1,
            names[second]
        )),
        _ => Ok(found.first().copied()),
    }
}
