//! An input that is nothing but feedback. The log then shows the controller, and not the plant.

use super::Doubt;
use crate::control::{Basis, Signals, deviation};

/// The input has nothing of its own if the states leave less than this share of its deviation.
const LIMIT: f64 = 0.001;

/// In a record that `is_from_zero`, a constant in u is a step at the first sample, and so does come from outside.
pub fn check(signals: &Signals, is_from_zero: bool) -> Option<Doubt> {
    let samples = signals.input.len();
    if samples < 5 * (signals.order() + 2) {
        return None;
    }
    let constant = (!is_from_zero).then(|| vec![1.0; samples]);
    // Past inputs are left out, as they explain any smooth input.
    let states = signals.every_state().into_iter().take(signals.order() - signals.built.past_inputs());
    let feedback = Basis::spanning(constant.into_iter().chain(states.map(|state| state.into_owned())));
    (deviation(&feedback.rest_of(&signals.input)) < LIMIT * deviation(&signals.input)).then_some(Doubt::OnlyFeedback)
}
