//! The error against γ, with the bounds and the expected error.

use std::collections::BTreeMap;

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::canvas::Canvas;
use super::chart::Chart;
use super::guide::Guide;
use super::legend::{self, Key};
use super::sweep_view::SweepView;
use super::theme;
use crate::sweep::Class;

const BAND_OPACITY: f64 = 0.28;

/// What the figure shows beside the points.
pub struct ErrorCurve {
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Guide>,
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
        Self { x, y, lines }
    }
}

/// The outline of the model's band within the axes. Results of earlier releases have none.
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
    let ErrorCurve { x, y, lines } = ErrorCurve::of(sweep);
    // Whether a point is in Q depends on κ, which this figure does not show.
    let kinds =
        [(Class::Feasible, "within ε"), (Class::OverTolerance, "over-tolerance"), (Class::Overflow, "overflow")];
    let mut entries: Vec<_> = kinds.map(|(class, label)| (Key::Marker(theme::marker(class)), label.to_owned())).into();
    entries.extend(lines.iter().map(Guide::legend_entry));
    let band = band(sweep, &x, &y);
    if !band.is_empty() {
        entries.push((Key::Patch(theme::GREY, BAND_OPACITY), "model, 5% to 95%".into()));
    }
    legend::draw(canvas, &entries);

    let chart = Chart::filling(canvas, x, y);
    if !band.is_empty() {
        canvas.fill(&band.into_iter().map(|corner| chart.at(corner)).collect::<Vec<_>>(), theme::GREY, BAND_OPACITY);
    }
    // One marker serves all the points that fall on it.
    let is_crowded = sweep.columns.len() > 160;
    let radius = if is_crowded { 2.4 } else { 4.2 };
    let spacing = if is_crowded { 5.0 } else { 2.0 };
    let mut markers = BTreeMap::new();
    for point in sweep.points {
        let at = chart.at(sweep.position(point).with_y(point.error.log10().clamp(chart.y.low, chart.y.high)));
        let class = if point.class.is_admissible() { Class::Feasible } else { point.class };
        markers.entry((class, (at / spacing).as_ivec2().to_array())).or_insert(at);
    }
    // The best class comes last, and so lies on top.
    for ((class, _), at) in markers.into_iter().rev() {
        canvas.marker(at, radius, theme::marker(class));
    }
    for line in &lines {
        chart.curve(canvas, &line.points, line.stroke);
    }
}
