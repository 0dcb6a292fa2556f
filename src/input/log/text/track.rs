//! A column that may be time, gathered row by row.

use crate::input::table::{Moment, Row, STAMP, Table, is_named, quantity};

const DAY: f64 = 86_400.0;

pub(super) struct Track {
    pub column: usize,
    /// Seconds for a clock, and NaN where a cell is no time.
    pub values: Vec<f64>,
    pub is_clock: bool,
    /// Seconds in one unit of `values`, if the cells themselves say so.
    pub unit: Option<f64>,
    /// The first cell that is no time, with its line.
    pub gap: Option<(usize, String)>,
    rises: usize,
    falls: usize,
    /// The last clock's date and seconds, and what is added to it for the times that it has started over.
    clock: (String, f64, f64),
}

impl Track {
    pub fn new(column: usize, model: &Row) -> Self {
        let moment = Moment::parse(model.cell(column));
        let unit = match moment {
            Some(moment) => moment.has_seconds.then_some(1.0),
            None => quantity(model.cell(column)).and_then(|(_, unit)| seconds_in(unit)).map(|_| 1.0),
        };
        let (values, is_clock, clock) = (Vec::new(), moment.is_some(), (String::new(), f64::NAN, 0.0));
        Self { column, values, is_clock, unit, gap: None, rises: 0, falls: 0, clock }
    }

    pub fn push(&mut self, table: &Table, row: &Row) {
        let cell = row.cell(self.column);
        let value = if self.is_clock {
            Moment::parse(cell).map(|moment| self.unwrapped(moment, row))
        } else {
            let scale = |unit| if self.unit.is_some() { seconds_in(unit) } else { Some(1.0) };
            quantity(cell).and_then(|(number, unit)| Some(table.number(number)? * scale(unit)?))
        };
        if value.is_none() && self.gap.is_none() {
            self.gap = Some((row.line, cell.into()));
        }
        let step = value.zip(self.values.last()).map_or(0.0, |(value, last)| value - last);
        self.rises += usize::from(step > 0.0);
        self.falls += usize::from(step < 0.0);
        self.values.push(value.unwrap_or(f64::NAN));
    }

    /// A clock starts over each day, half day or hour. A date that changes at any other time has skipped a day or more.
    fn unwrapped(&mut self, moment: Moment, row: &Row) -> f64 {
        let beside =
            Some(self.column).filter(|&column| column != STAMP && column > 0).map_or("", |column| row.cell(column - 1));
        let is_date = beside.matches(['-', '/', '.']).count() == 2 && beside.len() >= 6 && quantity(beside).is_none();
        let date = if moment.date.is_empty() && is_date { beside } else { moment.date };
        let (last_date, last, added) = &mut self.clock;
        let back = *last - moment.seconds;
        let cycle = [3600.0, DAY / 2.0, DAY].into_iter().find(|cycle| back > 0.9 * cycle && back < *cycle);
        *added += cycle.unwrap_or(if back.abs() < DAY / 2.0 && date != last_date { DAY } else { 0.0 });
        *added -= if -back > 0.9 * DAY { DAY } else { 0.0 };
        *last = moment.seconds;
        date.clone_into(last_date);
        moment.seconds - moment.zone + *added
    }

    /// The shares of the steps that rise and that fall.
    pub fn trend(&self) -> (f64, f64) {
        let steps = self.values.len().saturating_sub(1).max(1) as f64;
        (self.rises as f64 / steps, self.falls as f64 / steps)
    }

    /// False once it is plain that this column keeps no one direction, so that it need not be held.
    pub fn may_be_time(&self) -> bool {
        self.is_clock || self.values.len() < 64 || self.trend().0.max(self.trend().1) > 0.5
    }
}

/// How many seconds a unit has, by its symbol or by the stem that its name has in most languages.
pub(super) fn seconds_in(word: &str) -> Option<f64> {
    let word = word.to_lowercase();
    let is = |symbols: &[&str], stems: &[&str]| {
        symbols.contains(&word.as_str()) || stems.iter().any(|stem| word.starts_with(stem))
    };
    let units = [
        (is(&["ms", "мс", "ミリ秒", "毫秒"], &["msec", "msek", "mseg", "millis", "milis"]), 1e-3),
        (is(&["us", "µs", "μs", "мкс"], &["usec", "µsec", "micros", "mikros"]), 1e-6),
        (is(&["ns"], &["nsec", "nanos"]), 1e-9),
        (is(&["s", "sec", "secs", "seg", "sek", "с", "秒", "초"], &["second", "segund", "sekund", "сек"]), 1.0),
        (is(&["min", "mins", "分", "мин"], &["minut"]), 60.0),
        (is(&["h", "hr", "hrs", "hours"], &[]), 3600.0),
    ];
    units.into_iter().find_map(|(matches, seconds)| matches.then_some(seconds))
}

/// The symbol for time, or the word. These are in seconds unless they say otherwise.
pub(super) fn is_called_time(name: &str) -> bool {
    is_named(name, "t") || is_named(name, "time")
}
