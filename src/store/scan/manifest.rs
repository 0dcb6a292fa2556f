//! The JSON file beside a scan's results: what was run, what its figures need beside the tables, and the digests that
//! tell whether those were edited.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{ForShare, ScanRow, ScanTable, ShardOfScan, ShareTable};
use crate::design::Pair;
use crate::digest::digest;
use crate::error::{Result, require};
use crate::input::{FigureKeys, MAX_CASES};
use crate::store::manifest::{PlacedRow, RowByRow};
use crate::store::table::BYTE_ORDER_MARK;
use crate::store::{CsvStyle, Manifest, ResultKind};
use crate::sweep::{Engine, Scheme, Shard};

/// A manifest states the oldest version that can hold it. All later ones are those of shards.
const WHOLE_VERSION: u64 = 1;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct ScanManifest {
    scan_format_version: u64,
    program_version: String,
    /// It may list every case, so only the first of the shards has it.
    pub command: String,
    pub engine: Engine,
    csv_sha256: String,
    /// Of the same rows with their `seconds` left empty.
    untimed_sha256: String,
    share_sha256: Option<String>,
    /// Of the same share table as release 0.3 wrote it.
    #[serde(skip)]
    counts_sha256: Option<String>,
    /// Those of the cases. Release 0.3 wrote nothing from here on.
    #[serde(default)]
    pub schemes: Vec<Scheme>,
    #[serde(default)]
    pub figures: FigureKeys,
    /// `file` and the varied keys, in the scan's order. Release 0.4 wrote neither these nor the count of the rows.
    #[serde(default)]
    pub axes: Vec<String>,
    #[serde(default)]
    pub cases: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub common: Option<Pair>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub for_share: Option<ForShare>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shard: Option<ShardOfScan>,
}

impl ScanManifest {
    /// It gets its digests when the tables are made.
    pub fn new(command: String, engine: Engine, figures: FigureKeys) -> Self {
        let program_version = env!("CARGO_PKG_VERSION").into();
        Self { scan_format_version: WHOLE_VERSION, program_version, command, engine, figures, ..Self::default() }
    }

    /// Records the rows, and returns their file.
    pub fn complete(&mut self, table: &ScanTable, style: CsvStyle) -> String {
        if let Some(shard) = &mut self.shard {
            self.scan_format_version = Self::KIND.facts().latest_version;
            shard.rows = table.rows.clone();
            if shard.shard.index > 1 {
                self.command.clear();
            }
        }
        let csv = table.csv(style);
        self.csv_sha256 = digest(&csv);
        self.untimed_sha256 = table.untimed_digest(style);
        self.axes = table.axes.clone();
        self.cases = table.rows.len();
        self.schemes = Scheme::ALL.to_vec();
        self.schemes.retain(|&scheme| table.outcomes().any(|outcome| outcome.scheme == scheme));
        csv
    }

    /// Records the share table, and returns its file.
    pub fn add_shares(&mut self, shares: &ShareTable, style: CsvStyle) -> String {
        self.counts_sha256 = Some(shares.digest_of_counts(style));
        let csv = shares.csv(style);
        self.share_sha256 = Some(digest(&csv));
        csv
    }

    pub fn has_shares(&self) -> bool {
        self.share_sha256.is_some()
    }

    /// Whether two scans have the same rows, but for the time taken.
    pub fn repeats(&self, earlier: &Self) -> bool {
        self.engine == earlier.engine && self.untimed_sha256 == earlier.untimed_sha256
    }
}

impl Manifest for ScanManifest {
    const KIND: ResultKind = ResultKind::Scan;

    fn check(&self) -> Result<()> {
        let Some(ShardOfScan { shard, cases, axes, rows, .. }) = &self.shard else { return Ok(()) };
        let has_its_cases = *cases <= MAX_CASES && rows.iter().map(|row| row.case).eq(shard.rows(*cases));
        let has_labels = !axes.is_empty() && rows.iter().all(|row| row.labels.len() == axes.len());
        require!(has_its_cases && has_labels, "it does not hold the cases of shard {shard}; run that again");
        Ok(())
    }

    fn shard(&self) -> Option<(Shard, usize)> {
        self.shard.as_ref().map(|shard| (shard.shard, shard.cases))
    }

    fn digests(&self) -> Vec<&str> {
        [self.csv_sha256.as_str()].into_iter().chain(self.share_sha256.as_deref()).collect()
    }

    fn results_id(&self) -> String {
        self.untimed_sha256.clone()
    }

    fn supersedes(&self, earlier: &Self) -> bool {
        self.repeats(earlier) && [&None, &self.share_sha256, &self.counts_sha256].contains(&&earlier.share_sha256)
    }
}

impl RowByRow for ScanManifest {
    type Row = ScanRow;

    fn entry(row: &ScanRow) -> String {
        json!(row).to_string()
    }

    fn parse_entry(&self, entry: &str) -> Option<(usize, ScanRow)> {
        serde_json::from_str(entry).ok().map(|row: ScanRow| (row.case, row))
    }

    fn identity(&self) -> Vec<(&'static str, Value)> {
        let Some(ShardOfScan { scan_id, cases, axes, settings, .. }) = &self.shard else { return Vec::new() };
        vec![
            ("sweep files, varied values or settings", json!([scan_id, cases, axes])),
            ("grid", json!(settings.grid)),
            ("share", json!(settings.share)),
        ]
    }

    fn describe(&self, number: usize) -> String {
        format!("case {}", number + 1)
    }

    /// Their warnings may name one file by two paths.
    fn agree(first: &ScanRow, second: &ScanRow) -> bool {
        let outcome = |row: &ScanRow| row.outcome.as_ref().ok().map(super::CaseOutcome::identity);
        first.files_sha256 == second.files_sha256 && first.labels == second.labels && outcome(first) == outcome(second)
    }

    fn held_rows(&self) -> &[ScanRow] {
        self.shard.as_ref().map_or(&[], |shard| &shard.rows)
    }

    fn rows_of_shard(&self, _: &str) -> Result<Vec<PlacedRow<ScanRow>>> {
        require!(self.shard.is_some(), "it is a whole scan, and no shard of one");
        let placed = |(row, line): (&ScanRow, usize)| PlacedRow { number: row.case, line, row: row.clone() };
        Ok(self.held_rows().iter().zip(2..).map(placed).collect())
    }

    fn vouches_for(&self, csv: &str, _: &[PlacedRow<ScanRow>]) -> bool {
        let Some(ShardOfScan { axes, rows, settings, .. }) = &self.shard else { return false };
        let table = ScanTable { axes: axes.clone(), rows: rows.clone() };
        let expected = table.csv_of_version(self.scan_format_version, settings.csv_style);
        // Releases differ in where they guard text with an apostrophe.
        let bare = |csv: &str| csv.replace(['\'', BYTE_ORDER_MARK], "");
        bare(csv) == bare(&expected)
    }
}
