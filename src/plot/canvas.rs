//! Drawing on a plotters SVG backend, in fractional coordinates.

use glam::{DVec2, dvec2};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::font;
use super::theme::{self, Marker, Shape, Stroke};
use super::{FigureOptions, Size};
use crate::error::{Error, Result};

/// plotters has whole coordinates, so a unit is this many of them.
const FINE: f64 = 10.0;
/// The least room that a layout needs. A smaller figure is this one, shrunk.
const LEAST_ROOM: DVec2 = dvec2(500.0, 420.0);
/// plotters divides a font size by this on its way into an SVG.
const FONT_FACTOR: f64 = 1.24;

/// A rectangle; y grows downwards.
#[derive(Clone, Copy)]
pub struct Area {
    pub min: DVec2,
    pub max: DVec2,
}

impl Area {
    pub fn size(self) -> DVec2 {
        self.max - self.min
    }

    pub fn around(centre: DVec2, size: DVec2) -> Self {
        Self { min: centre - size / 2.0, max: centre + size / 2.0 }
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.min.cmplt(other.max).all() && other.min.cmplt(self.max).all()
    }

    pub fn corners(self) -> [DVec2; 4] {
        [self.min, dvec2(self.max.x, self.min.y), self.max, dvec2(self.min.x, self.max.y)]
    }
}

pub struct Canvas<'a> {
    root: DrawingArea<SVGBackend<'a>, Shift>,
    /// What the title and the legend have left.
    pub free: Area,
    size: DVec2,
    /// What the texts drawn so far cover.
    texts: Vec<Area>,
    failure: Option<String>,
}

/// The width and the height of a figure, in the units of its drawing.
pub fn room_of(size: Size) -> DVec2 {
    let pixels = dvec2(size.width.into(), size.height.into());
    pixels * (LEAST_ROOM / pixels).max_element().max(0.5)
}

/// Draws a figure, with its title, as SVG.
pub fn svg(options: &FigureOptions, draw: impl FnOnce(&mut Canvas)) -> Result<String> {
    let pixels = dvec2(options.size.width.into(), options.size.height.into());
    let size = room_of(options.size);
    let (width, height) = (size * FINE).round().as_uvec2().into();
    let mut svg = String::new();
    let failure = {
        let root = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        let free = Area { min: DVec2::splat(10.0), max: size - 10.0 };
        let mut canvas = Canvas { root, free, size, texts: Vec::new(), failure: None };
        canvas.note(canvas.root.fill(&theme::PAPER));
        if let Some(title) = &options.title {
            canvas.title(title);
        }
        draw(&mut canvas);
        canvas.note(canvas.root.present());
        canvas.failure
    };
    if let Some(failure) = failure {
        return Err(Error::Internal(format!("a figure could not be drawn: {failure}")));
    }
    let fine_size = format!(r#"width="{width}" height="{height}""#);
    Ok(svg.replacen(&fine_size, &format!(r#"width="{}" height="{}""#, pixels.x, pixels.y), 1))
}

/// Without the characters that XML cannot hold at all. plotters escapes those of markup.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// What a line of text covers, with a little space at its ends.
pub fn text_extent(text: &str, size: f64) -> DVec2 {
    dvec2(font::width(text, size) + 0.3 * size, 1.1 * size)
}

fn fine(point: DVec2) -> (i32, i32) {
    (point * FINE).round().clamp(DVec2::splat(-1e7), DVec2::splat(1e7)).as_ivec2().into()
}

impl Canvas<'_> {
    /// Keeps the first failure, so that drawing code need not pass each one up.
    fn note(&mut self, result: std::result::Result<(), impl ToString>) {
        self.failure = self.failure.take().or(result.err().map(|error| error.to_string()));
    }

    fn title(&mut self, title: &str) {
        let title = printable(title);
        let size = (self.free.size().x / font::width(&title, 1.0)).clamp(2.0, theme::TITLE_TEXT);
        if !title.trim().is_empty() {
            self.text(
                &title,
                dvec2(self.free.min.x + self.free.size().x / 2.0, self.free.min.y + 10.0),
                size,
                HPos::Center,
            );
            self.free.min.y += 28.0;
        }
    }

    /// `at` is halfway up the text.
    pub fn text(&mut self, text: &str, at: DVec2, size: f64, align: HPos) {
        self.turned_text(text, at, size, align, FontTransform::None);
    }

    /// Whether a text that is centred on `at` would keep clear of those drawn so far.
    pub fn has_room_for(&self, text: &str, at: DVec2, size: f64) -> bool {
        let extent = text_extent(text, size);
        let area = Area::around(self.within(at, extent), extent);
        !self.texts.iter().any(|other| other.overlaps(area))
    }

    /// A tick's label, which is left out where another text stands.
    pub fn tick_text(&mut self, text: &str, at: DVec2) {
        if self.has_room_for(text, at, theme::TICK_TEXT) {
            self.text(text, at, theme::TICK_TEXT, HPos::Center);
        }
    }

    /// The nearest centre at which something of this extent is not cut off.
    fn within(&self, centre: DVec2, extent: DVec2) -> DVec2 {
        centre.max(extent / 2.0).min(self.size - extent / 2.0)
    }

    /// Centred on `at`, and read from the bottom up.
    pub fn upright_text(&mut self, text: &str, at: DVec2, size: f64) {
        self.turned_text(text, at, size, HPos::Center, FontTransform::Rotate270);
    }

    /// A text that would be cut off is moved in, and shrunk if that is not enough.
    fn turned_text(&mut self, text: &str, at: DVec2, size: f64, align: HPos, turn: FontTransform) {
        let is_upright = matches!(turn, FontTransform::Rotate270);
        let turned = |extent: DVec2| if is_upright { dvec2(extent.y, extent.x) } else { extent };
        let size = size * (self.size / turned(text_extent(text, size))).min_element().min(1.0);
        let extent = turned(text_extent(text, size));
        let to_centre = match align {
            HPos::Left => dvec2(font::width(text, size) / 2.0, 0.0),
            HPos::Center => DVec2::ZERO,
            HPos::Right => dvec2(-font::width(text, size) / 2.0, 0.0),
        };
        let centre = self.within(at + to_centre, extent);
        self.texts.push(Area::around(centre, extent));
        let at = centre - to_centre;
        let font = FontDesc::new(FontFamily::Name(font::FAMILIES), size * FINE * FONT_FACTOR, FontStyle::Normal);
        let style = font.transform(turn).color(&theme::INK).pos(Pos::new(align, VPos::Center));
        self.note(self.root.draw_text(&printable(text), &style, fine(at)));
    }

    pub fn fill(&mut self, corners: &[DVec2], colour: RGBColor, opacity: f64) {
        let corners: Vec<_> = corners.iter().copied().map(fine).collect();
        self.note(self.root.draw(&Polygon::new(corners, colour.mix(opacity).filled())));
    }

    pub fn line(&mut self, points: &[DVec2], stroke: Stroke) {
        let style = stroke.colour.stroke_width((stroke.width * FINE) as u32);
        for piece in dashed(points, stroke.dashes) {
            self.note(self.root.draw(&PathElement::new(piece.into_iter().map(fine).collect::<Vec<_>>(), style)));
        }
    }

    /// A closed line, which overlaps itself so that its first corner is joined too.
    pub fn outline(&mut self, corners: &[DVec2], stroke: Stroke) {
        self.line(&[corners, &corners[..2]].concat(), stroke);
    }

    pub fn marker(&mut self, at: DVec2, radius: f64, marker: Marker) {
        // Corners around the centre, from the top, at each of the distances in turn.
        let ring = |corners: usize, distances: &[f64]| -> Vec<DVec2> {
            let turn = |k: usize| DVec2::from_angle(std::f64::consts::TAU * k as f64 / corners as f64);
            (0..corners).map(|k| at + turn(k).rotate(dvec2(0.0, -radius * distances[k % distances.len()]))).collect()
        };
        let corners = match marker.shape {
            Shape::Disc => {
                let disc = Circle::new(fine(at), (radius * 0.9 * FINE) as u32, marker.fill.filled());
                return self.note(self.root.draw(&disc));
            }
            Shape::Cross => {
                let [a, b] = [dvec2(0.8, 0.8), dvec2(0.8, -0.8)].map(|arm| arm * radius);
                return self.line(&[at - a, at + a, at, at - b, at + b], Stroke::solid(marker.fill, radius * 0.5));
            }
            Shape::Ring => {
                // A white edge keeps it apart from a dark region.
                self.outline(&ring(20, &[1.0]), Stroke::solid(theme::PAPER, radius * 0.42));
                return self.outline(&ring(20, &[1.0]), Stroke::solid(marker.fill, radius * 0.22));
            }
            Shape::Diamond => ring(4, &[1.05]),
            Shape::Triangle => ring(3, &[1.2]),
            Shape::Spark => ring(8, &[1.0, 0.42]),
            Shape::Star => ring(10, &[1.0, 0.45]),
        };
        // A white star marks a place, and lets the point at that place show through.
        self.fill(&corners, marker.fill, if marker.fill == theme::PAPER { 0.35 } else { 1.0 });
        if let Some(colour) = marker.outline {
            self.outline(&corners, Stroke::solid(colour, radius * 0.14));
        }
    }
}

/// The drawn pieces of a line. plotters' own dashes have no dash-dot pattern.
fn dashed(points: &[DVec2], dashes: &[f64]) -> Vec<Vec<DVec2>> {
    if points.is_empty() || dashes.is_empty() {
        return vec![points.to_vec()];
    }
    // Dashes and gaps in turn.
    let mut pieces = Vec::new();
    let mut at = points[0];
    let mut piece = vec![at];
    let mut left_of_piece = dashes[0];
    for &target in &points[1..] {
        while at.distance(target) > left_of_piece {
            at = at.move_towards(target, left_of_piece);
            piece.push(at);
            pieces.push(std::mem::replace(&mut piece, vec![at]));
            left_of_piece = dashes[pieces.len() % dashes.len()];
        }
        left_of_piece -= at.distance(target);
        at = target;
        piece.push(at);
    }
    pieces.push(piece);
    pieces.into_iter().step_by(2).collect()
}
