//! Lines of `name:value` or `name=value` pairs, as a header and rows of cells.

use std::collections::BTreeSet;

use super::clock::split_stamp;
use super::number::quantity;
use super::{Row, Rows};
use crate::input::time_units::seconds_in;

/// A longer line is taken as holding no pairs, which bounds the work on it.
const LONGEST: usize = 1 << 14;

#[derive(Clone)]
pub(super) struct Pairs {
    /// In the order of the last whole line.
    names: Vec<String>,
    ends_in_units: bool,
}

struct Pair<'a> {
    name: &'a str,
    value: &'a str,
}

impl Pairs {
    /// The names that most of these lines of the text have, if pairs explain at least so many numbers.
    pub fn detect(text: &str, lines: &[&str], numbers: usize) -> Option<Self> {
        let parsed: Vec<_> = lines.iter().map(|line| pairs(line)).filter(|pairs| pairs.len() > 1).collect();
        let found = parsed.iter().flatten().filter(|pair| quantity(pair.value).is_some()).count();
        if found < numbers.max(1) || 2 * parsed.len() <= lines.len() {
            return None;
        }
        let names: Vec<Vec<_>> = parsed.iter().map(|pairs| pairs.iter().map(|pair| pair.name).collect()).collect();
        let usual = names.iter().max_by_key(|one| names.iter().filter(|other| one == other).count())?;
        Some(Self { names: usual.iter().map(|&name| name.into()).collect(), ends_in_units: ends_in_units(text) })
    }

    /// The header is line 0. A word before a name may be the unit of the value before it, so a second header lacks it.
    pub fn rows<'a>(&'a self, text: &'a str) -> Rows<'a> {
        let last_words = self.names.iter().map(|name| name.rsplit(' ').next().unwrap_or(name));
        let headers = [Row::new(0, last_words), Row::new(0, &self.names)];
        let rows = text.lines().zip(1..).map(|(line, number)| self.row(line, number));
        Box::new(headers.into_iter().chain(rows).map(Ok))
    }

    fn row(&self, line: &str, number: usize) -> Row {
        let (stamp, rest) = unstamped(line);
        let mut pairs = pairs(line);
        if let Some(last) = pairs.last_mut().filter(|_| !self.ends_in_units) {
            last.value = quantity(last.value).map_or(last.value, |(number, _word)| number.trim_end_matches(','));
        }
        let value = |name: &String| {
            let mut values = pairs.iter().filter(|pair| pair.name == name).map(|pair| pair.value);
            // Two lines that ran together are damaged, and the first is not to stand for both.
            values.next().map_or("", |value| if values.next().is_some() { rest } else { value })
        };
        let is_sample =
            !line.starts_with('#') && self.names.iter().any(|name| !name.is_empty() && !value(name).is_empty());
        let mut row = if is_sample { Row::new(number, self.names.iter().map(value)) } else { Row::new(number, [rest]) };
        row.stamp = stamp.into();
        row
    }
}

fn unstamped(line: &str) -> (&str, &str) {
    split_stamp(line).unwrap_or(("", line))
}

fn is_break(c: char) -> bool {
    c.is_whitespace() || ",;|&{}>\"'".contains(c)
}

/// What stands between any stamp and the first name comes as a pair with no name.
fn pairs(line: &str) -> Vec<Pair<'_>> {
    let (_stamp, line) = unstamped(line);
    // A colon inside a clock time follows a word that starts with a digit.
    let follows_name = |&at: &usize| {
        let word = line[..at].trim_end_matches([' ', '"', '\'']).rsplit(is_break).next().unwrap_or("");
        let is_symbol = !word.is_empty() && !word.contains(char::is_numeric);
        (is_symbol || word.starts_with(|c: char| c.is_alphabetic() || "_[(".contains(c))) && !word.contains([':', '='])
    };
    let marks =
        line.match_indices([':', '=']).map(|(at, _)| at).take_while(|_| line.len() < LONGEST).filter(follows_name);
    let mut pairs = Vec::new();
    let mut name = "";
    let mut from = 0;
    for at in marks {
        let (value, next) = value_and_name(line[from..at].trim_matches(is_break), from == 0);
        if from > 0 || !value.is_empty() {
            pairs.push(Pair { name, value: value.trim_matches(is_break) });
        }
        name = next.trim_matches(is_break);
        // A setpoint or a mark may follow a value, as in `T:70.1 /70.0 B:23.4`.
        while let Some((_, rest)) = name.split_once(' ').filter(|(word, _)| !word.contains(char::is_alphabetic)) {
            name = rest;
        }
        from = at + 1;
    }
    if from > 0 {
        pairs.push(Pair { name, value: without_remark(line[from..].trim_matches(is_break)) });
    }
    pairs
}

/// The last value of a line and one word that may be its unit, without any remark after them: `70.1 °C (rising)`.
fn without_remark(value: &str) -> &str {
    let ends = value.match_indices([' ', '\t', ';', '|']).map(|(at, _)| at).take(3).chain([value.len()]);
    // A further number may be a line that ran into this one.
    let is_whole = |end: usize| !value[end..].trim_start().starts_with(char::is_numeric);
    let cut = |end: usize| {
        Some(value[..end].trim_end_matches(is_break)).filter(|cut| quantity(cut).is_some() && is_whole(end))
    };
    ends.filter_map(cut).last().unwrap_or(value)
}

/// Whether the words that end these lines are needed as units: `ms`, or `mV` beside `V`, and not `idle` beside `heating`.
fn ends_in_units(text: &str) -> bool {
    let last_word = |line| Some(quantity(pairs(line).last()?.value)?.1);
    let words: BTreeSet<_> = text.lines().filter_map(last_word).collect();
    let bases: Vec<_> = words.iter().filter_map(|word| word.strip_prefix(|c| "pnuµμmcdhkMG".contains(c))).collect();
    let is_shared = |base: &&str| words.contains(base) || bases.iter().filter(|other| base == *other).count() > 1;
    words.iter().all(|word| word.is_empty() || seconds_in(word).is_some()) || bases.iter().take(100).any(is_shared)
}

/// Parts what lies between two marks. A comma before a digit is a decimal mark.
fn value_and_name(between: &str, is_first: bool) -> (&str, &str) {
    let separates = |&at: &usize| !between[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let hard = between.rmatch_indices([',', ';', '\t', '|', '&']).map(|(at, _)| at).find(separates);
    let has_value = !is_first || between.starts_with(|c: char| c.is_ascii_digit());
    between.split_at(hard.or(between.find(' ').filter(|_| has_value)).unwrap_or(0))
}
