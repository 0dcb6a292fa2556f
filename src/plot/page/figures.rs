//! The three figures as plotly draws them. Their axes and boundaries are the static figures' own.

use std::collections::BTreeMap;

use glam::{DVec2, dvec2};
use serde_json::{Value, json};

use super::traces::{self, colour, hover, with};
use crate::plot::axis::Axis;
use crate::plot::chart::clipped;
use crate::plot::error_curve::ErrorCurve;
use crate::plot::map::Map;
use crate::plot::regions::Cells;
use crate::plot::space::Space;
use crate::plot::sweep_view::{Guide, SweepView};
use crate::plot::theme::{self, Shape};
use crate::store::Mark;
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
    data.extend(lines.iter().map(|(points, stroke, name)| traces::line(&clipped(points, x, y), *stroke, name)));
    figure(data, json!({ "xaxis": traces::axis(x), "yaxis": traces::axis(y) }))
}

/// The coordinates and the hover texts of those marks that are in a class.
fn scatter(sweep: &SweepView, marks: &[&Mark], class: Class, place: impl Fn(&Mark) -> DVec2) -> Value {
    let marks = marks.iter().filter(|mark| mark.class == class);
    let (x, y): (Vec<_>, Vec<_>) = marks.clone().map(|mark| place(mark).into()).unzip();
    json!({ "mode": "markers", "x": x, "y": y, "hovertext": marks.map(|mark| hover(sweep, mark)).collect::<Vec<_>>() })
}

pub fn map(sweep: &SweepView) -> Value {
    let Map { x, y, lines, design } = Map::of(sweep);
    let mut data = if sweep.is_dense() {
        let cells = Cells::new(sweep, &x, &y, MAP_CELLS);
        traces::classes(sweep, |class| {
            let each_cell = |value: &dyn Fn(&Mark) -> Value| -> Vec<Vec<_>> {
                let cell =
                    |column: &Vec<Option<&Mark>>, row: usize| column[row].filter(|mark| mark.class == class).map(value);
                (0..cells.y_edges.len() - 1)
                    .map(|row| cells.worst.iter().map(|column| cell(column, row)).collect())
                    .collect()
            };
            let fill = colour(theme::marker(class).fill);
            json!({
                "type": "heatmap", "x": cells.x_edges, "y": cells.y_edges, "z": each_cell(&|_| 1.into()),
                "hovertext": each_cell(&|mark| hover(sweep, mark).into()), "hoverongaps": false,
                "colorscale": [[0, fill], [1, fill]], "zmin": 0, "zmax": 2, "showscale": false,
            })
        })
    } else {
        let marks: Vec<_> = sweep.marks.iter().collect();
        let size = (380.0 / sweep.columns.len().max(sweep.rows.len()) as f64).clamp(3.0, 13.0);
        traces::classes(sweep, |class| {
            let marker = traces::marker(theme::marker(class), size);
            with(scatter(sweep, &marks, class, |mark| sweep.position(mark)), json!({ "marker": marker }))
        })
    };
    data.extend(design.map(|DVec2 { x, y }| {
        let marker = traces::marker(theme::DESIGN_POINT, 22.0);
        json!({ "mode": "markers", "name": Map::DESIGN_POINT, "x": [x], "y": [y], "marker": marker, "hoverinfo": "skip" })
    }));
    flat(data, &lines, &x, &y)
}

pub fn space(sweep: &SweepView) -> Value {
    let Space { x, y, z, foot } = Space::of(sweep);
    let marks: Vec<_> = if sweep.is_dense() {
        Cells::new(sweep, &x, &y, OTHER_CELLS).worst.into_iter().flatten().flatten().collect()
    } else {
        sweep.marks.iter().collect()
    };
    let size = (200.0 / (marks.len() as f64).sqrt()).clamp(3.0, 7.0);
    let mut data = traces::classes(sweep, |class| {
        let heights: Vec<_> = marks.iter().filter(|mark| mark.class == class).map(|mark| height(mark, &z)).collect();
        let marker = theme::marker(class);
        let glyph = |text: &str, scale: f64| {
            let font = json!({ "color": colour(marker.fill), "size": scale * size });
            json!({ "mode": "text", "text": text, "textposition": "middle center", "textfont": font })
        };
        // In 3-D, plotly has no triangle among its symbols, and its cross is an emoji that not every system has.
        let look = match marker.shape {
            Shape::Triangle => glyph("▲", 2.2),
            Shape::Cross => glyph("×", 4.0),
            _ => json!({ "marker": traces::marker(marker, 0.8 * size) }),
        };
        let points = scatter(sweep, &marks, class, |mark| sweep.position(mark));
        with(with(points, look), json!({ "type": "scatter3d", "z": heights }))
    });

    let sheet = |name: &str, fill, [x, y, z]: [[Vec<f64>; 2]; 3]| {
        json!({
            "type": "surface", "name": name, "x": x, "y": y, "z": z, "opacity": 0.25, "hoverinfo": "skip",
            "colorscale": [[0, colour(fill)], [1, colour(fill)]], "showscale": false, "showlegend": true,
            "lighting": { "ambient": 1, "diffuse": 0, "specular": 0 },
            "contours": { "x": { "highlight": false }, "y": { "highlight": false }, "z": { "highlight": false } },
        })
    };
    let (twice, rising) =
        (|row: Vec<f64>| [row.clone(), row], |axis: &Axis, count| [axis.low, axis.high].map(|end| vec![end; count]));
    let level = [twice(vec![x.low, x.high]), rising(&y, 2), twice(vec![sweep.log10_tolerance(); 2])];
    data.push(sheet(&sweep.tolerance_label(), theme::ORANGE, level));
    data.extend(foot.map(|foot| {
        let along = |axis: usize| twice(foot.iter().map(|point| point[axis]).collect());
        sheet(Space::WALL, theme::RED, [along(0), along(1), rising(&z, foot.len())])
    }));

    let (turn, tilt) = (sweep.view.azimuth.to_radians(), sweep.view.elevation.clamp(-89.0, 89.0).to_radians());
    let eye = [turn.sin() * tilt.cos(), -turn.cos() * tilt.cos(), tilt.sin()].map(|part| 2.1 * part);
    let scene = json!({
        "xaxis": traces::axis(&x), "yaxis": traces::axis(&y), "zaxis": traces::axis(&z), "aspectmode": "cube",
        "camera": { "eye": { "x": eye[0], "y": eye[1], "z": eye[2] }, "center": { "x": 0, "y": 0, "z": -0.1 } },
    });
    // The legend's keys are flat traces, whose axes are kept out of the way.
    let unseen = json!({ "visible": false, "fixedrange": true, "domain": [0, 0.001] });
    figure(
        data,
        json!({ "scene": scene, "xaxis": unseen, "yaxis": unseen, "margin": { "l": 0, "r": 0, "t": 0, "b": 0 } }),
    )
}

pub fn error(sweep: &SweepView) -> Value {
    let ErrorCurve { mut x, mut y, lines } = ErrorCurve::of(sweep);
    // The axes hold logarithms, as γ may be beyond any double.
    (x.title, y.title) = ("quantization gain, log₁₀ γ".into(), format!("log₁₀ {}", y.title));
    let place = |mark: &Mark| sweep.position(mark).with_y(height(mark, &y));
    let mut marks: Vec<_> = sweep.marks.iter().collect();
    if sweep.is_dense() {
        let cell = |at: DVec2| (dvec2(x.fraction(at.x), y.fraction(at.y)) * OTHER_CELLS as f64).as_ivec2().to_array();
        let mut worst = BTreeMap::new();
        for mark in marks {
            let held = worst.entry((mark.class, cell(place(mark)))).or_insert(mark);
            *held = if mark.error > held.error { mark } else { *held };
        }
        marks = worst.into_values().collect();
    }
    let data = traces::classes(sweep, |class| {
        with(scatter(sweep, &marks, class, place), json!({ "marker": traces::marker(theme::marker(class), 8.0) }))
    });
    flat(data, &lines, &x, &y)
}

fn height(mark: &Mark, axis: &Axis) -> f64 {
    mark.error.log10().clamp(axis.low, axis.high)
}
