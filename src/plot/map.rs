//! The 2-D figure: the class of each point in the plane of log₁₀ γ and κ.

use glam::{DVec2, dvec2};

use super::axis::Axis;
use super::canvas::Canvas;
use super::chart::{Chart, clipped};
use super::guide::Guide;
use super::legend::{self, Entry, Key};
use super::regions::{Cells, Patch};
use super::sweep_view::SweepView;
use super::theme::{self, Marker, Stroke};
use crate::design::Pair;
use crate::review::DoubtKind;

/// What the figure shows beside the points. All of it is in range.
pub struct Map {
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Guide>,
    pub pairs: Vec<MarkedPair>,
    /// The corners of the region that an envelope guarantees.
    guaranteed: Vec<DVec2>,
}

/// Why a sweep with an envelope shows no guarantee.
const BREACH: &str = "no guarantee: this record is outside the envelope";

#[derive(Clone)]
pub struct MarkedPair {
    pub label: String,
    pub marker: Marker,
    pub at: DVec2,
    /// Its κ and γ, in words.
    pub values: String,
}

impl MarkedPair {
    pub fn new(label: &str, marker: Marker, pair: &Pair) -> Self {
        let values = format!("κ = {}, γ = {}", pair.bits, pair.gamma.brief());
        Self { label: label.into(), marker, at: dvec2(pair.gamma.log10(), pair.bits as f64), values }
    }

    pub fn is_in_range(&self, x: &Axis, y: &Axis) -> bool {
        x.contains(self.at.x) && y.contains(self.at.y)
    }

    pub fn legend_entry(&self) -> Entry {
        (Key::Marker(self.marker), self.label.clone())
    }
}

impl Map {
    pub fn of(sweep: &SweepView) -> Self {
        let kappa_title = format!("{} κ (bits)", sweep.manifest.settings.scheme.facts().kappa);
        let (x, y) = sweep.plane("quantization gain, log₁₀ γ", &kappa_title);
        let guides = &sweep.manifest.guides;
        let upright = |log: f64| vec![dvec2(log, y.low), dvec2(log, y.high)];

        let mut lines = vec![
            Guide::new("boundary of Q", theme::Q_BOUNDARY, sweep.curve(|sample| sample.q_bits)),
            Guide::new("overflow boundary", theme::OVERFLOW_BOUNDARY, sweep.curve(|sample| sample.term_bits)),
        ];
        let mut pairs = Vec::new();
        let mut certified_label = "certified γ, boundary of Γ";
        if let Some(pair) = guides.paper_pair() {
            lines.push(Guide::new("boundary of Γ", theme::PAPER_BOUND, upright(pair.gamma.log10())));
            let is_scaled = sweep.manifest.settings.setup().is_scaled();
            let label = if is_scaled { "paper's point, scaled" } else { "paper's design point" };
            pairs.push(MarkedPair::new(label, theme::DESIGN_POINT, &pair));
            certified_label = "certified γ";
        }
        lines.push(Guide::new(certified_label, theme::CERTIFIED, upright(guides.certified_gamma.log10())));

        pairs.push(MarkedPair::new("certified pair", theme::CERTIFIED_PAIR, &guides.certified_pair()));

        let mut guaranteed = Vec::new();
        if let Some(envelope) =
            guides.envelope_pair().filter(|_| !sweep.manifest.review.has(DoubtKind::OutsideEnvelope))
        {
            let pair = MarkedPair::new("envelope's pair", theme::ENVELOPE_PAIR, &envelope);
            let edge = edge_of_guarantee(sweep, pair.at, &y);
            guaranteed = region_above(&edge, &x, &y);
            lines.push(Guide::new("edge of the guarantee", theme::ENVELOPE, edge));
            pairs.push(pair);
        }
        lines.retain(|line| line.is_in_range(&x, &y));
        pairs.retain(|pair| pair.is_in_range(&x, &y));
        Self { x, y, lines, pairs, guaranteed }
    }
}

/// Down the envelope's γ to its pair, and from there along its bound on a term.
fn edge_of_guarantee(sweep: &SweepView, pair: DVec2, y: &Axis) -> Vec<DVec2> {
    let bound = sweep.curve(|sample| sample.envelope_bits.unwrap_or(f64::NAN));
    let mut edge = vec![pair.with_y(y.high.max(pair.y)), pair];
    edge.extend(bound.into_iter().filter(|point| point.x > pair.x).map(|point| point.with_y(point.y.max(pair.y))));
    edge
}

/// What lies above an edge that only rises after its first step, within the axes. It is empty if nothing does.
fn region_above(edge: &[DVec2], x: &Axis, y: &Axis) -> Vec<DVec2> {
    let low = dvec2(x.low, y.low);
    let high = dvec2(x.high, y.high);
    let mut corners: Vec<_> = edge.iter().copied().chain(clipped(edge, x, y).concat()).collect();
    corners.retain(|corner| corner.is_finite());
    corners.sort_by(|a, b| a.x.total_cmp(&b.x).then(b.y.total_cmp(&a.y)));
    corners.iter_mut().for_each(|corner| *corner = corner.clamp(low, high));
    if !corners.iter().any(|corner| corner.cmplt(high).all()) {
        return Vec::new();
    }
    corners.push(high);
    corners
}

pub fn draw(sweep: &SweepView, canvas: &mut Canvas) {
    const SHADE: f64 = 0.25;
    let Map { x, y, lines, pairs, guaranteed } = Map::of(sweep);
    let mut entries = sweep.class_entries();
    entries.extend(lines.iter().map(Guide::legend_entry));
    // Regions would hide the shade, so a dense grid has the edge alone.
    let is_shaded = !guaranteed.is_empty() && !sweep.is_dense();
    if is_shaded {
        entries.push((Key::Patch(theme::TEAL, SHADE), "guaranteed by the envelope".into()));
    }
    entries.extend(pairs.iter().map(MarkedPair::legend_entry));
    if sweep.manifest.review.has(DoubtKind::OutsideEnvelope) {
        entries.push((Key::Blank, BREACH.into()));
    }
    legend::draw(canvas, &entries);

    let chart = Chart::filling(canvas, x, y);
    if is_shaded {
        canvas.fill(&guaranteed.iter().map(|&corner| chart.at(corner)).collect::<Vec<_>>(), theme::TEAL, SHADE);
    }
    if sweep.is_dense() {
        draw_regions(sweep, &chart, canvas);
    } else {
        let room = chart.area.size() / dvec2(sweep.columns.len() as f64, sweep.rows.len() as f64);
        let radius = (0.42 * room.min_element()).clamp(1.2, 7.0);
        for point in sweep.points {
            canvas.marker(chart.at(sweep.position(point)), radius, theme::marker(point.class));
        }
    }
    for Guide { points, stroke, .. } in &lines {
        if sweep.is_dense() {
            // A white edge keeps a line apart from a region of its own colour.
            chart.curve(canvas, points, Stroke::solid(theme::PAPER, stroke.width + 1.4));
        }
        chart.curve(canvas, points, *stroke);
    }
    for pair in &pairs {
        canvas.marker(chart.at(pair.at), 13.0, pair.marker);
    }
}

fn draw_regions(sweep: &SweepView, chart: &Chart, canvas: &mut Canvas) {
    for Patch { class, corners } in Cells::new(sweep, &chart.x, &chart.y, 400).patches(sweep) {
        let corners: Vec<_> = corners.into_iter().map(|corner| chart.at(corner)).collect();
        let colour = theme::marker(class).fill;
        canvas.fill(&corners, colour, 1.0);
        // Without an edge, antialiasing would leave seams between the patches.
        canvas.outline(&corners, Stroke::solid(colour, 0.7));
    }
    canvas.outline(&chart.area.corners(), theme::FRAME);
}
