//! Parallel lines that fill a region of any shape.

use glam::DVec2;
use plotters::style::RGBColor;

use super::canvas::{Area, Canvas};
use super::theme::Stroke;

/// A line ends within this distance of its region's edge.
const STEP: f64 = 0.5;

#[derive(Clone, Copy)]
pub struct Hatch {
    pub colour: RGBColor,
    /// Anticlockwise from the x axis.
    pub degrees: f64,
    pub spacing: f64,
}

impl Hatch {
    /// Draws on that part of the area which is `inside`.
    pub fn draw(self, area: Area, inside: impl Fn(DVec2) -> bool, canvas: &mut Canvas) {
        let along = DVec2::from_angle(-self.degrees.to_radians());
        let radius = area.size().length() / 2.0;
        let multiples = |step: f64| {
            let most = (radius / step) as i32;
            (-most..=most).map(move |count| f64::from(count) * step)
        };
        for offset in multiples(self.spacing) {
            let middle = area.min.midpoint(area.max) + offset * along.perp();
            let places = multiples(STEP).map(|distance| middle + distance * along);
            let places: Vec<_> = places.map(|at| (at, at == at.clamp(area.min, area.max) && inside(at))).collect();
            for piece in places.chunk_by(|(_, a), (_, b)| a == b).filter(|piece| piece[0].1) {
                canvas.line(&[piece[0].0, piece[piece.len() - 1].0], Stroke::solid(self.colour, 0.9));
            }
        }
    }
}
