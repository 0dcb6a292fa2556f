//! A framed pair of axes.

use glam::{DVec2, FloatExt, dvec2};
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

use super::axis::Axis;
use super::canvas::{Area, Canvas};
use super::font;
use super::theme::{self, Stroke, TEXT, TICK_TEXT};

pub struct Chart {
    pub area: Area,
    pub x: Axis,
    pub y: Axis,
}

/// The height that the labels and the title of the x axis take.
pub const X_LABELS: f64 = 48.0;

fn y_ticks(y: &Axis, height: f64) -> Vec<(f64, String)> {
    y.ticks((height / 38.0) as usize)
}

/// The width that the labels and the title of a y axis take.
pub fn y_labels(y: &Axis, height: f64) -> f64 {
    y_ticks(y, height).iter().map(|(_, label)| font::width(label, TICK_TEXT)).fold(0.0, f64::max) + 36.0
}

impl Chart {
    /// A chart that fills what is free of the canvas.
    pub fn filling(canvas: &mut Canvas, x: Axis, y: Axis) -> Self {
        let Area { min, max } = canvas.free;
        let left = y_labels(&y, max.y - min.y - X_LABELS - 4.0);
        let chart = Self { area: Area { min: min + dvec2(left, 4.0), max: max - dvec2(12.0, X_LABELS) }, x, y };
        chart.draw_axes(canvas, left, true);
        chart
    }

    /// Draws the grid and the labels, with the y title at `left` from the frame.
    pub fn draw_axes(&self, canvas: &mut Canvas, left: f64, with_x_labels: bool) {
        let Area { min, max } = self.area;
        let centre = self.area.min + self.area.size() / 2.0;
        let widest = self.x.ticks(10).iter().map(|(_, label)| font::width(label, TICK_TEXT)).fold(0.0, f64::max);
        for (value, label) in self.x.ticks((self.area.size().x / (widest + self.x.label_gap())) as usize) {
            let x = self.at(dvec2(value, 0.0)).x;
            canvas.line(&[dvec2(x, min.y), dvec2(x, max.y)], theme::GRID);
            canvas.line(&[dvec2(x, max.y), dvec2(x, max.y + 4.0)], theme::FRAME);
            if with_x_labels {
                canvas.tick_text(&label, dvec2(x, max.y + 15.0));
            }
        }
        for (value, label) in y_ticks(&self.y, self.area.size().y) {
            let y = self.at(dvec2(0.0, value)).y;
            canvas.line(&[dvec2(min.x, y), dvec2(max.x, y)], theme::GRID);
            canvas.line(&[dvec2(min.x - 4.0, y), dvec2(min.x, y)], theme::FRAME);
            canvas.tick_text(&label, dvec2(min.x - 8.0 - font::width(&label, TICK_TEXT) / 2.0, y));
        }
        if with_x_labels {
            canvas.text(&self.x.title, dvec2(centre.x, max.y + 37.0), TEXT, HPos::Center);
        }
        canvas.upright_text(&self.y.title, dvec2(min.x - left + 9.0, centre.y), TEXT);
        canvas.outline(&self.area.corners(), theme::FRAME);
    }

    /// Where a data point lies on the canvas.
    pub fn at(&self, point: DVec2) -> DVec2 {
        self.area.min + self.area.size() * dvec2(self.x.fraction(point.x), 1.0 - self.y.fraction(point.y))
    }

    /// The data point that lies at a place of the canvas.
    pub fn value_at(&self, place: DVec2) -> DVec2 {
        let share = (place - self.area.min) / self.area.size();
        dvec2(self.x.low.lerp(self.x.high, share.x), self.y.high.lerp(self.y.low, share.y))
    }

    pub fn all_at(&self, points: &[DVec2]) -> Vec<DVec2> {
        points.iter().map(|&point| self.at(point)).collect()
    }

    /// Fills a rectangle that is given in the data's units.
    pub fn paint(&self, canvas: &mut Canvas, area: Area, colour: RGBColor) {
        /// Each reaches under its neighbours to the right and above, or antialiasing would leave seams.
        const OVERLAP: DVec2 = dvec2(0.7, -0.7);
        let max = (self.at(area.max) + OVERLAP).clamp(self.area.min, self.area.max);
        canvas.fill(&Area { min: self.at(area.min), max }.corners(), colour, 1.0);
    }

    /// Draws the parts of a curve that lie within the axes.
    pub fn curve(&self, canvas: &mut Canvas, points: &[DVec2], stroke: Stroke) {
        for piece in clipped(points, &self.x, &self.y) {
            canvas.line(&self.all_at(&piece), stroke);
        }
    }
}

/// The pieces of a curve within two axes. It is broken wherever a point is not finite.
pub fn clipped(points: &[DVec2], x: &Axis, y: &Axis) -> Vec<Vec<DVec2>> {
    let low = dvec2(x.low, y.low);
    let high = dvec2(x.high, y.high);
    let mut pieces: Vec<Vec<DVec2>> = Vec::new();
    for (&start, &end) in points.iter().zip(points.iter().skip(1)) {
        let step = end - start;
        if !step.is_finite() {
            continue;
        }
        // How far along the segment it crosses each edge; infinite if it runs beside that edge.
        let at_low = (low - start) / step;
        let at_high = (high - start) / step;
        let enters = at_low.min(at_high).max_element().max(0.0);
        let leaves = at_low.max(at_high).min_element().min(1.0);
        if enters < leaves {
            let from = start.lerp(end, enters).clamp(low, high);
            let to = start.lerp(end, leaves).clamp(low, high);
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
    }
    pieces
}
