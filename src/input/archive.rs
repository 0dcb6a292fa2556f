//! Zip archives, as workbooks and `.npz` files are.

use std::borrow::Cow;
use std::io::Cursor;

use zip::ZipArchive;

/// The archive, with each member's own header given the time that the directory has for it.
///
/// Excel has saved files in which the two differ, and the zip crate refuses those. The offsets are those of sections
/// 4.3.7 and 4.3.12 of PKWARE's APPNOTE.
pub fn with_times_agreeing(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut mended = Cow::Borrowed(bytes);
    let Ok(archive) = ZipArchive::new(Cursor::new(bytes)) else { return mended };
    let mut directory = bytes.get(archive.central_directory_start() as usize..).unwrap_or_default();
    while let Some(entry) = directory.first_chunk::<46>().filter(|entry| entry.starts_with(b"PK\x01\x02")) {
        let number = |at: usize, length: usize| {
            entry[at..][..length].iter().rev().fold(0, |sum, &byte| sum << 8 | usize::from(byte))
        };
        let time = &entry[12..16];
        let start = number(42, 4);
        let own_header = bytes.get(start..).and_then(|rest| rest.first_chunk::<14>());
        if own_header.is_some_and(|header| header.starts_with(b"PK\x03\x04") && header[10..] != *time) {
            mended.to_mut()[start + 10..start + 14].copy_from_slice(time);
        }
        // The name, an extra field and a comment follow.
        directory = directory.get(46 + number(28, 2) + number(30, 2) + number(32, 2)..).unwrap_or_default();
    }
    mended
}
