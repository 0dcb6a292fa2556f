//! The legend, in columns below the chart, where it can cover no data.

use glam::dvec2;
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Canvas};
use super::font;
use super::theme::{Marker, Shape, Stroke, TICK_TEXT};

const ROW: f64 = 21.0;
const KEY: f64 = 38.0;
const GAP: f64 = 20.0;

#[derive(Clone, Copy)]
pub enum Key {
    Marker(Marker),
    Line(Stroke),
    MarkedLine(Stroke, Marker),
    /// A colour and its opacity.
    Patch(RGBColor, f64),
}

pub type Entry = (Key, String);

fn width_of(column: &[Entry]) -> f64 {
    KEY + GAP + column.iter().map(|(_, label)| font::width(label, TICK_TEXT)).fold(0.0, f64::max)
}

/// How entries are set out in a given width.
struct Layout {
    rows: usize,
    scale: f64,
    width: f64,
}

impl Layout {
    fn of(entries: &[Entry], room: f64) -> Self {
        let width = |rows: usize| entries.chunks(rows).map(width_of).sum::<f64>() - GAP;
        // Rather than stack up in one tall column, the legend shrinks a little.
        let rows = (1..entries.len()).find(|&rows| width(rows) * 0.8 <= room).unwrap_or(entries.len().max(1));
        let rows = (rows..=rows.max(4).min(entries.len())).find(|&rows| width(rows) <= room).unwrap_or(rows);
        let scale = (room / width(rows)).min(1.0);
        Self { rows, scale, width: width(rows) * scale }
    }
}

/// The room that these entries would take from the canvas.
pub fn height(canvas: &Canvas, entries: &[Entry]) -> f64 {
    let Layout { rows, scale, .. } = Layout::of(entries, canvas.free.size().x);
    rows as f64 * ROW * scale + 8.0
}

/// Draws the entries in as few rows as fit, and takes their room from the canvas.
pub fn draw(canvas: &mut Canvas, entries: &[Entry]) {
    let Layout { rows, scale, width } = Layout::of(entries, canvas.free.size().x);
    canvas.free.max.y -= height(canvas, entries);
    let mut left = canvas.free.min.x + (canvas.free.size().x - width) / 2.0;
    for column in entries.chunks(rows) {
        for (row, (key, label)) in column.iter().enumerate() {
            let centre = dvec2(left + 15.0 * scale, canvas.free.max.y + 8.0 + (row as f64 + 0.5) * ROW * scale);
            let half = dvec2(15.0, 6.0) * scale;
            match *key {
                Key::Marker(marker) => canvas.marker(
                    centre,
                    scale * if matches!(marker.shape, Shape::Star | Shape::Spark) { 9.0 } else { 5.5 },
                    marker,
                ),
                Key::Line(stroke) => canvas.line(&[centre - half.with_y(0.0), centre + half.with_y(0.0)], stroke),
                Key::MarkedLine(stroke, marker) => {
                    canvas.line(&[centre - half.with_y(0.0), centre + half.with_y(0.0)], stroke);
                    canvas.marker(centre, 4.5 * scale, marker);
                }
                Key::Patch(colour, opacity) => {
                    canvas.fill(&Area { min: centre - half, max: centre + half }.corners(), colour, opacity)
                }
            }
            canvas.text(label, centre.with_x(left + KEY * scale), TICK_TEXT * scale, HPos::Left);
        }
        left += width_of(column) * scale;
    }
}
