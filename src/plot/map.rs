//! The 2-D figure: the class of each point in the plane of log₁₀ γ and κ.

use std::collections::BTreeSet;

use glam::{DVec2, dvec2};

use super::axis::Axis;
use super::canvas::Canvas;
use super::cells::Cells;
use super::chart::{Chart, clipped};
use super::guide::Guide;
use super::legend::{self, Entry, Key};
use super::regions::Patch;
use super::sweep_view::SweepView;
use super::theme::{self, Marker, Shape, Stroke};
use crate::design::Pair;
use crate::review::DoubtKind;
use crate::store::PlottedPoint;

/// What the figure shows beside the points. All of it is in range.
pub struct Map {
    pub x: Axis,
    pub y: Axis,
    pub lines: Vec<Guide>,
    pub pairs: Vec<MarkedPair>,
    /// The corners of the region that an envelope guarantees.
    pub guaranteed: Vec<DVec2>,
}

/// Why a sweep with an envelope shows no guarantee.
const BREACH: &str = "No guarantee: this record is outside the envelope.";

pub const GUARANTEED: &str = "guaranteed by the envelope";
pub const GUARANTEED_OPACITY: f64 = 0.25;

#[derive(Clone)]
pub struct MarkedPair {
    pub label: String,
    pub marker: Marker,
    pub at: DVec2,
    pub pair: Pair,
}

impl MarkedPair {
    pub fn new(label: &str, marker: Marker, pair: &Pair) -> Self {
        Self { label: label.into(), marker, at: dvec2(pair.gamma.log10(), pair.bits as f64), pair: pair.clone() }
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
    let Map { x, y, lines, pairs, guaranteed } = Map::of(sweep);
    let patches = if sweep.is_dense() { Cells::new(sweep, &x, &y, 400).patches(sweep) } else { Vec::new() };
    let mut entries = sweep.class_entries();
    entries.extend(mixed_entries(&patches, 1.0));
    entries.extend(sweep.broken_entry());
    entries.extend(lines.iter().map(Guide::legend_entry));
    // Regions would hide the shade, so a dense grid has the edge alone.
    let is_shaded = !guaranteed.is_empty() && !sweep.is_dense();
    if is_shaded {
        entries.push((Key::Patch(theme::TEAL, GUARANTEED_OPACITY), GUARANTEED.into()));
    }
    entries.extend(pairs.iter().map(MarkedPair::legend_entry));
    let mut remarks = sweep.remarks();
    if sweep.manifest.review.has(DoubtKind::OutsideEnvelope) {
        remarks.push(BREACH.into());
    }
    legend::draw_remarks(canvas, &remarks);
    legend::draw(canvas, &entries);

    let chart = Chart::filling(canvas, x, y);
    if is_shaded {
        canvas.fill(&chart.all_at(&guaranteed), theme::TEAL, GUARANTEED_OPACITY);
    }
    let room = chart.area.size() / dvec2(sweep.columns.len() as f64, sweep.rows.len() as f64);
    let radius = (0.42 * room.min_element()).clamp(1.2, 7.0);
    if sweep.is_dense() {
        draw_regions(&patches, &chart, canvas);
    } else {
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
        // The point at its centre shows within a larger star.
        let is_broken = sweep.broken.iter().any(|point| sweep.position(point) == pair.at);
        canvas.marker(chart.at(pair.at), if is_broken { 13.0f64.max(5.6 * radius) } else { 13.0 }, pair.marker);
    }
    draw_broken(sweep, |point| chart.at(sweep.position(point)), radius, canvas);
}

/// Those shades of a mixed cell that a figure has.
pub fn mixed_entries(patches: &[Patch], opacity: f64) -> impl Iterator<Item = Entry> {
    let shown = theme::MIXED.iter().filter(|(.., colour)| patches.iter().any(|patch| patch.colour == *colour));
    shown.map(move |&(_, label, colour)| (Key::Patch(colour, opacity), label.into()))
}

/// Draws each point at which the paper's guarantee fails once more, in a ring. Points that touch share one.
pub fn draw_broken(sweep: &SweepView, place: impl Fn(&PlottedPoint) -> DVec2, radius: f64, canvas: &mut Canvas) {
    let radius = radius.max(2.0);
    let mut taken = BTreeSet::new();
    for point in &sweep.broken {
        let at = place(point);
        if taken.insert((at / (1.4 * radius)).as_ivec2().to_array()) {
            canvas.marker(at, 1.9 * radius, Marker { shape: Shape::Disc, fill: theme::PAPER, outline: None });
            canvas.marker(at, 1.6 * radius, theme::BROKEN);
            canvas.marker(at, 0.9 * radius, theme::marker(point.class));
        }
    }
}

fn draw_regions(patches: &[Patch], chart: &Chart, canvas: &mut Canvas) {
    for Patch { colour, corners, .. } in patches {
        let corners = chart.all_at(corners);
        canvas.fill(&corners, *colour, 1.0);
        // Without an edge, antialiasing would leave seams between the patches.
        canvas.outline(&corners, Stroke::solid(*colour, 0.7));
    }
    canvas.outline(&chart.area.corners(), theme::FRAME);
}
