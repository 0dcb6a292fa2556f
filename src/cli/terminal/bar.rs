//! The progress bar. It draws nothing when stderr is no terminal.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::progress_lines::ProgressLines;
use crate::crypto::{Kappa, Progress};

pub struct Bar {
    bar: ProgressBar,
    /// Candidates tested in the group search that is under way.
    search: AtomicU64,
    rows_done: AtomicU64,
    rows: u64,
    /// What the rows are called.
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
            rows_done: 0.into(),
            rows: 1,
            unit: "",
            lines: None,
        }
    }

    /// It also counts the rows of a run, of which some are `done`.
    pub fn with_rows(self, done: usize, rows: usize, unit: &'static str) -> Self {
        let bar = Self { rows_done: (done as u64).into(), rows: rows as u64, unit, ..self };
        bar.show_rows(done as u64);
        bar
    }

    /// If `--progress` asks for them, it also prints lines that count the work in this unit.
    pub fn with_lines(self, are_asked_for: bool, unit: &'static str) -> Self {
        let lines = are_asked_for.then(|| ProgressLines::new(0, self.bar.length().unwrap_or(0), unit));
        Self { lines, ..self }
    }

    pub fn row_done(&self) {
        self.show_rows(self.rows_done.fetch_add(1, Relaxed) + 1);
    }

    fn show_rows(&self, done: u64) {
        if self.rows > 1 && !self.bar.is_hidden() {
            self.bar.set_prefix(format!("{done}/{} {}", self.rows, self.unit));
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
