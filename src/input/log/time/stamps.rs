//! Stamps that are not one number of seconds: those in several columns, and those whose digits spell a date.

use chrono::NaiveDateTime;

use super::labels::words;
use super::steps::Steps;
use super::trend::Trend;
use crate::input::log::readings::{Column, Readings};
use crate::input::time_units::{HOUR, seconds_in};

/// Whether a name ends in a unit, as `stamp.nsecs` and `minute` do.
pub fn may_be_part_of_a_stamp(name: &str) -> bool {
    stem_and_unit(name).is_some()
}

fn stem_and_unit(name: &str) -> Option<(Vec<String>, f64)> {
    let mut stem = words(name);
    let unit = seconds_in(&stem.pop()?)?;
    Some((stem, unit)).filter(|_| unit <= HOUR)
}

/// Puts their sum in place of the columns that are parts of one stamp.
///
/// ```text
/// stamp.secs, stamp.nsecs      hour, minute, second
/// 1772618396, 320000000        9,    59,     56
/// ```
pub fn join_parts(readings: &mut Readings) {
    let labels: Vec<_> = readings.others.iter().map(|column| stem_and_unit(&column.name)).collect();
    let mut joined = Vec::new();
    for (stem, _) in labels.iter().flatten() {
        let of_stem = |(at, label): (usize, &Option<(Vec<String>, f64)>)| {
            label.as_ref().filter(|(own, _)| own == stem && !joined.contains(&at)).map(|&(_, unit)| (at, unit))
        };
        let mut parts: Vec<_> = labels.iter().enumerate().filter_map(of_stem).collect();
        parts.sort_by(|(_, a), (_, b)| b.total_cmp(a));
        let columns: Vec<_> = parts.iter().map(|&(at, unit)| (&readings.others[at], unit)).collect();
        let Some(values) = sum(&columns) else { continue };
        let titles: Vec<_> = columns.iter().map(|(column, _)| column.title()).collect();
        readings.remarks.push(format!("{} are read as one stamp", titles.join(" + ")));
        let coarsest = &mut readings.others[parts[0].0];
        *coarsest = Column { values, seconds: Some(1.0), is_clock: true, ..std::mem::take(coarsest) };
        joined.extend(parts[1..].iter().map(|&(at, _)| at));
    }
    let others = std::mem::take(&mut readings.others).into_iter().enumerate();
    readings.others = others.filter(|(at, _)| !joined.contains(at)).map(|(_, column)| column).collect();
}

/// In seconds, from the coarsest part down. `None` unless each part stays below one unit of the whole one before it.
fn sum(parts: &[(&Column, f64)]) -> Option<Vec<f64>> {
    let fits = |pair: &[(&Column, f64)]| {
        let ((coarse, limit), (fine, unit)) = (pair[0], pair[1]);
        coarse.values.iter().all(|value| value.fract() == 0.0)
            && fine.values.iter().all(|value| (0.0..limit).contains(&(value * unit)))
    };
    if parts.len() < 2 || parts[0].0.is_clock || !parts.windows(2).all(fits) {
        return None;
    }
    let of_row = |row: usize| parts.iter().map(|(column, unit)| column.values[row] * unit).sum::<f64>();
    let mut values: Vec<_> = (0..parts[0].0.values.len()).map(of_row).collect();
    // The coarsest part of a clock starts over.
    let cycle = parts[0].1 * if parts[0].1 == HOUR { 24.0 } else { 60.0 };
    if values.iter().all(|&value| value < cycle) {
        for row in 1..values.len() {
            values[row] += cycle * ((values[row - 1] - values[row]) / cycle).round().max(0.0);
        }
    }
    let is_coarse_clock = values.is_sorted() && values.first() < values.last();
    (is_coarse_clock || Trend::of(&values).may_be_time()).then_some(values)
}

/// Counts as unread a column such as 20260105100050, 20260105100100, whose steps would look like lost samples.
pub fn set_spelled_dates_aside(readings: &mut Readings) {
    let spells_a_date = |value: &f64| {
        (1.9e13..2.2e13).contains(value)
            && NaiveDateTime::parse_from_str(&value.trunc().to_string(), "%Y%m%d%H%M%S").is_ok()
    };
    let is_spelled =
        |column: &mut Column| column.values.iter().all(spells_a_date) && Steps::of(&column.values).regularity() < 1.0;
    let spelled: Vec<_> = readings.others.extract_if(.., is_spelled).collect();
    for column in spelled {
        let cause = format!("{} spells a date, and only stamps like 2026-01-05 10:00:00 are read", column.values[0]);
        readings
            .unread
            .push(Column { position: column.position, ..Column::unread(&column.name, &column.place, cause) });
    }
}
