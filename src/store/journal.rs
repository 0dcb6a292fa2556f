//! The journal: each point is appended as it finishes, so an interrupted sweep loses nothing.
//!
//! A line is a row of the results file, then a space and a checksum of that row and the run's
//! identity. So a torn or damaged line, or one from another sweep, is never believed.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::output::sync;
use super::results::{format_row, parse_row};
use super::{Manifest, Output};
use crate::digest::digest;
use crate::error::{Error, Result};
use crate::sweep::Point;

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
#[derive(Default)]
pub struct Recovered {
    /// The points, by their numbers in the grid.
    pub points: std::collections::BTreeMap<usize, Point>,
    pub dropped_lines: usize,
    /// The length of the file up to its last line end.
    whole_length: u64,
}

impl Journal {
    /// Each sweep has a file of its own, so other settings neither read nor destroy it.
    pub fn open(output: &Output, manifest: &Manifest, fresh: bool) -> Result<(Self, Recovered)> {
        let run_id = manifest.run_id();
        let path = output.result(&format!("{}.journal", &run_id[..DIGITS]));
        let open = || -> io::Result<_> {
            let file = File::options().read(true).append(true).create(true).open(&path)?;
            let recovered = if fresh { Recovered::default() } else { recover(&file, &run_id, manifest)? };
            // Cut off a torn last line, or the next one would be glued to it. Appending files cannot be cut everywhere.
            File::options().write(true).open(&path)?.set_len(recovered.whole_length)?;
            Ok((file, recovered))
        };
        let (file, recovered) = open().map_err(Error::writing(&path))?;
        let writer = Mutex::new(Writer { file, synced: Instant::now() });
        Ok((Self { path, run_id, writer }, recovered))
    }

    pub fn append(&self, point: &Point) -> Result<()> {
        let row = format_row(point);
        let line = format!("{row} {}\n", checksum(&self.run_id, &row));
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

fn checksum(run_id: &str, row: &str) -> String {
    digest(format!("{run_id} {row}"))[..DIGITS].to_owned()
}

fn recover(file: &File, run_id: &str, manifest: &Manifest) -> io::Result<Recovered> {
    let mut reader = BufReader::new(file);
    let mut line = Vec::new();
    let mut recovered = Recovered::default();
    while reader.read_until(b'\n', &mut line)? > 0 {
        if let Some(point) = sound_point(&line, run_id, manifest.order)
            && let Some(index) = manifest.settings.grid.index(point.kappa, &point.gamma)
        {
            recovered.points.insert(index, point);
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

/// The point of a line that is whole, and whose checksum is right.
fn sound_point(line: &[u8], run_id: &str, order: usize) -> Option<Point> {
    let text = std::str::from_utf8(line).ok()?.strip_suffix('\n')?;
    let (row, sum) = text.rsplit_once(' ')?;
    if sum == checksum(run_id, row) { parse_row(row, order) } else { None }
}
