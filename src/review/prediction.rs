//! The predicted error: a tuned loop that is not the wanted one, on the plant as far as that is known.

use super::doubt::TriedOn;
use super::numbers::{Measured, worst};
use super::{Doubt, Evidence, KnownPlant};
use crate::control::Spectrum;

pub(super) const LIMIT: f64 = 0.25;

pub(super) fn measure(evidence: &Evidence, gain: &[f64], wanted: &Spectrum) -> Measured {
    let (plant, on) = match evidence.plant {
        KnownPlant::Given(plant) => (plant, TriedOn::GivenPlant),
        KnownPlant::Fitted(plant) => (plant, TriedOn::OwnFit),
        KnownPlant::Unknown => return Measured { value: None, doubt: Some(Doubt::Unchecked) },
    };
    if !plant.is_stable_under(gain) {
        return Measured { value: Some(f64::INFINITY), doubt: Some(Doubt::Unstable { on, has_wrong_sign: false }) };
    }
    let (state, error) = worst(wanted.distances_to(&wanted.of_loop(plant, gain)));
    let doubt = (error > LIMIT).then(|| Doubt::PredictedError { error, state: evidence.labels.state(state), on });
    Measured { value: Some(error), doubt }
}
