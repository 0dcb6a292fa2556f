//! The figures. Each is drawn once as SVG, and that drawing is turned into the other formats.

mod axis;
mod boundary;
mod camera;
mod canvas;
mod cells;
mod chart;
mod column_axis;
mod compare;
mod error_curve;
mod export;
mod font;
mod guide;
mod hatch;
mod legend;
mod map;
mod options;
mod page;
mod process_response;
mod regions;
mod response;
mod scan_curves;
mod scan_lines;
mod scan_view;
mod served;
mod share_map;
mod short_text;
mod space;
mod spans;
mod sweep_view;
mod theme;
mod usable_region;

use rayon::prelude::*;

pub use compare::{Compared, MAX_COMPARED};
pub use font::missing_glyphs;
use options::Format;
pub use options::{FigureOptions, Formats, Size, View};
pub use page::Fact;
use scan_view::ScanView;
use sweep_view::SweepView;

use crate::error::Result;
use crate::experiment::Responses;
use crate::store::{
    BoundaryManifest, Figure, PlottedBin, PlottedPoint, SavedScan, ScanManifest, ShareTable, SweepManifest,
};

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
/// The points are in the order of the grid, and there is at least one.
pub fn sweep_figures(manifest: &SweepManifest, points: &[PlottedPoint], facts: &[Fact]) -> Result<Vec<Figure>> {
    let options = &FigureOptions::stored(&manifest.settings.figures)?;
    let sweep = SweepView::new(manifest, points, options.view);
    let in_each_format = |figure: SweepFigure| {
        let svg = canvas::svg(options, |canvas| (figure.draw)(&sweep, canvas))?;
        export::figures(figure.kind, &svg, options)
    };
    let drawn: Vec<_> = SWEEP_FIGURES.into_par_iter().map(in_each_format).collect::<Result<_>>()?;
    let mut figures: Vec<_> = drawn.into_iter().flatten().collect();
    if options.format.iter().any(|format| format == Format::Html) {
        let content = page::html(&sweep, options, facts)?.into_bytes();
        figures.push(Figure { kind: Figure::PAGE, extension: Format::Html.word(), content });
    }
    Ok(figures)
}

/// The usable regions of two sweeps or more, up to [`MAX_COMPARED`].
pub fn comparison_figures(compared: &[Compared], options: &FigureOptions) -> Result<Vec<Figure>> {
    without_a_page("compare", options, |canvas| compare::draw(compared, canvas))
}

/// The plant before it is tuned, and after.
pub fn response_figures(responses: &Responses, tuned_gain: &[f64], options: &FigureOptions) -> Result<Vec<Figure>> {
    without_a_page("response", options, |canvas| match responses {
        Responses::OfStates(responses) => response::draw(responses, tuned_gain, canvas),
        Responses::OfProcess(responses) => process_response::draw(responses, tuned_gain, canvas),
    })
}

/// A scan's figure, and the map of its records if there is a share table. There are none if every case failed.
pub fn scan_figures(manifest: &ScanManifest, rows: &SavedScan, shares: Option<&ShareTable>) -> Result<Vec<Figure>> {
    let options = &FigureOptions::stored(&manifest.figures)?;
    let scan = ScanView { manifest, rows, shares, options };
    if scan.outcomes().next().is_none() {
        return Ok(Vec::new());
    }
    let mut figures = if scan.is_of_unordered_records() && options.x.is_none() && options.y.is_none() {
        without_a_page("scan", options, |canvas| served::draw(&scan, canvas))?
    } else {
        let lines = scan_lines::Lines::of(&scan)?;
        without_a_page("scan", options, |canvas| scan_curves::draw(&scan, &lines, canvas))?
    };
    if let Some(shares) = shares {
        figures.extend(without_a_page("share", options, |canvas| share_map::draw(&scan, shares, canvas))?);
    }
    Ok(figures)
}

pub fn boundary_figures(manifest: &BoundaryManifest, bins: &[PlottedBin]) -> Result<Vec<Figure>> {
    without_a_page("boundary", &FigureOptions::stored(&manifest.figures)?, |canvas| {
        boundary::draw(manifest, bins, canvas)
    })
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
