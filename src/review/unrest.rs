//! A record that does not look as if it starts from zero. This counts only where a second opinion cannot tell.

use super::Doubt;
use crate::control::{Signals, mean, noise_band, reach, starts_away};

pub fn check(signals: &Signals) -> Option<Doubt> {
    let input = idle_input(signals);
    let numbered = signals.states.iter().enumerate();
    let states: Vec<_> = numbered.filter(|(_, state)| starts_away(state)).map(|(j, state)| (j, state[0])).collect();
    (input.is_some() || !states.is_empty()).then_some(Doubt::Unrest { input, states })
}

/// The level that the input starts at, if the states do not answer it as they answer its first move.
/// An input may well step at the first sample; then they do.
fn idle_input(signals: &Signals) -> Option<f64> {
    let Signals { input, states, .. } = signals;
    let length = signals.rest_length()?;
    let level = mean(&input[..length]);
    let scatter = reach(&input[..length], level).max(noise_band(input) / (length as f64).sqrt());
    if level.abs() <= scatter.max(0.01 * reach(input, level)) {
        return None;
    }
    let after = length..input.len().min(2 * length + 1);
    let largest = |movement: &dyn Fn(&[f64]) -> f64| {
        states.iter().map(|state| movement(state) / reach(state, state[0])).fold(0.0, f64::max)
    };
    let before = largest(&|state| (state[length] - state[0]).abs());
    let answer = largest(&|state| reach(&state[after.clone()], state[length]));
    let push = reach(&input[after.clone()], level).max(level.abs());
    (before < 0.2 * answer * level.abs() / push).then_some(level)
}
