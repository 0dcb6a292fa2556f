//! The kinds of result, and the files that each has.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::error::{Result, input};
use crate::input::text::{MAX_RESULT_BYTES, read_bytes};

#[derive(Clone, Copy, PartialEq)]
pub enum ResultKind {
    Sweep,
    Scan,
    Boundary,
}

pub struct Facts {
    pub name: &'static str,
    /// What its rows are called.
    pub rows: &'static str,
    /// Each kind's manifest states its version under a key of its own, so that none is taken for another's.
    pub(super) version_key: &'static str,
    pub(super) latest_version: u64,
    pub files: FileSet,
}

/// Files that belong together, each by what follows their common name.
#[derive(Clone, Copy)]
pub struct FileSet {
    /// The first has the rows, and the manifest beside it. Any other is made from those, and may be absent.
    pub tables: &'static [&'static str],
    /// An empty one is a page.
    pub figures: &'static [&'static str],
}

impl FileSet {
    pub const RESPONSE: Self = Self { tables: &[], figures: &["response"] };
    pub const COMPARISON: Self = Self { tables: &[], figures: &["compare"] };
    pub(super) const SHARD: Self = Self { tables: &[""], figures: &[] };
}

impl ResultKind {
    pub const ALL: [Self; 3] = [Self::Sweep, Self::Scan, Self::Boundary];

    pub fn facts(self) -> Facts {
        match self {
            Self::Sweep => Facts {
                name: "sweep",
                rows: "points",
                version_key: "format_version",
                latest_version: 2,
                files: FileSet { tables: &[""], figures: &["", "2d", "3d", "error"] },
            },
            Self::Scan => Facts {
                name: "scan",
                rows: "cases",
                version_key: "scan_format_version",
                latest_version: 5,
                files: FileSet { tables: &["-scan", "-share"], figures: &["scan", "share"] },
            },
            Self::Boundary => Facts {
                name: "boundary",
                rows: "bins",
                version_key: "boundary_format_version",
                latest_version: 1,
                files: FileSet { tables: &["-boundary"], figures: &["boundary"] },
            },
        }
    }

    /// The name of the results whose rows are in a file of this stem.
    pub fn name_in(self, stem: &str) -> &str {
        stem.strip_suffix(self.facts().files.tables[0]).unwrap_or(stem)
    }

    /// Where one of the tables is, by its number.
    pub fn table_beside(self, manifest: &Path, number: usize) -> PathBuf {
        let stem = manifest.file_stem().unwrap_or_default().to_string_lossy();
        manifest.with_file_name(format!("{}{}.csv", self.name_in(&stem), self.facts().files.tables[number]))
    }

    /// What the manifest at this path is meant as, sound or not.
    pub fn of_manifest(path: &Path) -> Option<Self> {
        Self::of_json(&read_bytes(path, MAX_RESULT_BYTES).and_then(|bytes| parse_json(&bytes)).ok()?)
    }

    pub(super) fn of_json(json: &Value) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| json.get(kind.facts().version_key).is_some())
    }
}

/// It is UTF-8, before which an editor may have put a byte-order mark.
pub(super) fn parse_json(bytes: &[u8]) -> Result<Value> {
    serde_json::from_slice(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes))
        .map_err(|error| input!("it is damaged, or is no manifest in UTF-8: {error}"))
}
