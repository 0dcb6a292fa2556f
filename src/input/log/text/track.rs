//! A column that may be time, gathered row by row.

use super::instants::Instants;
use crate::input::log::readings::Column;
use crate::input::log::time::Trend;
use crate::input::table::{Moment, Row, STAMP, Table, is_date, quantity};
use crate::input::text::excerpt;
use crate::input::time_units::seconds_in;

pub(super) struct Track {
    pub position: usize,
    cells: Cells,
    /// Seconds in one unit of the values, if the cells themselves say so.
    seconds: Option<f64>,
    /// The first cell that is no time, with its place.
    gap: Option<String>,
}

enum Cells {
    /// NaN where there is none.
    Numbers(Vec<f64>),
    Clock {
        instants: Instants,
        has_date_beside: bool,
    },
    Dates(Instants),
}

impl Track {
    pub fn new(position: usize, model: &Row) -> Self {
        let cell = model.cell(position);
        let has_date_beside = position != STAMP && position > 0 && looks_like_date(model.cell(position - 1));
        let moment = Moment::parse_on(if has_date_beside { model.cell(position - 1) } else { "" }, cell);
        let (cells, is_in_seconds) = match moment {
            Some(moment) => (Cells::Clock { instants: Instants::default(), has_date_beside }, moment.has_seconds),
            None if is_lone_date(model, position) => (Cells::Dates(Instants::default()), true),
            None => (Cells::Numbers(Vec::new()), quantity(cell).is_some_and(|(_, unit)| seconds_in(unit).is_some())),
        };
        Self { position, cells, seconds: is_in_seconds.then_some(1.0), gap: None }
    }

    pub fn push(&mut self, table: &Table, row: &Row) {
        let cell = row.cell(self.position);
        let is_time = match &mut self.cells {
            Cells::Numbers(values) => {
                let scale = |unit| if self.seconds.is_some() { seconds_in(unit) } else { Some(1.0) };
                let value = quantity(cell).and_then(|(number, unit)| Some(table.number(number)? * scale(unit)?));
                values.push(value.unwrap_or(f64::NAN));
                value.is_some()
            }
            Cells::Clock { instants, has_date_beside } => {
                let moment = Moment::parse_on(if *has_date_beside { row.cell(self.position - 1) } else { "" }, cell);
                instants.push(moment);
                moment.is_some()
            }
            Cells::Dates(instants) => {
                let midnight = Moment { date: cell, seconds: 0.0, zone: 0.0, has_seconds: true, with_days: None };
                instants.push(Some(midnight).filter(|_| !cell.is_empty()));
                !cell.is_empty()
            }
        };
        if !is_time && self.gap.is_none() {
            self.gap = Some(format!("{}: {}", table.place(row.line, self.position, ""), excerpt(cell)));
        }
    }

    /// False once it is plain that this column keeps no one direction, so that it need not be held.
    pub fn may_be_time(&self) -> bool {
        match &self.cells {
            Cells::Numbers(values) => Trend::of(values).may_be_time(),
            _ => true,
        }
    }

    /// Fills in what the cells show. `None` for dates that seldom change, as those of a log of some hours.
    pub fn finish(self, column: Column) -> Option<Column> {
        let is_clock = !matches!(self.cells, Cells::Numbers(_));
        let (values, may_count_days) = match self.cells {
            Cells::Numbers(values) => (values, false),
            Cells::Clock { instants, .. } => instants.finish(),
            Cells::Dates(instants) => Some(instants.finish()).filter(|(values, _)| Trend::of(values).may_be_time())?,
        };
        Some(Column {
            values,
            seconds: self.seconds.or(column.seconds),
            is_clock,
            may_count_days,
            gap: self.gap,
            ..column
        })
    }
}

/// Whether a cell is a date with no clock beside it, as in a daily log.
pub(super) fn is_lone_date(row: &Row, position: usize) -> bool {
    let cell = row.cell(position);
    position != STAMP && quantity(cell).is_none() && is_date(cell) && Moment::parse(row.cell(position + 1)).is_none()
}

/// It may be in a language whose months we do not know.
fn looks_like_date(cell: &str) -> bool {
    quantity(cell).is_none() && (is_date(cell) || (cell.matches(['-', '/', '.']).count() == 2 && cell.len() >= 6))
}
