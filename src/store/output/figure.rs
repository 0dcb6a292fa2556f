//! A drawn figure, and the stamp by which a later run knows that it may draw over it.
//!
//! The stamp is a digest of the figure and of its results, so it fits neither a figure of other results nor an edited
//! one. It stands near the end of the file, where no viewer shows it.

use crate::digest::digest;

/// Of the digest.
const DIGITS: usize = 16;
/// The chunk that ends a PNG: its length, its type and its checksum.
const PNG_END: usize = 12;

/// In one format.
pub struct Figure {
    /// What follows the name, such as `2d`.
    pub kind: &'static str,
    pub extension: &'static str,
    pub content: Vec<u8>,
}

impl Figure {
    /// The kind of the page with all of a sweep's figures, which has the bare name.
    pub const PAGE: &str = "";

    /// The file. A figure with no results behind it has no stamp, as it could not be drawn again.
    pub(super) fn stamped(&self, results_id: Option<&str>) -> Vec<u8> {
        let (before, after) = self.content.split_at(self.place_of_stamp(&self.content));
        let stamp = results_id.map(|id| self.stamp(&self.content, id)).unwrap_or_default();
        [before, &stamp, after].concat()
    }

    /// Whether nothing is lost if this takes the place of an earlier file.
    pub(super) fn may_replace(&self, earlier: &[u8], results_id: Option<&str>) -> bool {
        earlier == self.content || results_id.is_some_and(|id| self.has_stamp(earlier, id))
    }

    fn has_stamp(&self, file: &[u8], results_id: &str) -> bool {
        let (before, after) = file.split_at(self.place_of_stamp(file));
        let (before, stamp) = before.split_at(before.len().saturating_sub(self.stamp(&[], "").len()));
        stamp == self.stamp(&[before, after].concat(), results_id)
    }

    /// In a PDF it comes after all that offsets point to.
    fn place_of_stamp(&self, file: &[u8]) -> usize {
        match self.extension {
            "png" => file.len().saturating_sub(PNG_END),
            "pdf" => file.windows(9).rposition(|word| word == b"startxref").unwrap_or(file.len()),
            _ => file.len(),
        }
    }

    fn stamp(&self, content: &[u8], results_id: &str) -> Vec<u8> {
        let text = format!("cfrit-sweep {}", &digest(digest(content) + results_id)[..DIGITS]);
        match self.extension {
            "png" => text_chunk(&text),
            "pdf" => format!("% {text}\n").into_bytes(),
            _ => format!("<!-- {text} -->\n").into_bytes(),
        }
    }
}

fn text_chunk(text: &str) -> Vec<u8> {
    let data = format!("Software\0{text}");
    let typed = [b"tEXt", data.as_bytes()].concat();
    let mut checksum = flate2::Crc::new();
    checksum.update(&typed);
    [&(data.len() as u32).to_be_bytes(), &typed[..], &checksum.sum().to_be_bytes()].concat()
}
