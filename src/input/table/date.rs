//! The dates of a column. No one cell shows whether the day or the month comes first, so all are read together.

use chrono::{Datelike, NaiveDate};

/// For a date whose parts are joined by dashes. A short year is tried first, as `%Y` would take 26 for the year 26.
const FORMATS: [&str; 10] = [
    "%d-%m-%y", "%m-%d-%y", "%y-%m-%d", "%d-%B-%y", "%Y-%m-%d", "%d-%m-%Y", "%m-%d-%Y", "%d-%B-%Y", "%B-%d-%Y",
    "%Y-%B-%d",
];

/// Whether a cell is a date and nothing else.
pub fn is_date(cell: &str) -> bool {
    (6..=32).contains(&cell.len()) && FORMATS.iter().any(|format| day_in(cell, format).is_some())
}

/// A count of days for each date, in the format that suits them all and makes the smallest leaps.
///
/// `31/01`, `01/02` allows one reading. `01/02`, `02/02` allows two, and a day apart is likelier than a month.
pub fn days_of(dates: &[&str]) -> Option<Vec<f64>> {
    let counted: Option<Vec<_>> = dates.iter().map(|date| days_of_duration(date)).collect();
    let in_format = |format: &&str| dates.iter().map(|date| day_in(date, format)).collect::<Option<Vec<_>>>();
    let leaps = |days: &Vec<f64>| days.windows(2).map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f64>();
    counted.or_else(|| FORMATS.iter().filter_map(in_format).min_by(|a, b| leaps(a).total_cmp(&leaps(b))))
}

/// From `3 days`, as pandas and Python write a duration. Python leaves out `0 days`.
fn days_of_duration(date: &str) -> Option<f64> {
    let count = if date.is_empty() { "0" } else { date.strip_suffix(" days").or(date.strip_suffix(" day"))? };
    count.parse::<i32>().ok().map(f64::from)
}

fn day_in(date: &str, format: &str) -> Option<f64> {
    let is_weekday = |part: &&str| part.parse::<chrono::Weekday>().is_ok();
    let parts = date.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty());
    let joined = match parts.skip_while(is_weekday).collect::<Vec<_>>()[..] {
        [compact] if compact.len() == 8 => [&compact[..4], &compact[4..6], &compact[6..]].join("-"),
        ref parts => parts.join("-"),
    };
    let day = NaiveDate::parse_from_str(&joined, format).ok().filter(|day| day.year() >= 1000)?;
    Some(day.num_days_from_ce().into())
}
