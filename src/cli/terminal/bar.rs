//! The progress bar. It draws nothing when stderr is no terminal.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::progress_lines::ProgressLines;
use crate::crypto::{Kappa, Progress};

pub struct Bar {
    bar: ProgressBar,
    /// Candidates tested in the group search that is under way.
    search: AtomicU64,
    points_done: AtomicU64,
    points: u64,
    /// What the points are called.
    unit: &'static str,
    lines: Option<ProgressLines>,
}

impl Bar {
    /// A bar for so many units of work.
    pub fn new(work: u64) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3}%  {eta} left  {msg}");
        let bar = ProgressBar::new(work).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        Self {
            bar: bar.with_finish(ProgressFinish::AndClear),
            search: 0.into(),
            points_done: 0.into(),
            points: 1,
            unit: "points",
            lines: None,
        }
    }

    /// It also counts the points of a sweep, of which some are `done`.
    pub fn with_points(self, done: usize, points: usize) -> Self {
        let bar = Self { points_done: (done as u64).into(), points: points as u64, ..self };
        bar.show_points(done as u64);
        bar
    }

    /// A bar that counts the cases of a scan as its points.
    pub fn of_cases(count: usize) -> Self {
        Self { unit: "cases", ..Self::new(count as u64) }.with_points(0, count)
    }

    /// If `--progress` asks for them, it also prints lines that count the work in this unit.
    pub fn with_lines(self, are_asked_for: bool, unit: &'static str) -> Self {
        let lines = are_asked_for.then(|| ProgressLines::new(0, self.bar.length().unwrap_or(0), unit));
        Self { lines, ..self }
    }

    /// Counts a finished point, and any work in it that was not reported as it went.
    pub fn point_done(&self, work: u64) {
        self.bar.inc(work);
        self.show_points(self.points_done.fetch_add(1, Relaxed) + 1);
    }

    fn show_points(&self, done: u64) {
        if self.points > 1 && !self.bar.is_hidden() {
            self.bar.set_prefix(format!("{done}/{} {}", self.points, self.unit));
        }
        self.end_search();
    }

    fn end_search(&self) {
        if self.search.load(Relaxed) != 0 && self.search.swap(0, Relaxed) != 0 {
            self.bar.set_message("");
        }
    }
}

impl Progress for Bar {
    fn searched(&self, kappa: Kappa, candidates: u64) {
        let tested = self.search.fetch_add(candidates, Relaxed) + candidates;
        // A small group is found before anyone could read this.
        if kappa.bits() > 512 {
            self.bar.set_message(format!("finding the group for κ = {kappa}: {tested} candidates tested"));
        }
    }

    fn advanced(&self, work: u64) {
        self.end_search();
        self.bar.inc(work);
        if let Some(lines) = &self.lines {
            lines.advance(work);
        }
    }
}
