//! A sweep's results as its three figures need them.

use std::collections::BTreeMap;

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::legend::{self, Entry, Key};
use super::{View, theme};
use crate::crypto::Gamma;
use crate::store::{PlottedPoint, SweepManifest};
use crate::sweep::{Class, Sample};

/// In all, and along one axis.
pub const MOST_MARKERS: usize = 6000;
pub const MOST_MARKERS_ALONG: usize = 160;

pub struct SweepView<'a> {
    pub manifest: &'a SweepManifest,
    pub points: &'a [PlottedPoint],
    pub view: View,
    /// The values of log₁₀ γ and of κ that have a point, in rising order.
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    /// Of each γ of the grid.
    pub logs: Vec<f64>,
    /// Those points at which the paper's guarantee fails.
    pub broken: Vec<&'a PlottedPoint>,
    /// Of each class that has a point.
    pub counts: BTreeMap<Class, usize>,
}

impl<'a> SweepView<'a> {
    /// The points are in the order of the grid.
    pub fn new(manifest: &'a SweepManifest, points: &'a [PlottedPoint], view: View) -> Self {
        let grid = &manifest.settings.grid;
        let logs: Vec<_> = grid.gammas.iter().map(Gamma::log10).collect();
        let mut columns = vec![None; logs.len()];
        let mut rows = Vec::new();
        let mut counts = BTreeMap::new();
        for point in points {
            let column = grid.column_of(point.index);
            columns[column] = Some(logs[column]);
            let row = f64::from(grid.kappa_of(point.index).bits());
            if rows.last() != Some(&row) {
                rows.push(row);
            }
            *counts.entry(point.class).or_default() += 1;
        }
        let columns = distinct(columns.into_iter().flatten());
        let broken = points.iter().filter(|point| point.guarantee_broken).collect();
        Self { manifest, points, view, columns, rows, logs, broken, counts }
    }

    /// log₁₀ γ and κ.
    pub fn position(&self, point: &PlottedPoint) -> DVec2 {
        let grid = &self.manifest.settings.grid;
        dvec2(self.logs[grid.column_of(point.index)], grid.kappa_of(point.index).bits().into())
    }

    /// Whether markers would crowd into one another, or swell the file.
    pub fn is_dense(&self) -> bool {
        self.points.len() > MOST_MARKERS || self.columns.len().max(self.rows.len()) > MOST_MARKERS_ALONG
    }

    /// The axes of log₁₀ γ and κ.
    pub fn plane(&self, gamma_title: &str, kappa_title: &str) -> (Axis, Axis) {
        let axis = |values: &[f64], ticks, title| {
            Axis::around(values.iter().copied(), (0.7 / values.len() as f64).clamp(0.02, 0.1), ticks, title)
        };
        (axis(&self.columns, Ticks::Real, gamma_title), axis(&self.rows, Ticks::Whole, kappa_title))
    }

    /// The axis of log₁₀ of the error, which takes in ε and any `others`. An error of zero goes on its floor.
    pub fn error_axis(&self, others: &[f64], ticks: Ticks, title: &str) -> Axis {
        let errors = || self.points.iter().map(|point| point.error).filter(|&error| error > 0.0 && error.is_finite());
        let extremes = errors().reduce(f64::min).into_iter().chain(errors().reduce(f64::max));
        let mut values: Vec<_> = extremes.map(f64::log10).chain(others.iter().copied()).collect();
        values.extend([self.log10_tolerance() - 0.5, self.log10_tolerance() + 0.5]);
        let has_zero = self.points.iter().any(|point| point.error == 0.0);
        if !has_zero {
            return Axis::around(values, 0.04, ticks, title);
        }
        let least = values.iter().copied().filter(|value| value.is_finite()).fold(f64::INFINITY, f64::min);
        values.push(least - 1.0);
        Axis::around(values, 0.04, ticks, &format!("{title} (0 on the floor)"))
    }

    pub fn log10_tolerance(&self) -> f64 {
        self.manifest.settings.tolerance.value().log10()
    }

    pub fn tolerance_label(&self) -> String {
        format!("ε = {}", self.manifest.settings.tolerance).replace('-', "−")
    }

    /// One of the manifest's curves, against log₁₀ γ.
    pub fn curve(&self, height: impl Fn(&Sample) -> f64) -> Vec<DVec2> {
        self.manifest.guides.curves.iter().map(|sample| dvec2(sample.log10_gamma, height(sample))).collect()
    }

    /// Each class that has a point, with its count, keyed by marker or, for regions, by colour.
    pub fn class_entries(&self) -> Vec<Entry> {
        let entry = |(&class, count): (&Class, &usize)| {
            let marker = theme::marker(class);
            let key = if self.is_dense() { Key::Patch(marker.fill, 1.0) } else { Key::Marker(marker) };
            (key, format!("{class} ({count})"))
        };
        self.counts.iter().map(entry).collect()
    }

    pub fn broken_entry(&self) -> Option<Entry> {
        let label = format!("paper's guarantee fails ({})", self.broken.len());
        (!self.broken.is_empty()).then_some((Key::Marker(theme::BROKEN), label))
    }

    /// What a table that was filtered, or that has lost a column, cannot show.
    pub fn remarks(&self) -> Vec<String> {
        let in_all = self.manifest.settings.grid.size();
        let broken = self.manifest.guarantees_broken;
        let is_unmarked = self.points.len() == in_all && self.broken.len() < broken;
        let unmarked =
            is_unmarked.then(|| format!("The paper's guarantee fails at {broken}; the table does not say where."));
        legend::partial(self.points.len(), in_all, "points").or(unmarked).into_iter().collect()
    }
}

/// Each value once, in rising order.
pub fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}
