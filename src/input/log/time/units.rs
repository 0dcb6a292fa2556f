//! The unit of a time column, wherever the file states it.

use crate::input::table::{is_named, loose_number};
use crate::input::text::to_ascii;

/// How many seconds a unit has, by its symbol or by the stem that its name has in most languages.
pub fn seconds_in(word: &str) -> Option<f64> {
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

/// The symbol for time, or the word. In a struct, the last field counts.
pub fn is_called_time(name: &str) -> bool {
    let field = name.rsplit('.').next().unwrap_or(name);
    ["t", "time", "tout", "timestamp"].iter().any(|word| is_named(name, word) || is_named(field, word))
}

/// The words of a label: `SampleTime[ms]` has Sample, Time and ms.
fn words(label: &str) -> Vec<String> {
    let mut spaced = String::new();
    for c in label.chars().map(to_ascii) {
        // The S of mSec and mS starts no word.
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) && !spaced.ends_with(" m") {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// The one unit of time among the words of a column's labels: `t [ms]`, `time_ms`, `TimeMs`, `millis`.
pub fn labelled_unit<'a>(labels: impl Iterator<Item = &'a str>) -> Option<f64> {
    the_one(labels.flat_map(words).filter_map(|word| seconds_in(&word)))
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
    let value = label.last().into_iter().chain(cells.get(1));
    value.filter(|_| is_about_times).find_map(|word| seconds_in(word))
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
