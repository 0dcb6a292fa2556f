//! The 3-D figure: the error as height over the 2-D map.

use glam::{DVec2, DVec3, dvec2, dvec3};
use plotters::style::RGBColor;

use super::axis::{Axis, Ticks};
use super::camera::Camera;
use super::canvas::{Area, Canvas};
use super::chart::clipped;
use super::guide::Guide;
use super::legend::{self, Key};
use super::map::{Map, MarkedPair};
use super::regions::{Cells, Patch};
use super::sweep_view::SweepView;
use super::theme::{self, Marker, Stroke};

/// Planes are cut into so many pieces each way, so that points can be ordered against them.
const PIECES: usize = 16;
const PLANE_OPACITY: f64 = 0.2;
const FLOOR_OPACITY: f64 = 0.4;
/// The room between the floor and the lowest points, as a share of the points' height.
const HEADROOM: f64 = 0.35;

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

/// What the figure shows beside the points and the plane of ε.
pub struct Space {
    pub x: Axis,
    pub y: Axis,
    pub z: Axis,
    /// Where the boundary of Q stands, if it is in range.
    pub foot: Option<Vec<DVec2>>,
}

impl Space {
    pub const WALL: &str = "boundary of Q";

    pub fn of(sweep: &SweepView) -> Self {
        let (x, y) = sweep.plane("log₁₀ γ", "κ (bits)");
        let foot = clipped(&sweep.curve(|sample| sample.q_bits), &x, &y).into_iter().next();
        Self { x, y, z: sweep.error_axis(&[], Ticks::Real, "log₁₀ error"), foot }
    }
}

pub fn draw(sweep: &SweepView, canvas: &mut Canvas) {
    let Space { x, y, mut z, foot } = Space::of(sweep);
    // An error of zero is drawn on the floor, so then the floor stays where it is.
    if sweep.points.iter().all(|point| point.error > 0.0) {
        z.low -= HEADROOM * (z.high - z.low);
    }
    let mut entries = sweep.class_entries();
    let mut items = points(sweep, &x, &y, &z);

    let level = z.fraction(sweep.log10_tolerance());
    sheet(&mut items, theme::ORANGE, |u, v| dvec3(u, v, level));
    entries.push((Key::Patch(theme::ORANGE, 2.0 * PLANE_OPACITY), sweep.tolerance_label()));
    if let Some(foot) = &foot {
        let on_foot = |u: f64| along(foot, foot[0].x + u * (foot[foot.len() - 1].x - foot[0].x));
        sheet(&mut items, theme::RED, |u, v| dvec3(x.fraction(on_foot(u).x), y.fraction(on_foot(u).y), v));
        entries.push((Key::Patch(theme::RED, 2.0 * PLANE_OPACITY), Space::WALL.to_owned()));
    }
    let mut map = Map::of(sweep);
    map.lines.retain(|line| line.label != Space::WALL);
    entries.extend(map.lines.iter().map(Guide::legend_entry));
    entries.extend(map.pairs.iter().map(MarkedPair::legend_entry));
    legend::draw(canvas, &entries);

    let camera = Camera::new(sweep.view, canvas.free);
    let radius =
        (0.26 * canvas.free.size().min_element() / sweep.columns.len().max(sweep.rows.len()) as f64).clamp(1.4, 5.5);
    camera.draw_box(canvas, &[x, y, z]);
    let is_from_above = sweep.view.elevation >= 0.0;
    if is_from_above {
        draw_floor(sweep, &map, &camera, canvas);
    }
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
    if !is_from_above {
        draw_floor(sweep, &map, &camera, canvas);
    }
}

/// The 2-D map, paler than the points above it.
fn draw_floor(sweep: &SweepView, Map { x, y, lines, pairs, .. }: &Map, camera: &Camera, canvas: &mut Canvas) {
    let on_floor = |at: DVec2| camera.project(dvec3(x.fraction(at.x), y.fraction(at.y), 0.0));
    for Patch { class, corners } in Cells::new(sweep, x, y, 160).patches(sweep) {
        canvas.fill(&corners.into_iter().map(on_floor).collect::<Vec<_>>(), theme::marker(class).fill, FLOOR_OPACITY);
    }
    for line in lines {
        let thinner = Stroke { width: 0.7 * line.stroke.width, ..line.stroke };
        for piece in line.pieces(x, y) {
            canvas.line(&piece.into_iter().map(on_floor).collect::<Vec<_>>(), thinner);
        }
    }
    for pair in pairs {
        canvas.marker(on_floor(pair.at), 9.0, pair.marker);
    }
}

/// A marker for each point or, in a dense grid, a tile for each cell.
fn points(sweep: &SweepView, x: &Axis, y: &Axis, z: &Axis) -> Vec<Item> {
    let place =
        |at: DVec2, error: f64| dvec3(x.fraction(at.x), y.fraction(at.y), z.fraction(error.log10()).clamp(0.0, 1.0));
    if !sweep.is_dense() {
        return sweep
            .points
            .iter()
            .map(|point| Item::Point(place(sweep.position(point), point.error), theme::marker(point.class)))
            .collect();
    }
    let Cells { columns, rows, worst } = Cells::new(sweep, x, y, 60);
    let mut tiles = Vec::new();
    for (points, column) in worst.iter().zip(&columns) {
        for (point, row) in points.iter().zip(&rows) {
            let Some(point) = point else { continue };
            let cell = Area { min: dvec2(column.low, row.low), max: dvec2(column.high, row.high) };
            let corners = cell.corners().map(|corner| place(corner, point.error));
            tiles.push(Item::Piece(corners, theme::marker(point.class).fill, 1.0));
        }
    }
    tiles
}

/// Adds a see-through surface, given over the unit square, and its rim.
fn sheet(items: &mut Vec<Item>, colour: RGBColor, surface: impl Fn(f64, f64) -> DVec3) {
    let at = |i: usize, j: usize| surface(i as f64 / PIECES as f64, j as f64 / PIECES as f64);
    for i in 0..PIECES {
        for j in 0..PIECES {
            items.push(Item::Piece([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)], colour, PLANE_OPACITY));
        }
        for rim in [0, PIECES] {
            items.push(Item::Edge([at(i, rim), at(i + 1, rim)], colour));
            items.push(Item::Edge([at(rim, i), at(rim, i + 1)], colour));
        }
    }
}

/// The point of a curve, of two points or more, at a given x.
fn along(curve: &[DVec2], x: f64) -> DVec2 {
    let next = curve.partition_point(|point| point.x < x).clamp(1, curve.len() - 1);
    let a = curve[next - 1];
    let b = curve[next];
    if b.x > a.x { a.lerp(b, (x - a.x) / (b.x - a.x)) } else { a }
}
