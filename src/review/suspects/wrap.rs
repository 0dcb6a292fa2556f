//! An angle or a counter that wraps, as in `3.10, 3.13, -3.12, -3.09`.

use super::trial::{Bench, Finding};
use crate::control::{Pole, Signals, median};
use crate::review::Fault;

const FACTOR: f64 = 2.0;

/// A step of more than this share of a signal's range may be a wrap.
const JUMP: f64 = 0.6;

pub fn find(signals: &Signals, poles: &[Pole]) -> Vec<Finding> {
    (0..signals.states.len()).filter_map(|state| find_in(signals, poles, state)).collect()
}

fn find_in(signals: &Signals, poles: &[Pole], state: usize) -> Option<Finding> {
    let values = &signals.states[state];
    let range =
        values.iter().copied().fold(f64::NEG_INFINITY, f64::max) - values.iter().copied().fold(f64::INFINITY, f64::min);
    let step = |t: usize| values[t] - values[t - 1];
    let is_jump = |t: &usize| step(*t).abs() > JUMP * range;
    let jumps: Vec<_> = (1..values.len()).filter(is_jump).collect();
    let sample = *jumps.first()?;

    // A jump is the period and the signal's own step, which is about that of its neighbours.
    let period_at = |&t: &usize| {
        let beside = [t - 1, t + 1].into_iter().filter(|t| (1..values.len()).contains(t) && !is_jump(t));
        let steps: Vec<_> = beside.map(step).collect();
        (step(t) - steps.iter().sum::<f64>() / steps.len().max(1) as f64).abs()
    };
    let period = median(jumps.iter().map(period_at).collect());
    // A reading that leaps away and comes back has not gone round, unless the signal was near the end of its range.
    if period < 0.9 * range {
        return None;
    }

    let bench = Bench::around(sample, signals, poles)?;
    let mut turns = 0.0;
    let mut unwrapped = Vec::new();
    for t in bench.samples.clone() {
        if t > 0 && is_jump(&t) {
            turns -= step(t).signum();
        }
        unwrapped.push(values[t] + turns * period);
    }
    let trial = bench.trial_with(state + 1, unwrapped)?;
    (trial.factor > FACTOR).then_some(Finding { fault: Fault::Wrap { period }, signal: state + 1, sample, trial })
}
