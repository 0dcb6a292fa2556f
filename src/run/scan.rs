//! A scan as a run: a row for each case.

use std::path::{Path, PathBuf};

use super::driver::Work;
use crate::crypto::Progress;
use crate::digest::digest;
use crate::error::{Error, Result};
use crate::plot::scan_figures;
use crate::scan::{Common, Records, Scan, of_rows, of_unused_grid};
use crate::store::{
    Manifest, Needs, Output, Remark, SavedScan, ScanManifest, ScanRow, ScanSettings, ScanTable, ShardOfScan,
    ShareTable, Times, Written,
};
use crate::sweep::{Engine, Shard};

pub struct ScanWork {
    pub scan: Scan,
    pub manifest: ScanManifest,
    pub settings: ScanSettings,
    /// Whether rows that repeat the earlier ones keep their seconds.
    pub keeps_timings: bool,
}

pub struct FinishedScan {
    pub manifest: ScanManifest,
    pub table: ScanTable,
    pub written: Written,
    /// Those of [`ScanWork::remarks`] come first.
    pub remarks: Vec<Remark>,
    /// If the cases differ only in their data.
    pub common: Option<Common>,
    /// The one that `--share` asks for.
    pub share: Option<f64>,
}

impl ScanWork {
    /// The whole scan of these shards, each with the path of its table. There is at least one.
    pub fn joined(shards: &[(PathBuf, ScanManifest)]) -> Result<Self> {
        let mut parts = Vec::new();
        for (path, manifest) in shards {
            parts.extend(manifest.shard.as_ref().map(|shard| (path.parent().unwrap_or(Path::new("")), shard)));
        }
        let ScanManifest { command, engine, figures, .. } = &shards[0].1;
        Ok(Self {
            scan: Scan::restored(&parts)?,
            manifest: ScanManifest::new(command.clone(), *engine, figures.clone()),
            settings: parts[0].1.settings.clone(),
            keeps_timings: false,
        })
    }

    /// Makes this one shard of the scan. It gets its sources and its rows when it is written.
    pub fn restrict_to(&mut self, shard: Shard) {
        self.manifest.shard = Some(ShardOfScan {
            shard,
            scan_id: self.scan.id.clone(),
            cases: self.scan.count(),
            settings: self.settings.clone(),
            outline: Some(self.scan.outline.clone()),
            sources: Vec::new(),
            axes: self.scan.axes.clone(),
            rows: Vec::new(),
        });
    }

    pub fn needs(&self) -> Needs {
        let is_whole = self.manifest.shard.is_none();
        let may_have_shares = is_whole && self.scan.outline.varies_only_data;
        Needs { tables: 1 + usize::from(may_have_shares), figures: is_whole && !self.settings.no_plots }
    }

    /// What the keys and the flags show, before any case is run.
    pub fn remarks(&self) -> Vec<Remark> {
        self.remarks_given(self.scan.outline.varies_only_data)
    }

    fn remarks_given(&self, are_records: bool) -> Vec<Remark> {
        let outline = &self.scan.outline;
        outline.remarks.iter().cloned().chain(of_unused_grid(outline).filter(|_| !are_records)).collect()
    }

    /// Writes them on their own, unless they are there already, so that they can be read whatever fails later.
    fn store_rows(&mut self, table: &mut ScanTable, output: &Output) -> Result<(String, Written)> {
        let style = self.settings.csv_style;
        let csv = self.manifest.complete(table, style);
        if !output.stored().is_some_and(|earlier| self.manifest.repeats(&earlier)) {
            let written = output.write(&self.manifest, &[&csv], &[])?;
            return Ok((csv, written));
        }
        if self.keeps_timings && self.manifest.engine == Engine::Encrypted {
            table.take_times(&SavedScan::read(&output.result("csv"), &self.manifest, None)?);
        }
        Ok((self.manifest.complete(table, style), Written::default()))
    }

    /// `common` is set even if the share table then fails.
    fn compare(&mut self, rows: &[ScanRow], common: &mut Option<Common>) -> Result<Option<ShareTable>> {
        let Some(records) = Records::of(&self.scan, rows) else { return Ok(None) };
        let common = common.insert(records.common()?);
        let shares = records.shares(common, &self.settings.grid)?;
        self.manifest.common = Some(common.pair.clone());
        self.manifest.for_share = self.settings.share.and_then(|share| shares.least_serving(share));
        Ok(Some(shares))
    }
}

impl Work for ScanWork {
    type Manifest = ScanManifest;
    type Finished = FinishedScan;

    fn manifest(&self) -> &ScanManifest {
        &self.manifest
    }

    fn row_count(&self) -> usize {
        self.scan.count()
    }

    fn run_id(&self) -> String {
        digest(format!("{} {}", self.scan.id, self.manifest.shard().map_or(Shard::WHOLE, |(shard, _)| shard)))
    }

    fn is_current(&self, row: &ScanRow) -> bool {
        self.scan.is_current(row)
    }

    fn steps(&self, _: usize) -> u64 {
        1
    }

    fn compute(&self, case: usize, progress: &dyn Progress) -> Result<ScanRow> {
        self.scan.run_case(case).inspect(|_| progress.advanced(1))
    }

    /// What cannot be made of the rows is a remark. What cannot be written is a failure.
    fn publish(mut self, rows: Vec<ScanRow>, _: usize, output: &Output) -> Result<FinishedScan> {
        self.scan.check_unmixed(&rows)?;
        if let Some(shard) = &mut self.manifest.shard {
            shard.sources = self.scan.sources(shard.shard, output.result("json").parent().unwrap_or(Path::new("")));
        }
        let mut table = ScanTable { axes: self.scan.axes.clone(), rows };
        if self.manifest.engine == Engine::Plain {
            // Release 0.4 stored the time of the prediction, which would pass for that of the encryption.
            table.set_times(|_| Times::default());
        }
        let (csv, first) = self.store_rows(&mut table, output)?;

        let mut remarks = self.remarks();
        let mut common = None;
        let mut shares = None;
        if self.manifest.shard.is_none() {
            let compared = self.compare(&table.rows, &mut common);
            remarks = self.remarks_given(!matches!(compared, Ok(None)));
            remarks.extend(of_rows(&table));
            let lost = if common.is_some() { "the share table" } else { "what the records have in common" };
            shares = or_remark(compared, lost, &mut remarks);
        }
        let mut figures = Vec::new();
        if self.needs().figures {
            // From the table as it is stored, so that `plot` draws the same.
            let saved = SavedScan::parse(csv.as_bytes(), &self.manifest);
            let drawn = saved.and_then(|saved| scan_figures(&self.manifest, &saved, shares.as_ref()));
            figures = or_remark(drawn, "the figures", &mut remarks);
        }

        let share_csv = shares.map(|shares| self.manifest.add_shares(&shares, self.settings.csv_style));
        let tables: Vec<_> = [csv.as_str()].into_iter().chain(share_csv.as_deref()).collect();
        let mut written = output.write(&self.manifest, &tables, &figures)?;
        written.kept.splice(..0, first.kept);
        Ok(FinishedScan { manifest: self.manifest, table, written, remarks, common, share: self.settings.share })
    }
}

fn or_remark<T: Default>(made: Result<T>, lost: &str, remarks: &mut Vec<Remark>) -> T {
    made.unwrap_or_else(|cause: Error| {
        remarks.push(Remark::new("incomplete", format!("the rows are stored, but {lost} could not be made: {cause}")));
        T::default()
    })
}
