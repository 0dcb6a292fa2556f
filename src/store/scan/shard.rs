//! What the manifest of a scan's shard holds for `merge`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::ScanRow;
use crate::input::{GridKeys, Name, Setting, Varied};
use crate::store::CsvStyle;
use crate::sweep::Shard;

#[derive(Clone, Serialize, Deserialize)]
pub struct ShardOfScan {
    pub shard: Shard,
    /// The same for all shards of one scan.
    pub scan_id: String,
    /// In all the shards.
    pub cases: usize,
    #[serde(rename = "wishes")]
    pub settings: ScanSettings,
    /// `None` before version 4.
    pub outline: Option<Outline>,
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

/// What a scan's keys and flags show, before any case is run.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Outline {
    /// Whether the data vary, and no key of their setting has several values.
    pub varies_only_data: bool,
    /// Whether `--share` or a flag of the grid was given.
    pub asks_for_shares: bool,
    pub remarks: Vec<Remark>,
}

/// A warning about a scan as a whole.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Remark {
    /// One about how a flag was typed has none, and `--json` does not list it.
    pub kind: Option<String>,
    pub text: String,
}

impl Remark {
    pub fn new(kind: &str, text: String) -> Self {
        Self { kind: Some(kind.into()), text }
    }

    pub fn idle(text: String) -> Self {
        Self::new("idle-key", text)
    }
}

/// The keys that a case replaces, each with its value.
pub type CaseKeys = Vec<(String, Setting)>;

/// A sweep file as it was when the scan began.
#[derive(Clone, Serialize, Deserialize)]
pub struct Source {
    /// As it was given.
    pub path: PathBuf,
    /// The same from the manifest's folder. Before version 4 it is absolute.
    #[serde(alias = "absolute_path")]
    pub path_from_here: PathBuf,
    pub text: String,
    /// This shard's cases of the file, by their numbers.
    #[serde(default)]
    pub cases: BTreeMap<usize, CaseKeys>,
    /// Before version 4, each shard has every file and all the varied values in place of its own cases.
    #[serde(default, skip_serializing)]
    pub varied: Vec<Varied>,
}
