//! The filter L, which keeps the band that the reference model acts in and takes out the noise above it.

use super::{Pole, fastest, slowest};

/// Two first-order low-pass filters of unit gain, each with its pole at exp(−ω).
#[derive(Clone, Copy)]
pub struct Smoothing {
    pole: f64,
    /// The pole of a high-pass filter that follows them, if one does.
    drift_pole: Option<f64>,
}

impl Smoothing {
    /// ω is the speed of the fastest pole. A filter that is slower than the record would leave nothing of it.
    pub fn new(poles: &[Pole], samples: usize) -> Self {
        Self { pole: libm::exp(-fastest(poles).max(2.0 / samples as f64)), drift_pole: None }
    }

    /// The same, but it also takes out what is slower than the slowest of these poles.
    pub fn without_drift(self, poles: &[Pole]) -> Self {
        Self { drift_pole: Some(libm::exp(-slowest(poles))), ..self }
    }

    /// Filters a signal from rest.
    pub fn apply(self, mut signal: Vec<f64>) -> Vec<f64> {
        let share = 1.0 - self.pole;
        let mut once = 0.0;
        let mut twice = 0.0;
        for value in &mut signal {
            once = self.pole * once + share * *value;
            twice = self.pole * twice + share * once;
            *value = twice;
        }
        if let Some(pole) = self.drift_pole {
            let mut drift = 0.0;
            for value in &mut signal {
                *value -= drift;
                drift += (1.0 - pole) * *value;
            }
        }
        signal
    }

    /// ‖L·part‖₂ / ‖L·whole‖₂, for signals of any size.
    pub fn share(self, part: &[f64], whole: &[f64]) -> f64 {
        let peak = super::reach(whole, 0.0);
        let square = |signal: &[f64]| {
            let smoothed = self.apply(signal.iter().map(|value| value / peak).collect());
            super::inner(&smoothed, &smoothed)
        };
        let share = (square(part) / square(whole)).sqrt();
        if share.is_nan() { f64::INFINITY } else { share }
    }
}
