//! The one place where users' files become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252};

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

/// Decodes UTF-8, UTF-16, Shift-JIS or Windows-1252, and makes every line end `\n`.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (detect(bytes), 0));
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    // Some loggers end a file with padding or with Ctrl-Z; some tools add a second byte-order mark.
    let text = text.trim_end_matches(['\0', '\x1a']).trim_start_matches('\u{feff}');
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

/// The line, counted from 1, that holds a byte of the text.
pub fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1
}

/// The encoding of bytes with no byte-order mark.
///
/// Digits and separators are the same bytes in all but UTF-16, so a wrong choice between the two
/// legacy code pages can spoil a column's name, which is an error, but never a number.
fn detect(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && odd > 4 * even => return UTF_16LE,
        (even, odd) if even > head.len() / 4 && even > 4 * odd => return UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => return encoding_rs::UTF_8,
        _ => {}
    }
    // Western text has lone accents and signs (é, µ, °), which start no Shift-JIS character or an unusual one.
    let paired = bytes.windows(2).any(|pair| matches!(pair, [0x81..=0x98, 0x40..=0xfc] | [0x99..=0xea, 0x80..=0xfc]));
    let private = |c: char| ('\u{e000}'..='\u{f8ff}').contains(&c);
    let japanese = || SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes);
    if paired && japanese().is_some_and(|text| !text.contains(private)) { SHIFT_JIS } else { WINDOWS_1252 }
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
