//! A scan's two tables, read again for their figures.

use std::collections::BTreeMap;
use std::path::Path;

use super::{ScanManifest, ShareTable, Tally};
use crate::crypto::{Gamma, Kappa};
use crate::error::{Result, input, require};
use crate::input::is_axis;
use crate::input::table::{Row, find_column};
use crate::store::table::{SavedTable, is_true, is_word, without_guards, wrong};
use crate::sweep::{Class, Grid};

/// What a figure needs of a scan's rows.
pub struct SavedScan {
    pub axes: Vec<String>,
    pub cases: Vec<SavedCase>,
    /// Of all the columns.
    names: Vec<String>,
}

pub struct SavedCase {
    /// On each axis. A number has a decimal point, and the text is empty where the key is not varied.
    pub labels: Vec<String>,
    /// `None` if the case failed.
    pub outcome: Option<SavedOutcome>,
    /// In every column, written as the labels are.
    cells: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub struct SavedOutcome {
    pub kappa: f64,
    pub paper_kappa: f64,
    /// `None` if that pair is out of reach.
    pub paper_class: Option<Class>,
    pub is_scaled: bool,
    /// Of the job and the reply together.
    pub bytes: f64,
    /// `None` if the table does not say.
    pub is_secret: Option<bool>,
    /// Its norms as they are written, which tell one record from another.
    pub norms: String,
}

impl SavedScan {
    pub fn read(path: &Path, manifest: &ScanManifest, sheet: Option<String>) -> Result<Self> {
        SavedTable::read(path, sheet, |table| Self::of(table, manifest))
    }

    pub fn parse(csv: &[u8], manifest: &ScanManifest) -> Result<Self> {
        Self::of(&SavedTable::from_bytes(csv, None)?, manifest)
    }

    fn of(table: &SavedTable, manifest: &ScanManifest) -> Result<Self> {
        let mut axes = manifest.axes.clone();
        if axes.is_empty() {
            axes.extend(table.names.iter().filter(|name| is_axis(name)).cloned());
        }
        require!(!axes.is_empty(), "the header has no varied key; is this the table of a scan's rows?");
        let of_axes = axes.iter().map(|axis| table.column(axis)).collect::<Result<Vec<_>>>()?;
        let class = table.column("class")?;
        let kappa = table.column("kappa")?;
        let failure = table.optional("failure")?;
        let cases = table.rows("a class or a failure", |row| {
            let cells: Vec<_> = (0..table.names.len()).map(|column| label(table, row, column)).collect();
            let labels = of_axes.iter().map(|&column| cells[column].clone()).collect();
            if is_word(row.cell(class)) {
                return Ok(Some(SavedCase { labels, outcome: Some(outcome(table, row)?), cells }));
            }
            let has_failed = failure.is_some_and(|column| is_word(row.cell(column)));
            Ok((has_failed && table.text(row, kappa).is_empty()).then_some(SavedCase { labels, outcome: None, cells }))
        })?;
        // A part of a scan may have only the cases of a sweep file that does not vary some key.
        let is_whole = manifest.shard.is_none() && cases.len() == manifest.cases;
        let is_empty = |&at: &usize| cases.iter().all(|case| case.labels[at].is_empty());
        if is_whole && let Some(at) = (0..axes.len()).find(is_empty) {
            return Err(input!("the column {} has no values", axes[at]));
        }
        Ok(Self { axes, cases, names: table.names.clone() })
    }

    /// The cell of each case.
    pub fn column(&self, name: &str) -> Result<Vec<&str>> {
        let column = find_column(&self.names, name)?;
        let column =
            column.ok_or_else(|| input!("the table has no column {name:?}; it has {}", self.names.join(", ")))?;
        Ok(self.cases.iter().map(|case| case.cells[column].as_str()).collect())
    }
}

fn label(table: &SavedTable, row: &Row, column: usize) -> String {
    let text = table.text(row, column);
    match text.parse::<f64>() {
        // A workbook keeps a number, and not how it was written.
        Ok(number) if table.is_workbook() => format!("{number:?}").trim_end_matches(".0").into(),
        _ => without_guards(&text),
    }
}

fn outcome(table: &SavedTable, row: &Row) -> Result<SavedOutcome> {
    table.value::<Class>(row, table.column("class")?, "a class")?;
    let paper_class = table.optional("paper_class")?.filter(|&column| is_word(row.cell(column)));
    let whole = |name: &str| {
        let column = table.column(name)?;
        let number =
            table.text(row, column).parse().ok().filter(|&number: &f64| number >= 1.0 && number.fract() == 0.0);
        number.ok_or_else(|| wrong(row, column, "a whole number of bits or bytes"))
    };
    let norms = ["e_max", "w_max", "lambda_min", "lambda_max"].into_iter().filter_map(|name| table.column(name).ok());
    Ok(SavedOutcome {
        kappa: whole("kappa")?,
        paper_kappa: whole("paper_kappa")?,
        paper_class: paper_class.map(|column| table.value(row, column, "a class")).transpose()?,
        is_scaled: table.value::<f64>(row, table.column("scale")?, "a data scale")? != 1.0,
        bytes: whole("job_bytes")? + whole("reply_bytes")?,
        is_secret: table
            .optional("secret")?
            .filter(|&column| !table.text(row, column).is_empty())
            .map(|column| is_true(row.cell(column))),
        norms: norms.map(|column| row.cell(column)).collect::<Vec<_>>().join(" "),
    })
}

impl ShareTable {
    /// With the counts of usable records alone.
    pub fn read(path: &Path) -> Result<Self> {
        SavedTable::read(path, None, Self::of)
    }

    fn of(table: &SavedTable) -> Result<Self> {
        let kappa = table.column("kappa")?;
        let gamma = table.column("gamma")?;
        let log10_gamma = table.optional("log10_gamma")?;
        let of_records = table.column("records")?;
        let of_usable = table.column("usable")?;
        let mut records = 0;
        let rows = table.rows("a κ", |row| {
            if table.text(row, kappa).parse::<f64>().is_err() {
                return Ok(None);
            }
            records = table.value::<f64>(row, of_records, "a count")? as usize;
            let usable = table.value::<f64>(row, of_usable, "a count")? as usize;
            require!(records > 0 && usable <= records, "line {}: {usable} of {records} records are usable", row.line);
            let gamma = match log10_gamma {
                // A spreadsheet may have cut γ to three digits, as in 2.42E+11. Its logarithm then has more.
                Some(log) if row.cell(gamma).contains(['e', 'E']) => {
                    Gamma::on_log_axis(1.0, table.value(row, log, "a logarithm")?)?
                }
                _ => table.value(row, gamma, "a γ")?,
            };
            Ok(Some(((table.value::<Kappa>(row, kappa, "a κ")?, gamma), usable)))
        })?;
        let usable = BTreeMap::from_iter(rows);
        let (kappas, gammas) = usable.keys().cloned().unzip();
        let grid = Grid::new(kappas, gammas);
        let held = usable.len();
        require!(held == grid.size(), "it holds only {held} of the {} points of its grid", grid.size());
        let points = usable.into_values().map(|usable| Tally { usable, ..Tally::default() }).collect();
        Ok(Self { grid, records, points })
    }
}
