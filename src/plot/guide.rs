//! A labelled curve that is drawn beside a sweep's points, such as a boundary or a bound.

use glam::DVec2;

use super::axis::Axis;
use super::chart::clipped;
use super::legend::{Entry, Key};
use super::theme::Stroke;

pub struct Guide {
    pub label: String,
    pub stroke: Stroke,
    pub points: Vec<DVec2>,
}

impl Guide {
    pub fn new(label: &str, stroke: Stroke, points: Vec<DVec2>) -> Self {
        Self { label: label.into(), stroke, points }
    }

    /// The parts of it that lie within two axes.
    pub fn pieces(&self, x: &Axis, y: &Axis) -> Vec<Vec<DVec2>> {
        clipped(&self.points, x, y)
    }

    pub fn is_in_range(&self, x: &Axis, y: &Axis) -> bool {
        !self.pieces(x, y).is_empty()
    }

    pub fn legend_entry(&self) -> Entry {
        (Key::Line(self.stroke), self.label.clone())
    }
}
