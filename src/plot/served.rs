//! The figure of a scan over seeds or files: the share of the records that each κ serves.

use std::collections::BTreeSet;

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::canvas::Canvas;
use super::chart::Chart;
use super::guide::Guide;
use super::legend;
use super::map::MarkedPair;
use super::scan_view::{RECIPE, ScanView};
use super::theme::{self, Stroke};
use crate::crypto::Kappa;
use crate::store::ShareTable;

const ONE_PAIR: Stroke = Stroke::solid(theme::BLUE, 3.0);
const ASKED: Stroke = Stroke { colour: theme::ORANGE, width: 1.6, dashes: &[2.0, 3.0] };

pub fn draw(scan: &ScanView, canvas: &mut Canvas) {
    let mut seen = BTreeSet::new();
    let records: Vec<_> = scan.outcomes().filter(|outcome| seen.insert(&outcome.norms)).collect();
    let count = records.len();
    let certified = records.iter().map(|record| record.kappa).collect();
    let works = records.iter().filter(|record| record.paper_class.is_some_and(|class| class.is_admissible()));
    let by_recipe: Vec<_> = works.map(|record| record.paper_kappa).collect();
    let recipe_name = match count - by_recipe.len() {
        0 => scan.recipe_name(),
        failures => format!("{} (fails on {failures})", scan.recipe_name()),
    };
    let curves = [
        ("one pair of the grid, counted".to_owned(), ONE_PAIR, scan.shares.map(best_at_each_kappa).unwrap_or_default()),
        ("each record's certified pair".to_owned(), theme::CERTIFIED, cumulative(certified, count)),
        (recipe_name, RECIPE, cumulative(by_recipe, count)),
    ];

    let mut pairs = Vec::from_iter(scan.common_pair().map(|pair| MarkedPair { at: dvec2(pair.at.y, 100.0), ..pair }));
    let asked = scan.manifest.for_share.as_ref().zip(scan.share_pair());
    if let Some((found, pair)) = asked.clone() {
        pairs.push(MarkedPair { at: dvec2(pair.at.y, 100.0 * found.usable as f64 / count as f64), ..pair });
    }
    let corners = curves.iter().flat_map(|(_, _, corners)| corners).chain(pairs.iter().map(|pair| &pair.at));
    let title = scan.options.x_label.clone().unwrap_or_else(|| scan.kappa_title());
    let x = Axis::around(corners.flat_map(|corner| [corner.x - 1.0, corner.x + 1.0]), 0.05, Ticks::Whole, &title);
    let y = Axis::around([0.0, 100.0], 0.06, Ticks::Whole, &format!("records served (% of {count})"));

    let mut lines: Vec<_> =
        curves.iter().map(|(label, stroke, corners)| Guide::new(label, *stroke, steps(corners, &x))).collect();
    if let Some((found, _)) = asked {
        let level = 100.0 * found.share;
        lines.push(Guide::new("share asked for", ASKED, vec![dvec2(x.low, level), dvec2(x.high, level)]));
    }
    let entries = lines.iter().map(Guide::legend_entry).chain(pairs.iter().map(MarkedPair::legend_entry));
    legend::draw_remarks(canvas, scan.partial(scan.outcomes().count()).as_slice());
    legend::draw(canvas, &entries.collect::<Vec<_>>());
    let chart = Chart::filling(canvas, x, y);
    for line in &lines {
        chart.curve(canvas, &line.points, line.stroke);
    }
    for pair in &pairs {
        canvas.marker(chart.at(pair.at), 13.0, pair.marker);
    }
}

/// For each κ of the grid, the share that its best γ serves. It ends where that no longer grows.
fn best_at_each_kappa(ShareTable { grid, records, points }: &ShareTable) -> Vec<DVec2> {
    let best = points.chunks(grid.gammas.len()).map(|row| row.iter().map(|point| point.usable).max().unwrap_or(0));
    let corner = |(kappa, usable): (&Kappa, usize)| dvec2(kappa.bits().into(), 100.0 * usable as f64 / *records as f64);
    let mut corners: Vec<_> = grid.kappas.iter().zip(best).map(corner).filter(|corner| corner.y > 0.0).collect();
    corners.dedup_by_key(|corner| corner.y);
    corners
}

/// The share of so many records that need no more than each of these κ.
fn cumulative(mut kappas: Vec<f64>, records: usize) -> Vec<DVec2> {
    kappas.sort_by(f64::total_cmp);
    kappas
        .into_iter()
        .zip(1..)
        .map(|(kappa, served)| dvec2(kappa, 100.0 * f64::from(served) / records as f64))
        .collect()
}

/// A staircase from zero, across the whole axis.
fn steps(corners: &[DVec2], x: &Axis) -> Vec<DVec2> {
    let mut points = vec![dvec2(x.low, 0.0)];
    let mut level = 0.0;
    for same_kappa in corners.chunk_by(|a, b| a.x == b.x) {
        let top = same_kappa[same_kappa.len() - 1];
        points.extend([top.with_y(level), top]);
        level = top.y;
    }
    points.push(dvec2(x.high, level));
    points
}
