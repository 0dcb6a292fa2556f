//! The predicted error: a tuned loop that is not the wanted one, on the plant as far as that is known.

use super::numbers::{Measured, worst};
use super::{Doubt, Evidence, KnownPlant};
use crate::control::Spectrum;

pub(super) const LIMIT: f64 = 0.25;

pub(super) fn measure(evidence: &Evidence, gain: &[f64], wanted: &Spectrum) -> Measured {
    let (plant, is_fitted) = match evidence.plant {
        KnownPlant::Given(plant) => (plant, false),
        KnownPlant::Fitted(plant) => (plant, true),
        KnownPlant::Unknown => return Measured { value: None, doubt: Some(Doubt::Unchecked) },
    };
    if let Some(pole) = plant.pole_outside(gain, 1.0) {
        return Measured { value: Some(f64::INFINITY), doubt: Some(Doubt::Unstable { pole, is_fitted }) };
    }
    let (state, error) = worst(wanted.distances_to(&wanted.of_loop(plant, gain)));
    let doubt =
        (error > LIMIT).then(|| Doubt::PredictedError { error, state: evidence.labels.state(state), is_fitted });
    Measured { value: Some(error), doubt }
}
