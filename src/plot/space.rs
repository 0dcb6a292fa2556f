//! The 3-D figure: the error as height over the plane of log₁₀ γ and κ.

use glam::{DVec2, DVec3, dvec2, dvec3};
use plotters::style::RGBColor;

use super::axis::{Axis, Ticks};
use super::camera::Camera;
use super::canvas::Canvas;
use super::chart::clipped;
use super::legend::{self, Key};
use super::regions::Cells;
use super::sweep_view::SweepView;
use super::theme::{self, Marker, Stroke};

/// Planes are cut into so many pieces each way, so that points can be ordered against them.
const PIECES: usize = 16;
const PLANE_OPACITY: f64 = 0.2;

enum Item {
    Point(DVec3, Marker),
    Piece([DVec3; 4], RGBColor, f64),
    Edge([DVec3; 2], RGBColor),
}

impl Item {
    fn centre(&self) -> DVec3 {
        match self {
            Self::Point(at, _) => *at,
            Self::Piece(corners, ..) => corners.iter().sum::<DVec3>() / 4.0,
            Self::Edge([a, b], _) => a.midpoint(*b),
        }
    }
}

pub fn draw(sweep: &SweepView, canvas: &mut Canvas) {
    let (x, y) = sweep.plane("log₁₀ γ", "κ (bits)");
    let z = sweep.error_axis(&[], Ticks::Real, "log₁₀ error");
    let mut entries = sweep.class_entries();
    let mut items = points(sweep, &x, &y, &z);

    let level = z.fraction(sweep.log10_tolerance());
    sheet(&mut items, theme::ORANGE, |u, v| dvec3(u, v, level));
    entries.push((Key::Patch(theme::ORANGE, 2.0 * PLANE_OPACITY), sweep.tolerance_label()));
    if let Some(foot) = clipped(&sweep.curve(|sample| sample.q_bits), &x, &y).first() {
        let on_foot = |u: f64| along(foot, foot[0].x + u * (foot[foot.len() - 1].x - foot[0].x));
        sheet(&mut items, theme::RED, |u, v| dvec3(x.fraction(on_foot(u).x), y.fraction(on_foot(u).y), v));
        entries.push((Key::Patch(theme::RED, 2.0 * PLANE_OPACITY), "boundary of Q".to_owned()));
    }
    legend::draw(canvas, &entries);

    let camera = Camera::new(sweep.view, canvas.free);
    let radius =
        (0.26 * canvas.free.size().min_element() / sweep.columns.len().max(sweep.rows.len()) as f64).clamp(1.4, 5.5);
    camera.draw_box(canvas, &[x, y, z]);
    items.sort_by(|a, b| camera.depth(b.centre()).total_cmp(&camera.depth(a.centre())));
    for item in items {
        match item {
            Item::Point(at, marker) => canvas.marker(camera.project(at), radius, marker),
            Item::Piece(corners, colour, opacity) => {
                canvas.fill(&corners.map(|at| camera.project(at)), colour, opacity)
            }
            Item::Edge(ends, colour) => canvas.line(&ends.map(|at| camera.project(at)), Stroke::solid(colour, 1.2)),
        }
    }
}

/// A marker for each point or, in a dense grid, a tile for each cell.
fn points(sweep: &SweepView, x: &Axis, y: &Axis, z: &Axis) -> Vec<Item> {
    let place =
        |at: DVec2, error: f64| dvec3(x.fraction(at.x), y.fraction(at.y), z.fraction(error.log10()).clamp(0.0, 1.0));
    if !sweep.is_dense() {
        return sweep
            .marks
            .iter()
            .map(|mark| Item::Point(place(sweep.position(mark), mark.error), theme::marker(mark.class)))
            .collect();
    }
    let Cells { x_edges, y_edges, worst } = Cells::new(sweep, x, y, 60);
    let mut tiles = Vec::new();
    for (column, xs) in worst.iter().zip(x_edges.windows(2)) {
        for (mark, ys) in column.iter().zip(y_edges.windows(2)).filter_map(|(mark, ys)| Some((mark.as_ref()?, ys))) {
            let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| place(dvec2(xs[i], ys[j]), mark.error));
            tiles.push(Item::Piece(corners, theme::marker(mark.class).fill, 1.0));
        }
    }
    tiles
}

/// Adds a see-through surface, given over the unit square, and its rim.
fn sheet(items: &mut Vec<Item>, colour: RGBColor, surface: impl Fn(f64, f64) -> DVec3) {
    let at = |i: usize, j: usize| surface(i as f64 / PIECES as f64, j as f64 / PIECES as f64);
    for i in 0..PIECES {
        let piece = |j| Item::Piece([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)], colour, PLANE_OPACITY);
        items.extend((0..PIECES).map(piece));
        for rim in [0, PIECES] {
            items.extend(
                [[at(i, rim), at(i + 1, rim)], [at(rim, i), at(rim, i + 1)]].map(|ends| Item::Edge(ends, colour)),
            );
        }
    }
}

/// The point of a curve, of two points or more, at a given x.
fn along(curve: &[DVec2], x: f64) -> DVec2 {
    let next = curve.partition_point(|point| point.x < x).clamp(1, curve.len() - 1);
    let (a, b) = (curve[next - 1], curve[next]);
    if b.x > a.x { a.lerp(b, (x - a.x) / (b.x - a.x)) } else { a }
}
