//! A scan's cases as lines: the first varied key runs along the x axis, and each value of the others has a line.

use super::axis::{Axis, Ticks};
use super::{font, theme};
use crate::scan::{self, Outcome, Row, Scan};

/// The widest that a user's text may be, under a tick or in the legend.
const LABEL_ROOM: f64 = 190.0;

pub struct Line<'a> {
    pub label: String,
    /// Each case by its place on the x axis, in rising order. One that failed leaves a gap.
    pub cases: Vec<(f64, Option<&'a Outcome>)>,
}

pub struct Lines<'a> {
    pub x: Axis,
    pub lines: Vec<Line<'a>>,
}

impl<'a> Lines<'a> {
    pub fn of(scan: &Scan, rows: &'a [Row]) -> Self {
        let first = scan.axes.iter().find(|axis| **axis != scan::Axis::File).unwrap_or(&scan.axes[0]);
        let (x, places) = x_axis(scan, first, rows);
        let mut lines: Vec<Line> = Vec::new();
        for (row, place) in rows.iter().zip(places) {
            let label = label(scan, first, row.case);
            let case = (place, row.outcome.as_ref().ok());
            match lines.iter_mut().find(|line| line.label == label) {
                Some(line) => line.cases.push(case),
                None => lines.push(Line { label, cases: vec![case] }),
            }
        }
        lines.retain(|line| line.cases.iter().any(|(_, outcome)| outcome.is_some()));
        for line in &mut lines {
            line.cases.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            line.label = font::shortened(&line.label, theme::TICK_TEXT, 1.5 * LABEL_ROOM);
        }
        Self { x, lines }
    }
}

/// A word speaks for itself, and a number gets the last part of its key: `lean, samples 50`.
fn label(scan: &Scan, first: &scan::Axis, case: usize) -> String {
    let part = |axis: &scan::Axis| {
        let setting = scan.setting(case, axis)?;
        let name = axis.name().rsplit('.').next().filter(|_| setting.number().is_some());
        Some(name.map_or_else(|| setting.label.clone(), |name| format!("{name} {}", setting.label)))
    };
    let parts: Vec<_> = scan.axes.iter().filter(|axis| *axis != first).filter_map(part).collect();
    if parts.is_empty() { "certified".into() } else { parts.join(", ") }
}

/// The axis, and the place of each row on it.
fn x_axis(scan: &Scan, varied: &scan::Axis, rows: &[Row]) -> (Axis, Vec<f64>) {
    let settings = || rows.iter().map(|row| scan.setting(row.case, varied));
    if let Some(numbers) = settings().map(|setting| setting?.number()).collect::<Option<Vec<_>>>()
        && numbers.iter().any(|&number| number != numbers[0])
    {
        if call_for_logarithms(&numbers) {
            let logs: Vec<_> = numbers.iter().map(|number| number.log10()).collect();
            return (Axis::around(logs.clone(), 0.05, Ticks::Decades, varied.name()), logs);
        }
        let ticks = if numbers.iter().all(|number| number.fract() == 0.0) { Ticks::Whole } else { Ticks::Real };
        return (Axis::around(numbers.clone(), 0.05, ticks, varied.name()), numbers);
    }

    let mut names = Vec::new();
    let mut places = Vec::new();
    for name in settings().map(|setting| setting.map_or("as in the file", |setting| &setting.label)) {
        let place = names.iter().position(|known| *known == name).unwrap_or(names.len());
        if place == names.len() {
            names.push(name);
        }
        places.push(place as f64);
    }
    let names = names.into_iter().map(|name| font::shortened(name, theme::TICK_TEXT, LABEL_ROOM * 0.7)).collect();
    (Axis::of_names(names, varied.name()), places)
}

/// 10, 100, 1000 do, and 1, 2, …, 200 do not: their middle value is nearer to the middle of a linear axis.
fn call_for_logarithms(values: &[f64]) -> bool {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values.dedup();
    let least = values[0];
    let most = values[values.len() - 1];
    let middle = values[(values.len() - 1) / 2];
    let off_centre = |share: f64| (share - 0.5).abs();
    let on_logarithmic = off_centre((middle / least).ln() / (most / least).ln());
    least > 0.0 && most >= 10.0 * least && on_logarithmic <= off_centre((middle - least) / (most - least))
}
