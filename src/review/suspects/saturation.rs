//! A drive that saturates, while the log holds the command. The plant then looks weaker than it is.
//!
//! A command of just two levels that is cut on both sides alike cannot be told from a weaker plant.

use super::trial::{Bench, Finding, Trial, best_setting};
use crate::review::Fault;

/// Limits, as shares of the command's furthest value on that side of its rest.
const SHARES: [f64; 6] = [0.05, 0.25, 0.45, 0.65, 0.85, 1.0];
const FACTOR: f64 = 2.0;

pub fn find(bench: &Bench) -> Option<Finding> {
    let input = &bench.signals.input;
    let lowest = input.iter().copied().fold(0.0, f64::min);
    let highest = input.iter().copied().fold(0.0, f64::max);
    let trial = |low: f64, high: f64| bench.trial_with(0, input.iter().map(|u| u.clamp(low, high)).collect());
    let peak = highest.max(-lowest);

    // The same limit on both sides, and then each side on its own.
    let mut best = Limits { low: lowest, high: highest, trial: trial(lowest, highest)? };
    if let Some((share, trial)) = best_setting(&SHARES, |share| trial(-share * peak, share * peak)) {
        best.improve(Limits { low: -share * peak, high: share * peak, trial });
    }
    for start in [lowest, best.low] {
        if let Some((share, trial)) = best_setting(&SHARES, |share| trial(start, share * highest)) {
            best.improve(Limits { low: start, high: share * highest, trial });
        }
    }
    for start in [highest, best.high] {
        if let Some((share, trial)) = best_setting(&SHARES, |share| trial(share * lowest, start)) {
            best.improve(Limits { low: share * lowest, high: start, trial });
        }
    }

    let Limits { low, high, trial } = best;
    let sample = bench.samples.start + input.iter().position(|u| !(low..=high).contains(u))?;
    let fault = Fault::Saturation { low: (low > lowest).then_some(low), high: (high < highest).then_some(high) };
    (trial.factor > FACTOR).then_some(Finding { fault, signal: 0, sample, trial })
}

struct Limits {
    low: f64,
    high: f64,
    trial: Trial,
}

impl Limits {
    /// The earlier limits are the simpler ones, so others must do clearly better.
    fn improve(&mut self, other: Self) {
        if other.trial.factor > 1.1 * self.trial.factor {
            *self = other;
        }
    }
}
