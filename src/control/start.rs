//! A record whose operating point and initial state are not known.
//!
//! Either adds to block j of E + W·F*ᵀ only a constant and free responses of H*ⱼ. So those are taken out of that block of
//! E, and of each column of W, and the gain no longer depends on them.

use std::borrow::Cow;

use super::{Allowance, Reference, Signals, inner, reach};

/// A response that has less than this share of its own, beside the earlier ones, is one of them but for rounding.
const DEPENDENT: f64 = 1e-11;

/// What is known of where a record starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// At rest, with every signal zero.
    Zero,
    Unknown,
}

impl Start {
    /// What a fit must then allow for.
    pub fn allowance(self, record: &Signals) -> Allowance {
        match self {
            Self::Zero => Allowance::default(),
            Self::Unknown => Allowance::for_any_start(record),
        }
    }

    /// Signals of one state's block, without what such a start may have added to them.
    pub fn taken_from<'a, const K: usize>(
        self,
        signals: [&'a [f64]; K],
        state: usize,
        reference: &Reference,
        record: &Signals,
    ) -> [Cow<'a, [f64]>; K] {
        let mut signals = signals.map(Cow::Borrowed);
        if self == Self::Unknown {
            let effects = StartEffects::on_state(state, reference, record);
            signals.iter_mut().for_each(|signal| effects.remove_from(signal.to_mut()));
        }
        signals
    }
}

/// What an unknown start can add to one state's block, as orthonormal signals.
pub(super) struct StartEffects(Vec<Vec<f64>>);

impl StartEffects {
    pub fn on_state(state: usize, reference: &Reference, record: &Signals) -> Self {
        let samples = record.input.len();
        let mut responses = vec![vec![1.0; samples]];
        responses.extend(reference.free_responses(state, samples));
        // An offset puts a ramp on an integral. A closed loop turns that into a constant, but a written model need not.
        if record.built.has_integral() && matches!(reference, Reference::Transfer(_)) {
            let ramp: Vec<_> = (0..samples).map(|t| t as f64).collect();
            responses.push(reference.response(&ramp).swap_remove(state));
        }
        let mut effects = Self(Vec::new());
        for mut response in responses {
            let peak = reach(&response, 0.0);
            response.iter_mut().for_each(|value| *value /= peak);
            let whole = inner(&response, &response).sqrt();
            effects.remove_from(&mut response);
            let own = inner(&response, &response).sqrt();
            if own > DEPENDENT * whole {
                response.iter_mut().for_each(|value| *value /= own);
                effects.0.push(response);
            }
        }
        effects
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Takes out their least-squares fit, by Gram and Schmidt's method. A second pass mends the rounding of the first.
    pub fn remove_from(&self, signal: &mut [f64]) {
        for effect in self.0.iter().chain(&self.0) {
            let weight = inner(signal, effect);
            signal.iter_mut().zip(effect).for_each(|(value, effect)| *value -= weight * effect);
        }
    }
}
