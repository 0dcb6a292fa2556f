//! A sweep's results as its three figures need them.

use glam::{DVec2, dvec2};

use super::axis::{Axis, Ticks};
use super::legend::{Entry, Key};
use super::{View, theme};
use crate::crypto::Gamma;
use crate::store::{PlottedPoint, SweepManifest};
use crate::sweep::{Class, Sample};

pub struct SweepView<'a> {
    pub manifest: &'a SweepManifest,
    pub points: &'a [PlottedPoint],
    pub view: View,
    /// The values of log₁₀ γ and of κ that have a point, in rising order.
    pub columns: Vec<f64>,
    pub rows: Vec<f64>,
    logs: Vec<f64>,
}

impl<'a> SweepView<'a> {
    pub fn new(manifest: &'a SweepManifest, points: &'a [PlottedPoint], view: View) -> Self {
        let logs = manifest.settings.grid.gammas.iter().map(Gamma::log10).collect();
        let mut view = Self { manifest, points, view, columns: Vec::new(), rows: Vec::new(), logs };
        view.columns = distinct(points.iter().map(|point| view.position(point).x));
        view.rows = distinct(points.iter().map(|point| view.position(point).y));
        view
    }

    /// log₁₀ γ and κ.
    pub fn position(&self, point: &PlottedPoint) -> DVec2 {
        let grid = &self.manifest.settings.grid;
        dvec2(self.logs[grid.column_of(point.index)], grid.kappa_of(point.index).bits().into())
    }

    /// Whether markers would crowd into one another, or swell the file.
    pub fn is_dense(&self) -> bool {
        self.points.len() > 6000 || self.columns.len().max(self.rows.len()) > 160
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
        let mut values: Vec<_> =
            self.points.iter().map(|point| point.error.log10()).chain(others.iter().copied()).collect();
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

    /// The four classes with their counts, keyed by marker or, for regions, by colour.
    pub fn class_entries(&self) -> Vec<Entry> {
        Class::ALL.iter().map(|&class| self.class_entry(class)).collect()
    }

    fn class_entry(&self, class: Class) -> Entry {
        let marker = theme::marker(class);
        let key = if self.is_dense() { Key::Patch(marker.fill, 1.0) } else { Key::Marker(marker) };
        let count = self.points.iter().filter(|point| point.class == class).count();
        (key, format!("{class} ({count})"))
    }
}

/// Each value once, in rising order.
fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}
