//! The figures. Each is drawn once as SVG, and that drawing is turned into the other formats.

mod axis;
mod camera;
mod canvas;
mod chart;
mod error_curve;
mod export;
mod font;
mod legend;
mod map;
mod options;
mod page;
mod regions;
mod response;
mod space;
mod sweep_view;
mod theme;

use rayon::prelude::*;

pub use font::missing_glyphs;
use options::Format;
pub use options::{FigureOptions, Formats, Size, View};
pub use page::Fact;
use sweep_view::SweepView;

use crate::error::Result;
use crate::input::Experiment;
use crate::store::{Figure, Manifest, Mark};

/// The 2-D, 3-D and error figures of a sweep, and the page with the `facts`.
/// The marks are in the order of the grid, and there is at least one.
pub fn sweep_figures(manifest: &Manifest, marks: &[Mark], facts: &[Fact]) -> Result<Vec<Figure>> {
    type Draw = fn(&SweepView, &mut canvas::Canvas);
    let options = &FigureOptions::of(manifest)?;
    let sweep = SweepView::new(manifest, marks, options.view);
    let figures: [(_, Draw); 3] = [("2d", map::draw), ("3d", space::draw), ("error", error_curve::draw)];
    let draw =
        |(kind, draw): (_, Draw)| export::figures(kind, &canvas::svg(options, |canvas| draw(&sweep, canvas))?, options);
    let mut figures: Vec<_> =
        figures.into_par_iter().map(draw).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    if options.format.0.contains(&Format::Html) {
        let title = options.title.clone().unwrap_or_else(|| manifest.settings.name.to_string());
        let content = page::html(&sweep, &title, facts)?.into_bytes();
        figures.push(Figure { kind: Figure::PAGE, extension: Format::Html.word(), content });
    }
    Ok(figures)
}

/// Each state under the initial gain, under the tuned gain, and as the reference model wants it.
pub fn response_figures(experiment: &Experiment, tuned_gain: &[f64], options: &FigureOptions) -> Result<Vec<Figure>> {
    // Only a sweep has a page. If nothing else is asked for, SVG is what a browser opens.
    let format = if options.format.0 == [Format::Html] { Formats(vec![Format::Svg]) } else { options.format.clone() };
    let options = &FigureOptions { format, ..options.clone() };
    export::figures(
        "response",
        &canvas::svg(options, |canvas| response::draw(experiment, tuned_gain, canvas))?,
        options,
    )
}
