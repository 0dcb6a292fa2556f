//! Timing in turns, and printing the outcome.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;

use cfrit_sweep::{Backend, Group, Kappa};
use rayon::ThreadPool;

pub fn threads(count: usize) -> ThreadPool {
    rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap()
}

pub fn group(bits: u64) -> Group {
    Kappa::new(bits).unwrap().into()
}

/// Whether this CPU has the backend. If not, that is said.
pub fn runs_here(backend: Backend) -> bool {
    backend.resolve().inspect_err(|error| println!("SKIPPED: {error}")).is_ok()
}

/// The program of an earlier release, if `RELEASED` names one. If not, that is said.
pub fn released() -> Option<PathBuf> {
    let program = std::env::var_os("RELEASED");
    if program.is_none() {
        println!("SKIPPED: RELEASED does not name the program of an earlier release");
    }
    program.map(PathBuf::from)
}

/// The interpreter that `PYTHON` names, if it has this module. If not, that is said.
pub fn python(module: &str) -> Option<OsString> {
    let python = std::env::var_os("PYTHON").unwrap_or("python3".into());
    let import = Command::new(&python).args(["-c", &format!("import {module}")]).output();
    let has_module = import.is_ok_and(|output| output.status.success());
    if !has_module {
        println!("SKIPPED: {module} is not installed (pip install {module}; PYTHON names the interpreter)");
    }
    has_module.then_some(python)
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Seconds for one call, as the mean over at least `span` seconds.
pub fn seconds(span: f64, work: &dyn Fn()) -> f64 {
    let start = Instant::now();
    let mut calls = 0.0;
    while calls == 0.0 || start.elapsed().as_secs_f64() < span {
        work();
        calls += 1.0;
    }
    start.elapsed().as_secs_f64() / calls
}

/// The round whose ratio is the median, so that its two times give that ratio.
pub struct Race {
    pub ours: f64,
    pub theirs: f64,
    pub ratio: f64,
    /// The lowest and the highest ratio of any round.
    pub spread: (f64, f64),
}

impl Race {
    /// Each round times the peer between two spans of ours.
    pub fn run(rounds: usize, span: f64, ours: &dyn Fn(), theirs: &dyn Fn()) -> Self {
        let round = |_| {
            let [before, peer, after] =
                [(ours, 0.5), (theirs, 1.0), (ours, 0.5)].map(|(work, share)| seconds(span * share, work));
            (before.midpoint(after), peer)
        };
        let ratio = |&(ours, theirs): &(f64, f64)| theirs / ours;
        let mut all: Vec<_> = (0..rounds).map(round).collect();
        all.sort_by(|a, b| ratio(a).total_cmp(&ratio(b)));
        let (ours, theirs) = all[rounds / 2];
        Self { ours, theirs, ratio: theirs / ours, spread: (ratio(&all[0]), ratio(&all[rounds - 1])) }
    }

    /// For a peer that has done only one part in so many of the work.
    pub fn scaled(self, parts: f64) -> Self {
        let (low, high) = self.spread;
        Self { theirs: self.theirs * parts, ratio: self.ratio * parts, spread: (low * parts, high * parts), ..self }
    }

    pub fn heading() {
        heading(&["work", "ours", "peer", "ratio (range of rounds)"]);
    }

    /// `each` divides the times, where a call does many of the thing named.
    pub fn report(&self, work: &str, each: f64) {
        let ours = time(self.ours / each);
        let theirs = time(self.theirs / each);
        let (low, high) = self.spread;
        println!("| {work} | {ours} | {theirs} | {:.2}× ({low:.1}–{high:.1}) |", self.ratio);
    }
}

pub fn heading(columns: &[&str]) {
    println!("| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

/// To three digits.
pub fn time(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (unit, name) = units.into_iter().find(|unit| seconds >= unit.0).unwrap_or((1e-9, "ns"));
    format!("{:.*} {name}", (2.0 - (seconds / unit).log10().floor()).max(0.0) as usize, seconds / unit)
}
