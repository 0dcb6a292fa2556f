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
    /// The file, and when it was last forced to the disk.
    writer: Mutex<(File, Instant)>,
}

/// What an earlier run left.
#[derive(Default)]
pub struct Recovered {
    /// The points, by their numbers in the grid.
    pub points: std::collections::BTreeMap<usize, Point>,
    pub dropped_lines: usize,
}

impl Journal {
    /// Each sweep has a file of its own, so other settings neither read nor destroy it.
    pub fn open(output: &Output, manifest: &Manifest, fresh: bool) -> Result<(Self, Recovered)> {
        let run_id = manifest.run_id();
        let path = output.result(&format!("{}.journal", &run_id[..DIGITS]));
        let open = || -> io::Result<_> {
            let file = File::options().read(true).append(true).create(true).open(&path)?;
            let (recovered, whole_lines) = if fresh { Default::default() } else { recover(&file, &run_id, manifest)? };
            // Cut off a torn last line, or the next one would be glued to it. Appending files cannot be cut everywhere.
            File::options().write(true).open(&path)?.set_len(whole_lines)?;
            Ok((file, recovered))
        };
        let (file, recovered) = open().map_err(Error::writing(&path))?;
        Ok((Self { path, run_id, writer: Mutex::new((file, Instant::now())) }, recovered))
    }

    pub fn append(&self, point: &Point) -> Result<()> {
        let row = format_row(point);
        let line = format!("{row} {}\n", checksum(&self.run_id, &row));
        let (file, synced) = &mut *self.writer.lock().unwrap_or_else(PoisonError::into_inner);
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

/// The sound points, and the length of the file up to its last line end.
fn recover(file: &File, run_id: &str, manifest: &Manifest) -> io::Result<(Recovered, u64)> {
    let believe = |line: &[u8]| {
        let (row, sum) = std::str::from_utf8(line).ok()?.strip_suffix('\n')?.rsplit_once(' ')?;
        let point = parse_row(row, manifest.order).filter(|_| sum == checksum(run_id, row))?;
        Some((manifest.settings.grid.index(point.kappa, &point.gamma)?, point))
    };
    let (mut reader, mut line) = (BufReader::new(file), Vec::new());
    let (mut recovered, mut whole_lines) = (Recovered::default(), 0);
    while reader.read_until(b'\n', &mut line)? > 0 {
        match believe(&line) {
            Some((index, point)) => drop(recovered.points.insert(index, point)),
            None => recovered.dropped_lines += 1,
        }
        whole_lines += if line.ends_with(b"\n") { line.len() as u64 } else { 0 };
        line.clear();
    }
    Ok((recovered, whole_lines))
}
