//! An operating point or an initial state that spoils the gain.

use super::opinion::{Opinion, Tuned, Verdict};
use super::uninformed::blinds_the_spread;
use crate::control::{Allowance, Pole, Signals};

/// A long record is first judged on a stretch: an eighth of it, but no fewer samples than this.
const SHORTEST_STRETCH: usize = 1 << 15;

/// What a fit that needs no operating point says of the gain. `looks_wrong` makes it worth asking the whole record.
pub fn judge(signals: &Signals, poles: &[Pole], tuned: &Tuned, looks_wrong: bool) -> Verdict {
    let samples = signals.input.len();
    let stretch = signals.liveliest(SHORTEST_STRETCH.max(samples / 8));
    let is_whole = stretch.len() == samples;
    match verdict_of(signals.part(stretch), poles, tuned) {
        Verdict::CannotTell if looks_wrong && !is_whole => verdict_of(signals.clone(), poles, tuned),
        verdict => verdict,
    }
}

fn verdict_of(mut signals: Signals, poles: &[Pole], tuned: &Tuned) -> Verdict {
    signals.subtract(&signals.row(0));
    let opinion = Opinion::of(&signals, poles, &Allowance::for_any_start(&signals));
    match opinion.map_or(Verdict::CannotTell, |opinion| opinion.on(tuned)) {
        // Its small spread then means nothing.
        Verdict::Objects(_) if blinds_the_spread(&signals) => Verdict::CannotTell,
        verdict => verdict,
    }
}
