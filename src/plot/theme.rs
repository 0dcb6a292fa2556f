//! The colours, lines and markers that all figures share. Lengths are in units of two pixels.

use plotters::style::RGBColor;

use crate::sweep::Class;

pub const TEXT: f64 = 16.0;
pub const TICK_TEXT: f64 = 14.5;
pub const TITLE_TEXT: f64 = 19.0;

pub const INK: RGBColor = RGBColor(25, 25, 25);
pub const PAPER: RGBColor = RGBColor(255, 255, 255);
pub const PANE: RGBColor = RGBColor(248, 248, 248);
pub const GREY: RGBColor = RGBColor(120, 120, 120);
pub const LIGHT_GREY: RGBColor = RGBColor(185, 185, 185);
pub const BLUE: RGBColor = RGBColor(30, 90, 205);
pub const MAGENTA: RGBColor = RGBColor(232, 80, 222);
pub const RED: RGBColor = RGBColor(215, 20, 20);
pub const ORANGE: RGBColor = RGBColor(250, 140, 0);
pub const LIGHT_ORANGE: RGBColor = RGBColor(255, 190, 100);
/// The plane of ε, and the lines on it.
pub const VEIL: RGBColor = RGBColor(255, 230, 195);
pub const MESH: RGBColor = RGBColor(215, 115, 0);
pub const TEAL: RGBColor = RGBColor(0, 175, 185);
pub const GREEN: RGBColor = RGBColor(0, 135, 70);

#[derive(Clone, Copy)]
pub struct Stroke {
    pub colour: RGBColor,
    pub width: f64,
    /// Lengths that are drawn and skipped in turn; none for a solid line.
    pub dashes: &'static [f64],
}

impl Stroke {
    pub const fn solid(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, dashes: &[] }
    }
}

pub const FRAME: Stroke = Stroke::solid(INK, 1.0);
pub const GRID: Stroke = Stroke::solid(RGBColor(222, 222, 222), 0.7);
pub const Q_BOUNDARY: Stroke = Stroke::solid(RED, 2.4);
pub const OVERFLOW_BOUNDARY: Stroke = Stroke::solid(INK, 1.4);
pub const TOLERANCE: Stroke = Stroke::solid(ORANGE, 2.4);
/// Γ's boundary, and the error bound that it comes from.
pub const PAPER_BOUND: Stroke = Stroke { colour: INK, width: 1.8, dashes: &[8.0, 5.0] };
/// The certified γ, and the error bound that it comes from.
pub const CERTIFIED: Stroke = Stroke { colour: GREEN, width: 2.4, dashes: &[12.0, 4.0, 2.5, 4.0] };
pub const ENVELOPE: Stroke = Stroke::solid(TEAL, 2.4);
pub const EXPECTED: Stroke = Stroke::solid(GREY, 1.5);

/// Markers differ in shape, so that they read in grey.
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Disc,
    Diamond,
    Triangle,
    Cross,
    Star,
    /// A star of four points.
    Spark,
    Ring,
}

#[derive(Clone, Copy)]
pub struct Marker {
    pub shape: Shape,
    pub fill: RGBColor,
    pub outline: Option<RGBColor>,
}

pub const DESIGN_POINT: Marker = Marker { shape: Shape::Star, fill: PAPER, outline: Some(INK) };

pub const ENVELOPE_PAIR: Marker = Marker { shape: Shape::Spark, fill: TEAL, outline: Some(INK) };

pub const CERTIFIED_PAIR: Marker = Marker { shape: Shape::Star, fill: RGBColor(60, 215, 100), outline: Some(INK) };

/// Around a point at which the paper's guarantee fails.
pub const BROKEN: Marker = Marker { shape: Shape::Ring, fill: INK, outline: None };

/// Of a cell in which only some points work, by the least share that has each. They darken from the colour of
/// over-tolerance to that of feasible, and differ from both.
pub const MIXED: [(f64, &str, RGBColor); 4] = [
    (0.0, "under 25% work", RGBColor(196, 122, 226)),
    (0.25, "25 to 50% work", RGBColor(164, 104, 216)),
    (0.5, "50 to 90% work", RGBColor(128, 88, 204)),
    (0.9, "90% or more work", RGBColor(88, 74, 190)),
];

/// Matplotlib's viridis at even steps. It grows lighter all the way, so it reads in grey.
const RAMP: [[f64; 3]; 5] =
    [[68.0, 1.0, 84.0], [59.0, 82.0, 139.0], [33.0, 145.0, 140.0], [94.0, 201.0, 98.0], [253.0, 231.0, 37.0]];

/// The colour of one of `count` lines. A few have colours of their own, and many run along a ramp.
pub fn line_colour(line: usize, count: usize) -> RGBColor {
    const FEW: [RGBColor; 6] = [BLUE, ORANGE, GREEN, MAGENTA, TEAL, RGBColor(130, 80, 30)];
    if count <= FEW.len() {
        return FEW[line];
    }
    // The ramp's end is too pale for a line on white.
    let along = 3.7 * line as f64 / (count - 1) as f64;
    let [from, to] = [RAMP[along as usize], RAMP[along as usize + 1]];
    let mixed = |channel: usize| (from[channel] + (to[channel] - from[channel]) * along.fract()) as u8;
    RGBColor(mixed(0), mixed(1), mixed(2))
}

/// The classes differ in lightness too, by at least 15 of CIELAB's 100, so that no reader needs their hues.
pub fn marker(class: Class) -> Marker {
    let (shape, fill, outline) = match class {
        Class::Feasible => (Shape::Disc, RGBColor(20, 62, 160), None),
        Class::TheoreticalInfeasibleButOk => (Shape::Diamond, RGBColor(255, 232, 90), Some(RGBColor(140, 110, 0))),
        Class::OverTolerance => (Shape::Triangle, RGBColor(225, 145, 235), None),
        Class::Overflow => (Shape::Cross, RGBColor(225, 55, 25), None),
    };
    Marker { shape, fill, outline }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lightness(RGBColor(red, green, blue): RGBColor) -> f64 {
        let [red, green, blue] = [red, green, blue].map(|part| ((f64::from(part) / 255.0 + 0.055) / 1.055).powf(2.4));
        116.0 * (0.2126 * red + 0.7152 * green + 0.0722 * blue).cbrt() - 16.0
    }

    #[test]
    fn a_cell_is_darker_the_more_of_its_points_work() {
        let mut greys = vec![lightness(marker(Class::OverTolerance).fill)];
        greys.extend(MIXED.map(|(_, _, colour)| lightness(colour)));
        greys.push(lightness(marker(Class::Feasible).fill));
        assert!(greys.windows(2).all(|pair| pair[0] - pair[1] >= 7.0), "{greys:?}");
    }

    #[test]
    fn the_classes_can_be_told_apart_in_grey() {
        let mut greys: Vec<_> = Class::ALL.iter().map(|&class| lightness(marker(class).fill)).collect();
        greys.sort_by(f64::total_cmp);
        assert!(greys.windows(2).all(|pair| pair[1] - pair[0] >= 15.0), "{greys:?}");
    }
}
