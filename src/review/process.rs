//! Whether the process models of a log count, and what they say that its states leave out.

use super::missing_states::is_too_far;
use crate::control::{CostRatio, Law, Margins, ProcessFit, ProcessModel, ProcessModels, Signals, Simulated, Spectrum};
use crate::control::{magnitude, margins_on};

/// The models count only if each explains this share of its state's deviation.
pub const LEAST_EXPLAINED: f64 = 0.5;
/// And the product of their costs must be within this factor of that of the states' own fit. So a filtered speed that
/// they fit far better outweighs an angle that drifts under a load, but only up to the second factor.
const MOST_COST: f64 = 1.1;
const MOST_COST_OF_ONE: f64 = 5.0;
/// Below this times the own fit's cost, a model shows something that the own fit lacks.
const CLEARLY_BETTER: f64 = 0.7;
/// The model of a lone sensor that explains this share leaves no room for a fault that matters.
pub(super) const NEARLY_ALL: f64 = 0.95;

/// Process models that count, one for each logged state.
pub struct ProcessCheck<'a> {
    fits: Vec<&'a ProcessFit>,
    /// The least, over the states, of a model's cost over that of the own fit, white noise aside.
    cost_ratio: f64,
    past_inputs: usize,
}

impl<'a> ProcessCheck<'a> {
    /// `None` unless they count. `own` is the response of the states' own fit, if there is one.
    pub fn of(models: &'a ProcessModels, signals: &Signals, own: Option<Simulated>) -> Option<Self> {
        // A fit that is held to the record follows any load, so a model that runs free cannot match it. With several
        // sensors it must all the same, as those models have no form for an unstable plant.
        let must_match = signals.states.len() > 1 || own.as_ref().is_some_and(|own| !own.is_held);
        let mut check = Self { fits: Vec::new(), cost_ratio: f64::INFINITY, past_inputs: signals.built.past_inputs() };
        let mut product = 1.0;
        for (state, logged) in signals.states.iter().enumerate() {
            let fit = models.of_state(signals, state).filter(|fit| fit.explained >= LEAST_EXPLAINED)?;
            let ratio = own.as_ref().map_or(CostRatio::default(), |own| fit.against(&own.states[state], logged));
            if must_match && ratio.whole > MOST_COST_OF_ONE {
                return None;
            }
            product *= ratio.whole;
            check.fits.push(fit);
            check.cost_ratio = check.cost_ratio.min(ratio.without_white_noise);
        }
        (!must_match || product <= MOST_COST).then_some(check)
    }

    pub fn best(&self) -> Vec<&ProcessModel> {
        self.fits.iter().map(|fit| &fit.best).collect()
    }

    pub fn margins(&self, law: Law) -> Margins {
        margins_on(&self.best(), law)
    }

    /// The sensitivity peak with the longest dead times that the log cannot rule out.
    pub fn peak_if_latest(&self, law: Law) -> f64 {
        margins_on(&self.fits.iter().map(|fit| &fit.latest).collect::<Vec<_>>(), law).peak
    }

    /// In samples, if the log rules out that there is none.
    ///
    /// A model with two poles takes a state's further poles for a dead time. So among several sensors, one counts only
    /// if every state has it, or if its model leaves nothing but noise.
    pub fn dead_time(&self) -> Option<usize> {
        let of_state = |fit: &&ProcessFit| fit.has_dead_time.then_some(fit.best.dead_time);
        let of_all = self.fits.iter().map(of_state).min().flatten();
        of_all.max(self.fits.iter().filter(|fit| fit.leaves_white_noise).filter_map(of_state).max())
    }

    /// The same, if it is longer than the past inputs reach.
    pub fn dead_time_left_out(&self) -> Option<usize> {
        self.dead_time().filter(|&dead_time| dead_time > self.past_inputs)
    }

    pub fn leaves_white_noise(&self) -> bool {
        self.fits.iter().all(|fit| fit.leaves_white_noise)
    }

    /// Whether they explain far more than the own fit does, and leave nothing that a fault of the record would.
    pub fn explains_all(&self) -> bool {
        let is_nearly_exact = matches!(self.fits[..], [only] if only.explained > NEARLY_ALL);
        self.cost_ratio < CLEARLY_BETTER && (is_nearly_exact || self.leaves_white_noise())
    }

    /// Whether they show what is wrong with the own fit: it lacks a dead time, a lag or a mode.
    pub fn outdoes_the_own_fit(&self) -> bool {
        self.explains_all() || (self.cost_ratio < CLEARLY_BETTER && self.dead_time_left_out().is_some())
    }

    /// How far the tuned loop is from the wanted one, if that is too far by the limits of the wider fit.
    pub fn error_beyond_limit(&self, law: Law, wanted: &Spectrum) -> Option<f64> {
        let peaks: Vec<_> = (0..self.fits.len()).map(|state| wanted.peak(state)).collect();
        let mut error: f64 = 0.0;
        let mut change: f64 = 0.0;
        // At z = 1 an integral gives no number, which `max` passes over.
        for (z, wanted) in wanted.points() {
            let plant: Vec<_> = self.fits.iter().map(|fit| fit.best.response_at(z)).collect();
            let loop_gain = law.at(z).around(&plant);
            let wanted_gain = law.applied_to(wanted);
            change = change.max(magnitude(loop_gain - wanted_gain * (1.0 - loop_gain)));
            for (state, peak) in peaks.iter().enumerate() {
                error = error.max(magnitude(plant[state] / (1.0 - loop_gain) - wanted[state]) / peak);
            }
        }
        is_too_far(error, change).then_some(error)
    }
}
