//! A scan's two tables, read again for their figures. A spreadsheet may have sorted, filtered or extended them.

use std::collections::BTreeMap;
use std::path::Path;

use super::table::FIRST_OF_OUTCOME;
use super::{ShareTable, Tally};
use crate::crypto::{Gamma, Kappa};
use crate::error::{Result, input, require};
use crate::input::text::{MAX_RESULT_BYTES, decode, excerpt, read_bytes};
use crate::store::table::BYTE_ORDER_MARK;
use crate::sweep::{Class, Grid};

/// What a figure needs of a scan's rows.
pub struct SavedScan {
    pub axes: Vec<String>,
    pub cases: Vec<SavedCase>,
}

pub struct SavedCase {
    /// On each axis. A number has a decimal point, and the text is empty where the key is not varied.
    pub labels: Vec<String>,
    /// `None` if the case failed.
    pub outcome: Option<SavedOutcome>,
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
    pub seconds: f64,
    /// Its norms as they are written, which tell one record from another.
    pub norms: String,
}

/// A table whose first row has the names.
struct Cells {
    names: Vec<String>,
    rows: Vec<csv::StringRecord>,
    has_decimal_commas: bool,
}

impl Cells {
    fn parse(text: &str) -> Result<Self> {
        let text = text.trim_start_matches(BYTE_ORDER_MARK);
        let has_decimal_commas = text.lines().next().is_some_and(|header| header.contains(';'));
        let delimiter = if has_decimal_commas { b';' } else { b',' };
        let reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let rows: std::result::Result<Vec<_>, _> = reader.into_records().collect();
        let mut rows = rows.map_err(|error| input!("it is no table: {error}"))?;
        rows.retain(|row| row.iter().any(|cell| !cell.is_empty()));
        require!(rows.len() > 1, "there are no rows below the header");
        let names = rows.remove(0).iter().map(String::from).collect();
        Ok(Self { names, rows, has_decimal_commas })
    }

    fn column(&self, name: &str) -> Result<usize> {
        self.names.iter().rposition(|other| other == name).ok_or_else(|| input!("the header has no column {name}"))
    }

    fn text<'a>(&self, row: &'a csv::StringRecord, name: &str) -> Result<&'a str> {
        Ok(row.get(self.column(name)?).unwrap_or(""))
    }

    fn value<T: std::str::FromStr>(&self, row: &csv::StringRecord, name: &str) -> Result<T> {
        let text = self.text(row, name)?;
        let line = row.position().map_or(0, csv::Position::line);
        self.with_point(text).parse().map_err(|_| input!("line {line}: {} is no value of {name}", excerpt(text)))
    }

    fn with_point(&self, text: &str) -> String {
        let pointed = text.replace(',', ".");
        if self.has_decimal_commas && pointed.parse::<f64>().is_ok() { pointed } else { text.into() }
    }
}

fn open<T>(path: &Path, parse: fn(&str) -> Result<T>) -> Result<T> {
    let text = read_bytes(path, MAX_RESULT_BYTES).and_then(|bytes| decode(&bytes));
    text.and_then(|text| parse(&text)).map_err(|error| error.at(path.display()))
}

impl SavedScan {
    pub fn read(path: &Path) -> Result<Self> {
        open(path, Self::parse)
    }

    pub fn parse(text: &str) -> Result<Self> {
        let cells = Cells::parse(text)?;
        let axes = cells.names[..cells.column(FIRST_OF_OUTCOME)?].to_vec();
        require!(!axes.is_empty(), "no varied key stands before the column {FIRST_OF_OUTCOME}");
        let mut cases = Vec::new();
        for row in &cells.rows {
            let label = |column| cells.with_point(without_guard(row.get(column).unwrap_or("")));
            let has_failed = cells.text(row, "kappa")?.is_empty();
            let outcome = if has_failed { None } else { Some(outcome(&cells, row)?) };
            cases.push(SavedCase { labels: (0..axes.len()).map(label).collect(), outcome });
        }
        Ok(Self { axes, cases })
    }
}

/// Without the apostrophe that keeps a spreadsheet from running it.
fn without_guard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| rest.trim_start().starts_with(['=', '+', '-', '@'])).unwrap_or(text)
}

fn outcome(cells: &Cells, row: &csv::StringRecord) -> Result<SavedOutcome> {
    let number = |name| cells.value::<f64>(row, name);
    let norms = ["e_max", "w_max", "lambda_min", "lambda_max"].map(|name| cells.text(row, name).unwrap_or(""));
    Ok(SavedOutcome {
        kappa: number("kappa")?,
        paper_kappa: number("paper_kappa")?,
        paper_class: cells.value(row, "paper_class").ok(),
        is_scaled: number("scale")? != 1.0,
        bytes: number("job_bytes")? + number("reply_bytes")?,
        seconds: number("seconds").unwrap_or(0.0),
        norms: norms.join(" "),
    })
}

impl ShareTable {
    /// With the counts of usable records alone.
    pub fn read(path: &Path) -> Result<Self> {
        open(path, Self::parse)
    }

    fn parse(text: &str) -> Result<Self> {
        let cells = Cells::parse(text)?;
        let records: usize = cells.value(&cells.rows[0], "records")?;
        let mut usable = BTreeMap::new();
        for row in &cells.rows {
            let count: usize = cells.value(row, "usable")?;
            require!(records > 0 && count <= records, "a point serves {count} of {records} records");
            usable.insert((cells.value::<Kappa>(row, "kappa")?, gamma(&cells, row)?), count);
        }
        let (kappas, gammas) = usable.keys().cloned().unzip();
        let grid = Grid::new(kappas, gammas);
        require!(
            grid.size() == usable.len(),
            "it holds only {} of the {} points of its grid",
            usable.len(),
            grid.size()
        );
        let points = usable.into_values().map(|usable| Tally { usable, ..Tally::default() }).collect();
        Ok(Self { grid, records, points })
    }
}

/// A spreadsheet may have cut γ to three digits, as in 2.42E+11. Its logarithm then has more.
fn gamma(cells: &Cells, row: &csv::StringRecord) -> Result<Gamma> {
    match cells.value(row, "log10_gamma") {
        Ok(log) if cells.text(row, "gamma")?.contains(['e', 'E']) => Gamma::on_log_axis(1.0, log),
        _ => cells.value(row, "gamma"),
    }
}
