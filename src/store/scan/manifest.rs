//! The JSON file beside a scan's results: what was run, what its figures need beside the tables, and the digests that
//! tell whether those were edited.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{ForShare, ScanRow, ScanTable};
use crate::design::Pair;
use crate::digest::digest;
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, decode, read_bytes};
use crate::input::{FigureKeys, GridKeys, Name, Varied};
use crate::store::CsvStyle;
use crate::sweep::{Engine, Scheme, Shard};

/// A manifest states the oldest version that can hold it. Version 2 is that of a shard, and version 3 that of a
/// shard whose table has the verdicts.
const WHOLE_VERSION: u64 = 1;
const SHARD_VERSION: u64 = 3;

#[derive(Clone, Serialize, Deserialize)]
pub struct ScanManifest {
    /// It has a name of its own, so that no reader takes this for a sweep's manifest.
    scan_format_version: u64,
    program_version: String,
    pub command: String,
    pub engine: Engine,
    pub(in crate::store) csv_sha256: String,
    /// Of the same rows with their `seconds` left empty.
    untimed_sha256: String,
    pub(in crate::store) share_sha256: Option<String>,
    /// Those of the cases. Release 0.3 wrote nothing from here on.
    #[serde(default)]
    pub schemes: Vec<Scheme>,
    #[serde(default)]
    pub figures: FigureKeys,
    /// `file` and the varied keys, in the scan's order. Releases before 0.5 did not write them here.
    #[serde(default)]
    pub axes: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub common: Option<Pair>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub for_share: Option<ForShare>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<ShardOfScan>,
}

/// All that `merge` needs of a shard.
#[derive(Clone, Serialize, Deserialize)]
pub struct ShardOfScan {
    pub shard: Shard,
    /// The same for all shards of one scan.
    pub scan_id: String,
    pub cases: usize,
    #[serde(rename = "wishes")]
    pub settings: ScanSettings,
    /// From which the records are loaded again, to find what they have in common.
    pub sources: Vec<Source>,
    pub axes: Vec<String>,
    pub rows: Vec<ScanRow>,
}

/// What is to be made of a scan's rows.
#[derive(Clone, Serialize, Deserialize)]
pub struct ScanSettings {
    pub name: Name,
    pub csv_style: CsvStyle,
    pub no_plots: bool,
    pub grid: GridKeys,
    pub share: Option<f64>,
}

/// A sweep file as it was when the scan began, with the values of its varied keys.
#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    /// As it was given, and from the root.
    pub path: PathBuf,
    pub absolute_path: PathBuf,
    pub text: String,
    pub varied: Vec<Varied>,
}

impl ScanManifest {
    /// It gets its digests when the rows are written.
    pub fn new(command: String, engine: Engine, figures: FigureKeys) -> Self {
        Self {
            scan_format_version: WHOLE_VERSION,
            program_version: env!("CARGO_PKG_VERSION").into(),
            command,
            engine,
            csv_sha256: String::new(),
            untimed_sha256: String::new(),
            share_sha256: None,
            schemes: Vec::new(),
            figures,
            axes: Vec::new(),
            common: None,
            for_share: None,
            shard: None,
        }
    }

    /// Records the rows, and returns their file.
    pub(in crate::store) fn complete(&mut self, table: &ScanTable, style: CsvStyle) -> String {
        let csv = table.csv(style);
        self.scan_format_version = if self.shard.is_some() { SHARD_VERSION } else { WHOLE_VERSION };
        self.csv_sha256 = digest(&csv);
        self.untimed_sha256 = table.untimed_digest(style);
        self.axes = table.axes.clone();
        self.schemes = Scheme::ALL.to_vec();
        self.schemes.retain(|&scheme| table.outcomes().any(|outcome| outcome.scheme == scheme));
        csv
    }

    /// Whether the manifest at this path is meant as a scan's, sound or not.
    pub fn is_at(path: &Path) -> bool {
        Self::json_at(path).is_ok_and(|json| json.get("scan_format_version").is_some())
    }

    fn json_at(path: &Path) -> Result<Value> {
        let text = read_bytes(path, MAX_RESULT_BYTES).and_then(|bytes| decode(&bytes))?;
        serde_json::from_str(&text).map_err(|error| input!("it is damaged, or is no manifest: {error}"))
    }

    pub fn read(path: &Path) -> Result<Self> {
        let parse = |json: Value| {
            let version = json["scan_format_version"].as_u64().ok_or_else(|| input!("it is not of a scan"))?;
            require!(
                (WHOLE_VERSION..=SHARD_VERSION).contains(&version),
                "it has format version {version}, and this release reads up to {SHARD_VERSION}; upgrade cfrit-sweep"
            );
            serde_json::from_value(json).map_err(|error| input!("it is damaged: {error}"))
        };
        Self::json_at(path).and_then(parse).map_err(|error| error.at(format_args!("the manifest {}", path.display())))
    }

    pub(in crate::store) fn is_of_shard_with_verdicts(&self) -> bool {
        self.scan_format_version >= SHARD_VERSION
    }

    pub fn has_shares(&self) -> bool {
        self.share_sha256.is_some()
    }

    /// Whether two scans have the same rows, but for the time taken.
    pub(in crate::store) fn repeats(&self, earlier: &Self) -> bool {
        self.engine == earlier.engine && self.untimed_sha256 == earlier.untimed_sha256
    }

    pub(in crate::store) fn to_json(&self) -> String {
        format!("{:#}\n", json!(self))
    }
}
