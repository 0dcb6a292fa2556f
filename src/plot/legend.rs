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
    /// A colour and its opacity.
    Patch(RGBColor, f64),
}

pub type Entry = (Key, String);

/// Draws the entries in as few rows as fit, and takes their room from the canvas.
pub fn draw(canvas: &mut Canvas, entries: &[Entry]) {
    let width_of = |column: &[Entry]| {
        KEY + GAP + column.iter().map(|(_, label)| font::width(label, TICK_TEXT)).fold(0.0, f64::max)
    };
    let width = |rows: usize| entries.chunks(rows).map(width_of).sum::<f64>() - GAP;
    // Rather than stack up in one tall column, the legend shrinks a little.
    let rows =
        (1..entries.len()).find(|&rows| width(rows) * 0.8 <= canvas.free.size().x).unwrap_or(entries.len().max(1));
    let rows =
        (rows..=rows.max(4).min(entries.len())).find(|&rows| width(rows) <= canvas.free.size().x).unwrap_or(rows);
    let scale = (canvas.free.size().x / width(rows)).min(1.0);

    canvas.free.max.y -= rows as f64 * ROW * scale + 8.0;
    let mut left = canvas.free.min.x + (canvas.free.size().x - width(rows) * scale) / 2.0;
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
                Key::Patch(colour, opacity) => {
                    canvas.fill(&Area { min: centre - half, max: centre + half }.corners(), colour, opacity)
                }
            }
            canvas.text(label, centre.with_x(left + KEY * scale), TICK_TEXT * scale, HPos::Left);
        }
        left += width_of(column) * scale;
    }
}
