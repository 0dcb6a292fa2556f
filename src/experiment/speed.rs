//! The search for slower or faster poles that give a robust loop.
//!
//! Tuning the log again is costly, so each speed is first guessed at: its poles are placed on a fit that is at hand. That
//! fit depends on the poles that it was made for, so after a miss the guesses are made again from the new one.

use super::attempt::Attempt;
use super::proposals::Proposer;
use crate::control::{Pole, sped_up};
use crate::input::Places;
use crate::review::{Cure, ROBUST};

/// Factors on the speed of the wanted poles, the nearest first.
const FACTORS: [f64; 19] =
    [0.8, 1.25, 0.63, 1.6, 0.5, 2.0, 0.4, 2.5, 0.3, 3.2, 0.22, 4.5, 0.16, 6.3, 0.11, 9.0, 0.08, 0.055, 0.04];
/// A fit for poles that are far too fast for the dead time makes no speed seem robust. This one is then tried unguessed.
const BLIND: f64 = 0.22;
const MOST_TRIALS: usize = 4;
/// Advice leaves room for an error of the model, if it can: a sensitivity peak of at most this.
const COMFORTABLE: f64 = 1.7;

pub(super) fn other_speed(proposer: Proposer, asked: &Attempt, places: &Places) -> Option<Cure> {
    let mut untried = Vec::from(FACTORS);
    let mut last_miss = None;
    for _ in 0..MOST_TRIALS {
        let guessed = likeliest(&untried, &asked.poles, last_miss.as_ref().unwrap_or(asked));
        let factor = guessed.or(untried.contains(&BLIND).then_some(BLIND))?;
        untried.retain(|&other| other != factor);
        let (keys, lines) = proposer.other_speed(asked, factor)?;
        let attempt = Attempt::sharing(Some(&asked.stateless), proposer.log, &keys, places).ok()?;
        if let Some(peak) = attempt.peak_if_usable(&keys, places) {
            return Some(Cure::OtherSpeed { lines, peak });
        }
        last_miss = Some(attempt);
    }
    None
}

/// The nearest factor that seems comfortable, or else the best that seems robust.
fn likeliest(factors: &[f64], asked: &[Pole], at_hand: &Attempt) -> Option<f64> {
    let guess = at_hand.peak_guesser();
    let mut best = None;
    let mut least = ROBUST;
    for &factor in factors {
        let Some(peak) = sped_up(asked, factor).and_then(|poles| guess(&poles)) else { continue };
        if peak <= COMFORTABLE {
            return Some(factor);
        }
        if peak <= least {
            best = Some(factor);
            least = peak;
        }
    }
    best
}
