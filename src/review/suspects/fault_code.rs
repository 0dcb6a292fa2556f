//! Readings that have nothing to do with the plant, as in `25.6, 9.9E+37, 26.4` or `25.6, -127, -127, 26.4`.

use super::trial::{Bench, Finding};
use crate::control::{Pole, Signals, quantile};
use crate::review::Fault;

const FACTOR: f64 = 1.5;

/// A leap is so many times as large as the steps that nine in ten stay below.
const LEAP: f64 = 6.0;

/// A longer run of wild readings is taken as a move of the signal, unless they are all the same.
const LONGEST: usize = 3;

pub fn find(signals: &Signals, poles: &[Pole]) -> Option<Finding> {
    // One code often fills a whole row, so all signals are mended at once. An input is meant to leap, so that is tried apart.
    let wild: Vec<_> = signals.all().map(|values| wild_readings(values)).collect();
    let of_states = try_without(signals, poles, &wild, 1);
    let with_input = if wild[0].is_empty() { None } else { try_without(signals, poles, &wild, 0) };
    let to_beat = of_states.as_ref().map_or(0.0, |finding| FACTOR * finding.trial.factor);
    with_input.filter(|finding| finding.trial.factor > to_beat).or(of_states)
}

/// Leaves out the wild readings of the signals from number `first` on.
fn try_without(signals: &Signals, poles: &[Pole], wild: &[Vec<usize>], first: usize) -> Option<Finding> {
    let signal =
        (first..wild.len()).filter(|&signal| !wild[signal].is_empty()).min_by_key(|&signal| wild[signal][0])?;
    let sample = wild[signal][0];
    let bench = Bench::around(sample, signals, poles)?;
    let mut mended = bench.signals.clone();
    let mut ignored = Vec::new();
    for (signal, samples) in wild.iter().enumerate().skip(first) {
        for at in samples.iter().filter(|t| bench.samples.contains(t)).map(|t| t - bench.samples.start) {
            // Its size must not set the scale of the rest.
            mended.signal_mut(signal)[at] = 0.0;
            ignored.push(at);
        }
    }
    let trial = bench.trial(&mended, &ignored)?;
    let fault = Fault::Code { value: signals.all().nth(signal)?[sample], count: wild[signal].len() };
    (trial.factor > FACTOR).then_some(Finding { fault, signal, sample, trial })
}

/// The samples in runs that the signal leaps to and comes back from. There are none if they are many.
fn wild_readings(values: &[f64]) -> Vec<usize> {
    let least_leap = least_leap(values);
    let is_leap = |from: usize, to: usize| (values[to] - values[from]).abs() > least_leap;
    let mut wild = Vec::new();
    let mut t = 1;
    if is_leap(0, 1) && (values[2] - values[1]).abs() < 0.1 * (values[1] - values[0]).abs() && values[0] != 0.0 {
        wild.push(0);
        t = 2;
    }
    while t < values.len() {
        let end = if is_leap(t - 1, t) { end_of_run(values, t) } else { None };
        wild.extend(t..end.unwrap_or(t));
        t = end.unwrap_or(t) + 1;
    }
    if wild.len() * 5 > values.len() { Vec::new() } else { wild }
}

fn least_leap(values: &[f64]) -> f64 {
    let some = || values.windows(2).step_by(values.len().div_ceil(20_000));
    match quantile(some().map(|pair| (pair[1] - pair[0]).abs()).collect(), 0.9) {
        // A command mostly stands still, and leaps from level to level by design.
        0.0 => {
            let level = |share: f64| quantile(some().map(|pair| pair[0]).collect(), share);
            1.5 * (level(0.97) - level(0.03))
        }
        usual => LEAP * usual,
    }
}

/// The first sound sample after a leap at `start`, if the signal comes back or the record ends.
fn end_of_run(values: &[f64], start: usize) -> Option<usize> {
    let leap = (values[start] - values[start - 1]).abs();
    let alike = values[start..].iter().take_while(|&&value| value == values[start]).count();
    let is_back = |&t: &usize| {
        let leaps_back = |value: &f64| (value - values[t - 1]).abs() > 0.5 * leap;
        values.get(t).is_none_or(|value| leaps_back(value) && (value - values[start - 1]).abs() < 0.5 * leap)
    };
    (start + alike..=values.len().min(start + alike.max(LONGEST))).find(is_back)
}
