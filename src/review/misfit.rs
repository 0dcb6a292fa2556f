//! The smoothed misfit: a record that no gain makes follow the reference model.
//!
//! Each state is held against its own size, so units do not matter, and after smoothing, so noise does not.

use super::numbers::{Measured, worst};
use super::{Doubt, Evidence};
use crate::control::Smoothing;

pub(super) const LIMIT: f64 = 0.15;

/// `residual` is E + W·F*ᵀ, which has N rows for each logged state.
pub(super) fn measure(evidence: &Evidence, residual: &[f64]) -> Measured {
    let samples = evidence.problem.samples();
    let smoothing = Smoothing::new(evidence.poles, samples);
    let share = |(state, left): (usize, &[f64])| {
        let [left, whole] = evidence.start.taken_from(
            [left, &evidence.signals.states[state]],
            state,
            evidence.reference,
            evidence.signals,
        );
        smoothing.share(&left, &whole)
    };
    let (state, misfit) = worst(residual.chunks(samples).enumerate().map(share));
    let doubt = (misfit > LIMIT).then(|| Doubt::Misfit { misfit, state: evidence.labels.state(state) });
    Measured { value: Some(misfit), doubt }
}
