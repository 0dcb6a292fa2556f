//! The times of a log. FRIT counts in samples, so they serve to find lost ones, and to give the period.

mod clock;
mod columns;
mod labels;
mod stamps;
mod steps;
mod trend;
mod units;

use super::readings::{Column, Readings};
use crate::error::{Result, input};
use crate::input::table::{STAMP, plain_name};
use crate::input::time_units::{DAY, HOUR};
use crate::review::time_unit::Unitless;
use crate::review::{Disagreement, Doubt};
use clock::closeness;
pub(super) use clock::{Claim, claim, is_called_time, is_surely_time, share_a_struct};
use columns::Time;
pub(super) use columns::{rises_evenly, time_columns};
pub(super) use labels::mentions_time;
pub(super) use stamps::may_be_part_of_a_stamp;
pub(super) use steps::Steps;
pub(super) use trend::Trend;
pub(super) use units::labelled_unit;
use units::unit_in_settings;

/// The time between samples, as far as a log shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Period {
    /// In seconds.
    Stated(f64),
    /// The times have no unit, and may well be seconds.
    Unitless(Unitless),
    Unknown,
}

pub(super) struct Timing<'a> {
    /// The best first.
    pub columns: Vec<&'a Column>,
    pub period: Period,
    pub doubts: Vec<Doubt>,
}

/// Settles which columns may be the clock.
pub(super) fn find_contenders(readings: &mut Readings) {
    stamps::join_parts(readings);
    stamps::set_spelled_dates_aside(readings);
    readings.contenders = clock::contenders(readings);
    readings.unread_time = clock::unread_time(readings);
    if let Some(column) = readings.unread_time.map(|at| &readings.unread[at]) {
        readings.remarks.push(format!("{} is not read as times", column.title()));
    }
}

impl<'a> Timing<'a> {
    pub fn of(readings: &'a Readings) -> Result<Self> {
        let times = time_columns(readings);
        if let Some(gap) = times.first().and_then(|time| time.column.gap.as_ref()) {
            return Err(input!("{gap} is no time; is this row a sample?"));
        }
        let mut doubts = Vec::from_iter(unevenness(readings, &times));
        let mut pairs = (0..times.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
        let disagreement = pairs.find_map(|(a, b)| disagreement(&times[a], &times[b], readings));

        let periods: Vec<_> = times.iter().map(|time| period_of(time, readings)).collect();
        let stated = periods.iter().position(|period| matches!(period, Period::Stated(_)));
        let chosen = stated.or(periods.iter().position(|&period| period != Period::Unknown));
        doubts.extend(disagreement.or_else(|| rival_period(chosen?, &times, &periods)));
        let used = chosen.map(|chosen| &times[chosen]);
        doubts.extend(passed_over(readings, used));
        let period = chosen.map(|chosen| periods[chosen]);
        if let Some((time, period)) =
            used.filter(|time| time.column.may_count_days).zip(period.and_then(Period::seconds))
        {
            doubts.push(Doubt::FourFields { column: time.column.describe(), period });
        }
        let columns = times.iter().map(|time| time.column).collect();
        Ok(Self { columns, period: period.unwrap_or(Period::Unknown), doubts })
    }
}

impl Period {
    pub const WHY_UNKNOWN: &str =
        "the log's times are missing, have no plain unit, or are too coarse, with many rows to a stamp";

    pub fn seconds(self) -> Option<f64> {
        match self {
            Self::Stated(seconds) => Some(seconds),
            Self::Unitless(times) => Some(times.step),
            Self::Unknown => None,
        }
    }
}

/// A time that cannot be read, unless the one that is `used` has a better claim. In a table every time is of its rows.
fn passed_over(readings: &Readings, used: Option<&Time>) -> Option<Doubt> {
    let unread = &readings.unread[readings.unread_time?];
    let is_better = |time: &Time| {
        let is_closer = closeness(time.column, readings) > closeness(unread, readings);
        time.claim >= Claim::Says && (readings.first_position.is_some() || is_closer)
    };
    let doubt = Doubt::UnreadTime {
        column: unread.describe(),
        cause: unread.gap.clone()?,
        used: used.map(|time| time.column.describe()),
    };
    Some(doubt).filter(|_| !used.is_some_and(is_better))
}

/// Another column that the rule could not tell from the chosen one, and that would give another sample time.
fn rival_period(chosen: usize, times: &[Time], periods: &[Period]) -> Option<Doubt> {
    let period = periods[chosen].seconds()?;
    let differs = |&other: &usize| {
        let Some(ratio) = periods[other].seconds().map(|seconds| seconds / period) else { return false };
        // Beside a stated period, times with no unit may be the same ones in another.
        let has_any_unit = matches!((periods[chosen], periods[other]), (Period::Stated(_), Period::Unitless(_)));
        let units: &[f64] = if has_any_unit { &[1.0, 1e-3, 1e-6, 60.0, HOUR, DAY] } else { &[1.0] };
        !times[other].is_counter() && units.iter().all(|unit| (ratio * unit - 1.0).abs() > 0.05)
    };
    let other = (0..times.len()).find(differs)?;
    Some(Doubt::TwoClocks {
        used: times[chosen].column.describe(),
        period,
        other: times[other].column.describe(),
        other_period: periods[other].seconds()?,
    })
}

fn period_of(time: &Time, readings: &Readings) -> Period {
    let Column { name, seconds, is_clock, values, .. } = time.column;
    let Some(step) = time.steps.period() else { return Period::Unknown };
    let has_other_unit = *is_clock
        || name.ends_with(']')
        || (name.ends_with(')') && !name.trim_end_matches(')').ends_with(char::is_numeric));
    let in_settings = || unit_in_settings(&readings.settings, step).filter(|_| !has_other_unit && !time.is_counter());
    if let Some(unit) = seconds.or_else(in_settings) {
        // Twelve digits take out the rounding of the product.
        return Period::Stated(format!("{:.11e}", step * unit).parse().unwrap_or(step * unit));
    }
    let is_called_time = time.claim == Claim::Says || is_called_time(name);
    // Whole steps of more than 1 are as likely to be milliseconds.
    let may_be_seconds = step < 1.0 || (is_called_time && (step == 1.0 || step.fract() != 0.0));
    if has_other_unit || !may_be_seconds {
        return Period::Unknown;
    }
    Period::Unitless(Unitless { step, start: values[0], is_called_time })
}

fn unevenness(readings: &Readings, times: &[Time]) -> Option<Doubt> {
    // Where the rig's own clock is even, a stamp that was added on arrival may come as it likes.
    let is_even_and_own = |time: &Time| !time.is_counter() && !time.column.is_clock && time.steps.uneven().is_none();
    let is_on_arrival = |time: &Time| time.column.position == STAMP && times.iter().any(is_even_and_own);
    let mut heeded = times.iter().filter(|time| !is_on_arrival(time));
    let (time, uneven) = heeded.find_map(|time| Some((time, time.steps.uneven()?)))?;
    Some(Doubt::UnevenTime {
        row: readings.row(uneven.sample),
        column: time.column.describe(),
        step: uneven.step,
        usual: time.steps.usual,
        count: uneven.count,
    })
}

/// Two columns may well differ in unit, or by a whole epoch. A few samples apart, or at other rates, they disagree.
fn disagreement(a: &Time, b: &Time, readings: &Readings) -> Option<Doubt> {
    let stem = |time: &Time| plain_name(&time.column.name).trim_end_matches(char::is_numeric).to_owned();
    let are_twins = !a.column.name.is_empty() && stem(a) == stem(b);
    if (a.is_counter() || b.is_counter()) && !are_twins {
        return None;
    }
    let units = a.column.seconds.zip(b.column.seconds);
    let (unit_a, unit_b) = units.unwrap_or((1.0, 1.0));
    let first = a.steps.period()? * unit_a;
    let second = b.steps.period()? * unit_b;
    let decades = (first / second).log10();
    let lag = ((b.column.values[0] * unit_b - a.column.values[0] * unit_a) / first).abs();

    let between = a.column.position.min(b.column.position)..a.column.position.max(b.column.position);
    let are_apart = between.end != STAMP && readings.signals.iter().any(|signal| between.contains(&signal.position));
    let how = if decades.abs() > 0.02 {
        let may_differ_in_unit =
            !are_twins && units.is_none() && (!are_apart || (decades - decades.round()).abs() <= 0.02);
        (!may_differ_in_unit).then_some(Disagreement::Rates { first, second })?
    } else {
        let is_shift = lag > 0.25 && (are_twins || (are_apart && lag < readings.lines.len() as f64));
        is_shift.then_some(Disagreement::Lag { samples: lag })?
    };
    Some(Doubt::TimesDisagree { first: a.column.describe(), second: b.column.describe(), how })
}
