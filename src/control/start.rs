//! A record whose operating point and initial state are not known.
//!
//! Either adds to block j of E + W·F*ᵀ only a constant and free responses of H*ⱼ. So those are taken out of that block of
//! E, and of each column of W, and the gain no longer depends on them.

use std::borrow::Cow;

use super::{Allowance, Basis, Reference, Signals};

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
            let effects = start_effects(state, reference, record);
            signals.iter_mut().for_each(|signal| effects.remove_from(signal.to_mut()));
        }
        signals
    }
}

/// What an unknown start can add to one state's block.
pub(super) fn start_effects(state: usize, reference: &Reference, record: &Signals) -> Basis {
    let samples = record.input.len();
    let mut responses = vec![vec![1.0; samples]];
    responses.extend(reference.free_responses(state, samples));
    // Built states take what came before the record as zero. That error acts on the first rows, and passes through H*.
    let memory = record.built.memory().min(samples - 1);
    for row in (0..=memory).filter(|_| memory > 0) {
        let impulse: Vec<_> = (0..samples).map(|t| f64::from(t == row)).collect();
        responses.push(reference.response(&impulse).swap_remove(state));
        responses.push(impulse);
    }
    // An offset puts a ramp on an integral. A closed loop turns that into a constant, but a written model need not.
    if record.built.has_integral() && matches!(reference, Reference::Transfer(_)) {
        let ramp: Vec<_> = (0..samples).map(|t| t as f64).collect();
        responses.push(reference.response(&ramp).swap_remove(state));
    }
    Basis::spanning(responses)
}
