//! Column names, however they are spelled.

use std::fmt;

use serde::Deserialize;

use super::Row;
use super::delimiter::words;
use super::row::COMMENT_MARKS;
use crate::error::{Result, input};
use crate::input::text::to_ascii;

/// Marks that change what a name stands for. Others, such as spaces, dots and underscores, are only spelling.
const OPERATORS: [char; 19] =
    ['+', '-', '*', '/', '\\', '^', ':', ',', ';', '\'', '~', '!', '=', '<', '>', '|', '&', '×', '·'];
const OPENING: [char; 3] = ['(', '[', '{'];
const CLOSING: [char; 3] = [')', ']', '}'];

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
///
/// All of `wanted` must be accounted for: `-u` is not `u`, and `x[:, 1]` is not `x(1)`.
pub fn is_named(name: &str, wanted: &str) -> bool {
    let plain = plain_name(wanted);
    let is_bare = !name.contains(['(', '[', '/']);
    let is_stem = |stem: &str| is_bare && plain_name(stem) == plain_name(name) && has_marks_of(name, stem);
    let is_whole = forms(name).any(|form| form == plain) && has_marks_of(name, wanted);
    let is_same_symbol = !name.is_empty() && name == wanted;
    is_same_symbol || (!plain.is_empty() && (is_whole || without_unit(wanted).is_some_and(is_stem)))
}

/// `speed` of `speed [m/s]`. What stands in `u(k-1)` and `x(end)` is no unit.
fn without_unit(wanted: &str) -> Option<&str> {
    let (stem, unit) = wanted.trim_end().strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    let is_subscript = unit.replace("^-", "^").contains([':', ',', '+', '-', ')', ']']) || unit.trim() == "end";
    Some(stem).filter(|_| unit.contains(char::is_alphabetic) && !is_subscript)
}

/// The letters and digits of a name, and the marks in the gaps before, between and after them.
fn letters_and_gaps(name: &str) -> (Vec<char>, Vec<String>) {
    let mut letters = Vec::new();
    let mut gaps = vec![String::new()];
    for c in name.chars().map(to_ascii).flat_map(char::to_lowercase) {
        if c.is_alphanumeric() {
            letters.push(c);
            gaps.push(String::new());
        } else {
            gaps[letters.len()].push(c);
        }
    }
    (letters, gaps)
}

/// Whether each mark of `wanted` that may mean something is part of the name too. Their letters agree.
fn has_marks_of(name: &str, wanted: &str) -> bool {
    let (letters, gaps) = letters_and_gaps(wanted);
    let (_, own_gaps) = letters_and_gaps(name);
    let is_matched = |(at, (gap, own)): (usize, (&String, &String))| {
        let is_between = |test: fn(char) -> bool| {
            at > 0 && letters.get(at - 1..=at).is_some_and(|pair| pair.iter().copied().all(test))
        };
        let parts_words = ["-", "/"].contains(&gap.as_str()) && is_between(char::is_alphabetic) && !own.is_empty();
        let starts_a_path = at == 0 && gap == "/";
        let has_operators = OPERATORS.iter().all(|&mark| gap.matches(mark).count() <= own.matches(mark).count());
        let joins_numbers = is_between(char::is_numeric) && !gap.is_empty() && own.is_empty();
        // `x[1]` counts from 0, and `x(1)` from 1.
        let bracket = |gap: &str| gap.chars().rfind(|c| OPENING.contains(c));
        let counts_otherwise = letters.get(at).is_some_and(|c| c.is_numeric())
            && bracket(gap).zip(bracket(own)).is_some_and(|(asked, own)| asked != own);
        (has_operators || parts_words || starts_a_path) && !joins_numbers && !counts_otherwise
    };
    let unclosed = |text: &str| text.matches(OPENING).count() as isize - text.matches(CLOSING).count() as isize;
    [0, unclosed(name)].contains(&unclosed(wanted)) && gaps.iter().zip(&own_gaps).enumerate().all(is_matched)
}

/// Why a name that is not found may have been meant as something else. It is empty, or starts with a semicolon.
pub fn why_no_name(wanted: &str) -> &'static str {
    let (stem, subscripts) = wanted.split_at(wanted.find(OPENING).unwrap_or(wanted.len()));
    if stem.trim_start().starts_with(['-', '−']) || wanted.contains(['+', '*', '\'']) {
        "; a name takes no sign and no arithmetic, so change the signal in the file"
    } else if subscripts.contains(|c: char| c == ':' || c.is_ascii_digit()) {
        "; subscripts are MATLAB's, in round brackets and from 1, as in x(:, 2), and a cell takes one number, as in X{4}"
    } else {
        ""
    }
}

/// The same for a column of a table, whose letters may have been taken in the wrong encoding.
pub fn why_no_column(wanted: &str) -> &'static str {
    match why_no_name(wanted) {
        "" if !wanted.is_ascii() => {
            "; if letters look wrong here, save the log and the sweep file as UTF-8, or give the column's number"
        }
        reason => reason,
    }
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

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    /// A column's name, and a way to ask for it.
    const SPELLINGS: [(&str, &str); 10] = [
        ("u", "u"),
        ("X1 [m]", "x1"),
        ("x(2)", "x(2)"),
        ("x_12", "x12"),
        ("Motor Speed", "motor_speed"),
        ("motor_speed", "motor-speed"),
        ("cmd/voltage", "/cmd/voltage"),
        ("rec.Y(2).Data", "rec.Y(2).Data"),
        ("runs{2}", "runs{2}"),
        ("x[0]", "x[0]"),
    ];

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn a_minus_a_digit_or_a_bracket_makes_another_name(
            (name, wanted) in prop::sample::select(&SPELLINGS[..]),
            at in any::<prop::sample::Index>(),
            mark in "[-0-9()\\[\\]{}]",
        ) {
            prop_assert!(is_named(name, wanted));
            let mut changed = wanted.to_owned();
            changed.insert_str(at.index(wanted.len() + 1), &mark);
            prop_assert!(!is_named(name, &changed), "{} is taken for {}", changed, name);
        }
    }

    #[test]
    fn only_a_unit_may_be_left_out() {
        for wanted in ["u [V]", "u (rad s^-1)", "u(t)"] {
            assert!(is_named("u", wanted), "{wanted}");
        }
        for wanted in ["u(k-1)", "u[t+1]", "u(end)", "u(2:end)", "u(t)*2", "u'", "~u"] {
            assert!(!is_named("u", wanted), "{wanted}");
        }
    }
}
