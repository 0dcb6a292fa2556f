//! Writing a finished scan, whether it was run or merged. The rows come first, and what fails after them is a warning.

use super::publish;
use crate::cli::report::scan_report::Finished;
use crate::cli::terminal::{console, waiting};
use crate::error::{Error, Result};
use crate::plot::scan_figures;
use crate::scan::{Records, Remark, Scan, of_rows};
use crate::store::{Lock, SavedScan, ScanManifest, ScanOutput, ScanSettings, ScanTable};

pub struct Publication<'a> {
    /// From which the records are loaded again, or why they cannot be.
    pub scan: std::result::Result<&'a Scan, String>,
    pub output: &'a ScanOutput,
    pub settings: &'a ScanSettings,
    /// Those that have been shown already.
    pub remarks: Vec<Remark>,
}

/// Makes sure that the output can be written, and that no other run is writing it.
pub fn claim(output: &ScanOutput, figures: bool) -> Result<Lock> {
    publish::claim(&output.rows, figures).inspect(|_| output.remove_leftovers())
}

pub fn no_use_for_a_grid() -> Remark {
    Remark::idle(
        "the flags of the grid and --share have no effect here: they are for the share table, which only cases that \
         differ in nothing but their data have"
            .into(),
    )
}

impl Publication<'_> {
    pub fn publish(self, mut manifest: ScanManifest, mut table: ScanTable) -> Result<Finished> {
        let written = self.output.write_rows(&mut manifest, &mut table, self.settings.csv_style)?;
        let shown = self.remarks.len();
        let mut finished = Finished {
            manifest,
            table,
            written,
            remarks: self.remarks.clone(),
            common: None,
            shares: None,
            share: self.settings.share,
        };
        if finished.manifest.shard.is_none() {
            finished.remarks.extend(of_rows(&finished.table));
            if let Err(cause) = waiting::stage("Mapping the records", 0, |_| self.compare_records(&mut finished)) {
                let lost =
                    if finished.common.is_some() { "the share table" } else { "what the records have in common" };
                finished.remarks.push(incomplete(lost, cause));
            }
            if !self.settings.no_plots
                && let Err(cause) = self.draw(&mut finished)
            {
                finished.remarks.push(incomplete("the figures", cause));
            }
        }
        finished.remarks[shown..].iter().for_each(|remark| console::warn(&remark.text));
        Ok(finished)
    }

    fn compare_records(&self, finished: &mut Finished) -> Result<()> {
        let scan = self.scan.clone().map_err(Error::Failed)?;
        let Some(records) = Records::of(scan, &finished.table.rows) else {
            let asks_for_shares = self.settings.share.is_some() || !self.settings.grid.is_empty();
            if scan.varies_only_data() && asks_for_shares {
                finished.remarks.push(no_use_for_a_grid());
            }
            return Ok(());
        };
        let common = finished.common.insert(records.common()?);
        let shares = records.shares(common, &self.settings.grid)?;
        finished.manifest.common = Some(common.pair.clone());
        finished.manifest.for_share = self.settings.share.and_then(|share| shares.least_serving(share));
        finished.written.add(self.output.write_shares(&mut finished.manifest, &shares, self.settings.csv_style)?);
        finished.shares = Some(shares);
        Ok(())
    }

    /// From the table as it is stored, so that `plot` draws the same.
    fn draw(&self, finished: &mut Finished) -> Result<()> {
        let saved = SavedScan::parse(finished.table.csv(self.settings.csv_style).as_bytes(), &finished.manifest)?;
        let figures = scan_figures(&finished.manifest, &saved, finished.shares.as_ref())?;
        finished.written.add(self.output.write_figures(&figures)?);
        Ok(())
    }
}

fn incomplete(lost: &str, cause: Error) -> Remark {
    Remark { kind: "incomplete", text: format!("the rows are stored, but {lost} could not be made: {cause}") }
}
