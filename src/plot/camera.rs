//! A box with three titled axes, seen from a chosen direction.
//!
//! The box is the unit cube, with x for log₁₀ γ, y for κ and z for height.

use glam::{DMat3, DVec2, DVec3, dvec2, dvec3};
use plotters::style::text_anchor::HPos;

use super::View;
use super::axis::Axis;
use super::canvas::{Area, Canvas, text_extent};
use super::font;
use super::theme::{self, TEXT, TICK_TEXT};

/// The numbers of the axes, as glam indexes a vector.
const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

/// An orthographic camera.
pub struct Camera {
    /// To right, away and up.
    rotation: DMat3,
    centre: DVec2,
    zoom: DVec2,
}

impl Camera {
    /// Fits the box into the area, with room around it for labels.
    pub fn new(view: View, area: Area) -> Self {
        let turn = DMat3::from_rotation_z(-view.azimuth.rem_euclid(360.0).to_radians());
        let rotation = DMat3::from_rotation_x(view.elevation.to_radians()) * turn;
        let extent = rotation.abs() * DVec3::ONE;
        let inner = Area { min: area.min + dvec2(76.0, 8.0), max: area.max - dvec2(34.0, 54.0) };
        // The box stretches to fill the page, within reason.
        let zoom = inner.size() / dvec2(extent.x, extent.z);
        Self { rotation, centre: inner.min.midpoint(inner.max), zoom: zoom.min(DVec2::splat(1.7 * zoom.min_element())) }
    }

    pub fn project(&self, point: DVec3) -> DVec2 {
        let seen = self.rotation * (point - 0.5);
        self.centre + self.zoom * dvec2(seen.x, -seen.z)
    }

    /// Larger is further away.
    pub fn depth(&self, point: DVec3) -> f64 {
        (self.rotation * (point - 0.5)).y
    }

    /// Draws the three far walls with their grids, and labels an outer edge for each axis.
    pub fn draw_box(&self, canvas: &mut Canvas, axes: &[Axis; 3]) {
        let length = |axis: usize| self.project(DVec3::AXES[axis]).distance(self.project(DVec3::ZERO));
        let ticks = [X, Y, Z].map(|axis| {
            let room_for_each = if axis == Z { 36.0 } else { 48.0 };
            axes[axis].ticks((length(axis) / room_for_each) as usize)
        });

        for [normal, first, second] in [[X, Y, Z], [Y, Z, X], [Z, X, Y]] {
            let is_far_at_one = self.depth(DVec3::AXES[normal]) > self.depth(DVec3::ZERO);
            let origin = DVec3::AXES[normal] * f64::from(is_far_at_one);
            let on_wall = |u: f64, v: f64| self.project(origin + DVec3::AXES[first] * u + DVec3::AXES[second] * v);
            let corners = [on_wall(0.0, 0.0), on_wall(1.0, 0.0), on_wall(1.0, 1.0), on_wall(0.0, 1.0)];
            canvas.fill(&corners, theme::PANE, 1.0);
            for (value, _) in &ticks[first] {
                let u = axes[first].fraction(*value);
                canvas.line(&[on_wall(u, 0.0), on_wall(u, 1.0)], theme::GRID);
            }
            for (value, _) in &ticks[second] {
                let v = axes[second].fraction(*value);
                canvas.line(&[on_wall(0.0, v), on_wall(1.0, v)], theme::GRID);
            }
            canvas.outline(&corners, theme::Stroke::solid(theme::GREY, 0.7));
        }
        // An axis that points at the viewer has no room for labels.
        for axis in (0..3).filter(|&axis| length(axis) > 30.0) {
            self.label_edge(canvas, axis, &axes[axis], &ticks[axis]);
        }
    }

    fn label_edge(&self, canvas: &mut Canvas, axis: usize, scale: &Axis, ticks: &[(f64, String)]) {
        let direction = DVec3::AXES[axis];
        // Labels go below or to the left of the edge that lies furthest that way.
        let along = (self.project(direction) - self.project(DVec3::ZERO)).normalize();
        let is_upright = along.x.abs() < 0.05;
        let outward = if is_upright { DVec2::NEG_X } else { along.perp() * along.x.signum() };
        let corners = (0..8).map(|bits| dvec3(f64::from(bits & 1), f64::from(bits >> 1 & 1), f64::from(bits >> 2)));
        let reach = |corner: &DVec3| self.project(*corner).dot(outward);
        let start = corners
            .filter(|corner| corner[axis] == 0.0)
            .max_by(|a, b| reach(a).total_cmp(&reach(b)))
            .unwrap_or_default();
        let at = |fraction: f64| self.project(start + direction * fraction);
        // How far a box of text extends from its centre in the outward direction.
        let half = |text: &str, size: f64| (dvec2(font::width(text, size), size) / 2.0).dot(outward.abs());

        canvas.line(&[at(0.0), at(1.0)], theme::FRAME);
        let foot = |value: f64| at(scale.fraction(value));
        let place = |(value, label): &(f64, String)| foot(*value) + outward * (7.0 + half(label, TICK_TEXT));
        for (value, _) in ticks {
            canvas.line(&[foot(*value), foot(*value) + outward * 4.0], theme::FRAME);
        }
        // Along a foreshortened edge, only every second or third tick has room for its label.
        let areas: Vec<_> =
            ticks.iter().map(|tick| Area::around(place(tick), text_extent(&tick.1, TICK_TEXT))).collect();
        let are_apart =
            |&every: &usize| areas.iter().zip(&areas[every..]).all(|(first, second)| !first.overlaps(*second));
        for tick in ticks.iter().step_by((1..=ticks.len()).find(are_apart).unwrap_or(1)) {
            canvas.tick_text(&tick.1, place(tick));
        }

        let clear = 13.0 + 2.0 * ticks.iter().map(|(_, label)| half(label, TICK_TEXT)).fold(0.0, f64::max);
        if is_upright {
            canvas.upright_text(&scale.title, at(0.5) + outward * (clear + TEXT / 2.0), TEXT);
        } else {
            // The title stands by the middle of its edge, or as near to it as there is room.
            let places = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8]
                .map(|share| at(share) + outward * (clear + half(&scale.title, TEXT)));
            let free = places.into_iter().find(|&place| canvas.has_room_for(&scale.title, place, TEXT));
            canvas.text(&scale.title, free.unwrap_or(places[0]), TEXT, HPos::Center);
        }
    }
}
