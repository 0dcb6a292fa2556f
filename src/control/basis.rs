//! Taking out of a signal all that some others explain.

use super::{inner, reach};

/// A signal that has less than this share of its own, beside the earlier ones, is one of them but for rounding.
const DEPENDENT: f64 = 1e-11;

/// Orthonormal signals of one length.
pub struct Basis(Vec<Vec<f64>>);

impl Basis {
    pub fn spanning(signals: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let mut basis = Self(Vec::new());
        for mut signal in signals {
            let peak = reach(&signal, 0.0);
            signal.iter_mut().for_each(|value| *value /= peak);
            let whole = inner(&signal, &signal).sqrt();
            basis.remove_from(&mut signal);
            let own = inner(&signal, &signal).sqrt();
            if own > DEPENDENT * whole {
                signal.iter_mut().for_each(|value| *value /= own);
                basis.0.push(signal);
            }
        }
        basis
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Takes out their least-squares fit, by Gram and Schmidt's method. A second pass mends the rounding of the first.
    pub fn remove_from(&self, signal: &mut [f64]) {
        for known in self.0.iter().chain(&self.0) {
            let weight = inner(signal, known);
            signal.iter_mut().zip(known).for_each(|(value, known)| *value -= weight * known);
        }
    }

    /// What is left of a signal then.
    pub fn rest_of(&self, signal: &[f64]) -> Vec<f64> {
        let mut rest = signal.to_vec();
        self.remove_from(&mut rest);
        rest
    }
}
