//! The three figures as plotly draws them. Their axes and boundaries are the static figures' own.

use std::collections::BTreeMap;

use glam::{DVec2, dvec2, dvec3};
use plotters::style::RGBColor;
use serde_json::{Value, json};

use super::traces::{self, colour, hover, with};
use crate::plot::axis::Axis;
use crate::plot::cells::Cells;
use crate::plot::error_curve::ErrorCurve;
use crate::plot::guide::Guide;
use crate::plot::map::{Map, MarkedPair};
use crate::plot::space::Space;
use crate::plot::spans::{Span, touch};
use crate::plot::sweep_view::SweepView;
use crate::plot::theme::{self, Shape};
use crate::store::PlottedPoint;
use crate::sweep::Class;

/// The most cells along an axis of a dense grid. Each has its hover text, so these bound the size of the page.
const MAP_CELLS: usize = 150;
const OTHER_CELLS: usize = 70;

fn figure(data: Vec<Value>, layout: Value) -> Value {
    let usual = json!({
        "font": { "family": "DejaVu Sans, Verdana, sans-serif", "size": 13, "color": colour(theme::INK) },
        "margin": { "l": 55, "r": 12, "t": 30, "b": 50 },
        "hovermode": "closest",
        "legend": { "orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "tracegroupgap": 0 },
    });
    json!({ "data": data, "layout": with(usual, layout), "config": { "responsive": true, "displaylogo": false } })
}

fn flat(mut data: Vec<Value>, lines: &[Guide], x: &Axis, y: &Axis) -> Value {
    data.extend(lines.iter().map(|line| traces::line(&line.pieces(x, y), line.stroke, &line.label)));
    figure(data, json!({ "xaxis": traces::axis(x), "yaxis": traces::axis(y) }))
}

/// The coordinates and the hover texts of those points that are in a class.
fn scatter(sweep: &SweepView, points: &[&PlottedPoint], class: Class, place: impl Fn(&PlottedPoint) -> DVec2) -> Value {
    let points = points.iter().filter(|point| point.class == class);
    let (x, y): (Vec<_>, Vec<_>) = points.clone().map(|point| place(point).into()).unzip();
    json!({ "mode": "markers", "x": x, "y": y, "hovertext": points.map(|point| hover(sweep, point)).collect::<Vec<_>>() })
}

pub fn map(sweep: &SweepView) -> Value {
    let Map { x, y, lines, pairs, .. } = Map::of(sweep);
    let mut data = if sweep.is_dense() {
        let cells = Cells::new(sweep, &x, &y, MAP_CELLS);
        traces::classes(sweep, |class| heatmap(sweep, &cells, class))
    } else {
        let points: Vec<_> = sweep.points.iter().collect();
        let size = (380.0 / sweep.columns.len().max(sweep.rows.len()) as f64).clamp(3.0, 13.0);
        traces::classes(sweep, |class| {
            let marker = traces::marker(theme::marker(class), size);
            with(scatter(sweep, &points, class, |point| sweep.position(point)), json!({ "marker": marker }))
        })
    };
    for MarkedPair { label, marker, at, pair } in pairs {
        let values = format!("κ = {}, γ = {}", pair.bits, pair.gamma.brief());
        let marker = traces::marker(marker, 22.0);
        data.push(json!({
            "mode": "markers", "name": label, "x": [at.x], "y": [at.y], "marker": marker,
            "hovertemplate": format!("{label}<br>{values}<extra></extra>"),
        }));
    }
    flat(data, &lines, &x, &y)
}

/// The cells of a dense grid that are in a class.
fn heatmap(sweep: &SweepView, cells: &Cells, class: Class) -> Value {
    let (x_edges, columns) = with_gaps(&cells.columns);
    let (y_edges, rows) = with_gaps(&cells.rows);
    let by_row = |value: &dyn Fn(&PlottedPoint) -> Value| -> Vec<Vec<_>> {
        let cell = |column: Option<usize>, row: Option<usize>| {
            cells.cells[column?][row?].as_ref().map(|cell| cell.worst).filter(|point| point.class == class).map(value)
        };
        rows.iter().map(|&row| columns.iter().map(|&column| cell(column, row)).collect()).collect()
    };
    let fill = colour(theme::marker(class).fill);
    json!({
        "type": "heatmap", "x": x_edges, "y": y_edges, "z": by_row(&|_| 1.into()),
        "hovertext": by_row(&|point| hover(sweep, point).into()), "hoverongaps": false,
        "colorscale": [[0, fill], [1, fill]], "zmin": 0, "zmax": 2, "showscale": false,
    })
}

/// A heat map has no gaps, so each gap becomes an empty cell. These are all the edges, and the span in each cell.
fn with_gaps(spans: &[Span]) -> (Vec<f64>, Vec<Option<usize>>) {
    let mut edges = vec![spans[0].low];
    let mut cells = Vec::new();
    for (at, span) in spans.iter().enumerate() {
        if at > 0 && !touch(&spans[at - 1], span) {
            edges.push(span.low);
            cells.push(None);
        }
        edges.push(span.high);
        cells.push(Some(at));
    }
    (edges, cells)
}

pub fn space(sweep: &SweepView) -> Value {
    let Space { x, y, z, foot } = Space::of(sweep);
    let points: Vec<_> = if sweep.is_dense() {
        Cells::new(sweep, &x, &y, OTHER_CELLS).iter().map(|(.., cell)| cell.worst).collect()
    } else {
        sweep.points.iter().collect()
    };
    let size = (200.0 / (points.len() as f64).sqrt()).clamp(3.0, 7.0);
    let mut data = traces::classes(sweep, |class| {
        let heights: Vec<_> =
            points.iter().filter(|point| point.class == class).map(|point| height(point, &z)).collect();
        let points = scatter(sweep, &points, class, |point| sweep.position(point));
        with(with(points, look_in_space(class, size)), json!({ "type": "scatter3d", "z": heights }))
    });

    let level = sweep.log10_tolerance();
    let plane = Sheet {
        x: [vec![x.low, x.high], vec![x.low, x.high]],
        y: [vec![y.low; 2], vec![y.high; 2]],
        z: [vec![level; 2], vec![level; 2]],
    };
    data.push(plane.trace(&sweep.tolerance_label(), theme::ORANGE));
    if let Some(foot) = foot {
        data.push(Sheet::wall(&foot, &z).trace(Space::WALL, theme::RED));
    }

    let turn = sweep.view.azimuth.to_radians();
    let tilt = sweep.view.elevation.clamp(-89.0, 89.0).to_radians();
    let eye = 2.1 * dvec3(turn.sin() * tilt.cos(), -turn.cos() * tilt.cos(), tilt.sin());
    let scene = json!({
        "xaxis": traces::axis(&x), "yaxis": traces::axis(&y), "zaxis": traces::axis(&z), "aspectmode": "cube",
        "camera": { "eye": { "x": eye.x, "y": eye.y, "z": eye.z }, "center": { "x": 0, "y": 0, "z": -0.1 } },
    });
    // The legend's keys are flat traces, whose axes are kept out of the way.
    let unseen = json!({ "visible": false, "fixedrange": true, "domain": [0, 0.001] });
    figure(
        data,
        json!({ "scene": scene, "xaxis": unseen, "yaxis": unseen, "margin": { "l": 0, "r": 0, "t": 0, "b": 0 } }),
    )
}

/// In 3-D, plotly has no triangle among its symbols, and its cross is an emoji that not every system has.
fn look_in_space(class: Class, size: f64) -> Value {
    let marker = theme::marker(class);
    let glyph = |text: &str, scale: f64| {
        let font = json!({ "color": colour(marker.fill), "size": scale * size });
        json!({ "mode": "text", "text": text, "textposition": "middle center", "textfont": font })
    };
    match marker.shape {
        Shape::Triangle => glyph("▲", 2.2),
        Shape::Cross => glyph("×", 4.0),
        _ => json!({ "marker": traces::marker(marker, 0.8 * size) }),
    }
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

    fn trace(&self, name: &str, fill: RGBColor) -> Value {
        json!({
            "type": "surface", "name": name, "x": self.x, "y": self.y, "z": self.z, "opacity": 0.25, "hoverinfo": "skip",
            "colorscale": [[0, colour(fill)], [1, colour(fill)]], "showscale": false, "showlegend": true,
            "lighting": { "ambient": 1, "diffuse": 0, "specular": 0 },
            "contours": { "x": { "highlight": false }, "y": { "highlight": false }, "z": { "highlight": false } },
        })
    }
}

pub fn error(sweep: &SweepView) -> Value {
    let ErrorCurve { mut x, mut y, lines, .. } = ErrorCurve::of(sweep);
    // The axes hold logarithms, as γ may be beyond any double.
    x.title = "quantization gain, log₁₀ γ".into();
    y.title = format!("log₁₀ {}", y.title);
    let place = |point: &PlottedPoint| sweep.position(point).with_y(height(point, &y));
    let mut points: Vec<_> = sweep.points.iter().collect();
    if sweep.is_dense() {
        let cell = |at: DVec2| (dvec2(x.fraction(at.x), y.fraction(at.y)) * OTHER_CELLS as f64).as_ivec2().to_array();
        let mut worst = BTreeMap::new();
        for point in points {
            let held = worst.entry((point.class, cell(place(point)))).or_insert(point);
            if point.error > held.error {
                *held = point;
            }
        }
        points = worst.into_values().collect();
    }
    let traces = traces::classes(sweep, |class| {
        with(scatter(sweep, &points, class, place), json!({ "marker": traces::marker(theme::marker(class), 8.0) }))
    });
    // The best class comes last, and so lies on top.
    let (points, mut data): (Vec<_>, Vec<_>) = traces.into_iter().partition(|trace| trace["showlegend"] == false);
    data.extend(points.into_iter().rev());
    flat(data, &lines, &x, &y)
}

fn height(point: &PlottedPoint, axis: &Axis) -> f64 {
    point.error.log10().clamp(axis.low, axis.high)
}
