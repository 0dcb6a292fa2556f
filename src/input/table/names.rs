//! Column names, however they are spelled.

use std::fmt;

use serde::Deserialize;

use super::Row;
use super::delimiter::words;
use super::row::COMMENT_MARKS;
use crate::error::{Result, input};
use crate::input::text::to_ascii;

/// How a sweep file picks a column.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(untagged, expecting = "a column's name, or its number counted from 1")]
pub enum ColumnKey {
    Number(std::num::NonZeroUsize),
    Name(String),
}

impl ColumnKey {
    pub fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }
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
    let mut cells = row.cells().map(str::to_owned).collect::<Vec<_>>();
    let mut spaced = row.spaced;
    if row.is_comment() {
        cells[0] =
            cells[0].trim_start_matches(|c| COMMENT_MARKS.contains(&c) || matches!(c, '/' | ' ' | '"')).to_owned();
        // A comment is free text, and need not use the separator of the rows below it.
        if spaced || row.filled() == 1 {
            let only = cells.join(" ");
            spaced = !only.contains([',', ';']);
            let parts: Vec<_> = if spaced { words(&only).collect() } else { only.split([',', ';']).collect() };
            cells = Row::new(row.line, parts).cells().map(str::to_owned).collect();
        } else if cells[0].is_empty() {
            cells.remove(0);
        }
    }
    // Splitting at spaces parts a name from its unit.
    let mut names: Vec<String> = Vec::new();
    let mut unclosed: isize = 0;
    for cell in cells {
        let opened = cell.matches(['(', '[']).count() as isize - cell.matches([')', ']']).count() as isize;
        match names.last_mut() {
            Some(name) if spaced && (cell.starts_with(['(', '[']) || unclosed > 0) => name.extend([" ", &cell]),
            _ => names.push(cell),
        }
        unclosed = unclosed.max(0) + opened;
    }
    names
}

/// A name without case or punctuation: `X_1`, `x(1)` and `x₁` are all `x1`.
pub fn plain_name(name: &str) -> String {
    name.chars().map(to_ascii).flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).collect()
}

/// The name whole, and cut before each thing that may be a unit: `x(1) [m]` is `x1m`, `x` or `x1`.
fn forms(name: &str) -> impl Iterator<Item = String> {
    let cuts = name.char_indices().filter(|&(_, c)| matches!(to_ascii(c), '(' | '[' | '/')).map(|(at, _)| at);
    std::iter::once(name.len()).chain(cuts.take(4)).map(|end| plain_name(&name[..end]))
}

/// Either side may leave out a unit. What both sides say must agree, so `cmd/voltage` is not `cmd/setpoint`.
pub fn is_named(name: &str, wanted: &str) -> bool {
    let plain = plain_name(wanted);
    let unitless = wanted.rsplit_once(['(', '[']);
    let unitless = unitless.filter(|(_, unit)| unit.contains(char::is_alphabetic)).map(|(stem, _)| plain_name(stem));
    let is_bare = !name.contains(['(', '[', '/']);
    !plain.is_empty() && (forms(name).any(|form| form == plain) || (is_bare && unitless == Some(plain_name(name))))
}

/// The one column with this name. The name to the letter beats other spellings.
pub fn find_column(names: &[String], wanted: &str) -> Result<Option<usize>> {
    let matching = |test: &dyn Fn(&str) -> bool| (0..names.len()).filter(|&at| test(&names[at])).collect::<Vec<_>>();
    let exact = matching(&|name| name == wanted);
    let found = if exact.is_empty() { matching(&|name| is_named(name, wanted)) } else { exact };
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
