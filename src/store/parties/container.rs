//! The form that jobs, replies and keys share, which `docs/two-parties.md` sets out.
//!
//! Two lines of text come first: the kind with its version, and a JSON header. The payload follows in chunks.
//! After the header and after each chunk stands the SHA-256 of all that came before, so nothing is used unchecked.

use std::fs::File;
use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};
use zeroize::Zeroizing;

use crate::cfrit::{Sink, Source};
use crate::error::{Error, Result, input, require};
use crate::keyword::keywords;

/// The latest. Each scheme writes the oldest version that can hold its files.
const VERSION: u64 = 2;
const CHUNK: usize = 1 << 20;
const CHECKSUM: usize = 32;
const MAX_HEADER: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Job,
    Reply,
    Key,
}

keywords!(Kind, "kind of file": Job = "job", Reply = "reply", Key = "key");

/// Hears how many bytes of the payload have passed.
pub type Meter<'a> = &'a dyn Fn(u64);

/// The first two lines.
pub fn opening(kind: Kind, version: u64, header: &impl Serialize) -> String {
    format!("cfrit-sweep {kind} {version}\n{}\n", serde_json::json!(header))
}

fn checked_length(payload: u64) -> u64 {
    payload + payload.div_ceil(CHUNK as u64) * CHECKSUM as u64
}

/// The size of a whole file.
pub fn file_length(opening: &str, payload: u64) -> u64 {
    (opening.len() + CHECKSUM) as u64 + checked_length(payload)
}

pub struct Writer<'a> {
    file: &'a File,
    path: &'a Path,
    hash: Sha256,
    /// Bytes written of the current chunk.
    filled: usize,
    meter: Meter<'a>,
}

impl<'a> Writer<'a> {
    /// `path` names the file in errors.
    pub fn new(file: &'a File, path: &'a Path, opening: &str, meter: Meter<'a>) -> Result<Self> {
        let mut writer = Self { file, path, hash: Sha256::new(), filled: 0, meter };
        writer.write(opening.as_bytes())?;
        writer.close_chunk()?;
        Ok(writer)
    }

    fn write(&mut self, bytes: &[u8]) -> Result<()> {
        self.hash.update(bytes);
        self.file.write_all(bytes).map_err(Error::writing(self.path))
    }

    fn close_chunk(&mut self) -> Result<()> {
        self.filled = 0;
        self.write(&self.hash.clone().finalize())
    }

    pub fn finish(mut self) -> Result<()> {
        if self.filled > 0 { self.close_chunk() } else { Ok(()) }
    }
}

impl Sink for Writer<'_> {
    fn send(&mut self, mut bytes: &[u8]) -> Result<()> {
        (self.meter)(bytes.len() as u64);
        while !bytes.is_empty() {
            let (part, rest) = bytes.split_at(bytes.len().min(CHUNK - self.filled));
            bytes = rest;
            self.write(part)?;
            self.filled += part.len();
            if self.filled == CHUNK {
                self.close_chunk()?;
            }
        }
        Ok(())
    }
}

/// Its errors do not name the file; the caller adds `path`.
pub struct Reader {
    file: File,
    pub path: PathBuf,
    hash: Sha256,
    position: u64,
    /// The checked chunk, and how much of it has been handed out. It may be a key.
    chunk: Zeroizing<Vec<u8>>,
    used: usize,
    /// Bytes of the payload that are still in the file.
    unread: u64,
}

impl Reader {
    /// With the file's version and its header.
    pub fn open<H: DeserializeOwned>(path: &Path, kind: Kind) -> Result<(Self, u64, H)> {
        let file = File::open(path).map_err(|error| input!("cannot read it: {error}"))?;
        let mut reader = Self {
            file,
            path: path.into(),
            hash: Sha256::new(),
            position: 0,
            chunk: Zeroizing::default(),
            used: 0,
            unread: 0,
        };
        let version = reader.kind_and_version(kind)?;
        let header = reader.line(MAX_HEADER)?;
        reader.check()?;
        let header: H = serde_json::from_slice(&header).map_err(|error| input!("its header is malformed: {error}"))?;
        Ok((reader, version, header))
    }

    /// Reads the first line, which must name this kind, and returns its version.
    fn kind_and_version(&mut self, kind: Kind) -> Result<u64> {
        let foreign = || input!("this is no {kind} of cfrit-sweep, or its start is damaged");
        let line = self.line(64).map_err(|_| foreign())?;
        let line = String::from_utf8_lossy(&line);
        let words = line.strip_prefix("cfrit-sweep ").ok_or_else(foreign)?;
        let (found, version) = words.trim_end().split_once(' ').ok_or_else(foreign)?;
        let found: Kind = found.parse().map_err(|_| foreign())?;
        let version = version.parse().map_err(|_| foreign())?;
        require!(found == kind, "this is a {found}, where a {kind} is needed");
        require!(
            (1..=VERSION).contains(&version),
            "it has format version {version}, and this release reads up to {VERSION}; upgrade cfrit-sweep"
        );
        Ok(version)
    }

    /// Sets the payload's length, which a file's size must bear out. A pipe has no size to ask for.
    pub fn expect(&mut self, payload: u64) -> Result<()> {
        self.unread = payload;
        let expected = self.position + checked_length(payload);
        let size = self.file.metadata().ok().filter(|file| file.is_file()).map_or(expected, |file| file.len());
        let cause = if size < expected { "it is cut short" } else { "something is added to it" };
        require!(size == expected, "{cause}: it has {size} bytes, and should have {expected}; copy it again");
        Ok(())
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        self.file.read_exact(bytes).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => input!("it is cut short after byte {}; copy it again", self.position),
            _ => input!("cannot read it: {error}"),
        })?;
        self.hash.update(&*bytes);
        self.position += bytes.len() as u64;
        Ok(())
    }

    fn line(&mut self, longest: usize) -> Result<Vec<u8>> {
        let mut line = Vec::new();
        let mut byte = [0];
        while byte != *b"\n" {
            require!(line.len() < longest, "its header is too long");
            self.fill(&mut byte)?;
            line.extend(byte);
        }
        Ok(line)
    }

    fn next_chunk(&mut self) -> Result<()> {
        require!(self.unread > 0, "it holds less than its header says");
        let mut chunk = Zeroizing::new(vec![0; self.unread.min(CHUNK as u64) as usize]);
        self.fill(&mut chunk)?;
        self.check()?;
        self.unread -= chunk.len() as u64;
        self.chunk = chunk;
        self.used = 0;
        Ok(())
    }

    fn check(&mut self) -> Result<()> {
        let expected = self.hash.clone().finalize();
        let mut stored = [0; CHECKSUM];
        self.fill(&mut stored)?;
        require!(
            expected[..] == stored,
            "it is damaged or altered: the checksum that ends at byte {} is wrong; copy it again",
            self.position
        );
        Ok(())
    }
}

impl Source for Reader {
    fn receive(&mut self, length: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(length);
        while bytes.len() < length {
            if self.used == self.chunk.len() {
                self.next_chunk()?;
            }
            let end = self.chunk.len().min(self.used + length - bytes.len());
            bytes.extend_from_slice(&self.chunk[self.used..end]);
            self.used = end;
        }
        Ok(bytes)
    }
}
