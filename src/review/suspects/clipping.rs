//! A channel that is clipped at the end of its range, as in `9.7, 9.9, 10, 10, 10, 9.8`.

use super::trial::{Bench, Finding};
use crate::control::{Pole, Signals};
use crate::review::Fault;

const FACTOR: f64 = 2.0;

/// A signal with fewer values than this is a command that is meant to stay at its ends.
const LEVELS: usize = 10;

pub fn find(signals: &Signals, poles: &[Pole]) -> Vec<Finding> {
    signals.all().enumerate().filter_map(|(signal, values)| find_in(signals, poles, signal, values)).collect()
}

fn find_in(signals: &Signals, poles: &[Pole], signal: usize, values: &[f64]) -> Option<Finding> {
    let lowest = values.iter().copied().fold(f64::INFINITY, f64::min);
    let highest = values.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    // Staying at the first value, until the signal first moves, is rest.
    let moved = values.iter().position(|&value| value != values[0])?;
    let stays_at = |level: f64| (moved + 1..values.len()).find(|&t| values[t] == level && values[t - 1] == level);
    let ends: Vec<_> = [lowest, highest].into_iter().filter(|&end| stays_at(end).is_some()).collect();
    let sample = ends.iter().filter_map(|&end| stays_at(end)).min()? - 1;

    let bench = Bench::around(sample, signals, poles)?;
    let is_clipped = |t: usize| t >= moved && ends.contains(&values[t]);
    let ignored: Vec<_> = bench.samples.clone().filter(|&t| is_clipped(t)).map(|t| t - bench.samples.start).collect();
    if ignored.len() * 10 > bench.samples.len() * 8 || !has_many_levels(&values[bench.samples.clone()]) {
        return None;
    }
    let trial = bench.trial(&bench.signals, &ignored)?;
    let level = values[sample];
    let count = values[moved..].iter().filter(|&&value| value == level).count();
    (trial.factor > FACTOR).then_some(Finding { fault: Fault::Clipped { level, count }, signal, sample, trial })
}

/// The same with no trial, for a sensor whose noise moves it everywhere but at one end of its range. It gives the first
/// sample there.
pub fn find_by_looks(values: &[f64]) -> Option<(Fault, usize)> {
    /// Over the longest stay at any other value, the rest included.
    const FAR_LONGER: usize = 20;
    let level = values.chunk_by(|a, b| a == b).max_by_key(|stay| stay.len())?[0];
    let is_an_end = values.iter().all(|&value| value >= level) || values.iter().all(|&value| value <= level);
    let longest = |is_there: bool| {
        let stays = values.chunk_by(|a, b| a == b).filter(|stay| (stay[0] == level) == is_there);
        stays.map(<[f64]>::len).max().unwrap_or(values.len())
    };
    // With no noise, a plant may well rest at an end, or settle there: the approach then has no jitter.
    let is_noisy =
        values.windows(3).filter(|run| (run[1] - run[0]) * (run[2] - run[1]) < 0.0).count() > values.len() / 10;
    let length = longest(true);
    if !is_an_end || !is_noisy || level == values[0] || length < FAR_LONGER * longest(false) {
        return None;
    }
    let sample = values.iter().position(|&value| value == level)?;
    Some((Fault::Clipped { level, count: values.iter().filter(|&&value| value == level).count() }, sample))
}

fn has_many_levels(values: &[f64]) -> bool {
    let mut levels = Vec::new();
    for value in values {
        if levels.len() < LEVELS && !levels.contains(value) {
            levels.push(*value);
        }
    }
    levels.len() == LEVELS
}
