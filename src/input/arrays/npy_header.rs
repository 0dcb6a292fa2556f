//! The header of a `.npy` file, made fit for npyz to parse.

use npyz::NpyHeader;

use super::numbers::ByteOrder;
use super::variable::too_large;
use crate::error::{Error, Result, input, require};
use crate::input::text::MAX_INPUT_BYTES;

/// NumPy's own limit on a header's text.
const MAX_TEXT: usize = 10_000;
/// Of the whole header.
pub(super) const MAX_BYTES: u64 = 12 + MAX_TEXT as u64;
/// Of the brackets in a header. A structured array takes three, and two more for each struct inside it.
const MAX_BRACKETS: i32 = 6;

pub(super) fn damaged(error: impl std::fmt::Display) -> Error {
    let cause = error.to_string();
    input!("cannot read it as NumPy's format ({}); save it again", cause.lines().next().unwrap_or(""))
}

/// The header, and where the data start. Versions 1 and 2 are in Latin-1, which npyz takes for UTF-8.
pub(super) fn parse(bytes: &[u8]) -> Result<(NpyHeader, usize)> {
    let version = bytes.get(6).copied().unwrap_or(0);
    let start = if version == 1 { 10 } else { 12 };
    let length = bytes.get(8..start).map(|length| ByteOrder::Little.unsigned(length) as usize);
    let parts = length.filter(|&length| length <= MAX_TEXT).and_then(|length| bytes[start..].split_at_checked(length));
    let (text, data) = parts.ok_or_else(|| damaged("its header is cut short or too long"))?;
    let text: String = if version < 3 {
        text.iter().map(|&byte| char::from(byte)).collect()
    } else {
        String::from_utf8_lossy(text).into()
    };
    let text = without_titles(&text);
    check_header(&text)?;
    // A time with no unit is a plain count.
    let text = ["'<M8'", "'<m8'"].iter().fold(text, |text, unitless| text.replace(unitless, "'<i8'"));
    let as_version_3 = [b"\x93NUMPY\x03\x00", &(text.len() as u32).to_le_bytes()[..], text.as_bytes()].concat();
    Ok((NpyHeader::from_reader(&as_version_3[..]).map_err(damaged)?, bytes.len() - data.len()))
}

/// npyz trusts the header's depth of brackets, and the product of its numbers.
fn check_header(text: &str) -> Result<()> {
    let mut depth = 0;
    for c in text.chars() {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c) && depth > 0);
        require!(depth <= MAX_BRACKETS, "{}", damaged("its header is nested too deeply"));
    }
    let size = |tuple: &str| -> f64 {
        tuple
            .split([',', ')'])
            .filter_map(|length| length.trim().parse().ok())
            .map(|length: f64| length.max(1.0))
            .product()
    };
    require!(text.split('(').map(size).all(|size| size <= MAX_INPUT_BYTES as f64), "it is {}", too_large());
    Ok(())
}

/// npyz reads no field that has a title, so `(('Drive voltage', 'u'), '<f8')` becomes `('u', '<f8')`.
fn without_titles(mut text: &str) -> String {
    let mut plain = String::new();
    while let Some((before, pair)) = text.split_once("((") {
        plain += before;
        let name = quoted(pair).and_then(|(_, rest)| quoted(rest.strip_prefix(", ")?));
        match name.and_then(|(name, rest)| Some((name, rest.strip_prefix(')')?))) {
            Some((name, rest)) => {
                plain.extend(["(", name]);
                text = rest;
            }
            None => {
                plain += "((";
                text = pair;
            }
        }
    }
    plain + text
}

/// The string that a text starts with, in its quotes, and what follows it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let quote = text.chars().next().filter(|c| ['\'', '"'].contains(c))?;
    let mut ends = text.match_indices(quote).skip(1).map(|(at, _)| at);
    ends.find(|&at| !text[..at].ends_with('\\')).map(|at| text.split_at(at + 1))
}
