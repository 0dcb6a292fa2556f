//! The JSON file beside a scan's results: what was run, and the digests that tell whether they were edited.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::digest::digest;
use crate::input::text::{MAX_INPUT_BYTES, read_bytes};
use crate::sweep::Engine;

const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
pub struct ScanManifest {
    /// It has a name of its own, so that no reader takes this for a sweep's manifest.
    scan_format_version: u64,
    program_version: String,
    command: String,
    engine: Engine,
    csv_sha256: String,
    /// Of the same file with its `seconds` left empty.
    untimed_sha256: String,
    share_sha256: Option<String>,
}

/// What a scan writes to `results/`.
pub struct ScanFiles {
    pub manifest: ScanManifest,
    pub rows: String,
    pub shares: Option<String>,
}

impl ScanFiles {
    pub fn new(command: String, engine: Engine, rows: String, untimed_rows: &str, shares: Option<String>) -> Self {
        let manifest = ScanManifest {
            scan_format_version: FORMAT_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            command,
            engine,
            csv_sha256: digest(&rows),
            untimed_sha256: digest(untimed_rows),
            share_sha256: shares.as_ref().map(digest),
        };
        Self { manifest, rows, shares }
    }
}

impl ScanManifest {
    /// `None` if there is none that this release knows, which only means that the earlier files are kept.
    pub(super) fn read(path: &Path) -> Option<Self> {
        let manifest: Self = serde_json::from_slice(&read_bytes(path, MAX_INPUT_BYTES).ok()?).ok()?;
        Some(manifest).filter(|manifest| manifest.scan_format_version == FORMAT_VERSION)
    }

    /// Whether these are its files, as they were written.
    pub(super) fn describes(&self, rows: &Path, shares: &Path) -> bool {
        let digest_of = |path| std::fs::read(path).ok().map(digest);
        digest_of(rows).as_ref() == Some(&self.csv_sha256) && digest_of(shares) == self.share_sha256
    }

    /// Whether two scans differ at most in the time taken.
    pub(super) fn repeats(&self, earlier: &Self) -> bool {
        self.engine == earlier.engine
            && self.untimed_sha256 == earlier.untimed_sha256
            && self.share_sha256 == earlier.share_sha256
    }

    /// This one, for the rows that an earlier run wrote.
    pub(super) fn with_timings_of(self, earlier: Self) -> Self {
        Self { csv_sha256: earlier.csv_sha256, ..self }
    }

    pub(super) fn to_json(&self) -> String {
        format!("{:#}\n", json!(self))
    }
}
