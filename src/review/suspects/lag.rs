//! A state that is measured through a low-pass filter, or late.
//!
//! A first-order filter of τ samples is undone by adding τ times the slope of what it gives.

use super::trial::{Bench, Finding, best_setting, largest_step};
use crate::control::{Law, Pole, inner, magnitude};
use crate::review::Fault;
use crate::review::opinion::Tuned;

const LAGS: [f64; 6] = [0.0, 0.2, 0.6, 1.8, 5.4, 16.0];
/// Whole samples that a reading may be late by, beside its filter.
const DELAYS: [usize; 2] = [0, 1];
const FACTOR: f64 = 2.5;
/// Where the record does not pin the gain down, a lag on one state also fits better by hiding the noise of the others.
const FACTOR_IF_VAGUE: f64 = 15.0;
/// A weaker sign is enough for a lag that would move the loop gain by this much, which may tip the loop over. With one
/// sensor, the process models see such a lag for themselves.
const DANGEROUS: f64 = 0.5;
const FACTOR_IF_DANGEROUS: f64 = 1.5;

/// With no gain, the record counts as vague.
pub fn find(bench: &Bench, tuned: Option<&Tuned>) -> Option<Finding> {
    let states = &bench.signals.states;
    // A speed that is a differenced position lags by half a sample, and the controller will see it so too.
    let is_differenced =
        |j: usize| states.iter().any(|other| is_slope_of(&states[j], other) || is_slope_of(other, &states[j]));
    let candidates: Vec<_> = (0..states.len()).filter(|&j| !is_differenced(j)).collect();
    let mut groups: Vec<_> = candidates.iter().map(std::slice::from_ref).collect();
    if candidates.len() == states.len() && states.len() > 1 {
        groups.push(&candidates);
    }
    let trials = groups.into_iter().flat_map(|group| DELAYS.map(|delay| (group, delay)));
    let findings = trials.filter_map(|(group, delay)| {
        try_group(bench, group, delay).filter(|finding| is_borne_out(finding, group, bench, tuned))
    });
    findings.max_by(|a, b| a.trial.factor.total_cmp(&b.trial.factor))
}

fn is_borne_out(Finding { fault, trial, .. }: &Finding, group: &[usize], bench: &Bench, tuned: Option<&Tuned>) -> bool {
    let (Some(tuned), Fault::Lag { samples, .. }) = (tuned.filter(|tuned| !tuned.is_vague), fault) else {
        return trial.factor > FACTOR_IF_VAGUE;
    };
    let law = Law { built: &bench.signals.built, gain: tuned.gain };
    // What the lag takes from the feedback, in the loop around the mended plant.
    let change_at = |(z, closed): (Pole, &[Pole])| {
        let on_logged = law.at(z).on_logged;
        let fed_back: Pole = group.iter().map(|&state| on_logged[state] * closed[state]).sum();
        magnitude(fed_back * (1.0 - 1.0 / (1.0 + samples * (1.0 - z.conj()))))
    };
    let is_dangerous =
        || tuned.wanted.of_loop(trial.mended_plant(), tuned.gain).points().any(|point| change_at(point) > DANGEROUS);
    trial.factor > FACTOR || (trial.factor > FACTOR_IF_DANGEROUS && bench.signals.states.len() > 1 && is_dangerous())
}

/// Tries one lag for all of these states.
fn try_group(bench: &Bench, group: &[usize], delay: usize) -> Option<Finding> {
    let signals = &bench.signals;
    let (lag, trial) = best_setting(&LAGS, |lag| {
        let mut mended = signals.clone();
        for &state in group {
            mended.states[state] = unfiltered(&signals.states[state], lag, delay);
        }
        let sensors = |columns: &mut [Vec<f64>]| group.iter().for_each(|&state| filter(&mut columns[state], lag));
        bench.trial_as_measured(&mended, &[0, signals.input.len() - 1], &sensors)
    })?;
    let samples = lag + delay as f64;
    let is_of_all = group.len() > 1;
    let (signal, values) = if is_of_all { (0, &signals.input) } else { (group[0] + 1, &signals.states[group[0]]) };
    Some(Finding {
        fault: Fault::Lag { samples, is_of_all },
        signal,
        sample: bench.samples.start + largest_step(values),
        trial,
    })
}

fn filter(signal: &mut [f64], lag: f64) {
    let mut output = 0.0;
    for value in signal {
        output += (*value - output) / (1.0 + lag);
        *value = output;
    }
}

fn unfiltered(state: &[f64], lag: f64, delay: usize) -> Vec<f64> {
    let readings = (0..state.len()).map(|t| (t + delay).min(state.len() - 1));
    readings.map(|t| state[t] + lag * (state[t] - state[t.saturating_sub(1)])).collect()
}

/// Whether `speed` is, but for a factor and rounding, the last step of `position`.
fn is_slope_of(speed: &[f64], position: &[f64]) -> bool {
    let steps: Vec<_> = position.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let speed = &speed[1..];
    let cosine = inner(&steps, speed) / inner(&steps, &steps).sqrt() / inner(speed, speed).sqrt();
    1.0 - cosine.abs() < 1e-6
}
