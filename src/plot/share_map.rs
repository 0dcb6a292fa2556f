//! The map of many records: the share of them that each point serves.

use std::collections::BTreeSet;

use glam::dvec2;
use plotters::style::RGBColor;

use super::axis::{Axis, Ticks};
use super::canvas::{Area, Canvas};
use super::chart::Chart;
use super::legend::{self, Key};
use super::map::MarkedPair;
use super::scan_view::ScanView;
use super::spans::{Span, spans, touch};
use super::theme;
use crate::crypto::Gamma;
use crate::store::ShareTable;

/// From no record to all of them, ever darker. "All" stands apart, since one failure in a hundred matters.
const SHADES: [(&str, RGBColor); 6] = [
    ("none usable", RGBColor(246, 246, 246)),
    ("under 25%", RGBColor(255, 220, 140)),
    ("25 to 50%", RGBColor(245, 165, 70)),
    ("50 to 90%", RGBColor(95, 155, 205)),
    ("90% or more", RGBColor(50, 110, 190)),
    ("all usable", RGBColor(15, 45, 125)),
];

fn shade(usable: usize, records: usize) -> usize {
    match 100 * usable / records {
        _ if usable == 0 => 0,
        0..25 => 1,
        25..50 => 2,
        50..90 => 3,
        90..100 => 4,
        _ => 5,
    }
}

pub fn draw(scan: &ScanView, shares: &ShareTable, canvas: &mut Canvas) {
    let ShareTable { grid, records, .. } = shares;
    let pairs: Vec<_> = [scan.common_pair(), scan.share_pair()].into_iter().flatten().collect();

    // The axes take in the common pair, even where the grid does not.
    let logs: Vec<_> = grid.gammas.iter().map(Gamma::log10).collect();
    let bits: Vec<_> = grid.kappas.iter().map(|kappa| f64::from(kappa.bits())).collect();
    let marked = || pairs.iter().map(|pair| pair.at);
    let x = Axis::around(
        logs.iter().copied().chain(marked().map(|at| at.x)),
        0.05,
        Ticks::Real,
        "quantization gain, log₁₀ γ",
    );
    let y = Axis::around(bits.iter().copied().chain(marked().map(|at| at.y)), 0.05, Ticks::Whole, &scan.kappa_title());
    let columns = spans(&logs, &x, 300, 0.04);
    let rows = spans(&bits, &y, 300, 0.04);

    let cells = || columns.iter().flat_map(|column| rows.iter().map(move |row| (column, row)));
    let shown: BTreeSet<_> = cells().map(|(column, row)| worst_shade(shares, column, row)).collect();
    let entry = |shade: usize| {
        let (label, colour) = SHADES[shade];
        (Key::Patch(colour, 1.0), label.replace("all", &format!("all {records}")))
    };
    let mut entries: Vec<_> = shown.into_iter().map(entry).collect();
    entries.extend(pairs.iter().map(MarkedPair::legend_entry));
    if cells().count() < grid.size() {
        legend::draw_remarks(canvas, &["A cell shows that of its points which serves the fewest.".into()]);
    }
    legend::draw(canvas, &entries);

    let chart = Chart::filling(canvas, x, y);
    for column in &columns {
        let shades: Vec<_> = rows.iter().map(|row| (row, worst_shade(shares, column, row))).collect();
        for run in shades.chunk_by(|(below, a), (above, b)| a == b && touch(below, above)) {
            let (lowest, shade) = run[0];
            let (highest, _) = run[run.len() - 1];
            let area = Area { min: dvec2(column.low, lowest.low), max: dvec2(column.high, highest.high) };
            chart.paint(canvas, area, SHADES[shade].1);
        }
    }
    canvas.outline(&chart.area.corners(), theme::FRAME);
    for pair in &pairs {
        canvas.marker(chart.at(pair.at), 13.0, pair.marker);
    }
}

/// Where points share a cell, the one that serves the fewest records shows.
fn worst_shade(ShareTable { grid, records, points }: &ShareTable, column: &Span, row: &Span) -> usize {
    let in_row = |row: usize| &points[row * grid.gammas.len()..][column.values.clone()];
    let fewest = row.values.clone().flat_map(in_row).map(|point| point.usable).min();
    shade(fewest.unwrap_or(0), *records)
}
