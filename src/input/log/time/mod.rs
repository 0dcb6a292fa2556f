//! The time columns of a log. FRIT counts in samples, so they serve to find lost ones, and to give the period.

use super::columns::Columns;
use super::steps::{JITTER, Steps};
use super::track::{Track, is_called_time, seconds_in};
use crate::error::{Result, input, require};
use crate::input::table::{STAMP, Table, plain_name};
use crate::input::text::{excerpt, to_ascii};
use crate::review::{Disagreement, Doubt};

/// The time between samples, in seconds, as far as a log shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Period {
    Plain(f64),
    /// The column has no unit, and steps by a fraction, as seconds do.
    Likely(f64),
    Unknown,
}

pub(super) struct Timing {
    pub columns: Vec<usize>,
    pub period: Period,
    pub warnings: Vec<Doubt>,
}

struct Time<'a> {
    track: &'a Track,
    steps: Steps,
    /// Seconds in one of its units.
    unit: Option<f64>,
    name: &'a str,
    place: String,
}

impl Time<'_> {
    /// A count of the rows says little of when they were taken.
    fn is_counter(&self) -> bool {
        self.steps.usual == 1.0 && self.unit.is_none() && !is_called_time(self.name)
    }

    fn is_declared(&self) -> bool {
        self.track.is_clock || self.track.unit.is_some() || is_called_time(self.name)
    }

    fn period(&self) -> Period {
        let has_other_unit = self.name.contains(['(', '[']);
        match (self.steps.period(), self.unit) {
            (Some(period), Some(unit)) => {
                Period::Plain(format!("{:.11e}", period * unit).parse().unwrap_or(period * unit))
            }
            (Some(_), None) if has_other_unit || self.track.is_clock => Period::Unknown,
            // Whole steps of more than 1 are as likely to be milliseconds.
            (Some(period), None) if is_called_time(self.name) && (period <= 1.0 || period.fract() != 0.0) => {
                Period::Plain(period)
            }
            (Some(period), None) if period < 1.0 => Period::Likely(period),
            _ => Period::Unknown,
        }
    }
}

impl Timing {
    /// `lines` has the line of each sample, and `first` is the first column of values.
    pub fn of(table: &Table, tracks: &[Track], columns: &Columns, lines: &[u32], first: usize) -> Result<Self> {
        let time = |at: usize| {
            let track @ Track { column, values, unit, .. } = &tracks[at];
            let (name, unit) = (columns.name(*column), unit.or_else(|| labelled_unit(columns.labels(*column))));
            let place = if name.is_empty() {
                table.column_place(*column)
            } else {
                format!("{} ({})", table.column_place(*column), name.escape_debug())
            };
            Time { track, steps: Steps::of(values), unit, name, place }
        };
        let mut times: Vec<_> = (0..tracks.len()).map(time).collect();
        let is_regular = |time: &Time| time.track.trend().0 >= 0.8 && time.steps.regularity() >= 0.7;
        let has_regular = times.iter().any(|time| is_regular(time) && !time.is_counter());
        times.retain(|time| {
            let (rises, falls) = time.track.trend();
            let is_first = time.track.column == first;
            let counts_down = is_first && falls >= 0.8 && time.steps.regularity() >= 0.7;
            let is_irregular = !has_regular && (rises == 1.0 || (is_first && rises >= 0.8));
            let is_named = Some(time.track.column) == columns.time;
            is_named
                || is_regular(time)
                || is_irregular
                || counts_down
                || (time.is_declared() && rises + falls > 0.0 && rises.min(falls) < 0.3)
        });
        times.sort_by_key(|time| (time.is_counter(), time.track.column == STAMP, !time.is_declared()));
        let row = |sample: usize| format!("{} {}", table.row_word(), lines[sample]);
        if let Some(time) = times.first() {
            if let Some((line, cell)) = &time.track.gap {
                let place = table.place(*line, time.track.column, "");
                return Err(input!("{place}: {} is no time; is this row a sample?", excerpt(cell)));
            }
            require!(
                time.steps.usual >= 0.0,
                "time runs backwards in {}, and FRIT needs the oldest sample first; sort the rows, or set time = false under [data] if that is no time",
                time.place
            );
        }
        // Where the rig's own clock is even, a stamp that was added on arrival may come early or late.
        let has_even = times
            .iter()
            .any(|time| !time.is_counter() && time.steps.usual > 0.0 && time.steps.uneven(JITTER).is_none());
        let uneven = times.iter().find_map(|time| {
            let tolerance = if has_even && time.track.is_clock { 0.9 } else { JITTER };
            time.steps.uneven(tolerance).map(|uneven| (time, uneven))
        });
        let mut warnings = Vec::from_iter(uneven.map(|(time, uneven)| Doubt::UnevenTime {
            row: row(uneven.sample),
            column: time.place.clone(),
            step: uneven.step,
            usual: time.steps.usual,
            count: uneven.count,
        }));
        let mut pairs = (0..times.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        warnings.extend(pairs.find_map(|(a, b)| disagreement(&times[a], &times[b], &columns.used)));
        let periods: Vec<_> = times.iter().map(Time::period).filter(|period| *period != Period::Unknown).collect();
        let period = periods.iter().find(|period| matches!(period, Period::Plain(_))).or(periods.first());
        Ok(Self {
            columns: times.iter().map(|time| time.track.column).collect(),
            period: period.copied().unwrap_or(Period::Unknown),
            warnings,
        })
    }
}

/// The one unit of time among the words of a column's labels: `t [ms]`, `time_ms`, `TimeMs`, `millis`.
fn labelled_unit<'a>(labels: impl Iterator<Item = &'a str>) -> Option<f64> {
    let mut units = labels.flat_map(|label| {
        let mut spaced = String::new();
        for c in label.chars().map(to_ascii) {
            let starts_word = c.is_uppercase() && spaced.ends_with(char::is_lowercase) && !spaced.ends_with(" m");
            spaced.extend(starts_word.then_some(' ').into_iter().chain([if c.is_alphabetic() { c } else { ' ' }]));
        }
        spaced.split(' ').filter_map(seconds_in).collect::<Vec<_>>()
    });
    let first = units.next()?;
    units.all(|unit| unit == first).then_some(first)
}

/// Two columns may well differ in unit, or by a whole epoch. A few samples apart, or at other rates, they disagree.
fn disagreement(a: &Time, b: &Time, used: &[usize]) -> Option<Doubt> {
    let is_twin = !a.name.is_empty()
        && plain_name(a.name).trim_end_matches(char::is_numeric)
            == plain_name(b.name).trim_end_matches(char::is_numeric);
    let [(step_a, start_a), (step_b, start_b)] = [a, b].map(|time| {
        let unit = time.unit.filter(|_| a.unit.is_some() && b.unit.is_some()).unwrap_or(1.0);
        (time.steps.period().map(|period| period * unit), time.track.values[0] * unit)
    });
    let (step_a, step_b) = (step_a?, step_b?);
    let (left, right) = (a.track.column.min(b.track.column), a.track.column.max(b.track.column));
    let are_apart = right != STAMP && used.iter().any(|column| (left..right).contains(column));
    let (ratio, lag) = ((step_a / step_b).log10(), (start_b - start_a) / step_a);
    let is_one_scale = is_twin || (a.unit.is_some() && b.unit.is_some());
    let how = if (a.is_counter() || b.is_counter()) && !is_twin {
        return None;
    } else if ratio.abs() > 0.02 && (is_one_scale || (are_apart && (ratio - ratio.round()).abs() > 0.02)) {
        Disagreement::Rates { first: step_a, second: step_b }
    } else if ratio.abs() <= 0.02
        && lag.abs() > 0.25
        && (is_twin || (are_apart && lag.abs() < a.track.values.len() as f64))
    {
        Disagreement::Lag { samples: lag.abs() }
    } else {
        return None;
    };
    Some(Doubt::TimesDisagree { first: a.place.clone(), second: b.place.clone(), how })
}
