//! An operating point or an initial state that spoils the gain.

use super::opinion::{Opinion, Stance, Tuned};
use super::uninformed::blinds_the_spread;
use crate::control::{Allowance, Pole, Signals};

/// A long record is first judged on a stretch: an eighth of it, but no fewer samples than this.
const SHORTEST_STRETCH: usize = 1 << 15;

/// What a fit that needs no operating point says of the gain. `looks_wrong` makes it worth asking the whole record.
pub fn judge(signals: &Signals, poles: &[Pole], tuned: &Tuned, looks_wrong: bool) -> Stance {
    let samples = signals.input.len();
    let stretch = signals.liveliest(SHORTEST_STRETCH.max(samples / 8));
    let is_whole = stretch.len() == samples;
    match stance_of(signals.part(stretch), poles, tuned) {
        Stance::CannotTell if looks_wrong && !is_whole => stance_of(signals.clone(), poles, tuned),
        stance => stance,
    }
}

fn stance_of(mut signals: Signals, poles: &[Pole], tuned: &Tuned) -> Stance {
    signals.subtract(&signals.row(0));
    let opinion = Opinion::of(&signals, poles, &Allowance::for_any_start(&signals));
    match opinion.map_or(Stance::CannotTell, |opinion| opinion.on(tuned)) {
        // Its small spread then means nothing.
        Stance::Objects(_) if blinds_the_spread(&signals) => Stance::CannotTell,
        stance => stance,
    }
}
