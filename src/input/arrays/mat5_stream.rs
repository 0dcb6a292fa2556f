//! The bytes of one variable of a MAT-file, which may be compressed. They are unpacked only as far as they are read.

use std::cell::RefCell;
use std::io::{self, Read};
use std::rc::Rc;

use flate2::bufread::ZlibDecoder;

/// One element of the file.
#[derive(Clone, Copy)]
pub(super) struct Packed<'a> {
    pub bytes: &'a [u8],
    pub is_compressed: bool,
}

/// An element's bytes, read forwards. `None` means damage.
pub(super) struct Stream<'a> {
    pub packed: Packed<'a>,
    decoder: Option<ZlibDecoder<&'a [u8]>>,
    pub position: u64,
}

impl<'a> Stream<'a> {
    pub fn new(packed: Packed<'a>) -> Self {
        Self { packed, decoder: packed.is_compressed.then(|| ZlibDecoder::new(packed.bytes)), position: 0 }
    }

    /// Memory grows with the bytes that are really there, and not with the count that a file claims.
    pub fn take(&mut self, count: u64) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        match &mut self.decoder {
            Some(decoder) => drop(decoder.take(count).read_to_end(&mut bytes).ok()?),
            None => bytes.extend(self.packed.bytes.get(self.position as usize..)?.get(..count as usize)?),
        }
        self.position += count;
        Some(bytes).filter(|bytes| bytes.len() as u64 == count)
    }

    /// It may pass the end, since a writer may leave out the last padding, or overstate a size. Reading then fails.
    pub fn skip_to(&mut self, position: u64) -> Option<()> {
        let count = position.checked_sub(self.position)?;
        if let Some(decoder) = &mut self.decoder {
            io::copy(&mut decoder.take(count), &mut io::sink()).ok()?;
        }
        self.position = position;
        Some(())
    }

    /// zlib's checksum stands at the end, so nothing before it can be trusted until then.
    pub fn check_to_the_end(&mut self) -> Option<()> {
        const LARGEST: u64 = 1 << 32;
        self.skip_to(self.position + LARGEST)
    }
}

/// The stream that was last read from. The fields of a struct are read in order, so each goes on where the last ended.
#[derive(Clone, Default)]
pub(super) struct Bookmark<'a>(Rc<RefCell<Option<Stream<'a>>>>);

impl<'a> Bookmark<'a> {
    pub fn read(&self, packed: Packed<'a>, position: u64, count: u64) -> Option<Vec<u8>> {
        let goes_on = |stream: &Stream| std::ptr::eq(stream.packed.bytes, packed.bytes) && stream.position <= position;
        let mut stream = self.0.take().filter(goes_on).unwrap_or_else(|| Stream::new(packed));
        stream.skip_to(position)?;
        let bytes = stream.take(count)?;
        self.0.replace(Some(stream));
        Some(bytes)
    }

    /// Of the stream that was last read from.
    pub fn check_to_the_end(&self) -> Option<()> {
        self.0.take()?.check_to_the_end()
    }
}
