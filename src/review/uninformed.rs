//! A record that says next to nothing once its offset is fitted.
//!
//! After a single step, a constant and a free response explain every sample, whatever the plant's gain. Only the rows
//! before the step tell that gain. If they are few, the spread is blind to this, as no tenth of the record contradicts them.

use super::{Doubt, only_feedback};
use crate::control::{MOVE, Signals, reach};

pub(super) fn check(signals: &Signals) -> Option<Doubt> {
    only_step(signals).map(|_| Doubt::OneStep)
}

/// Whether the spread of a fit that allows for an offset means nothing.
pub(super) fn blinds_the_spread(signals: &Signals) -> bool {
    only_step(signals).is_some_and(|row| row <= signals.input.len() / 10)
}

/// The row of the input's first move, if nothing comes from outside after it. The input then stays, or is only feedback.
fn only_step(signals: &Signals) -> Option<usize> {
    let input = &signals.input;
    let band = MOVE * reach(input, input[0]);
    let row = input.iter().position(|value| (value - input[0]).abs() > band)?;
    // A step may take a row to arrive.
    let after = (row + 1).min(input.len() - 1)..input.len();
    let stays = reach(&input[after.clone()], input[input.len() - 1]) <= band;
    let is_feedback = || only_feedback::check(&signals.part(after), false).is_some();
    (stays || is_feedback()).then_some(row)
}
