//! A scan's cases as lines. They run along one varied key, and each value of the others has a line.

use std::collections::BTreeMap;

use super::axis::Axis;
use super::column_axis::{ColumnAxis, number};
use super::scan_view::{ScanView, has_no_order};
use super::{short_text, theme};
use crate::error::{Result, input, require};
use crate::input::table::{is_missing, quantity};
use crate::input::text::excerpt;
use crate::store::{SavedCase, SavedOutcome, SavedScan};

/// The widest that a user's text may be in the legend.
const LABEL_ROOM: f64 = 285.0;

pub struct Lines<'a> {
    pub x: Axis,
    /// That of the column which was asked for.
    pub y: Option<Axis>,
    pub lines: Vec<Line<'a>>,
    /// Whether a stroke from case to case means anything. Between records in no order it does not.
    pub are_joined: bool,
}

pub struct Line<'a> {
    pub label: String,
    /// In rising order of x.
    pub cases: Vec<PlacedCase<'a>>,
}

pub struct PlacedCase<'a> {
    pub x: f64,
    /// On the axis of the column which was asked for.
    pub y: f64,
    /// One that failed has none, and leaves a gap.
    pub outcome: Option<&'a SavedOutcome>,
}

impl<'a> Lines<'a> {
    /// Unless a column is asked for, x is the first key that has an order, if any has.
    pub fn of(scan: &ScanView<'a>) -> Result<Self> {
        let SavedScan { axes, cases, .. } = scan.rows;
        let usual = axes.iter().position(|axis| !has_no_order(axis)).unwrap_or(axes.len() - 1);
        let x_name = scan.options.x.as_ref().unwrap_or(&axes[usual]);
        let x = axis_of(scan, x_name, scan.options.x_label.as_ref().unwrap_or(x_name))?;
        let y = scan.options.y.as_ref().map(|name| axis_of(scan, name, name)).transpose()?;
        let along = match axes.iter().position(|axis| axis == x_name) {
            Some(key) => key,
            None => (0..axes.len()).find(|&key| moves(key, cases, &x.places)).unwrap_or(usual),
        };

        let has_secret_case = scan.outcomes().any(|outcome| outcome.is_secret == Some(true));
        let mut lines: Vec<Line> = Vec::new();
        for (at, case) in cases.iter().enumerate().filter(|&(at, _)| x.places[at].is_finite()) {
            let mut label = label(axes, along, case);
            let outcome = case.outcome.as_ref();
            if has_secret_case && outcome.is_some_and(|outcome| outcome.is_secret == Some(false)) {
                label += ", not secret";
            }
            let case = PlacedCase { x: x.places[at], y: y.as_ref().map_or(0.0, |y| y.places[at]), outcome };
            match lines.iter_mut().find(|line| line.label == label) {
                Some(line) => line.cases.push(case),
                None => lines.push(Line { label, cases: vec![case] }),
            }
        }
        lines.retain(|line| line.drawn().next().is_some());
        require!(!lines.is_empty(), "no case has a value in both of the columns that are to be drawn");
        let labels: Vec<_> = lines.iter().map(|line| line.label.as_str()).collect();
        let labels = short_text::told_apart(&labels, theme::TICK_TEXT, LABEL_ROOM);
        for (line, label) in lines.iter_mut().zip(labels) {
            line.cases.sort_by(|a, b| a.x.total_cmp(&b.x));
            line.label = label;
        }
        // Files of rising order are a series; files against a norm are a cloud.
        let is_series = |line: &Line| line.cases.windows(2).all(|pair| pair[0].x < pair[1].x);
        let is_ordered = !has_no_order(&axes[along]) || x.axis.is_whole();
        let are_joined = scan.options.x.is_none() || (is_ordered && lines.iter().all(is_series));
        Ok(Self { x: x.axis, y: y.map(|y| y.axis), lines, are_joined })
    }
}

impl Line<'_> {
    pub fn drawn(&self) -> impl Iterator<Item = &SavedOutcome> {
        self.cases.iter().filter(|case| case.y.is_finite()).filter_map(|case| case.outcome)
    }
}

fn axis_of(scan: &ScanView, column: &str, title: &str) -> Result<ColumnAxis> {
    let cells = scan.rows.column(column)?;
    if scan.rows.axes.iter().any(|axis| axis == column) {
        return Ok(ColumnAxis::of_key(&cells, title));
    }
    let why = if column.ends_with("seconds") { ", as times are under --engine plain" } else { "" };
    require!(cells.iter().any(|cell| !cell.is_empty()), "the column {column} is empty{why}");
    // Among numbers, a text such as `12 ms` would turn them all into names.
    let has_numbers = cells.iter().any(|cell| quantity(cell).is_some());
    let is_text = |cell: &&&str| !cell.is_empty() && !is_missing(cell) && cell.parse::<f64>().is_err();
    if let Some(cell) = cells.iter().find(is_text).filter(|_| has_numbers) {
        return Err(input!("the column {column} holds numbers, but {} is none", excerpt(cell)));
    }
    Ok(ColumnAxis::of_outcome(&cells, title))
}

/// Whether two cases that differ in this key alone have different places.
fn moves(key: usize, cases: &[SavedCase], places: &[f64]) -> bool {
    let mut first_places = BTreeMap::new();
    cases.iter().zip(places).filter(|(_, place)| place.is_finite()).any(|(case, place)| {
        let others = (&case.labels[..key], &case.labels[key + 1..]);
        *first_places.entry(others).or_insert(place) != place
    })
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
