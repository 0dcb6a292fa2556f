//! The static figures' markers and lines in plotly's JSON.
//!
//! JSON is written directly: the crate's builders are generic, and would lengthen every build.

use glam::DVec2;
use plotters::style::RGBColor;
use serde_json::{Value, json};

use crate::plot::axis::Axis;
use crate::plot::theme::{self, Marker, Shape, Stroke};

pub fn colour(RGBColor(red, green, blue): RGBColor) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// An object with the keys of another added.
pub fn with(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

pub fn marker(Marker { shape, fill, outline }: Marker, size: f64) -> Value {
    let symbol = match shape {
        Shape::Disc => "circle",
        Shape::Diamond => "diamond",
        Shape::Triangle => "triangle-up",
        Shape::Cross => "x",
        Shape::Star if fill == theme::PAPER => "star-open",
        Shape::Star => "star",
        Shape::Spark => "star-diamond",
        Shape::Ring => "circle-open",
    };
    let fill = if fill == theme::PAPER { theme::INK } else { fill };
    let edge = match (shape, outline) {
        (Shape::Star | Shape::Ring, _) => 1.5,
        (_, Some(_)) => 0.8,
        (_, None) => 0.0,
    };
    let line = json!({ "color": colour(outline.unwrap_or(fill)), "width": edge });
    json!({ "symbol": symbol, "color": colour(fill), "size": size, "line": line })
}

/// A curve in pieces, with a gap between them.
pub fn line(pieces: &[Vec<DVec2>], stroke: Stroke, name: &str) -> Value {
    let along = |axis: usize| -> Vec<_> {
        pieces.iter().flat_map(|piece| piece.iter().map(move |point| Some(point[axis])).chain([None])).collect()
    };
    let dashes: Vec<_> = stroke.dashes.iter().map(|length| format!("{length}px")).collect();
    let dash = if dashes.is_empty() { "solid".into() } else { dashes.join(",") };
    json!({
        "mode": "lines", "name": name, "x": along(0), "y": along(1), "hoverinfo": "skip",
        "line": { "color": colour(stroke.colour), "width": stroke.width, "dash": dash },
    })
}

pub fn axis(axis: &Axis) -> Value {
    json!({
        "title": { "text": axis.title }, "range": [axis.low, axis.high], "automargin": true,
        "zeroline": false, "showline": true, "mirror": true, "ticks": "outside",
        "linecolor": colour(theme::INK), "gridcolor": colour(theme::GRID.colour),
    })
}

/// An area that lies under the points.
pub fn shade(corners: &[DVec2], fill: RGBColor, opacity: f64, name: &str) -> Value {
    let along = |axis: usize| corners.iter().map(|corner| corner[axis]).collect::<Vec<_>>();
    json!({
        "mode": "none", "name": name, "x": along(0), "y": along(1), "hoverinfo": "skip", "fill": "toself",
        "fillcolor": format!("{}{:02x}", colour(fill), (255.0 * opacity) as u8),
    })
}

/// An entry of the legend, with no points of its own.
pub fn key(look: Marker, name: &str) -> Value {
    json!({ "mode": "markers", "name": name, "x": [null], "y": [null], "marker": marker(look, 11.0) })
}
