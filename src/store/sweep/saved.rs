//! A results file that a spreadsheet may have saved again: sorted, filtered, rounded or extended.

use std::path::Path;

use super::SweepManifest;
use crate::crypto::{Gamma, Kappa};
use crate::error::{Error, Result, input, require};
use crate::input::table::{Row, Table, TableOptions, find_column, header_names, loose_number};
use crate::input::text::{MAX_RESULT_BYTES, excerpt};
use crate::sweep::{Class, Grid, Point};

/// What a figure needs of a point.
#[derive(Clone, Debug, PartialEq)]
pub struct PlottedPoint {
    /// The point's number in the grid.
    pub index: usize,
    pub class: Class,
    pub error: f64,
    /// Empty if the file has lost any of its columns.
    pub gain: Vec<f64>,
}

impl PlottedPoint {
    /// The points of all the points of a grid.
    pub fn of(points: Vec<Point>) -> Vec<Self> {
        points
            .into_iter()
            .enumerate()
            .map(|(index, Point { class, error, gain, .. })| Self { index, class, error, gain })
            .collect()
    }
}

/// The rows of the file, in the order of the grid.
pub fn read_points(path: &Path, manifest: &SweepManifest, sheet: Option<String>) -> Result<Vec<PlottedPoint>> {
    let table =
        Table::open(path, MAX_RESULT_BYTES, &TableOptions { sheet, visible_only: true, ..TableOptions::default() });
    table.and_then(|table| points_of(&table, manifest)).map_err(|error| error.at(path.display()))
}

pub(super) fn points_of(table: &Table, manifest: &SweepManifest) -> Result<Vec<PlottedPoint>> {
    let grid = &manifest.settings.grid;
    let columns = ColumnPlaces::find(&table.head()?, manifest.order)?;
    let logs: Vec<_> = grid.gammas.iter().map(Gamma::log10).collect();
    let mut points = Vec::new();
    // A workbook does not show how a number was written.
    let mut may_lack_points = table.sheet().is_some();
    for row in table.rows() {
        let row = row?;
        // A row with none of our cells holds the user's own notes or totals.
        let is_ours = !row.cell(columns.kappa).is_empty() || !row.cell(columns.class).is_empty();
        if row.line > columns.header_line && !row.is_comment() && is_ours {
            may_lack_points |= row.cell(columns.error).len() > 12 && row.cell(columns.error).parse::<u64>().is_ok();
            points.push((columns.point(&row, grid, &logs)?, row.line));
        }
    }
    require!(!points.is_empty(), "there are no rows below the header");
    if let Some((point, line)) =
        without_its_point(&points, manifest.settings.tolerance.value()).filter(|_| may_lack_points)
    {
        return Err(dropped_points(*line, format_args!("the error reads {:e}", point.error)));
    }
    points.sort_by_key(|(point, _)| point.index);
    for ((first, first_line), (second, second_line)) in points.iter().zip(&points[1..]) {
        let is_conflict = first.index == second.index && (first.class != second.class || first.error != second.error);
        require!(!is_conflict, "lines {first_line} and {second_line} give different results for one point");
    }
    points.dedup_by_key(|(point, _)| point.index);
    Ok(points.into_iter().map(|(point, _)| point).collect())
}

fn dropped_points(line: usize, evidence: std::fmt::Arguments) -> Error {
    input!(
        "line {line}: {evidence}, so a spreadsheet seems to have dropped the decimal points, taking them for marks of \
         thousands; run the sweep with --csv-style semicolon, or import its file with a decimal point"
    )
}

/// A point whose error has lost its decimal point, as 1.176364513289197 does where a dot groups thousands.
fn without_its_point(points: &[(PlottedPoint, usize)], tolerance: f64) -> Option<&(PlottedPoint, usize)> {
    // Rounding for display at most doubles a number.
    let belies_its_class = |point: &PlottedPoint| point.class.is_admissible() && point.error > 2.0 * tolerance;
    // A double's digits, read as a whole number. True errors of that size come with others between them and 1.
    let is_all_digits = |point: &PlottedPoint| {
        (1e12..1e18).contains(&point.error) && point.error.fract() == 0.0 && point.error % 1e6 != 0.0
    };
    let has_moderate =
        points.iter().any(|(point, _)| point.error > 1.0 && (point.error < 1e12 || point.error.fract() > 0.0));
    points.iter().find(|(point, _)| belies_its_class(point) || (is_all_digits(point) && !has_moderate))
}

/// Where the header puts each column that a figure needs.
struct ColumnPlaces {
    header_line: usize,
    kappa: usize,
    gamma: Option<usize>,
    log10_gamma: Option<usize>,
    class: usize,
    error: usize,
    gain: Vec<usize>,
}

impl ColumnPlaces {
    fn find(head: &[Row], order: usize) -> Result<Self> {
        let names = |row| Some(header_names(row)).filter(|names| !matches!(find_column(names, "kappa"), Ok(None)));
        let found = head
            .iter()
            .take_while(|row| row.count_numbers() < 3)
            .filter_map(|row| Some((row.line, names(row)?)))
            .last();
        let (line, names) = found.ok_or_else(|| input!("no header has a column kappa; is this a results file?"))?;
        let optional = |name: &str| find_column(&names, name).map_err(|error| error.at(format_args!("line {line}")));
        let needed = |name: &str| optional(name)?.ok_or_else(|| input!("line {line}: the header has no column {name}"));
        let log10_gamma = optional("log10_gamma")?;
        let gamma = if log10_gamma.is_some() { optional("gamma")? } else { Some(needed("gamma")?) };
        let gain: Option<_> = (1..=order).map(|entry| optional(&format!("f{entry}")).ok().flatten()).collect();
        Ok(Self {
            header_line: line,
            kappa: needed("kappa")?,
            gamma,
            log10_gamma,
            class: needed("class")?,
            error: needed("error")?,
            gain: gain.unwrap_or_default(),
        })
    }

    fn point(&self, row: &Row, grid: &Grid, logs: &[f64]) -> Result<PlottedPoint> {
        let wrong = |column: usize, what: &str| {
            input!("line {}, column {}: {} is not {what}", row.line, column + 1, excerpt(row.cell(column)))
        };
        let kappa = row
            .cell(self.kappa)
            .replace(',', ".")
            .parse::<Kappa>()
            .ok()
            .and_then(|kappa| grid.kappas.binary_search(&kappa).ok());
        let kappa = kappa.ok_or_else(|| wrong(self.kappa, "a κ of this sweep's manifest"))?;
        // A logarithm that is on the axis only once its point is put back.
        let is_on_axis = |log: f64| logs.iter().any(|other| (other - log).abs() < 1e-9 * log);
        let lacks_point = |&log: &f64| {
            log.fract() == 0.0
                && log > logs.last().map_or(0.0, |last| last + 1.0)
                && (1..=17).any(|digits| is_on_axis(log / 10f64.powi(digits)))
        };
        if let Some(log) = self.log10_gamma.and_then(|column| loose_number(row.cell(column))).filter(lacks_point) {
            return Err(dropped_points(row.line, format_args!("log10_gamma reads {log}")));
        }
        let column = self.gamma.or(self.log10_gamma).unwrap_or(0);
        let gamma = self.gamma(row, grid, logs).ok_or_else(|| wrong(column, "a γ of this sweep's manifest"))?;
        let number = |&column: &usize| loose_number(row.cell(column)).or(row.cell(column).parse().ok());
        let error = number(&self.error).filter(|error| *error >= 0.0);
        Ok(PlottedPoint {
            index: kappa * logs.len() + gamma,
            class: row.cell(self.class).parse().map_err(|_| wrong(self.class, "a class"))?,
            error: error.ok_or_else(|| wrong(self.error, "an error"))?,
            gain: self.gain.iter().map(number).collect::<Option<_>>().unwrap_or_default(),
        })
    }

    /// The position of the row's γ on the axis. A spreadsheet may keep only three digits of γ, as in
    /// 2.42E+11, so unless they are all there, the nearest value on the axis is meant.
    fn gamma(&self, row: &Row, grid: &Grid, logs: &[f64]) -> Option<usize> {
        const THREE_DIGITS: f64 = 0.005;
        let cell = self.gamma.map_or("", |column| row.cell(column));
        let typed = cell.parse::<Gamma>().ok();
        let exact = typed
            .as_ref()
            .filter(|_| !cell.contains(['e', 'E']))
            .and_then(|gamma| grid.gammas.binary_search(gamma).ok());
        let from_gamma = typed.map(|gamma| gamma.log10()).or(loose_number(cell).map(f64::log10));
        exact.or_else(|| {
            let log = self.log10_gamma.and_then(|column| loose_number(row.cell(column))).or(from_gamma)?;
            let above = logs.partition_point(|&other| other < log);
            let distance = |at: &usize| (logs[*at] - log).abs();
            let nearest =
                (above.saturating_sub(1)..logs.len().min(above + 1)).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            nearest.filter(|at| distance(at) <= THREE_DIGITS)
        })
    }
}
