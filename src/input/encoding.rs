//! The encoding of bytes with no byte-order mark.
//!
//! Digits and separators are the same bytes in all but UTF-16, so a wrong choice among the legacy
//! code pages can spoil a column's name, which is an error, but never a number.

use encoding_rs::*;

/// Names lie within this many bytes of the start.
const HEAD: usize = 1 << 18;

pub(super) fn detect(bytes: &[u8], words: &[String]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (even, odd) if odd > head.len() / 4 && odd > 4 * even => UTF_16LE,
        (even, odd) if even > head.len() / 4 && even > 4 * odd => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => spelling(bytes, words).unwrap_or_else(|| if is_japanese(bytes) { SHIFT_JIS } else { WINDOWS_1252 }),
    }
}

/// The code page in which most of the words appear, if any does.
fn spelling(bytes: &[u8], words: &[String]) -> Option<&'static Encoding> {
    let pages = [
        [WINDOWS_1252, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, GBK, BIG5, EUC_KR, EUC_JP, WINDOWS_1253],
        [WINDOWS_1254, WINDOWS_1255, WINDOWS_1256, WINDOWS_1257, WINDOWS_874, ISO_8859_2, KOI8_R, IBM866, MACINTOSH],
    ];
    let words: Vec<_> = words.iter().filter(|word| !word.is_ascii()).map(|word| word.to_lowercase()).collect();
    let found = |page: &'static Encoding| {
        let (head, _had_errors) = page.decode_without_bom_handling(&bytes[..bytes.len().min(HEAD)]);
        let head = head.to_lowercase();
        (words.iter().filter(|word| head.contains(*word)).count(), page)
    };
    let candidates = pages.into_iter().flatten().filter(|_| !words.is_empty()).map(found);
    candidates.rev().filter(|(count, _)| *count > 0).max_by_key(|(count, _)| *count).map(|(_, page)| page)
}

/// An accent and the letter after it often make a valid Shift-JIS character too, but a rare one, inside a Latin word.
fn is_japanese(bytes: &[u8]) -> bool {
    let mut at = 0;
    let mut balance = 0;
    while at < bytes.len() {
        let in_word = at > 0 && bytes[at - 1].is_ascii_alphabetic();
        match bytes[at..] {
            [lead @ (0x81..=0x9f | 0xe0..=0xfc), trail, ..] => {
                let is_western = lead > 0x98 || (in_word && trail.is_ascii());
                balance += if is_western { -1 } else { 2 };
                at += 2;
            }
            _ => at += 1,
        }
    }
    balance > 0 && SHIFT_JIS.decode_without_bom_handling_and_without_replacement(bytes).is_some()
}
