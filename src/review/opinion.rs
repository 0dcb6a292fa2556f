//! A second opinion: the gain that places the wanted poles on a fit that allows for more than the first one did.
//!
//! It judges a trouble by what that does to the gain. A distance between gains is their largest |δ·H*|, as a spread is.

use crate::control::{Allowance, Fitted, Pole, Signals, Spectrum};

/// Gains that are nearer than this make much the same loop.
const NEAR: f64 = 0.15;
/// An opinion objects only from so many of its own spreads away, and only if that spread is below `VAGUE`.
const SPREADS: f64 = 2.5;
const VAGUE: f64 = 0.5;
/// An opinion agrees only if its spread is below this.
const FIRM: f64 = 0.1;

/// The gain that a log gave, and the loop that it is to make.
pub struct Tuned<'a> {
    pub gain: &'a [f64],
    pub wanted: &'a Spectrum,
    /// Whether its spread is too large.
    pub is_vague: bool,
    pub origin: Origin,
}

/// How the gain came about. All but the first of the ways can part it from a second opinion for a reason of their own.
pub enum Origin {
    /// From poles, placed on the instrumental fit.
    Poles,
    /// The same with built states. Noise parts F* from this gain, the placed one, in ways that the loop hardly feels.
    BuiltStates(Vec<f64>),
    /// From a model that is written out, and that may lie beyond the plant's reach.
    Written,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Stance {
    /// The opinion is surely another gain, this far away.
    Objects(f64),
    Agrees,
    CannotTell,
}

pub struct Opinion {
    pub fitted: Fitted,
    gain: Vec<f64>,
    closed_loop: Spectrum,
    spread: f64,
}

impl Opinion {
    /// `None` if the record gives no such fit, or the model has not one pole for each state.
    pub fn of(signals: &Signals, poles: &[Pole], allowance: &Allowance) -> Option<Self> {
        if poles.len() != signals.order() {
            return None;
        }
        let fit = signals.fit_instrumental(poles, allowance)?;
        let (gain, closed_loop) = fit.placed(poles)?;
        let spread = closed_loop.spread_of(fit.placed_gains(poles));
        Some(Self { fitted: fit.fitted, gain, closed_loop, spread })
    }

    pub fn on(&self, tuned: &Tuned) -> Stance {
        let distance = self.closed_loop.distance(&self.gain, tuned.gain);
        if distance < NEAR && self.spread < FIRM {
            return Stance::Agrees;
        }
        let has_no_other_reason = match &tuned.origin {
            Origin::Poles => true,
            Origin::BuiltStates(placed) => self.is_surely_not(placed),
            Origin::Written => 2.0 * self.error_of(&self.gain, tuned) < self.error_of(tuned.gain, tuned),
        };
        if self.is_surely_not(tuned.gain) && has_no_other_reason {
            Stance::Objects(distance)
        } else {
            Stance::CannotTell
        }
    }

    fn is_surely_not(&self, gain: &[f64]) -> bool {
        self.spread < VAGUE && self.closed_loop.distance(&self.gain, gain) > NEAR.max(SPREADS * self.spread)
    }

    /// How far the loop of a gain, on this opinion's plant, is from the wanted one.
    fn error_of(&self, gain: &[f64], tuned: &Tuned) -> f64 {
        tuned.wanted.distances_to(&tuned.wanted.of_loop(&self.fitted.plant, gain)).into_iter().fold(0.0, f64::max)
    }
}
