//! A logged state that has a setpoint in it. The setpoint is then a second input, which FRIT knows nothing of, and the
//! gain may be unstable while every measure is small.

use super::{Doubt, Labels};
use crate::control::{Basis, Signals, deviation, inner, mean, median};

/// With fewer steps than this, two signals may keep one ratio by chance.
const FEWEST_STEPS: usize = 16;

/// A setpoint that is worth the name has over this share of its state's deviation.
const LEAST_SETPOINT: f64 = 0.2;
/// Of that it keeps over this share beside u. Otherwise it is u itself, and the sum is a state of the plant.
const LEAST_OWN: f64 = 0.1;

/// A leap is so many times a signal's usual step.
const LEAP: f64 = 5.0;

/// The controller's own integrator, whose steps are T·(r − y).
pub fn find_integral(signals: &Signals, labels: &Labels) -> Option<Doubt> {
    let states = &signals.states;
    let pairs = (0..states.len()).flat_map(|sum| (0..states.len()).map(move |of| (sum, of)));
    let (sum, of) = pairs.filter(|(sum, of)| sum != of).find(|&(sum, of)| {
        let steps = differences(&states[sum]);
        as_summed(&states[of]).iter().any(|summed| sums_a_setpoint_less(&steps, summed, &signals.input))
    })?;
    Some(Doubt::LoggedIntegral { sum, of, sum_name: labels.state(sum), of_name: labels.state(of) })
}

/// What the forward, the backward and the trapezoidal rule add up at each step.
fn as_summed(state: &[f64]) -> [Vec<f64>; 3] {
    let means = state.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0).collect();
    [state[..state.len() - 1].to_vec(), state[1..].to_vec(), means]
}

fn sums_a_setpoint_less(steps: &[f64], summed: &[f64], input: &[f64]) -> bool {
    // A setpoint that stands still between its changes has no first differences, and a smooth one has tiny fourth ones.
    [(1, 0.02), (4, 0.001)].into_iter().any(|(order, within)| {
        let Some(ratio) = one_ratio(steps, summed, order, within) else { return false };
        let setpoint: Vec<_> = steps.iter().zip(summed).map(|(step, summed)| summed - step / ratio).collect();
        // With no noise, all states come to follow one mode of the plant, and keep one ratio for that reason.
        let is_telling = is_noisy(&differences_of_order(summed, order)) || changes_in_single_rows(&setpoint);
        is_telling && is_a_setpoint(&setpoint, summed, input)
    })
}

fn is_a_setpoint(setpoint: &[f64], summed: &[f64], input: &[f64]) -> bool {
    let size = deviation(setpoint);
    let by_input = Basis::spanning([vec![1.0; setpoint.len()], input[..setpoint.len()].to_vec()]);
    // A wrap or a lost sample leaves lone spikes, which change by more than their own deviation.
    let lasts = deviation(&differences(setpoint)) < size;
    lasts && size > LEAST_SETPOINT * deviation(summed) && deviation(&by_input.rest_of(setpoint)) > LEAST_OWN * size
}

/// Differences of white noise change sign at two steps in three or more, and those of a smooth signal hardly ever.
fn is_noisy(differences: &[f64]) -> bool {
    2 * differences.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count() > differences.len()
}

/// Whether nearly all of its movement is in leaps from one row to the next.
fn changes_in_single_rows(signal: &[f64]) -> bool {
    let steps = differences(signal);
    let leaps = steps.windows(3).filter(|run| run[1].abs() > LEAP * run[0].abs().max(run[2].abs()));
    leaps.map(|run| run[1] * run[1]).sum::<f64>() > 0.9 * inner(&steps, &steps)
}

/// The ratio of two signals' differences of some order, if half of them are within a share of it.
fn one_ratio(above: &[f64], below: &[f64], order: usize, within: f64) -> Option<f64> {
    let [above, below] = [above, below].map(|signal| differences_of_order(signal, order));
    let ratios: Vec<_> = above.iter().zip(below).map(|(a, b)| a / b).filter(|ratio| ratio.is_finite()).collect();
    if ratios.len() < FEWEST_STEPS {
        return None;
    }
    let ratio = median(ratios.clone());
    let scatter = median(ratios.iter().map(|other| (other - ratio).abs()).collect());
    (scatter < within * ratio.abs()).then_some(ratio)
}

/// A state that is an error r − y leaps in the very row in which u does. A state of the plant answers a row later.
///
/// ```text
/// u  0.02  0.01  4.03  3.87
/// e  0.00  0.00  1.01  0.97
/// ```
pub fn find_error(signals: &Signals, labels: &Labels) -> Option<Doubt> {
    let sizes = |signal: &[f64]| differences(signal).into_iter().map(f64::abs).collect::<Vec<_>>();
    let of_input = sizes(&signals.input);
    let largest = of_input.iter().copied().fold(0.0, f64::max);
    let leaps: Vec<_> = (1..of_input.len().saturating_sub(1)).filter(|&t| of_input[t] > 0.5 * largest).collect();
    if leaps.is_empty() {
        return None;
    }
    let leaps_along = |state: &Vec<f64>| {
        let steps = sizes(state);
        let usual = mean(&steps);
        let is_leap =
            |&&t: &&usize| steps[t] > LEAP * usual.max(steps[t - 1].min(steps[t + 1])) && steps[t] > 2.0 * steps[t + 1];
        2 * leaps.iter().filter(is_leap).count() > leaps.len()
    };
    signals.states.iter().position(leaps_along).map(|state| Doubt::LoggedError { state: labels.state(state) })
}

fn differences_of_order(signal: &[f64], order: usize) -> Vec<f64> {
    (0..order).fold(signal.to_vec(), |signal, _| differences(&signal))
}

fn differences(signal: &[f64]) -> Vec<f64> {
    signal.windows(2).map(|pair| pair[1] - pair[0]).collect()
}
