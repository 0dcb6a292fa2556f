//! Rows that do not run once from the oldest to the newest.

use super::readings::{Column, Readings};
use super::time::{Steps, Trend, is_surely_time, time_columns};
use crate::error::{Result, input, require};
use crate::review::Doubt;

/// Turns a log round if its newest row is first.
///
/// A column that falls evenly may also be a ramp or a countdown. Only one that is surely time turns the log.
pub(super) fn put_oldest_first(readings: &mut Readings) -> Result<()> {
    let has_rising_time = time_columns(readings).iter().any(|time| !time.is_counter() && time.steps.usual > 0.0);
    let falls = |column: &&Column| {
        let trend = Trend::of(&column.values);
        match is_surely_time(column, readings) {
            true => trend.is_falling(),
            false => trend.falls >= 0.8 && Steps::of(&column.values).regularity() >= 0.7,
        }
    };
    let falling: Vec<_> = readings.clocks().filter(falls).collect();
    let Some(first) = falling.first().filter(|_| !has_rising_time) else { return Ok(()) };

    if let Some(time) = falling.iter().find(|column| is_surely_time(column, readings)) {
        let remark = format!("time runs backwards in {}, so the rows are read from the last up", time.title());
        readings.remarks.push(remark);
        readings.keep(&(0..readings.lines.len()).rev().collect::<Vec<_>>());
    } else if Some(first.position) == readings.first_position {
        return Err(input!(
            "time runs backwards in {}, and FRIT needs the oldest sample first; to read the rows from the last up, \
             name that column with the time key under [data], or set time = false if it is no time",
            first.describe()
        ));
    } else {
        readings.doubts.push(Doubt::FallsLikeTime { column: first.describe() });
    }
    Ok(())
}

/// A full ring buffer writes its newest rows over the first, so its times run as 7, 8, 9, 3, 4, 5, 6.
pub(super) fn undo_ring_buffer(readings: &mut Readings) -> Result<()> {
    let times = time_columns(readings);
    let Some(time) = times.first().filter(|time| time.steps.uneven().is_some()) else { return Ok(()) };
    let values = &time.column.values;
    let falls: Vec<_> = (1..values.len()).filter(|&t| values[t] < values[t - 1]).collect();
    let longest_step = values.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
    let ends_meet = (0.0..=1.5 * longest_step).contains(&(values[0] - values[values.len() - 1]));
    let (&[oldest], true) = (&falls[..], ends_meet) else { return Ok(()) };
    let cause = format!("{} jumps back at {}, as in a ring buffer", time.column.title(), readings.row(oldest));
    // What falls to zero may as well be a ramp, or the seconds of one minute.
    let is_sure = time.column.is_clock || (is_surely_time(time.column, readings) && values[oldest] > longest_step);
    require!(is_sure, "{cause}; sort the rows by time, or if they are in order, set time = false under [data]");
    let in_order: Vec<_> = (oldest..values.len()).chain(0..oldest).collect();
    readings.remarks.push(format!("{cause}, so the rows are read from there on"));
    readings.keep(&in_order);
    Ok(())
}

/// Simulators write an instant twice: before an event, and after it. The last of such rows is the sample.
///
/// ```text
/// 0.02, 0, 0.31, 1.2
/// 0.02, 1, 0.31, 1.2
/// ```
pub(super) fn drop_repeated_rows(readings: &mut Readings) {
    // Rows that any time tells apart are not repeats.
    if time_columns(readings).iter().any(|time| !time.is_counter() && Trend::of(&time.column.values).rises == 1.0) {
        return;
    }
    let Some(kept) = readings.clocks().find_map(|column| last_of_each_instant(readings, &column.values)) else {
        return;
    };
    let repeats = readings.lines.len() - kept.len();
    readings.remarks.push(format!("{repeats} rows that repeat an instant and its states count once"));
    let input = &readings.signals[0].values;
    if input[0] != input[kept[0]] {
        readings.before_start = Some(readings.signals.iter().map(|signal| signal.values[0]).collect());
    }
    readings.keep(&kept);
}

/// `None` unless the states stand still whenever these times do, and what is left is even.
fn last_of_each_instant(readings: &Readings, times: &[f64]) -> Option<Vec<usize>> {
    let mut kept = Vec::new();
    for (t, time) in times.iter().enumerate() {
        if times.get(t + 1) != Some(time) {
            kept.push(t);
        } else if readings.signals[1..].iter().any(|state| state.values[t] != state.values[t + 1]) {
            return None;
        }
    }
    let steps = Steps::of(&kept.iter().map(|&t| times[t]).collect::<Vec<_>>());
    (kept.len() < times.len() && kept.len() > 3 && steps.usual > 0.0 && steps.uneven().is_none()).then_some(kept)
}
