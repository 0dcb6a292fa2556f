//! Where a scan's files go. The rows are written first and on their own, so that no later failure can lose them.

use std::fs;
use std::path::{Path, PathBuf};

use super::atomic::remove_leftovers_of;
use super::{Figure, Output, Paths, Written};
use crate::digest::digest;
use crate::error::{Result, input};
use crate::store::{CsvStyle, SavedScan, ScanManifest, ScanTable, ShareTable, SweepManifest};
use crate::sweep::Shard;

const ROWS: &str = "-scan";
const SHARES: &str = "-share";

/// `DIR/results/NAME-scan.*` and `NAME-share.csv`, and their figures. A shard has only `NAME-scan.shard-I-of-N.*`.
pub struct ScanOutput {
    whole: Output,
    /// With the manifest, the journal and the lock.
    pub rows: Output,
    is_shard: bool,
}

impl Output {
    /// Refuses a sweep whose results would have the name of a scan's table.
    pub fn check_no_scans(&self) -> Result<()> {
        let name = self.name.to_string();
        let of_scan = name.strip_suffix(SHARES).filter(|_| self.result("csv").exists());
        let manifests = [Some(name.clone()), of_scan.map(|scan| format!("{scan}{ROWS}"))];
        let path = |name: String| self.result("json").with_file_name(format!("{name}.json"));
        let is_taken = manifests.into_iter().flatten().any(|name| ScanManifest::is_at(&path(name)));
        if is_taken && !self.holds_a_sweep() {
            return Err(self.belongs_to("a scan"));
        }
        Ok(())
    }

    fn holds_a_sweep(&self) -> bool {
        SweepManifest::read(&self.result("json")).is_ok()
    }

    fn belongs_to(&self, owner: &str) -> crate::Error {
        input!(
            "{} belongs to {owner}, and is left as it is; choose another --name or --out",
            self.result("csv").display()
        )
    }

    fn of_shares(&self) -> Self {
        self.renamed(format_args!("{SHARES}"))
    }

    fn of_rows(&self) -> Self {
        self.renamed(format_args!("{ROWS}"))
    }

    fn row_paths(&self) -> Vec<PathBuf> {
        let mut paths = vec![self.of_rows().result("csv"), self.of_rows().result("json")];
        paths.extend(self.figures(&["scan"]));
        paths
    }

    fn share_paths(&self) -> Vec<PathBuf> {
        let mut paths = vec![self.of_shares().result("csv")];
        paths.extend(self.figures(&["share"]));
        paths
    }

    fn scan_paths(&self) -> Vec<PathBuf> {
        [self.row_paths(), self.share_paths()].concat()
    }
}

impl ScanOutput {
    pub fn new(whole: Output, shard: Option<Shard>) -> Self {
        let rows = shard.map_or(whole.of_rows(), |shard| whole.of_rows().of_shard(shard));
        Self { whole, rows, is_shard: shard.is_some() }
    }

    /// The name of the scan whose rows are in a file of this stem.
    pub fn name_in(stem: &str) -> &str {
        stem.strip_suffix(ROWS).unwrap_or(stem)
    }

    /// Where the share table of these rows is, if there is one.
    pub fn shares_beside(rows: &Path) -> PathBuf {
        let stem = rows.file_stem().unwrap_or_default().to_string_lossy();
        rows.with_file_name(format!("{}{SHARES}.csv", Self::name_in(&stem)))
    }

    pub fn shares(&self) -> PathBuf {
        self.whole.of_shares().result("csv")
    }

    /// Refuses a scan whose tables would have the name of a sweep's results.
    pub fn check_no_sweeps(&self, may_have_shares: bool) -> Result<()> {
        let mut tables = vec![self.whole.of_rows()];
        if may_have_shares {
            tables.push(self.whole.of_shares());
        }
        tables.into_iter().find(Output::holds_a_sweep).map_or(Ok(()), |table| Err(table.belongs_to("a sweep")))
    }

    /// As [`Output::remove_leftovers`], for the files beside the rows.
    pub fn remove_leftovers(&self) {
        if !self.is_shard {
            remove_leftovers_of(&self.whole.scan_paths());
        }
    }

    /// The manifest that is there, if its rows are as they were written.
    pub fn stored(&self) -> Option<ScanManifest> {
        let manifest = ScanManifest::read(&self.rows.result("json")).ok()?;
        (digest_of(&self.rows.result("csv"))? == manifest.csv_sha256).then_some(manifest)
    }

    /// Writes the rows and the manifest. Other results, or edited ones, are kept with their figures.
    pub fn write_rows(&self, manifest: &mut ScanManifest, table: &mut ScanTable, style: CsvStyle) -> Result<Written> {
        let rows_path = self.rows.result("csv");
        let manifest_path = self.rows.result("json");
        let mut csv = manifest.complete(table, style);
        let owns_shares = !self.is_shard && !self.whole.of_shares().holds_a_sweep();
        let shares = if owns_shares { digest_of(&self.shares()) } else { None };
        let repeated = self.stored().filter(|earlier| manifest.repeats(earlier) && earlier.share_sha256 == shares);

        let has_results = rows_path.exists() || manifest_path.exists() || shares.is_some();
        let keep: Option<Paths> = match &repeated {
            None if has_results && self.is_shard => Some(Output::sweep_paths),
            None if has_results && owns_shares => Some(Output::scan_paths),
            None if has_results => Some(Output::row_paths),
            _ => None,
        };
        if let Some(earlier) = repeated {
            // The share table stays for now, and so does what the manifest says of it.
            manifest.share_sha256 = earlier.share_sha256;
            manifest.common = earlier.common;
            manifest.for_share = earlier.for_share;
            if self.whole.keep_timings && !self.is_shard {
                take_seconds(&SavedScan::read(&rows_path, manifest, None)?, table);
                csv = manifest.complete(table, style);
            }
        }
        let owner = if self.is_shard { &self.rows } else { &self.whole };
        owner.replace(&[(rows_path, &csv), (manifest_path, &manifest.to_json())], &[], keep)
    }

    /// Writes the share table, and the manifest again. The table of another grid is kept.
    pub fn write_shares(&self, manifest: &mut ScanManifest, shares: &ShareTable, style: CsvStyle) -> Result<Written> {
        let csv = shares.csv(style);
        let same = [digest(&csv), shares.digest_of_counts(style)];
        let is_other = digest_of(&self.shares()).is_some_and(|earlier| !same.contains(&earlier));
        manifest.share_sha256 = Some(digest(&csv));
        let files = [(self.shares(), csv.as_str()), (self.rows.result("json"), &manifest.to_json())];
        self.whole.replace(&files, &[], is_other.then_some(Output::share_paths))
    }

    pub fn write_figures(&self, figures: &[Figure]) -> Result<Written> {
        self.whole.write_redrawn(figures)
    }
}

fn digest_of(path: &Path) -> Option<String> {
    fs::read(path).ok().map(digest)
}

fn take_seconds(earlier: &SavedScan, table: &mut ScanTable) {
    for (row, case) in table.rows.iter_mut().zip(&earlier.cases) {
        if let (Ok(outcome), Some(earlier)) = (&mut row.outcome, &case.outcome) {
            outcome.seconds = earlier.seconds;
        }
    }
}
