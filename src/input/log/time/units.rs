//! The unit of a time column, wherever the file states it.

use super::labels::{Label, mentions_time, words};
use crate::input::maths::constant;
use crate::input::table::loose_number;
use crate::input::text::to_ascii;
use crate::input::time_units::seconds_in;

/// A unit, read whole. `10 ms`, `x0.1 s` and `in seconds` are times, and `rad/s`, `1/s` and `N s` are not.
pub(super) fn whole_unit(text: &str) -> Option<f64> {
    let text = text.split(" since ").next().unwrap_or(text).trim().trim_end_matches('.');
    let text = text.strip_prefix("in ").unwrap_or(text).trim_start_matches(['x', '×', '*', ' ']);
    let factor = text.trim_end_matches(char::is_alphabetic);
    let unit = seconds_in(&text[factor.len()..])?;
    match factor.trim_end_matches([' ', '*', '×', '·']) {
        "" => Some(unit),
        factor => constant(&factor.replace(',', ".")).ok().filter(|&factor| factor > 0.0).map(|factor| factor * unit),
    }
}

/// The one unit of time that a column's name and its other header rows give it.
pub fn labelled_unit<'a>(name: &'a str, other_rows: impl Iterator<Item = &'a str>) -> Option<f64> {
    // As a name, h is a height more often than hours.
    let of_name = if name.trim().eq_ignore_ascii_case("h") { None } else { unit_of_label(name) };
    the_one(other_rows.filter_map(unit_of_label).chain(of_name))
}

/// From `ms`, `t [ms]`, `t/ms`, `time_ms`, `TimeMs` or `time_10ms`.
fn unit_of_label(label: &str) -> Option<f64> {
    let Label { stem, units } = Label::parse(label);
    if units.is_empty() {
        whole_unit(stem).or_else(|| closing_unit(stem))
    } else {
        the_one(units.into_iter().filter_map(whole_unit))
    }
}

/// The unit that a name ends in. After another unit it is a rate, as in `speed_rad_s`.
fn closing_unit(name: &str) -> Option<f64> {
    const RATES: [&str; 14] = ["per", "rad", "deg", "rev", "m", "mm", "cm", "km", "l", "ml", "g", "kg", "a", "counts"];
    let words = words(name);
    let [.., before, last] = &words[..] else { return None };
    let is_of_time = mentions_time(name) || (words.len() == 2 && !["min", "h"].contains(&last.as_str()));
    if name.contains('/') || RATES.contains(&before.as_str()) || !is_of_time {
        return None;
    }
    // A number that stands apart, as in `time_2_s`, may be a factor or the number of a channel.
    let mut parts = name.rsplit(|c| matches!(to_ascii(c), '_' | ' '));
    let ending = parts.next()?;
    let is_number = |part: &str| part.trim_start_matches('x').starts_with(char::is_numeric);
    match (is_number(ending), parts.next().is_some_and(is_number)) {
        (true, _) => whole_unit(ending),
        (false, true) => None,
        (false, false) => seconds_in(last),
    }
}

/// The unit that the settings give to times that step by `step`.
pub fn unit_in_settings(settings: &[Vec<String>], step: f64) -> Option<f64> {
    // A setting is a label, and a value and a unit in the same cell or the next two.
    let with_what_follows =
        settings.iter().flat_map(|row| (0..row.len()).map(move |at| &row[at..row.len().min(at + 3)]));
    the_one(with_what_follows.filter_map(|cells| unit_of_times(cells).or_else(|| unit_from_period(cells, step))))
}

/// From `Time Units,ms` or `HUnit: ms`.
fn unit_of_times(cells: &[String]) -> Option<f64> {
    let label = words(&cells[0]);
    let joined = label.concat();
    let of_time = ["time", "horiz", "zeit", "xunit", "hunit", "xaxis"].iter().any(|stem| joined.contains(stem));
    let is_about_times = of_time && (joined.contains("unit") || joined.contains("einheit"));
    let in_label = cells[0].split_once([':', '=']).map(|(_, value)| value).filter(|value| !value.trim().is_empty());
    let unit = match in_label {
        Some(value) => whole_unit(value),
        None => label.last().and_then(|word| seconds_in(word)).or_else(|| whole_unit(cells.get(1)?)),
    };
    unit.filter(|_| is_about_times)
}

/// From `SampleTime[ms],20`, `Sampling interval: 2.5 ms` or `Rate,400,Hz`, if the steps bear that out.
fn unit_from_period(cells: &[String], step: f64) -> Option<f64> {
    let stems =
        ["sampl", "interval", "period", "increment", "step", "rate", "freq", "resol", "delta", "dt", "cycle", "abtast"];
    if !words(&cells[0]).iter().any(|word| stems.iter().any(|stem| word.starts_with(stem))) {
        return None;
    }
    let number_in = |cell: &String| {
        cell.split(|c: char| " :=[]()".contains(c))
            .find_map(|part| loose_number(part.trim_end_matches(char::is_alphabetic)))
    };
    let at = cells.iter().position(|cell| number_in(cell).is_some())?;
    let value = number_in(&cells[at])?;
    let period = cells.iter().take(at + 2).flat_map(|cell| words(cell)).find_map(|word| match word.as_str() {
        "hz" | "sps" => Some(1.0 / value),
        "khz" => Some(1e-3 / value),
        unit => Some(value * seconds_in(unit)?),
    })?;
    [1.0, 1e-3, 1e-6, 1e-9, 60.0].into_iter().find(|unit| (step * unit / period - 1.0).abs() < 0.03)
}

/// The unit, if there is one and all agree on it.
fn the_one(mut units: impl Iterator<Item = f64>) -> Option<f64> {
    let first = units.next()?;
    units.all(|unit| unit == first).then_some(first)
}
