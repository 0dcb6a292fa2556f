//! A written model that no feedback can give. Feedback moves the poles, and the numerators stay the plant's.

use super::doubt::{Doubt, Implied};
use super::{Evidence, KnownPlant};
use crate::control::{Reference, as_many_as};

/// A model is out of reach if the loop with its own poles is further from it than this.
const FAR: f64 = 0.15;
/// It only needs a factor if that brings it this near.
const NEAR: f64 = 0.1;

pub(super) fn check(evidence: &Evidence) -> Option<Doubt> {
    let Reference::Transfer(_) = evidence.reference else { return None };
    let (KnownPlant::Given(plant) | KnownPlant::Fitted(plant)) = evidence.plant else { return None };
    let signals = evidence.signals;
    let mut poles = as_many_as(evidence.poles, signals.order() - signals.built.past_inputs());
    poles.resize(signals.order(), 0.0.into());

    let wanted = evidence.wanted();
    let reachable = wanted.of_loop(plant, &plant.place(&poles).ok()?);
    let is_within = |distances: Vec<f64>, limit: f64| distances.into_iter().all(|distance| distance < limit);
    if is_within(wanted.distances_to(&reachable), FAR) {
        return None;
    }
    let (factor, scaled) = wanted.scaled_to(&reachable);
    let implied = if is_within(reachable.distances_to(&scaled), NEAR) {
        Implied::Factor(factor)
    } else {
        Implied::Numerators((0..signals.states.len()).map(|state| plant.numerator(state)).collect())
    };
    Some(Doubt::OutOfReach { implied, has_integral: signals.built.has_integral() })
}
