//! The figures. Each is drawn once as SVG, and that drawing is turned into the other formats.

mod axis;
mod camera;
mod canvas;
mod chart;
mod error_curve;
mod export;
mod font;
mod guide;
mod legend;
mod map;
mod options;
mod page;
mod regions;
mod response;
mod scan_curves;
mod scan_lines;
mod share_map;
mod space;
mod spans;
mod sweep_view;
mod theme;

use rayon::prelude::*;

pub use font::missing_glyphs;
use options::Format;
pub use options::{FigureOptions, Formats, Size, View};
pub use page::Fact;
use sweep_view::SweepView;

use crate::error::Result;
use crate::experiment::Responses;
use crate::scan::{Common, Row, Scan, Shares};
use crate::store::{Figure, Manifest, Mark};

/// One of a sweep's figures.
struct SweepFigure {
    /// The end of its file's name.
    kind: &'static str,
    draw: fn(&SweepView, &mut canvas::Canvas),
}

const SWEEP_FIGURES: [SweepFigure; 3] = [
    SweepFigure { kind: "2d", draw: map::draw },
    SweepFigure { kind: "3d", draw: space::draw },
    SweepFigure { kind: "error", draw: error_curve::draw },
];

/// The 2-D, 3-D and error figures of a sweep, and the page with the `facts`.
/// The marks are in the order of the grid, and there is at least one.
pub fn sweep_figures(manifest: &Manifest, marks: &[Mark], facts: &[Fact]) -> Result<Vec<Figure>> {
    let options = &FigureOptions::of(manifest)?;
    let sweep = SweepView::new(manifest, marks, options.view);
    let in_each_format = |figure: SweepFigure| {
        let svg = canvas::svg(options, |canvas| (figure.draw)(&sweep, canvas))?;
        export::figures(figure.kind, &svg, options)
    };
    let drawn: Vec<_> = SWEEP_FIGURES.into_par_iter().map(in_each_format).collect::<Result<_>>()?;
    let mut figures: Vec<_> = drawn.into_iter().flatten().collect();
    if options.format.iter().any(|format| format == Format::Html) {
        let title = options.title.clone().unwrap_or_else(|| manifest.settings.name.to_string());
        let content = page::html(&sweep, &title, facts)?.into_bytes();
        figures.push(Figure { kind: Figure::PAGE, extension: Format::Html.word(), content });
    }
    Ok(figures)
}

/// Each state under the initial gain, under the tuned gain, and as the reference model wants it.
pub fn response_figures(responses: &Responses, tuned_gain: &[f64], options: &FigureOptions) -> Result<Vec<Figure>> {
    without_a_page("response", options, |canvas| response::draw(responses, tuned_gain, canvas))
}

/// κ and the cost against the first varied key. There is none if every case failed.
pub fn scan_figures(scan: &Scan, rows: &[Row], options: &FigureOptions) -> Result<Vec<Figure>> {
    let lines = scan_lines::Lines::of(scan, rows);
    if lines.lines.is_empty() {
        return Ok(Vec::new());
    }
    without_a_page("scan", options, |canvas| scan_curves::draw(&lines, canvas))
}

pub fn share_figures(shares: &Shares, common: &Common, options: &FigureOptions) -> Result<Vec<Figure>> {
    without_a_page("share", options, |canvas| share_map::draw(shares, common, canvas))
}

/// Only a sweep has a page. If nothing else is asked for, SVG is what a browser opens.
fn without_a_page(
    kind: &'static str,
    options: &FigureOptions,
    draw: impl FnOnce(&mut canvas::Canvas),
) -> Result<Vec<Figure>> {
    let mut options = options.clone();
    if options.format.iter().eq([Format::Html]) {
        options.format = Formats(vec![Format::Svg]);
    }
    export::figures(kind, &canvas::svg(&options, draw)?, &options)
}
