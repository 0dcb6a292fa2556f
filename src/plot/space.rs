//! The 3-D figure: the error as height over the 2-D map.

use glam::{DVec2, DVec3, FloatExt, dvec2, dvec3};
use plotters::style::RGBColor;

use super::axis::{Axis, Ticks};
use super::camera::Camera;
use super::canvas::{Area, Canvas};
use super::cells::Cells;
use super::chart::clipped;
use super::guide::Guide;
use super::legend::{self, Entry, Key};
use super::map::{Map, MarkedPair, draw_broken, mixed_entries};
use super::regions::Patch;
use super::sweep_view::SweepView;
use super::theme::{self, Marker, Stroke};
use crate::store::PlottedPoint;

/// The wall is cut into so many pieces each way, so that points can be ordered against it.
const PIECES: usize = 16;
const WALL_OPACITY: f64 = 0.2;
/// Enough for a point behind the plane of ε to look veiled, and its mesh to run over that point.
pub const PLANE_OPACITY: f64 = 0.55;
const MESH_LINES: u32 = 10;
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

    fn draw(&self, camera: &Camera, radius: f64, canvas: &mut Canvas) {
        match *self {
            Self::Point(at, marker) => canvas.marker(camera.project(at), radius, marker),
            Self::Piece(corners, colour, opacity) => {
                canvas.fill(&corners.map(|at| camera.project(at)), colour, opacity)
            }
            Self::Edge(ends, colour) => canvas.line(&ends.map(|at| camera.project(at)), Stroke::solid(colour, 1.2)),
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
    let mut map = Map::of(sweep);
    map.lines.retain(|line| line.label != Space::WALL);
    let floor = Cells::new(sweep, &map.x, &map.y, 160).patches(sweep);
    let place =
        |at: DVec2, error: f64| dvec3(x.fraction(at.x), y.fraction(at.y), z.fraction(error.log10()).clamp(0.0, 1.0));
    let marker =
        |point: &PlottedPoint| Item::Point(place(sweep.position(point), point.error), theme::marker(point.class));
    let mut remarks = sweep.remarks();
    let mut items = match sweep.is_dense() {
        true => tiles(&Cells::new(sweep, &x, &y, 60), place, &mut remarks),
        false => sweep.points.iter().map(marker).collect(),
    };
    let level = z.fraction(sweep.log10_tolerance());
    if let Some(foot) = &foot {
        items.extend(wall(&foot.iter().map(|&at| place(at, 0.0).truncate()).collect::<Vec<_>>(), level));
    }
    legend::draw_remarks(canvas, &remarks);
    legend::draw(canvas, &entries(sweep, &map, &floor, foot.is_some()));

    let camera = Camera::new(sweep.view, canvas.free);
    let radius =
        (0.26 * canvas.free.size().min_element() / sweep.columns.len().max(sweep.rows.len()) as f64).clamp(1.4, 5.5);
    camera.draw_box(canvas, &[x.clone(), y.clone(), z.clone()]);

    // From back to front. All that lies beyond the plane of ε comes before it, however near it is to the viewer.
    let is_from_above = sweep.view.elevation >= 0.0;
    items.sort_by(|a, b| camera.depth(b.centre()).total_cmp(&camera.depth(a.centre())));
    let (beyond, before): (Vec<_>, Vec<_>) = items.iter().partition(|item| (item.centre().z <= level) == is_from_above);
    if is_from_above {
        draw_floor(&floor, &map, &camera, canvas);
    }
    beyond.iter().for_each(|item| item.draw(&camera, radius, canvas));
    draw_plane(level, &camera, canvas);
    before.iter().for_each(|item| item.draw(&camera, radius, canvas));
    draw_broken(sweep, |point| camera.project(place(sweep.position(point), point.error)), radius, canvas);
    if !is_from_above {
        draw_floor(&floor, &map, &camera, canvas);
    }
}

fn entries(sweep: &SweepView, map: &Map, floor: &[Patch], has_wall: bool) -> Vec<Entry> {
    let mut entries = sweep.class_entries();
    entries.extend(mixed_entries(floor, FLOOR_OPACITY));
    entries.extend(sweep.broken_entry());
    let side = if sweep.view.elevation >= 0.0 { "below" } else { "above" };
    let plane = format!("{}, veiling the points {side}", sweep.tolerance_label());
    entries.push((Key::Patch(theme::VEIL, PLANE_OPACITY), plane));
    if has_wall {
        entries.push((Key::Patch(theme::RED, 2.0 * WALL_OPACITY), Space::WALL.to_owned()));
    }
    entries.extend(map.lines.iter().map(Guide::legend_entry));
    entries.extend(map.pairs.iter().map(MarkedPair::legend_entry));
    entries
}

/// The 2-D map, paler than the points above it.
fn draw_floor(patches: &[Patch], Map { x, y, lines, pairs, .. }: &Map, camera: &Camera, canvas: &mut Canvas) {
    let on_floor = |at: DVec2| camera.project(dvec3(x.fraction(at.x), y.fraction(at.y), 0.0));
    for Patch { colour, corners, .. } in patches {
        canvas.fill(&corners.iter().copied().map(on_floor).collect::<Vec<_>>(), *colour, FLOOR_OPACITY);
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

fn draw_plane(level: f64, camera: &Camera, canvas: &mut Canvas) {
    let on_plane = |at: DVec2| camera.project(at.extend(level));
    let corners = Area { min: DVec2::ZERO, max: DVec2::ONE }.corners().map(on_plane);
    canvas.fill(&corners, theme::VEIL, PLANE_OPACITY);
    for line in 1..MESH_LINES {
        let along = f64::from(line) / f64::from(MESH_LINES);
        for ends in [[dvec2(along, 0.0), dvec2(along, 1.0)], [dvec2(0.0, along), dvec2(1.0, along)]] {
            canvas.line(&ends.map(on_plane), Stroke::solid(theme::MESH, 0.7));
        }
    }
    canvas.outline(&corners, Stroke::solid(theme::MESH, 1.6));
}

/// For each cell, a tile at its worst point, and another at the worst of those that work.
fn tiles(cells: &Cells, place: impl Fn(DVec2, f64) -> DVec3, remarks: &mut Vec<String>) -> Vec<Item> {
    let mut tiles = Vec::new();
    for (column, row, cell) in cells.iter() {
        let area = Area { min: dvec2(column.low, row.low), max: dvec2(column.high, row.high) };
        let failing = Some(cell.worst).filter(|worst| !worst.class.is_admissible());
        for point in failing.into_iter().chain(cell.worst_working) {
            let corners = area.corners().map(|corner| place(corner, point.error));
            tiles.push(Item::Piece(corners, theme::marker(point.class).fill, 1.0));
        }
    }
    if let Some(most @ 2..) = cells.iter().map(|(.., cell)| cell.points).max() {
        remarks.push(format!("A tile is the worst of up to {most} points that fail, or that work."));
    }
    tiles
}

/// A see-through wall on a curve of the unit square, and its rim. No piece crosses the plane at `level`.
fn wall(foot: &[DVec2], level: f64) -> Vec<Item> {
    let half = PIECES / 2;
    let at = |i: usize, j: usize| {
        let x = foot[0].x.lerp(foot[foot.len() - 1].x, i as f64 / PIECES as f64);
        let up = j as f64 / half as f64;
        along(foot, x).extend(if j < half { level * up } else { level.lerp(1.0, up - 1.0) })
    };
    let mut items = Vec::new();
    for i in 0..PIECES {
        for j in 0..PIECES {
            items.push(Item::Piece([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)], theme::RED, WALL_OPACITY));
        }
        for rim in [0, PIECES] {
            items.push(Item::Edge([at(i, rim), at(i + 1, rim)], theme::RED));
            items.push(Item::Edge([at(rim, i), at(rim, i + 1)], theme::RED));
        }
    }
    items
}

/// The point of a curve, of two points or more, at a given x.
fn along(curve: &[DVec2], x: f64) -> DVec2 {
    let next = curve.partition_point(|point| point.x < x).clamp(1, curve.len() - 1);
    let a = curve[next - 1];
    let b = curve[next];
    if b.x > a.x { a.lerp(b, (x - a.x) / (b.x - a.x)) } else { a }
}
