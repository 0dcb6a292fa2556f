//! The chance that a γ meets ε: the share of the whole numbers near it that do. `docs/boundary.md` explains the model.
//!
//! Over nearby γ, what rounding adds to each value is uniform and independent of the others. `roundings.rs` has the
//! exceptions, and `spread.rs` draws the error that follows.

mod roundings;
mod spread;

use std::collections::BTreeMap;
use std::f64::consts::{LOG2_10, LOG10_2};
use std::sync::{Arc, Mutex, PoisonError};

pub use roundings::Budget;
use roundings::Roundings;
use spread::{Draws, Spread};

use super::{Sensitivities, Tolerance};
use crate::crypto::Gamma;

/// Each method takes a γ as its log₁₀.
pub struct ChanceModel {
    roundings: Roundings,
    draws: Draws,
    log2_unit: i64,
    log10_tolerance: f64,
    /// γ times the error changes only as values outgrow half a step. So it is drawn once for each power of two, by its
    /// exponent, and serves the γ nearest to that.
    spreads: Mutex<BTreeMap<i64, Arc<Spread>>>,
}

impl ChanceModel {
    /// The model is at its best near `typical`, which should be about where the error crosses ε.
    pub fn new(sensitivities: &Sensitivities, tolerance: Tolerance, typical: &Gamma) -> Self {
        Self {
            roundings: Roundings::new(sensitivities, octave(typical.log10())),
            draws: Draws::new(sensitivities.order()),
            log2_unit: sensitivities.log2_unit,
            log10_tolerance: libm::log10(tolerance.value()),
            spreads: Mutex::default(),
        }
    }

    /// At the typical γ.
    pub fn budget(&self) -> Budget {
        self.roundings.budget
    }

    pub fn chance(&self, log10_gamma: f64) -> f64 {
        let log2_allowed = (log10_gamma + self.log10_tolerance) * LOG2_10 - self.log2_unit as f64;
        self.spread(octave(log10_gamma)).share_within(libm::exp2(log2_allowed))
    }

    /// log₁₀ of the error that this share of the γ near one keep to.
    pub fn log10_error(&self, log10_gamma: f64, share: f64) -> f64 {
        self.log10_error_times_gamma(octave(log10_gamma), share) - log10_gamma
    }

    /// The least γ from which, up to `last`, the chance is at least this.
    pub fn log10_gamma_with(&self, chance: f64, last: f64) -> f64 {
        for octave in (0..=octave(last)).rev() {
            let needed = self.log10_error_times_gamma(octave, chance) - self.log10_tolerance;
            let [from, to] = [-0.5, 0.5].map(|side| (octave as f64 + side) * LOG10_2);
            if needed > from {
                return needed.min(to).clamp(0.0, last);
            }
        }
        0.0
    }

    fn log10_error_times_gamma(&self, octave: i64, share: f64) -> f64 {
        libm::log10(self.spread(octave).quantile(share)) + self.log2_unit as f64 * LOG10_2
    }

    fn spread(&self, octave: i64) -> Arc<Spread> {
        let spreads = || self.spreads.lock().unwrap_or_else(PoisonError::into_inner);
        let known = spreads().get(&octave).cloned();
        known.unwrap_or_else(|| {
            let drawn = Arc::new(self.draws.spread_of(&self.roundings.at(octave)));
            spreads().entry(octave).or_insert(drawn).clone()
        })
    }
}

fn octave(log10_gamma: f64) -> i64 {
    (log10_gamma * LOG2_10).round() as i64
}
