//! One process model, and the margins of a loop around one for each logged state.

use super::lags::{Lags, SampledPair};
use crate::control::{Law, Margins, Nyquist, Pole};

/// The response of one logged state to u, with time in samples.
#[derive(Clone, Debug)]
pub struct ProcessModel {
    lags: Lags,
    pair: SampledPair,
    /// On the two states of the pair. The first is the steady gain, and the second makes the zero.
    weights: [f64; 2],
    pub dead_time: usize,
}

impl ProcessModel {
    pub(super) fn new(lags: Lags, weights: [f64; 2], dead_time: usize) -> Self {
        Self { lags, pair: lags.pair(), weights, dead_time }
    }

    pub fn steady_gain(&self) -> f64 {
        self.weights[0]
    }

    /// How fast it runs away by itself, in radians a sample, if it does.
    pub fn growth(&self) -> Option<f64> {
        self.lags.is_unstable().then(|| -1.0 / self.lags.third)
    }

    /// At a point of the unit circle.
    pub fn response_at(&self, z: Pole) -> Pole {
        let [output, slope] = self.pair.response_at(z);
        let of_pair = output * self.weights[0] + slope * self.weights[1];
        of_pair * z.conj().powu(self.dead_time as u32) / (1.0 + self.lags.third * (1.0 - z.conj()))
    }
}

/// `models` has one for each logged state. One that is unstable is the only one.
pub fn margins_on(models: &[&ProcessModel], law: Law) -> Margins {
    let responses = |z: Pole| models.iter().map(|model| model.response_at(z)).collect();
    let resonances: Vec<_> = models.iter().map(|model| model.lags.frequency).collect();
    let dead_time = models.iter().map(|model| model.dead_time).max().unwrap_or(0);
    let unstable_poles = models.iter().filter(|model| model.lags.is_unstable()).count();
    let curve = Nyquist::trace(law, &responses, &resonances, dead_time);
    if curve.is_stable(unstable_poles) { curve.margins() } else { Margins::UNSTABLE }
}
