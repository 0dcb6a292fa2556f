//! The cells of a clock, as seconds that never start over.

use crate::input::log::time::Steps;
use crate::input::table::{Moment, days_of};
use crate::input::time_units::{DAY, HOUR};

/// The moments of a column, gathered row by row.
#[derive(Default)]
pub(super) struct Instants {
    /// Since midnight by the clock, and NaN where a cell is no time.
    seconds: Vec<f64>,
    zones: Vec<f64>,
    /// The other reading of the cells that have four fields.
    with_days: Vec<f64>,
    /// Each date, with the first row of its run.
    dates: Vec<(usize, String)>,
}

impl Instants {
    pub fn push(&mut self, moment: Option<Moment>) {
        if let Some(Moment { date, .. }) = moment
            && self.dates.last().is_none_or(|(_, last)| last != date)
        {
            self.dates.push((self.seconds.len(), date.into()));
        }
        self.seconds.push(moment.map_or(f64::NAN, |moment| moment.seconds));
        self.zones.push(moment.map_or(0.0, |moment| moment.zone));
        self.with_days.extend(moment.and_then(|moment| moment.with_days));
    }

    /// The times, and whether they may as well count days. Of two readings the more even one is taken.
    pub fn finish(self) -> (Vec<f64>, bool) {
        let values = self.since_first_midnight();
        if self.with_days.len() < values.len() {
            return (values, false);
        }
        let [as_read, with_days] = [&values, &self.with_days].map(|values| Steps::of(values).regularity());
        if with_days > as_read { (self.with_days, false) } else { (values, with_days == as_read) }
    }

    fn since_first_midnight(&self) -> Vec<f64> {
        // A leap second, or 24:00:00 for midnight, is still a time of day.
        let is_duration = self.seconds.iter().any(|&seconds| seconds > DAY + 60.0);
        let dates: Vec<_> = self.dates.iter().map(|(_, date)| date.as_str()).collect();
        let days = days_of(&dates).filter(|_| dates != [""]);
        let mut later_dates = self.dates.iter().enumerate().skip(1).peekable();
        let mut clock = Clock { seconds: f64::NAN, step: f64::NAN, added: 0.0, repeated: 0.0 };
        let mut values = Vec::new();
        for (row, (&seconds, zone)) in self.seconds.iter().zip(&self.zones).enumerate() {
            let new_date = later_dates.next_if(|(_, (first_row, _))| *first_row == row).map(|(number, _)| number);
            match (&days, new_date) {
                _ if seconds.is_nan() => {}
                (Some(days), Some(number)) => clock.set(seconds, (days[number] - days[0]) * DAY + clock.repeated),
                _ if is_duration => {}
                _ => clock.advance(seconds, new_date.is_some()),
            }
            values.push(seconds - zone + clock.added);
        }
        values
    }
}

/// What the last row showed.
struct Clock {
    seconds: f64,
    /// From the row before it.
    step: f64,
    /// What is added for the days, and for the times that the clock has started over.
    added: f64,
    /// The part of that which a new date does not take back: the hour that repeats in autumn.
    repeated: f64,
}

impl Clock {
    fn set(&mut self, seconds: f64, added: f64) {
        *self = Self { seconds, step: seconds + added - (self.seconds + self.added), added, ..*self };
    }

    /// For a row whose date is unchanged, or missing, or in words that we do not know.
    ///
    /// A clock starts over each day, half day or hour. A date that changes at any other time has skipped a day or more.
    fn advance(&mut self, seconds: f64, is_new_date: bool) {
        let back = self.seconds - seconds;
        let starts_over =
            |&cycle: &f64| (back > 0.9 * cycle && back < cycle) || (back > 0.0 && cycle - back == self.step);
        // A ring buffer of just that length jumps back as far, but at any time of day.
        let is_within_an_hour = (self.seconds / HOUR).ceil() - (seconds / HOUR).floor() <= 1.0;
        let cycles = [is_within_an_hour.then_some(HOUR), (self.seconds < 13.0 * HOUR).then_some(DAY / 2.0), Some(DAY)];
        let leap = match cycles.into_iter().flatten().find(starts_over) {
            Some(cycle) => cycle,
            None if -back > 0.9 * DAY => -DAY,
            None if is_new_date => DAY,
            None => 0.0,
        };
        // A clock of minutes and seconds starts over each hour, and never shows a later one.
        if leap == HOUR && self.seconds >= HOUR {
            self.repeated += HOUR;
        }
        self.set(seconds, self.added + leap);
    }
}
