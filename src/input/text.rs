//! The one place where users' files become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

use crate::error::{Result, input, require};

/// The limit on a sweep file or a data file.
pub const MAX_INPUT_BYTES: u64 = 256_000_000;
/// Room for the results and the manifest of the largest grid.
pub const MAX_RESULT_BYTES: u64 = 8_000_000_000;

/// Reads a file, unless it is over the limit. Errors do not name the file; the caller adds that.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>> {
    let unreadable = |error| input!("cannot read it: {error}");
    let fits = |size: u64| {
        require!(size <= limit, "the file is larger than the limit of {} MB", limit / 1_000_000);
        Ok(())
    };
    let file = File::open(path).map_err(unreadable)?;
    fits(file.metadata().map_err(unreadable)?.len())?;
    // A pipe has no size to ask for.
    let mut bytes = Vec::new();
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    fits(bytes.len() as u64)?;
    Ok(bytes)
}

/// Decodes text, and makes every line end `\n`.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (text, encoding, damaged) = guess_encoding(bytes).decode(bytes);
    // Some loggers end a file with padding or with Ctrl-Z; some tools add a second byte-order mark.
    let text = text.trim_end_matches(['\0', '\x1a']).trim_start_matches('\u{feff}');
    require!(
        !is_binary(text),
        "this is a binary file of no format that is read, or UTF-16 with no byte-order mark; export it as CSV in UTF-8"
    );
    let mut text = text.to_owned();
    for end in ["\r\r\n", "\r\n", "\r", "\u{85}", "\u{2028}"] {
        if text.contains(end) {
            text = text.replace(end, "\n");
        }
    }
    if let Some(at) = text.find(|c| c == '\0' || (damaged && c == '\u{fffd}')) {
        let line = line_at(&text, at);
        return Err(input!("line {line}: this is not {} text; save the file as UTF-8", encoding.name()));
    }
    Ok(text)
}

/// A byte-order mark overrules it. Digits and separators are the same bytes in all that it can give, so a wrong guess can
/// spoil a column's name, which is an error, but never a number.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // The detector is slow, so it gets only this much after the first letter that is not ASCII.
    const EVIDENCE: usize = 1 << 14;
    let end = bytes.len().min(Encoding::ascii_valid_up_to(bytes) + EVIDENCE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..end], end == bytes.len());
    detector.guess(None, Utf8Detection::Allow)
}

/// Whatever the encoding, other bytes than text give many characters that no text has.
fn is_binary(text: &str) -> bool {
    let head = || text.chars().take(4096);
    // A terminal's log has escapes for its colours.
    let is_foreign = |c: &char| {
        (c.is_control() && !c.is_whitespace() && *c != '\x1b') || matches!(c, '\u{e000}'..='\u{f8ff}' | '\u{fffd}')
    };
    head().filter(is_foreign).count() > 2 + head().count() / 25
}

/// The line, counted from 1, that holds a byte of the text.
pub fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// The ASCII form of full-width characters, subscript digits and typographic minus signs.
pub fn to_ascii(c: char) -> char {
    let shifted = |from: char, to: char| char::from_u32(c as u32 - from as u32 + to as u32).unwrap_or(c);
    match c {
        '！'..='～' => shifted('！', '!'),
        '₀'..='₉' => shifted('₀', '0'),
        '−' | '–' => '-',
        _ => c,
    }
}

/// A piece of a user's file, quoted and cut to fit in a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((cut, _)) => format!("{:?}…", &text[..cut]),
        None => format!("{text:?}"),
    }
}
