//! The figure of a boundary: the share of each bin that meets ε, the model's chance over it, and the named pairs.

use glam::dvec2;
use plotters::style::text_anchor::HPos;

use super::axis::{Axis, Ticks};
use super::canvas::Canvas;
use super::chart::Chart;
use super::guide::Guide;
use super::legend::{self, Entry, Key};
use super::theme::{self, Marker, Shape, Stroke};
use crate::design::Pair;
use crate::store::{BoundaryManifest, PlottedBin};

const COUNTED: Marker = Marker { shape: Shape::Disc, fill: theme::BLUE, outline: None };
const MODEL: Stroke = Stroke::solid(theme::LIGHT_ORANGE, 4.0);
const CHANCE: Marker = Marker { shape: Shape::Diamond, fill: theme::PAPER, outline: Some(theme::INK) };
const FIRST: Stroke = Stroke { colour: theme::INK, width: 2.0, dashes: &[2.0, 3.5] };
const THRESHOLD: Stroke = Stroke::solid(theme::RED, 2.4);

/// The paper's pair is left out if it is more decades than this from all the others.
const FAR: f64 = 4.0;
/// The height of the upper axis's labels and title.
const UPPER_LABELS: f64 = 42.0;

pub fn draw(manifest: &BoundaryManifest, bins: &[PlottedBin], canvas: &mut Canvas) {
    let boundary = &manifest.boundary;
    let x = gamma_axis(manifest);
    let title = format!("γ that meet ε = {} (%)", manifest.tolerance).replace('-', "−");
    let y = Axis::around([0.0, 100.0], 0.06, Ticks::Whole, &title);

    let mut chances: Vec<_> = bins.iter().map(|bin| dvec2(bin.log10_gamma, 100.0 * bin.chance)).collect();
    if chances.len() == manifest.bins {
        // Beyond the certified γ it is proved.
        chances.extend([dvec2(boundary.certified.gamma.log10(), 100.0), dvec2(x.high, 100.0)]);
    }
    let model = Guide::new("model's chance", MODEL, chances);
    let pairs = named_pairs(manifest, &x, &y);

    let counted = if boundary.exhaustive { "counted" } else { "sampled" };
    let mut entries = vec![(Key::Marker(COUNTED), counted.into()), model.legend_entry(), chance_entry(manifest)];
    entries.extend(pairs.iter().map(Guide::legend_entry));
    legend::draw_remarks(canvas, legend::partial(bins.len(), manifest.bins, "bins").as_slice());
    legend::draw(canvas, &entries);

    canvas.free.min.y += UPPER_LABELS;
    let chart = Chart::filling(canvas, x, y);
    draw_kappa_axis(manifest, &chart, canvas);
    for line in [&model].into_iter().chain(&pairs) {
        chart.curve(canvas, &line.points, line.stroke);
    }
    let bin_width = chart.area.size().x / (chart.x.high - chart.x.low) / 20.0;
    for bin in bins.iter().filter(|bin| chart.x.contains(bin.log10_gamma)) {
        if let Some(share) = bin.share {
            canvas.marker(chart.at(dvec2(bin.log10_gamma, 100.0 * share)), (0.5 * bin_width).clamp(1.9, 3.6), COUNTED);
        }
    }
    for found in boundary.chances.iter().filter(|found| chart.x.contains(found.pair.gamma.log10())) {
        canvas.marker(chart.at(dvec2(found.pair.gamma.log10(), 100.0 * found.chance)), 8.0, CHANCE);
    }
}

fn gamma_axis(BoundaryManifest { boundary, paper, .. }: &BoundaryManifest) -> Axis {
    let half = boundary.chances.first().map_or(&boundary.certified, |found| &found.pair);
    let first = boundary.first.gamma.log10().min((half.gamma.log10() - 1.0).max(0.0));
    let last = boundary.certified.gamma.log10();
    let paper = paper.as_ref().map(|pair| pair.gamma.log10()).filter(|log| (first - FAR..last + FAR).contains(log));
    Axis::around([first, last].into_iter().chain(paper), 0.05, Ticks::Decades, "quantization gain γ")
}

/// Each is an upright line.
fn named_pairs(BoundaryManifest { boundary, paper, .. }: &BoundaryManifest, x: &Axis, y: &Axis) -> Vec<Guide> {
    let line = |name: &str, pair: Option<&Pair>, stroke| {
        let at = pair.map(|pair| pair.gamma.log10()).filter(|&at| x.contains(at))?;
        Some(Guide::new(&format!("{name}, κ = {}", pair?.bits), stroke, vec![dvec2(at, y.low), dvec2(at, y.high)]))
    };
    let lines = [
        line(if boundary.exhaustive { "first" } else { "first found" }, Some(&boundary.first), FIRST),
        line("threshold", boundary.threshold.as_ref(), THRESHOLD),
        line("certified", Some(&boundary.certified), theme::CERTIFIED),
        line("paper", paper.as_ref(), theme::PAPER_BOUND),
    ];
    lines.into_iter().flatten().collect()
}

fn chance_entry(manifest: &BoundaryManifest) -> Entry {
    let percents: Vec<_> =
        manifest.boundary.chances.iter().map(|found| format!("{:.0}", 100.0 * found.chance)).collect();
    (Key::Marker(CHANCE), format!("{}% chance", percents.join(", ")))
}

/// Along the top. The largest term grows with γ, and a tick stands in the middle of the γ that need its κ.
fn draw_kappa_axis(manifest: &BoundaryManifest, chart: &Chart, canvas: &mut Canvas) {
    let top = chart.area.min.y;
    let title = format!("least {} κ (bits)", manifest.scheme.facts().kappa);
    canvas.text(&title, dvec2(chart.area.min.x + chart.area.size().x / 2.0, top - 36.0), theme::TEXT, HPos::Center);
    let curve: Vec<_> = manifest.term_bits.iter().map(|&[log, bits]| dvec2(log, bits + 0.5)).collect();
    let shown = curve.iter().filter(|point| chart.x.contains(point.x)).map(|point| point.y);
    for (bits, label) in Axis::around(shown, 0.05, Ticks::Whole, "").ticks((chart.area.size().x / 60.0) as usize) {
        let Some([from, to]) = curve.windows(2).find(|pair| pair[0].y < bits && bits <= pair[1].y) else { continue };
        let log = from.lerp(*to, (bits - from.y) / (to.y - from.y)).x;
        if chart.x.contains(log) && bits >= crate::crypto::Kappa::MIN.bits().into() {
            let x = chart.at(dvec2(log, 0.0)).x;
            canvas.line(&[dvec2(x, top), dvec2(x, top - 4.0)], theme::FRAME);
            canvas.tick_text(&label, dvec2(x, top - 14.0));
        }
    }
}
