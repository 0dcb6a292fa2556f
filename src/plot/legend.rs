//! The legend, below the chart, where it can cover no data.

use glam::{DVec2, dvec2};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Canvas};
use super::font;
use super::hatch::Hatch;
use super::theme::{Marker, Shape, Stroke, TICK_TEXT};
use crate::sweep::Scheme;

const ROW: f64 = 21.0;
const KEY: f64 = 38.0;
const GAP: f64 = 20.0;
/// Between the chart and the first row.
const PADDING: f64 = 8.0;
/// Columns may take this share of the height. Beyond it, the entries run on as the words of a paragraph do.
const MOST_HEIGHT: f64 = 0.2;
/// At a column's width, this scale makes the text 6 pt.
const SMALL: f64 = 0.88;
const CLOSE_ROW: f64 = 15.5;

#[derive(Clone, Copy)]
pub enum Key {
    Marker(Marker),
    Line(Stroke),
    MarkedLine(Stroke, Marker),
    /// A colour and its opacity.
    Patch(RGBColor, f64),
    /// A region, and its outline below it.
    Hatched(Hatch, Stroke),
}

pub type Entry = (Key, String);

/// How entries are set out in a given width.
struct Layout {
    /// For each entry: where it starts, from the legend's top left corner, and the room for its key.
    places: Vec<(DVec2, f64)>,
    scale: f64,
    height: f64,
}

impl Layout {
    fn of(entries: &[Entry], room: DVec2) -> Self {
        let columns = Self::in_columns(entries, room.x);
        if columns.height <= MOST_HEIGHT * room.y { columns } else { Self::running_on(entries, room.x) }
    }

    fn in_columns(entries: &[Entry], room: f64) -> Self {
        let width_of = |column: &[Entry]| {
            KEY + GAP + column.iter().map(|(_, label)| font::width(label, TICK_TEXT)).fold(0.0, f64::max)
        };
        let width = |rows: usize| entries.chunks(rows).map(width_of).sum::<f64>() - GAP;
        // Rather than stack up in one tall column, the legend shrinks a little.
        let rows = (1..entries.len()).find(|&rows| width(rows) * 0.8 <= room).unwrap_or(entries.len().max(1));
        let rows = (rows..=rows.max(4).min(entries.len())).find(|&rows| width(rows) <= room).unwrap_or(rows);
        let scale = (room / width(rows)).min(1.0);

        let mut places = Vec::new();
        let mut left = (room - width(rows) * scale) / 2.0;
        for column in entries.chunks(rows) {
            places.extend((0..column.len()).map(|row| (dvec2(left, (row as f64 + 0.5) * ROW * scale), KEY * scale)));
            left += width_of(column) * scale;
        }
        Self { places, scale, height: rows as f64 * ROW * scale + PADDING }
    }

    fn running_on(entries: &[Entry], room: f64) -> Self {
        const CLOSE_GAP: f64 = 10.0;
        let mut places = Vec::new();
        let mut next = dvec2(0.0, CLOSE_ROW / 2.0);
        for (key, label) in entries {
            let key = match key {
                Key::Marker(_) | Key::Patch(..) => 18.0,
                Key::Line(_) | Key::MarkedLine(..) | Key::Hatched(..) => 27.0,
            };
            let width = key + font::width(label, TICK_TEXT * SMALL);
            if next.x > 0.0 && next.x + width > room {
                next = dvec2(0.0, next.y + CLOSE_ROW);
            }
            places.push((next, key));
            next.x += width + CLOSE_GAP;
        }
        Self { places, scale: SMALL, height: next.y + CLOSE_ROW / 2.0 + PADDING }
    }
}

/// The room that these entries would take from the canvas.
pub fn height(canvas: &Canvas, entries: &[Entry]) -> f64 {
    Layout::of(entries, canvas.free.size()).height
}

/// Draws lines at the foot of the canvas, and takes their room. A legend that is drawn next stands above them.
pub fn draw_remarks(canvas: &mut Canvas, remarks: &[String]) {
    canvas.free.max.y -= CLOSE_ROW * remarks.len() as f64;
    let mut at = dvec2(canvas.free.min.x.midpoint(canvas.free.max.x), canvas.free.max.y + CLOSE_ROW / 2.0 + 2.0);
    for remark in remarks {
        canvas.text(remark, at, TICK_TEXT * SMALL, HPos::Center);
        at.y += CLOSE_ROW;
    }
}

/// The remark of a figure that shows only so many of its rows.
pub fn partial(shown: usize, in_all: usize, rows: &str) -> Option<String> {
    (shown < in_all).then(|| format!("Only {shown} of the {in_all} {rows} are drawn."))
}

/// The remark of a figure with both schemes.
pub fn two_kappas() -> String {
    let kappas = Scheme::ALL.iter().map(|scheme| format!("{}'s {}", scheme.facts().name, scheme.facts().kappa));
    format!("κ is two things here: {}.", kappas.collect::<Vec<_>>().join(", and "))
}

/// Draws the entries in as few rows as fit, and takes their room from the canvas.
pub fn draw(canvas: &mut Canvas, entries: &[Entry]) {
    let Layout { places, scale, height } = Layout::of(entries, canvas.free.size());
    canvas.free.max.y -= height;
    let corner = dvec2(canvas.free.min.x, canvas.free.max.y + PADDING);
    for ((key, label), (place, room)) in entries.iter().zip(places) {
        let start = corner + place;
        let half = dvec2(0.4 * room, 6.0 * scale);
        draw_key(canvas, *key, start + half.with_y(0.0), half, scale);
        canvas.text(label, start + dvec2(room, 0.0), TICK_TEXT * scale, HPos::Left);
    }
}

fn draw_key(canvas: &mut Canvas, key: Key, centre: DVec2, half: DVec2, scale: f64) {
    let ends = [centre - half.with_y(0.0), centre + half.with_y(0.0)];
    match key {
        Key::Marker(marker) => {
            let radius = match marker.shape {
                Shape::Star | Shape::Spark => 9.0,
                Shape::Ring => 7.0,
                _ => 5.5,
            };
            canvas.marker(centre, radius * scale, marker);
        }
        Key::Line(stroke) => canvas.line(&ends, stroke),
        Key::MarkedLine(stroke, marker) => {
            canvas.line(&ends, stroke);
            canvas.marker(centre, 4.5 * scale, marker);
        }
        Key::Hatched(hatch, stroke) => {
            let area = Area { min: centre - half, max: centre + half };
            Hatch { spacing: 4.0, ..hatch }.draw(area, |_| true, canvas);
            canvas.line(&area.corners()[2..], stroke);
        }
        Key::Patch(colour, opacity) => {
            canvas.fill(&Area { min: centre - half, max: centre + half }.corners(), colour, opacity)
        }
    }
}
