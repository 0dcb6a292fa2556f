//! A scan's cases as lines: one varied key runs along the x axis, and each value of the others has a line.

use super::axis::{Axis, Ticks};
use super::scan_view::{ScanView, has_no_order};
use super::{font, theme};
use crate::store::{SavedCase, SavedOutcome};

/// The widest that a user's text may be, under a tick or in the legend.
const LABEL_ROOM: f64 = 190.0;

/// Values that would lie nearer than this share of the axis are set at even steps, if there are no more than `FEW`.
const CROWDED: f64 = 0.015;
const FEW: usize = 24;

pub struct Line<'a> {
    pub label: String,
    /// Each case by its place on the x axis, in rising order. One that failed leaves a gap.
    pub cases: Vec<(f64, Option<&'a SavedOutcome>)>,
}

pub struct Lines<'a> {
    pub x: Axis,
    pub lines: Vec<Line<'a>>,
}

impl<'a> Lines<'a> {
    /// The axis is the first key that has an order, if any has.
    pub fn of(scan: &ScanView<'a>) -> Self {
        let axes = &scan.rows.axes;
        let along = axes.iter().position(|axis| !has_no_order(axis)).unwrap_or(axes.len() - 1);
        let texts: Vec<_> = scan.rows.cases.iter().map(|case| case.labels[along].as_str()).collect();
        let (x, places) = x_axis(&texts, scan.x_label.unwrap_or(&axes[along]));
        let mut lines: Vec<Line> = Vec::new();
        for (case, place) in scan.rows.cases.iter().zip(places) {
            let label = label(axes, along, case);
            let case = (place, case.outcome.as_ref());
            match lines.iter_mut().find(|line| line.label == label) {
                Some(line) => line.cases.push(case),
                None => lines.push(Line { label, cases: vec![case] }),
            }
        }
        lines.retain(|line| line.cases.iter().any(|(_, outcome)| outcome.is_some()));
        let labels: Vec<_> = lines.iter().map(|line| line.label.as_str()).collect();
        let labels = font::told_apart(&labels, theme::TICK_TEXT, 1.5 * LABEL_ROOM);
        for (line, label) in lines.iter_mut().zip(labels) {
            line.cases.sort_by(|(a, _), (b, _)| a.total_cmp(b));
            line.label = label;
        }
        Self { x, lines }
    }
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

/// A word speaks for itself, and a number gets the last part of its key: `lean, samples 50`.
fn label(axes: &[String], along: usize, case: &SavedCase) -> String {
    let part = |at: usize| match (axes[at].rsplit('.').next(), &case.labels[at]) {
        (Some(name), text) if number(text).is_some() => format!("{name} {text}"),
        (_, text) => text.clone(),
    };
    let parts: Vec<_> = (0..axes.len()).filter(|&at| at != along).map(part).filter(|part| !part.is_empty()).collect();
    if parts.is_empty() { "certified".into() } else { parts.join(", ") }
}

/// The axis, and the place of each case on it.
fn x_axis(texts: &[&str], title: &str) -> (Axis, Vec<f64>) {
    let numbers: Option<Vec<_>> = texts.iter().map(|text| number(text)).collect();
    if let Some(to_scale) = numbers.as_deref().and_then(|numbers| to_scale(numbers, title)) {
        return to_scale;
    }
    let mut names = Vec::new();
    for text in texts {
        if !names.contains(text) {
            names.push(text);
        }
    }
    if numbers.is_some() {
        names.sort_by(|a, b| number(a).unwrap_or(0.0).total_cmp(&number(b).unwrap_or(0.0)));
    }
    let places = texts.iter().map(|text| names.iter().position(|name| name == text).unwrap_or(0) as f64).collect();
    let names: Vec<_> = names.into_iter().map(|name| if name.is_empty() { "as in the file" } else { name }).collect();
    (Axis::of_names(font::told_apart(&names, theme::TICK_TEXT, LABEL_ROOM * 0.7), title), places)
}

/// A linear or a logarithmic axis. `None` if either would hide some of a few values: 0, 1e-4, 1e-2, 1 or 1, 2, 1e200.
fn to_scale(numbers: &[f64], title: &str) -> Option<(Axis, Vec<f64>)> {
    let mut distinct = numbers.to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    let is_logarithmic = call_for_logarithms(&distinct);
    let place = |number: &f64| if is_logarithmic { number.log10() } else { *number };
    let span = place(distinct.last()?) - place(&distinct[0]);
    let is_crowded = distinct.windows(2).any(|pair| place(&pair[1]) - place(&pair[0]) < CROWDED * span);
    if distinct.len() < 2 || span > 1e290 || (is_crowded && distinct.len() <= FEW) {
        return None;
    }
    let ticks = match is_logarithmic {
        true => Ticks::Decades,
        false if numbers.iter().all(|number| number.fract() == 0.0 && number.abs() < 1e7) => Ticks::Whole,
        false => Ticks::Real,
    };
    let places: Vec<_> = numbers.iter().map(place).collect();
    Some((Axis::around(places.clone(), 0.05, ticks, title), places))
}

/// 10, 100, 1000 do, and 1, 2, …, 200 do not: their middle value is nearer to the middle of a linear axis. The values rise.
fn call_for_logarithms(values: &[f64]) -> bool {
    let least = values[0];
    let most = values[values.len() - 1];
    let middle = values[(values.len() - 1) / 2];
    let off_centre = |share: f64| (share - 0.5).abs();
    let on_logarithmic = off_centre((middle / least).ln() / (most / least).ln());
    least > 0.0 && most >= 10.0 * least && on_logarithmic <= off_centre((middle - least) / (most - least))
}
