//! The error against γ, with the bounds and the expected error.

use std::collections::BTreeMap;

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::canvas::Canvas;
use super::chart::Chart;
use super::guide::Guide;
use super::legend::{self, Key};
use super::map::draw_broken;
use super::sweep_view::{MOST_MARKERS_ALONG, SweepView};
use super::theme;
use crate::store::PlottedPoint;
use crate::sweep::Class;

pub const BAND: &str = "model, 5% to 95%";
pub const BAND_OPACITY: f64 = 0.28;

/// What the figure shows beside the points.
pub struct ErrorCurve {
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Guide>,
    /// The outline of the model's band. Results of earlier releases have none.
    pub band: Vec<DVec2>,
}

impl ErrorCurve {
    pub fn of(sweep: &SweepView) -> Self {
        let x = Axis::around(sweep.columns.iter().copied(), 0.03, Ticks::Decades, "quantization gain γ");
        // The paper's bound is Mn/γ, in the scheme that has it.
        let terms = sweep.manifest.guides.paper_gamma.as_ref().map_or(f64::NAN, |_| sweep.manifest.terms as f64);
        let paper = |log: f64| (terms * sweep.manifest.order as f64).log10() - log;
        let bounds = sweep.curve(|sample| sample.log10_certified_error.unwrap_or(f64::NAN));
        let lowest_bound = bounds.iter().filter(|point| x.contains(point.x)).map(|point| point.y).reduce(f64::min);
        let shown = [paper(sweep.columns[0]), lowest_bound.unwrap_or(f64::NAN) + 1.0];
        let y = sweep.error_axis(&shown, Ticks::Decades, "error of the gain");

        let across = |height: &dyn Fn(f64) -> f64| [x.low, x.high].map(|log| dvec2(log, height(log))).to_vec();
        let mut lines = vec![
            Guide::new(&sweep.tolerance_label(), theme::TOLERANCE, across(&|_| sweep.log10_tolerance())),
            Guide::new("paper's bound", theme::PAPER_BOUND, across(&paper)),
            Guide::new("certified bound", theme::CERTIFIED, bounds),
            Guide::new("expected error", theme::EXPECTED, sweep.curve(|sample| sample.log10_expected_error)),
        ];
        lines.retain(|line| line.is_in_range(&x, &y));
        Self { band: band(sweep, &x, &y), x, y, lines }
    }
}

fn band(sweep: &SweepView, x: &Axis, y: &Axis) -> Vec<DVec2> {
    const STEPS: u32 = 200;
    let edge = |side: usize| {
        (0..=STEPS).filter_map(move |step| {
            let log = x.low + (x.high - x.low) * f64::from(step) / f64::from(STEPS);
            let height = sweep
                .manifest
                .guides
                .height_at(log, |sample| sample.log10_error_band.map_or(f64::NAN, |band| band[side]));
            Some(dvec2(log, height?.clamp(y.low, y.high)))
        })
    };
    edge(0).chain(edge(1).rev()).collect()
}

pub fn draw(sweep: &SweepView, canvas: &mut Canvas) {
    let ErrorCurve { x, y, lines, band } = ErrorCurve::of(sweep);
    // Whether a point is in Q depends on κ, which this figure does not show.
    let kinds =
        [(Class::Feasible, "within ε"), (Class::OverTolerance, "over-tolerance"), (Class::Overflow, "overflow")];
    let kind_of = |class: Class| if class.is_admissible() { Class::Feasible } else { class };
    let shown = kinds.into_iter().filter(|&(kind, _)| sweep.counts.keys().any(|&class| kind_of(class) == kind));
    let mut entries: Vec<_> = shown.map(|(kind, label)| (Key::Marker(theme::marker(kind)), label.to_owned())).collect();
    entries.extend(sweep.broken_entry());
    entries.extend(lines.iter().map(Guide::legend_entry));
    if !band.is_empty() {
        entries.push((Key::Patch(theme::GREY, BAND_OPACITY), BAND.into()));
    }
    legend::draw_remarks(canvas, &sweep.remarks());
    legend::draw(canvas, &entries);

    let chart = Chart::filling(canvas, x, y);
    if !band.is_empty() {
        canvas.fill(&chart.all_at(&band), theme::GREY, BAND_OPACITY);
    }
    // One marker serves all the points that fall on it.
    let is_crowded = sweep.columns.len() > MOST_MARKERS_ALONG;
    let radius = if is_crowded { 2.4 } else { 4.2 };
    let spacing = if is_crowded { 5.0 } else { 2.0 };
    let mut markers = BTreeMap::new();
    let place = |point: &PlottedPoint| {
        chart.at(sweep.position(point).with_y(point.error.log10().clamp(chart.y.low, chart.y.high)))
    };
    for point in sweep.points {
        let at = place(point);
        markers.entry((kind_of(point.class), (at / spacing).as_ivec2().to_array())).or_insert(at);
    }
    // The best class comes last, and so lies on top.
    for ((class, _), at) in markers.into_iter().rev() {
        canvas.marker(at, radius, theme::marker(class));
    }
    for line in &lines {
        chart.curve(canvas, &line.points, line.stroke);
    }
    draw_broken(sweep, place, radius, canvas);
}
