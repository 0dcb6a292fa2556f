//! The columns of a scan's two tables. They are a promise, like those of a sweep.

use serde_json::{Map, Value};

use super::cases::{Axis, Scan};
use super::row::{Outcome, Row};
use super::shares::{Shares, Tally};
use crate::error::Result;
use crate::store::{Cell, CsvStyle, Sheet};

type Column = (&'static str, fn(&Outcome) -> Cell);

const BEFORE_THE_GAIN: [Column; 18] = [
    ("order", |case| Cell::whole(case.size.order)),
    ("samples", |case| Cell::whole(case.samples)),
    ("rows", |case| Cell::whole(case.size.rows)),
    ("e_max", |case| Cell::real(case.norms.e_max)),
    ("w_max", |case| Cell::real(case.norms.w_max)),
    ("lambda_min", |case| Cell::real(case.norms.lambda_min)),
    ("lambda_max", |case| Cell::real(case.norms.lambda_min * case.norms.condition)),
    ("paper_kappa", |case| Cell::whole(case.paper.kappa)),
    ("paper_gamma", |case| Cell::text(&case.paper.gamma)),
    ("paper_class", |case| case.paper.point.as_ref().map_or(Cell::Empty, |point| Cell::text(point.class))),
    ("envelope_kappa", |case| case.envelope.as_ref().map_or(Cell::Empty, |pair| Cell::whole(pair.kappa))),
    ("envelope_gamma", |case| case.envelope.as_ref().map_or(Cell::Empty, |pair| Cell::text(&pair.gamma))),
    ("envelope_scale", |case| case.envelope.as_ref().map_or(Cell::Empty, |pair| Cell::real(pair.data_scale.into()))),
    ("kappa", |case| Cell::whole(case.point.kappa)),
    ("gamma", |case| Cell::text(&case.point.gamma)),
    ("scale", |case| Cell::real(case.setup.data_scale.into())),
    ("error", |case| Cell::real(case.point.error)),
    ("class", |case| Cell::text(case.point.class)),
];

const AFTER_THE_GAIN: [Column; 3] = [
    ("job_bytes", |case| Cell::whole(case.sizes.job_bytes)),
    ("reply_bytes", |case| Cell::whole(case.sizes.reply_bytes)),
    ("seconds", |case| Cell::Number(format!("{:.6}", case.seconds))),
];

/// The columns of one scan's rows.
pub struct Columns<'a> {
    scan: &'a Scan,
    rows: &'a [Row],
    /// The largest, which sets how many columns the gain has.
    order: usize,
}

impl<'a> Columns<'a> {
    pub fn new(scan: &'a Scan, rows: &'a [Row]) -> Self {
        let orders = rows.iter().filter_map(|row| row.outcome.as_ref().ok()).map(|outcome| outcome.size.order);
        Self { scan, rows, order: orders.max().unwrap_or(0) }
    }

    fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self.scan.axes.iter().map(|axis| axis.name().to_owned()).collect();
        names.extend(BEFORE_THE_GAIN.map(|(name, _)| name.into()));
        names.extend((1..=self.order).map(|entry| format!("f{entry}")));
        names.extend(AFTER_THE_GAIN.map(|(name, _)| name.into()));
        names.extend(["warning_kinds".into(), "failure".into()]);
        names
    }

    fn cells(&self, row: &Row) -> Vec<Cell> {
        let outcome = row.outcome.as_ref().ok();
        let cell = |(_, cell): Column| outcome.map_or(Cell::Empty, cell);
        let gain = |entry| outcome.and_then(|outcome| outcome.point.gain.get(entry).copied());
        let mut cells: Vec<_> = self.scan.axes.iter().map(|axis| self.setting(row, axis)).collect();
        cells.extend(BEFORE_THE_GAIN.map(cell));
        cells.extend((0..self.order).map(|entry| gain(entry).map_or(Cell::Empty, Cell::real)));
        cells.extend(AFTER_THE_GAIN.map(cell));
        cells.push(Cell::text(row.review.warning_kinds.join(" ")));
        cells.push(row.outcome.as_ref().err().map_or(Cell::Empty, Cell::text));
        cells
    }

    fn setting(&self, row: &Row, axis: &Axis) -> Cell {
        match self.scan.setting(row.case, axis) {
            None => Cell::Empty,
            Some(setting) if setting.number().is_some() => Cell::Number(setting.label.clone()),
            Some(setting) => Cell::text(&setting.label),
        }
    }

    /// With `left_empty`, the column of that name has no values.
    pub fn csv(&self, style: CsvStyle, left_empty: Option<&str>) -> Result<String> {
        let names = self.names();
        let mut sheet = Sheet::new(style);
        sheet.add(names.iter().map(Cell::text))?;
        for row in self.rows {
            let named = names.iter().zip(self.cells(row));
            sheet.add(named.map(|(name, cell)| if left_empty == Some(name) { Cell::Empty } else { cell }))?;
        }
        sheet.finish()
    }

    /// An object for each row.
    pub fn as_json(&self) -> Value {
        let names = self.names();
        let object = |row: &Row| {
            let mut object: Map<_, _> = names.iter().cloned().zip(self.cells(row).iter().map(Cell::as_json)).collect();
            for axis in &self.scan.axes {
                object[axis.name()] = self.scan.setting(row.case, axis).map_or(Value::Null, |value| value.as_json());
            }
            object["warning_kinds"] = row.review.warning_kinds.clone().into();
            object
        };
        self.rows.iter().map(object).collect()
    }
}

pub fn shares_csv(shares: &Shares, style: CsvStyle) -> Result<String> {
    let Shares { grid, records, tallies } = shares;
    let mut sheet = Sheet::new(style);
    sheet.add(["kappa", "gamma", "records", "usable", "overflow", "over_tolerance"].map(Cell::text))?;
    for (index, &Tally { usable, overflow, over_tolerance }) in tallies.iter().enumerate() {
        let point = [Cell::whole(grid.kappa_of(index)), Cell::whole(grid.gamma_of(index)), Cell::whole(records)];
        sheet.add(point.into_iter().chain([usable, overflow, over_tolerance].map(Cell::whole)))?;
    }
    sheet.finish()
}
