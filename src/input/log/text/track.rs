//! A column that may be time, gathered row by row.

use crate::input::log::time::{Trend, seconds_in};
use crate::input::table::{Moment, Row, STAMP, Table, quantity};
use crate::input::text::excerpt;

const DAY: f64 = 86_400.0;

pub(super) struct Track {
    pub position: usize,
    /// Seconds for a clock, and NaN where a cell is no time.
    pub values: Vec<f64>,
    pub is_clock: bool,
    /// Seconds in one unit of `values`, if the cells themselves say so.
    pub seconds: Option<f64>,
    /// The first cell that is no time, with its place.
    pub gap: Option<String>,
    clock: Clock,
}

/// What the last row showed.
struct Clock {
    date: String,
    seconds: f64,
    /// What is added for the times that the clock has started over.
    added: f64,
}

impl Track {
    pub fn new(position: usize, model: &Row) -> Self {
        let moment = Moment::parse(model.cell(position));
        let is_in_seconds = match moment {
            Some(moment) => moment.has_seconds,
            None => quantity(model.cell(position)).is_some_and(|(_, unit)| seconds_in(unit).is_some()),
        };
        Self {
            position,
            values: Vec::new(),
            is_clock: moment.is_some(),
            seconds: is_in_seconds.then_some(1.0),
            gap: None,
            clock: Clock { date: String::new(), seconds: f64::NAN, added: 0.0 },
        }
    }

    pub fn push(&mut self, table: &Table, row: &Row) {
        let cell = row.cell(self.position);
        let value = if self.is_clock {
            Moment::parse(cell).map(|moment| self.clock.advance(moment, date_beside(row, self.position)))
        } else {
            let scale = |unit| if self.seconds.is_some() { seconds_in(unit) } else { Some(1.0) };
            quantity(cell).and_then(|(number, unit)| Some(table.number(number)? * scale(unit)?))
        };
        if value.is_none() && self.gap.is_none() {
            self.gap = Some(format!("{}: {}", table.place(row.line, self.position, ""), excerpt(cell)));
        }
        self.values.push(value.unwrap_or(f64::NAN));
    }

    /// False once it is plain that this column keeps no one direction, so that it need not be held.
    pub fn may_be_time(&self) -> bool {
        self.is_clock || Trend::of(&self.values).may_be_time()
    }
}

/// The date in the cell to the left of a clock, or nothing.
fn date_beside(row: &Row, position: usize) -> &str {
    let beside = if position == STAMP || position == 0 { "" } else { row.cell(position - 1) };
    let is_date = beside.matches(['-', '/', '.']).count() == 2 && beside.len() >= 6 && quantity(beside).is_none();
    if is_date { beside } else { "" }
}

impl Clock {
    /// The seconds of the next moment, on a clock that never starts over.
    ///
    /// A real one does so each day, half day or hour. A date that changes at any other time has skipped a day or more.
    fn advance(&mut self, moment: Moment, date_beside: &str) -> f64 {
        let date = if moment.date.is_empty() { date_beside } else { moment.date };
        let back = self.seconds - moment.seconds;
        if let Some(cycle) = [3600.0, DAY / 2.0, DAY].into_iter().find(|&cycle| back > 0.9 * cycle && back < cycle) {
            self.added += cycle;
        } else if back.abs() < DAY / 2.0 && date != self.date {
            self.added += DAY;
        } else if -back > 0.9 * DAY {
            self.added -= DAY;
        }
        self.seconds = moment.seconds;
        date.clone_into(&mut self.date);
        moment.seconds - moment.zone + self.added
    }
}
