//! The static figures' markers and lines, and the text under the pointer, in plotly's JSON.
//!
//! JSON is written directly: the crate's builders are generic, and would lengthen every build.

use glam::DVec2;
use plotters::style::RGBColor;
use serde_json::{Value, json};

use crate::plot::axis::Axis;
use crate::plot::sweep_view::SweepView;
use crate::plot::theme::{self, Marker, Shape, Stroke};
use crate::store::PlottedPoint;
use crate::sweep::Class;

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
        (Shape::Star, _) => 1.5,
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

/// For each class, its entry in the legend and the trace that `points` makes of it. A click on the one hides the other.
pub fn classes(sweep: &SweepView, points: impl Fn(Class) -> Value) -> Vec<Value> {
    let mut traces = Vec::new();
    for (&class, (_, label)) in sweep.counts.keys().zip(sweep.class_entries()) {
        let key = marker(theme::marker(class), 11.0);
        traces.push(
            json!({ "mode": "markers", "name": label, "legendgroup": class, "x": [null], "y": [null], "marker": key }),
        );
        let hover_box = json!({
            "bgcolor": "white", "bordercolor": colour(theme::marker(class).fill), "align": "left",
            "font": { "color": colour(theme::INK) },
        });
        let behaviour = json!({
            "name": class, "legendgroup": class, "showlegend": false, "hovertemplate": "%{hovertext}<extra></extra>",
            "hoverlabel": hover_box,
        });
        traces.push(with(points(class), behaviour));
    }
    traces
}

pub fn hover(sweep: &SweepView, point: &PlottedPoint) -> String {
    let grid = &sweep.manifest.settings.grid;
    let kappa = grid.kappa_of(point.index);
    let gamma = grid.gamma_of(point.index);
    let number = |value: f64| match value.abs() {
        1e-2..1e5 => format!("{value:.*}", (7.0 - value.abs().log10().floor()) as usize),
        _ => format!("{value:.7e}"),
    };
    let entries: Vec<_> = point.gain.iter().map(|&entry| number(entry)).collect();
    let rows: Vec<_> = entries.chunks(2).map(|pair| pair.join(", ")).collect();
    let gain = if rows.is_empty() { "is not in the results file".into() } else { format!("[{}]", rows.join(",<br> ")) };
    format!("κ = {kappa}, γ = {}<br>{}<br>error {:.3e}<br>gain {gain}", gamma.brief(), point.class, point.error)
}
