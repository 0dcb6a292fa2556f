//! A sweep's table, read again for its figures.

use std::collections::HashMap;
use std::path::Path;

use super::SweepManifest;
use crate::crypto::{Gamma, Kappa};
use crate::error::{Error, Result, input, require};
use crate::input::table::Row;
use crate::store::table::{SavedTable, is_true, is_word, wrong};
use crate::sweep::{Class, Grid, Point};

/// What a figure needs of a point.
#[derive(Clone, Debug, PartialEq)]
pub struct PlottedPoint {
    /// The point's number in the grid.
    pub index: usize,
    pub class: Class,
    pub error: f64,
    /// False too if the file has lost that column.
    pub guarantee_broken: bool,
    /// Empty if the file has lost any of its columns.
    pub gain: Vec<f64>,
}

impl PlottedPoint {
    /// Of all the points of a grid.
    pub fn of(points: Vec<Point>) -> Vec<Self> {
        let plotted = |(index, point): (usize, Point)| {
            let guarantee_broken = point.guarantee_broken();
            Self { index, class: point.class, error: point.error, guarantee_broken, gain: point.gain }
        };
        points.into_iter().enumerate().map(plotted).collect()
    }
}

/// The rows of the file, in the order of the grid.
pub fn read_points(path: &Path, manifest: &SweepManifest, sheet: Option<String>) -> Result<Vec<PlottedPoint>> {
    SavedTable::read(path, sheet, |table| points_of(table, manifest))
}

pub(super) fn points_of(table: &SavedTable, manifest: &SweepManifest) -> Result<Vec<PlottedPoint>> {
    let reader = Reader::new(table, manifest)?;
    // A workbook does not show how a number was written.
    let mut may_lack_decimals = table.is_workbook();
    let mut points = table.rows("a class", |row| {
        if row.is_comment() || !is_word(row.cell(reader.class)) {
            return Ok(None);
        }
        let error = table.text(row, reader.error);
        may_lack_decimals |= error.len() > 12 && error.parse::<u64>().is_ok();
        Ok(Some((reader.point(row)?, row.line)))
    })?;
    let tolerance = manifest.settings.tolerance.value();
    if may_lack_decimals && let Some((point, line)) = without_its_decimals(&points, tolerance) {
        return Err(dropped_decimals(*line, format_args!("the error reads {:e}", point.error)));
    }
    points.sort_by_key(|(point, _)| point.index);
    for ((first, first_line), (second, second_line)) in points.iter().zip(&points[1..]) {
        let is_conflict = first.index == second.index && (first.class != second.class || first.error != second.error);
        require!(!is_conflict, "lines {first_line} and {second_line} give different results for one point");
    }
    points.dedup_by_key(|(point, _)| point.index);
    Ok(points.into_iter().map(|(point, _)| point).collect())
}

fn dropped_decimals(line: usize, evidence: std::fmt::Arguments) -> Error {
    input!(
        "line {line}: {evidence}, so a spreadsheet seems to have dropped the decimal points, taking them for marks of \
         thousands; run the sweep with --csv-style semicolon, or import its file with a decimal point"
    )
}

/// A row whose error has lost its decimal point, as 1.176364513289197 does where a dot groups thousands.
fn without_its_decimals(points: &[(PlottedPoint, usize)], tolerance: f64) -> Option<&(PlottedPoint, usize)> {
    // Rounding for display at most doubles a number.
    let belies_its_class = |point: &PlottedPoint| point.class.is_admissible() && point.error > 2.0 * tolerance;
    // A double's digits, read as a whole number. True errors of that size come with others between them and 1.
    let is_all_digits = |error: f64| (1e12..1e18).contains(&error) && error.fract() == 0.0 && error % 1e6 != 0.0;
    let is_moderate = |error: f64| error > 1.0 && (error < 1e12 || error.fract() > 0.0);
    let has_moderate = points.iter().any(|(point, _)| is_moderate(point.error));
    points.iter().find(|(point, _)| belies_its_class(point) || (is_all_digits(point.error) && !has_moderate))
}

/// A table, its grid, and where its header puts each column that a figure needs.
struct Reader<'a> {
    table: &'a SavedTable,
    grid: &'a Grid,
    /// Of the grid's γ.
    logs: Vec<f64>,
    /// The position of each κ and each γ, by how it was written. That spares nearly every row the reading of a number.
    kappas: HashMap<String, usize>,
    gammas: HashMap<String, usize>,
    kappa: usize,
    gamma: Option<usize>,
    log10_gamma: Option<usize>,
    class: usize,
    error: usize,
    guarantee_broken: Option<usize>,
    gain: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn new(table: &'a SavedTable, manifest: &'a SweepManifest) -> Result<Self> {
        let grid = &manifest.settings.grid;
        let log10_gamma = table.optional("log10_gamma")?;
        let gain: Option<_> = (1..=manifest.order).map(|entry| table.column(&format!("f{entry}")).ok()).collect();
        Ok(Self {
            table,
            grid,
            logs: grid.gammas.iter().map(Gamma::log10).collect(),
            kappas: grid.kappas.iter().map(Kappa::to_string).zip(0..).collect(),
            gammas: grid.gammas.iter().map(Gamma::to_string).zip(0..).collect(),
            kappa: table.column("kappa")?,
            gamma: if log10_gamma.is_some() { table.optional("gamma")? } else { Some(table.column("gamma")?) },
            log10_gamma,
            class: table.column("class")?,
            error: table.column("error")?,
            guarantee_broken: table.optional("guarantee_broken")?,
            gain: gain.unwrap_or_default(),
        })
    }

    fn point(&self, row: &Row) -> Result<PlottedPoint> {
        let kappa = self.kappa(row)?;
        let log = self.log10_gamma.and_then(|column| self.number(row, column));
        if let Some(log) = log.filter(|&log| self.lacks_decimals(log)) {
            return Err(dropped_decimals(row.line, format_args!("log10_gamma reads {log}")));
        }
        let column = self.gamma.or(self.log10_gamma).unwrap_or(0);
        let gamma = self.gamma(row, log).ok_or_else(|| wrong(row, column, "a γ of this sweep's manifest"))?;
        let error = self.number(row, self.error).filter(|&error| error >= 0.0);
        Ok(PlottedPoint {
            index: kappa * self.logs.len() + gamma,
            class: row.cell(self.class).parse().map_err(|_| wrong(row, self.class, "a class"))?,
            error: error.ok_or_else(|| wrong(row, self.error, "an error"))?,
            guarantee_broken: self.guarantee_broken.is_some_and(|column| is_true(row.cell(column))),
            gain: self.gain.iter().map(|&column| self.number(row, column)).collect::<Option<_>>().unwrap_or_default(),
        })
    }

    /// The position of the row's κ on the axis.
    fn kappa(&self, row: &Row) -> Result<usize> {
        const KAPPA: &str = "a κ of this sweep's manifest";
        if let Some(&exact) = self.kappas.get(row.cell(self.kappa)) {
            return Ok(exact);
        }
        let kappa: Kappa = self.table.value(row, self.kappa, KAPPA)?;
        self.grid.kappas.binary_search(&kappa).map_err(|_| wrong(row, self.kappa, KAPPA))
    }

    fn number(&self, row: &Row, column: usize) -> Option<f64> {
        self.table.text(row, column).parse().ok()
    }

    /// Whether a logarithm is on the axis only once its decimal point is put back.
    fn lacks_decimals(&self, log: f64) -> bool {
        let is_on_axis = |log: f64| self.logs.iter().any(|other| (other - log).abs() < 1e-9 * log);
        let is_beyond = log > self.logs.last().map_or(0.0, |last| last + 1.0);
        log.fract() == 0.0 && is_beyond && (1..=17).any(|digits| is_on_axis(log / 10f64.powi(digits)))
    }

    /// The position of the row's γ on the axis. A spreadsheet may keep only three digits of γ, as in
    /// 2.42E+11, so unless they are all there, the nearest value on the axis is meant.
    fn gamma(&self, row: &Row, log: Option<f64>) -> Option<usize> {
        const THREE_DIGITS: f64 = 0.005;
        let cell = self.gamma.map(|column| self.table.text(row, column)).unwrap_or_default();
        if let Some(&exact) = self.gammas.get(cell.trim_end_matches(".0")) {
            return Some(exact);
        }
        let log = log.or_else(|| cell.parse::<Gamma>().ok().map(|gamma| gamma.log10()));
        let log = log.or_else(|| cell.parse().ok().map(f64::log10))?;
        let above = self.logs.partition_point(|&other| other < log);
        let distance = |at: &usize| (self.logs[*at] - log).abs();
        let neighbours = above.saturating_sub(1)..self.logs.len().min(above + 1);
        neighbours.min_by(|a, b| distance(a).total_cmp(&distance(b))).filter(|at| distance(at) <= THREE_DIGITS)
    }
}
