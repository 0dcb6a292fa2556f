//! Timing a piece of work as it goes in a sweep.

use std::time::{Duration, Instant};

const SPAN: Duration = Duration::from_millis(5);

/// The mean seconds of one call while every thread makes such calls, since two threads may share a core.
pub(super) fn seconds_when_busy(work: impl Fn() + Sync) -> f64 {
    let rates = rayon::broadcast(|_| {
        let start = Instant::now();
        let mut calls = 0.0;
        while calls == 0.0 || start.elapsed() < SPAN {
            work();
            calls += 1.0;
        }
        calls / start.elapsed().as_secs_f64()
    });
    rates.len() as f64 / rates.iter().sum::<f64>()
}
