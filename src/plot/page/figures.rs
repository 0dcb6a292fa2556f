//! The three figures as plotly draws them, without their points. Their axes and boundaries are the static figures' own.

use glam::{DVec2, dvec3};
use plotters::style::RGBColor;
use serde_json::{Value, json};

use super::traces::{self, colour, with};
use crate::plot::axis::Axis;
use crate::plot::cells::REACH;
use crate::plot::error_curve::{BAND, BAND_OPACITY, ErrorCurve};
use crate::plot::guide::Guide;
use crate::plot::map::{GUARANTEED, GUARANTEED_OPACITY, Map, MarkedPair};
use crate::plot::space::{PLANE_OPACITY, Space};
use crate::plot::sweep_view::{MOST_MARKERS, MOST_MARKERS_ALONG, SweepView};
use crate::plot::theme::{self, Shape};
use crate::sweep::Class;

/// The `Looks` of `points.js`.
pub fn looks(sweep: &SweepView) -> Value {
    let of_class = |&class: &Class| {
        let marker = theme::marker(class);
        // In 3-D, plotly has no triangle among its symbols, and its cross is an emoji that not every system has.
        let glyph = match marker.shape {
            Shape::Triangle => json!({ "text": "▲", "scale": 2.2 }),
            Shape::Cross => json!({ "text": "×", "scale": 4.0 }),
            _ => Value::Null,
        };
        json!({ "name": class, "works": class.is_admissible(), "marker": traces::marker(marker, 0.0), "glyph": glyph })
    };
    let of_mixed =
        |(least, label, fill): (f64, &str, _)| json!({ "least": least, "label": label, "colour": colour(fill) });
    let mut keys = Vec::new();
    for (&class, (_, label)) in sweep.counts.keys().zip(sweep.class_entries()) {
        keys.push(with(traces::key(theme::marker(class), &label), json!({ "meta": class as u8 })));
    }
    json!({
        "classes": Class::ALL.iter().map(of_class).collect::<Value>(),
        "keys": keys,
        "mixed": theme::MIXED.map(of_mixed),
        "broken": sweep.broken_entry().map(|(_, label)| traces::key(theme::BROKEN, &label)),
        "mostMarkers": MOST_MARKERS,
        "mostMarkersAlong": MOST_MARKERS_ALONG,
        "reach": REACH,
    })
}

/// With the traces that go under the points, and those that go over them.
fn figure(under: Vec<Value>, over: Vec<Value>, layout: Value) -> Value {
    let usual = json!({
        "font": { "family": "DejaVu Sans, Verdana, sans-serif", "size": 13, "color": colour(theme::INK) },
        "margin": { "l": 55, "r": 12, "t": 30, "b": 50 },
        "hovermode": "closest",
        "hoverlabel": { "bgcolor": "white", "align": "left", "font": { "color": colour(theme::INK) } },
        "showlegend": true,
        "legend": {
            "orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "traceorder": "normal",
            "itemdoubleclick": false,
        },
    });
    json!({ "under": under, "over": over, "pairs": [], "layout": with(usual, layout) })
}

fn flat(under: Vec<Value>, lines: &[Guide], x: &Axis, y: &Axis) -> Value {
    let over = lines.iter().map(|line| traces::line(&line.pieces(x, y), line.stroke, &line.label)).collect();
    figure(under, over, json!({ "xaxis": traces::axis(x), "yaxis": traces::axis(y) }))
}

pub fn map(sweep: &SweepView) -> Value {
    let Map { x, y, lines, pairs, guaranteed } = Map::of(sweep);
    let mut under = Vec::new();
    if !guaranteed.is_empty() {
        // Cells would hide a plain shade, but the hatching shows over them.
        let hatching = json!({ "fillpattern": {
            "shape": "/", "size": 14, "solidity": 0.1, "fgcolor": colour(theme::TEAL), "fgopacity": 1,
            "fillmode": "overlay",
        } });
        under.push(with(traces::shade(&guaranteed, theme::TEAL, GUARANTEED_OPACITY, GUARANTEED), hatching));
    }
    let star = |MarkedPair { label, marker, at, pair }: &MarkedPair| {
        let marker = traces::marker(*marker, 26.0);
        json!({ "label": label, "marker": marker, "log": at.x, "kappa": pair.bits, "gamma": pair.gamma.brief() })
    };
    with(flat(under, &lines, &x, &y), json!({ "pairs": pairs.iter().map(star).collect::<Value>() }))
}

pub fn space(sweep: &SweepView) -> Value {
    let Space { x, y, z, foot } = Space::of(sweep);
    let level = sweep.log10_tolerance();
    let plane = Sheet {
        x: [vec![x.low, x.high], vec![x.low, x.high]],
        y: [vec![y.low; 2], vec![y.high; 2]],
        z: [vec![level; 2], vec![level; 2]],
    };
    let mut sheets = vec![plane.trace(&sweep.tolerance_label(), theme::VEIL, PLANE_OPACITY)];
    sheets.extend(foot.map(|foot| Sheet::wall(&foot, &z).trace(Space::WALL, theme::RED, 0.25)));

    // The script sets how far away the eye is.
    let turn = sweep.view.azimuth.to_radians();
    let tilt = sweep.view.elevation.clamp(-89.0, 89.0).to_radians();
    let eye = dvec3(turn.sin() * tilt.cos(), -turn.cos() * tilt.cos(), tilt.sin());
    // More ticks would run into each other along a foreshortened edge.
    let axis = |axis: &Axis, most_ticks: u8| with(traces::axis(axis), json!({ "nticks": most_ticks }));
    let scene = json!({
        "xaxis": axis(&x, 6), "yaxis": axis(&y, 4), "zaxis": axis(&z, 6), "aspectmode": "cube",
        "camera": { "eye": { "x": eye.x, "y": eye.y, "z": eye.z }, "center": { "x": 0, "y": 0, "z": -0.1 } },
    });
    // The legend's keys are flat traces, whose axes are kept out of the way.
    let unseen = json!({ "visible": false, "fixedrange": true, "domain": [0, 0.001] });
    let margin = json!({ "l": 0, "r": 0, "t": 0, "b": 0 });
    figure(Vec::new(), sheets, json!({ "scene": scene, "xaxis": unseen, "yaxis": unseen, "margin": margin }))
}

/// A see-through surface between two rows of points.
struct Sheet {
    x: [Vec<f64>; 2],
    y: [Vec<f64>; 2],
    z: [Vec<f64>; 2],
}

impl Sheet {
    /// It stands on `foot`, and is as high as the axis.
    fn wall(foot: &[DVec2], z: &Axis) -> Self {
        let x: Vec<_> = foot.iter().map(|point| point.x).collect();
        let y: Vec<_> = foot.iter().map(|point| point.y).collect();
        Self { x: [x.clone(), x], y: [y.clone(), y], z: [vec![z.low; foot.len()], vec![z.high; foot.len()]] }
    }

    fn trace(&self, name: &str, fill: RGBColor, opacity: f64) -> Value {
        json!({
            "type": "surface", "name": name, "x": self.x, "y": self.y, "z": self.z, "opacity": opacity, "hoverinfo": "skip",
            "colorscale": [[0, colour(fill)], [1, colour(fill)]], "showscale": false, "showlegend": true,
            "lighting": { "ambient": 1, "diffuse": 0, "specular": 0 },
            "contours": { "x": { "highlight": false }, "y": { "highlight": false }, "z": { "highlight": false } },
        })
    }
}

pub fn error(sweep: &SweepView) -> Value {
    let ErrorCurve { mut x, mut y, lines, band } = ErrorCurve::of(sweep);
    // The axes hold logarithms, as γ may be beyond any double.
    x.title = "quantization gain, log₁₀ γ".into();
    y.title = format!("log₁₀ {}", y.title);
    let under = if band.is_empty() { Vec::new() } else { vec![traces::shade(&band, theme::GREY, BAND_OPACITY, BAND)] };
    flat(under, &lines, &x, &y)
}
