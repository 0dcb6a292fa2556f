//! The 2-D figure: the class of each point in the plane of log₁₀ γ and κ.

use glam::{DVec2, dvec2};

use super::axis::Axis;
use super::canvas::{Area, Canvas};
use super::chart::{Chart, clipped};
use super::legend::{self, Key};
use super::regions::Cells;
use super::sweep_view::{Guide, SweepView};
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
        let (x, y) = sweep
            .plane("quantization gain, log₁₀ γ", &format!("{} κ (bits)", sweep.manifest.settings.scheme.facts().kappa));
        let guides = &sweep.manifest.guides;
        let upright = |log: f64| vec![dvec2(log, y.low), dvec2(log, y.high)];
        let (paper, certified) =
            (guides.paper_gamma.as_ref().map(|gamma| gamma.log10()), guides.certified_gamma.log10());
        let mut lines = vec![
            (sweep.curve(|sample| sample.q_bits), theme::Q_BOUNDARY, "boundary of Q".to_owned()),
            (sweep.curve(|sample| sample.term_bits), theme::OVERFLOW_BOUNDARY, "overflow boundary".to_owned()),
            (paper.map(upright).unwrap_or_default(), theme::PAPER_BOUND, "boundary of Γ".to_owned()),
            (
                upright(certified),
                theme::CERTIFIED,
                if paper.is_some() { "certified γ" } else { "certified γ, boundary of Γ" }.to_owned(),
            ),
        ];
        lines.retain(|(points, ..)| !clipped(points, &x, &y).is_empty());
        let design = paper
            .zip(guides.paper_kappa)
            .map(|(log, bits)| dvec2(log, bits as f64))
            .filter(|point| x.contains(point.x) && y.contains(point.y));
        Self { x, y, lines, design }
    }
}

pub fn draw(sweep: &SweepView, canvas: &mut Canvas) {
    let Map { x, y, lines, design } = Map::of(sweep);
    let mut entries = sweep.class_entries();
    entries.extend(lines.iter().map(|(_, stroke, label)| (Key::Line(*stroke), label.clone())));
    entries.extend(design.map(|_| (Key::Marker(theme::DESIGN_POINT), Map::DESIGN_POINT.to_owned())));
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
    for (points, stroke, _) in &lines {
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
