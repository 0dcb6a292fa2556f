//! A loop that is unstable or nearly so, on the best model of the plant that there is.
//!
//! A loop can follow its poles and still be fragile: a small change of the plant then makes it ring, or tips it over.

use super::doubt::TriedOn;
use super::{Doubt, ProcessCheck};
use crate::control::{Law, Margins, Plant, Pole, slowest};

/// A loop is robust up to this sensitivity peak, which leaves a gain margin of 2 and a phase margin of 29°.
pub const ROBUST: f64 = 2.0;
/// It is fragile above this one.
pub(super) const LIMIT: f64 = 2.5;
/// A plant that grows at less than this share of the slowest wanted pole's speed is an integrator to the loop. Noise puts
/// the fitted pole of one on either side of 1.
const SLOW_GROWTH: f64 = 0.05;

pub struct Robustness {
    pub margins: Margins,
    /// Whether the loop is robust on models that show what the states leave out.
    pub is_sure: bool,
    pub doubt: Option<Doubt>,
}

impl Robustness {
    /// It is never called fragile, since its owner chose that loop. The predicted error finds an unstable one.
    pub fn on_given(plant: &Plant, law: Law) -> Self {
        let margins = plant.margins(law);
        Self { margins, is_sure: margins.peak <= ROBUST, doubt: None }
    }

    /// `poles` are the wanted ones.
    pub(super) fn on_own_fit(plant: &Plant, law: Law, poles: &[Pole]) -> Self {
        let margins = plant.margins(law);
        let runs_away = !plant.has_poles_within(libm::exp(harmless_growth(poles)));
        let is_fragile = margins.peak > LIMIT && margins.peak.is_finite() && !runs_away;
        let has_wrong_sign = plant.steady_gain().is_some_and(|steady| has_wrong_sign(law, steady));
        let doubt = is_fragile.then_some(Doubt::Fragile { peak: margins.peak, on: TriedOn::OwnFit, has_wrong_sign });
        Self { margins, is_sure: false, doubt }
    }

    pub(super) fn on_models(models: &ProcessCheck, law: Law, poles: &[Pole]) -> Self {
        let margins = models.margins(law);
        let first = models.best()[0];
        let on = TriedOn::ProcessModels { dead_time: models.dead_time() };
        let has_wrong_sign = first.growth().is_none() && has_wrong_sign(law, first.steady_gain());
        // For a plant that runs away, a high peak may be the best there is.
        let runs_away = first.growth().is_some_and(|growth| growth > harmless_growth(poles));
        let doubt = match margins.peak {
            f64::INFINITY => Some(Doubt::Unstable { on, has_wrong_sign }),
            peak if peak > LIMIT && !runs_away => Some(Doubt::Fragile { peak, on, has_wrong_sign }),
            _ => None,
        };
        Self { margins, is_sure: margins.peak <= ROBUST && models.peak_if_latest(law) <= ROBUST, doubt }
    }
}

/// In nepers a sample.
fn harmless_growth(wanted: &[Pole]) -> f64 {
    SLOW_GROWTH * slowest(wanted).min(1.0)
}

/// Whether one sensor is fed back so that it pushes the plant further the way that it is going.
fn has_wrong_sign(law: Law, steady_gain: f64) -> bool {
    matches!(law.on_logged(), [entry] if entry * steady_gain > 0.0)
}
