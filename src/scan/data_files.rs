//! The files that cases read their data from. Each case reads them anew, so one may be replaced in the middle of a scan.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::cases::Scan;
use crate::digest::digest;
use crate::error::{Result, require};
use crate::input::FILE_AXIS;
use crate::input::text::{MAX_INPUT_BYTES, read_bytes};
use crate::store::ScanRow;

impl Scan {
    /// Whether a stored row is of one of these cases, with the data as they are now.
    pub fn is_current(&self, row: &ScanRow) -> bool {
        row.case < self.count() && row.files_sha256 == digest_of(&self.data_files(row.case))
    }

    pub(super) fn data_files(&self, case: usize) -> Vec<PathBuf> {
        self.request(case).map(|request| request.file().data_files()).unwrap_or_default()
    }

    /// Refuses rows that found two different records under one name.
    pub fn check_unmixed(&self, rows: &[ScanRow]) -> Result<()> {
        let mut first_readers = BTreeMap::new();
        for row in rows.iter().filter(|row| !row.files_sha256.is_empty()) {
            let Ok(request) = self.request(row.case) else { continue };
            // Shards may have run in different folders, so a file goes by the name that the scan has for it.
            let sweep_file = row.labels[0].as_ref().filter(|_| self.axes[0] == FILE_AXIS);
            let folder = sweep_file.and_then(|label| Path::new(&label.text).parent()).unwrap_or(Path::new(""));
            for (name, found) in request.file().data_names().zip(row.files_sha256.split(' ')) {
                let (first, first_found) = *first_readers.entry(folder.join(name)).or_insert((row.case, found));
                require!(
                    found == first_found,
                    "the data differ: {} changed between case {} and case {}. Run the same command again, or the \
                     shards that read the earlier file",
                    folder.join(name).display(),
                    first + 1,
                    row.case + 1
                );
            }
        }
        Ok(())
    }
}

/// That of each file, between spaces.
pub(super) fn digest_of(paths: &[PathBuf]) -> String {
    let of_file = |path: &PathBuf| read_bytes(path, MAX_INPUT_BYTES).map(digest).unwrap_or_default();
    paths.iter().map(of_file).collect::<Vec<_>>().join(" ")
}
