//! The 2-D figure: the class of each point in the plane of log₁₀ γ and κ.

use glam::{DVec2, dvec2};

use super::axis::Axis;
use super::canvas::{Area, Canvas};
use super::chart::Chart;
use super::guide::Guide;
use super::legend::{self, Key};
use super::regions::Cells;
use super::sweep_view::SweepView;
use super::theme::{self, Stroke};

/// What the figure shows beside the points.
pub struct Map {
    pub x: Axis,
    pub y: Axis,
    /// Those that are in range.
    pub lines: Vec<Guide>,
    pub design: Option<DVec2>,
}

impl Map {
    pub const DESIGN_POINT: &str = "paper's design point";

    pub fn of(sweep: &SweepView) -> Self {
        let kappa_title = format!("{} κ (bits)", sweep.manifest.settings.scheme.facts().kappa);
        let (x, y) = sweep.plane("quantization gain, log₁₀ γ", &kappa_title);
        let guides = &sweep.manifest.guides;
        let upright = |log: f64| vec![dvec2(log, y.low), dvec2(log, y.high)];

        let mut lines = vec![
            Guide::new("boundary of Q", theme::Q_BOUNDARY, sweep.curve(|sample| sample.q_bits)),
            Guide::new("overflow boundary", theme::OVERFLOW_BOUNDARY, sweep.curve(|sample| sample.term_bits)),
        ];
        let mut design = None;
        let mut certified_label = "certified γ, boundary of Γ";
        if let Some(gamma) = &guides.paper_gamma {
            lines.push(Guide::new("boundary of Γ", theme::PAPER_BOUND, upright(gamma.log10())));
            design = guides.paper_kappa.map(|bits| dvec2(gamma.log10(), bits as f64));
            certified_label = "certified γ";
        }
        lines.push(Guide::new(certified_label, theme::CERTIFIED, upright(guides.certified_gamma.log10())));

        lines.retain(|line| line.is_in_range(&x, &y));
        let design = design.filter(|point| x.contains(point.x) && y.contains(point.y));
        Self { x, y, lines, design }
    }
}

pub fn draw(sweep: &SweepView, canvas: &mut Canvas) {
    let Map { x, y, lines, design } = Map::of(sweep);
    let mut entries = sweep.class_entries();
    entries.extend(lines.iter().map(Guide::legend_entry));
    if design.is_some() {
        entries.push((Key::Marker(theme::DESIGN_POINT), Map::DESIGN_POINT.to_owned()));
    }
    legend::draw(canvas, &entries);

    let chart = Chart::filling(canvas, x, y);
    if sweep.is_dense() {
        draw_regions(sweep, &chart, canvas);
    } else {
        let room = chart.area.size() / dvec2(sweep.columns.len() as f64, sweep.rows.len() as f64);
        let radius = (0.42 * room.min_element()).clamp(1.2, 7.0);
        for mark in sweep.marks {
            canvas.marker(chart.at(sweep.position(mark)), radius, theme::marker(mark.class));
        }
    }
    for Guide { points, stroke, .. } in &lines {
        if sweep.is_dense() {
            // A white edge keeps a line apart from a region of its own colour.
            chart.curve(canvas, points, Stroke::solid(theme::PAPER, stroke.width + 1.4));
        }
        chart.curve(canvas, points, *stroke);
    }
    if let Some(point) = design {
        canvas.marker(chart.at(point), 13.0, theme::DESIGN_POINT);
    }
}

fn draw_regions(sweep: &SweepView, chart: &Chart, canvas: &mut Canvas) {
    /// Each run reaches under the next, or antialiasing would leave seams.
    const OVERLAP: DVec2 = dvec2(0.7, -0.7);
    for (class, [low, high]) in Cells::new(sweep, &chart.x, &chart.y, 400).runs() {
        let max = (chart.at(high) + OVERLAP).clamp(chart.area.min, chart.area.max);
        canvas.fill(&Area { min: chart.at(low), max }.corners(), theme::marker(class).fill, 1.0);
    }
    canvas.outline(&chart.area.corners(), theme::FRAME);
}
