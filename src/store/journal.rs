//! The journal: each point or case is appended as it finishes, so an interrupted run loses nothing.
//!
//! A line is an entry, then a space and a checksum of that entry and the run's identity. So a torn or damaged line, or
//! one from another run, is never believed. A sweep's entry is a row of its results, and a scan's is a case in JSON.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::Output;
use super::output::sync;
use crate::digest::digest;
use crate::error::{Error, Result};

/// A written line outlives the process at once. It is forced to the disk this often, against power cuts.
const SYNC_EVERY: Duration = Duration::from_secs(5);
/// Digits of the run's identity in the file name, and of a line's checksum.
const DIGITS: usize = 12;

pub struct Journal {
    path: PathBuf,
    run_id: String,
    writer: Mutex<Writer>,
}

struct Writer {
    file: File,
    /// When the file was last forced to the disk.
    synced: Instant,
}

/// What an earlier run left.
pub struct Recovered<T> {
    /// The points or the cases, by their numbers.
    pub done: BTreeMap<usize, T>,
    pub dropped_lines: usize,
    /// The length of the file up to its last line end.
    whole_length: u64,
}

impl<T> Default for Recovered<T> {
    fn default() -> Self {
        Self { done: BTreeMap::new(), dropped_lines: 0, whole_length: 0 }
    }
}

impl Journal {
    /// Each run has a file of its own, so other settings neither read nor destroy it.
    pub fn open<T>(
        output: &Output,
        run_id: String,
        fresh: bool,
        parse: impl Fn(&str) -> Option<(usize, T)>,
    ) -> Result<(Self, Recovered<T>)> {
        let path = output.result(&format!("{}.journal", &run_id[..DIGITS]));
        let open = || -> io::Result<_> {
            let file = File::options().read(true).append(true).create(true).open(&path)?;
            let recovered = if fresh { Recovered::default() } else { recover(&file, &run_id, parse)? };
            // Cut off a torn last line, or the next one would be glued to it. Appending files cannot be cut everywhere.
            File::options().write(true).open(&path)?.set_len(recovered.whole_length)?;
            Ok((file, recovered))
        };
        let (file, recovered) = open().map_err(Error::writing(&path))?;
        let writer = Mutex::new(Writer { file, synced: Instant::now() });
        Ok((Self { path, run_id, writer }, recovered))
    }

    pub fn append(&self, entry: &str) -> Result<()> {
        let line = format!("{entry} {}\n", checksum(&self.run_id, entry));
        let Writer { file, synced } = &mut *self.writer.lock().unwrap_or_else(PoisonError::into_inner);
        file.write_all(line.as_bytes()).map_err(Error::writing(&self.path))?;
        if synced.elapsed() > SYNC_EVERY {
            *synced = Instant::now();
            sync(file).map_err(Error::writing(&self.path))?;
        }
        Ok(())
    }

    /// Journals of the same name that belong to other data or settings.
    pub fn others(&self) -> Vec<PathBuf> {
        let stem = |path: &Path| path.with_extension("").with_extension("");
        let siblings = self.path.parent().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
        let is_other = |path: &PathBuf| {
            *path != self.path && path.extension() == self.path.extension() && stem(path) == stem(&self.path)
        };
        siblings.map(|entry| entry.path()).filter(is_other).collect()
    }

    /// Deletes the journal once the results are safe, so that the same command recomputes.
    pub fn remove(self) -> Result<()> {
        drop(self.writer);
        fs::remove_file(&self.path).map_err(Error::writing(&self.path))
    }
}

fn checksum(run_id: &str, entry: &str) -> String {
    digest(format!("{run_id} {entry}"))[..DIGITS].to_owned()
}

fn recover<T>(file: &File, run_id: &str, parse: impl Fn(&str) -> Option<(usize, T)>) -> io::Result<Recovered<T>> {
    let mut reader = BufReader::new(file);
    let mut line = Vec::new();
    let mut recovered = Recovered::default();
    while reader.read_until(b'\n', &mut line)? > 0 {
        if let Some((number, entry)) = sound_entry(&line, run_id).and_then(&parse) {
            recovered.done.insert(number, entry);
        } else {
            recovered.dropped_lines += 1;
        }
        if line.ends_with(b"\n") {
            recovered.whole_length += line.len() as u64;
        }
        line.clear();
    }
    Ok(recovered)
}

/// The entry of a line that is whole, and whose checksum is right.
fn sound_entry<'a>(line: &'a [u8], run_id: &str) -> Option<&'a str> {
    let (entry, sum) = std::str::from_utf8(line).ok()?.strip_suffix('\n')?.rsplit_once(' ')?;
    (sum == checksum(run_id, entry)).then_some(entry)
}
