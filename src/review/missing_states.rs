//! A delay, a lag or a mode that the states leave out.
//!
//! The predicted error tries the gain on the fit that made it, and so cannot see those. This tries it on the wider fit G.
//! With R = G − H*·(1 − F·G), the tuned loop misses the wanted one by R/(1 − F·G).

use crate::control::{Pole, Spectrum, WiderLoop, magnitude, speed};

pub(super) const LIMIT: f64 = 0.25;
/// An error counts only if the feedback meets a plant that is this different.
const LEAST_CHANGE: f64 = 0.15;
/// Near instability the error's own deviation hides it, so there this change is enough.
const CHANGE_IF_UNSTABLE: f64 = 0.5;
/// So many deviations are allowed for the noise in the wider fit.
const DEVIATIONS: f64 = 2.0;
/// Where noise swamps the fit, it alone can make the loop unstable, and it passes two deviations at some frequency in
/// most records. So that change needs more, and counts only within this factor of an unstable pole's own frequency.
const DEVIATIONS_IF_UNSTABLE: f64 = 3.0;
const NEAR_A_POLE: f64 = 1.5;
/// Nor does it count where its deviation is above this. There a log under feedback pulls the fit towards the
/// controller's inverse, which is the edge of stability.
const VAGUE: f64 = 0.2;
/// Advice must keep the error below this, with nothing allowed for noise.
const LIMIT_FOR_ADVICE: f64 = 0.1;

/// Whether an error of the tuned loop counts, given |F·R|.
pub(super) fn is_too_far(error: f64, change: f64) -> bool {
    error > LIMIT && change > LEAST_CHANGE
}

/// How a tuned loop does on the wider fit. Each number is the largest over the frequencies.
pub struct WiderCheck {
    /// A logged state's distance from its wanted response, as a share of that one's peak, beyond what noise explains.
    error: f64,
    /// The same with nothing allowed for noise.
    bare_error: f64,
    /// |F·R|, beyond what noise explains.
    change: f64,
    /// The same near the unstable poles, with more allowed for noise.
    sure_change: f64,
    /// `None` if they cannot be found.
    unstable_poles: Option<Vec<Pole>>,
}

impl WiderCheck {
    pub(super) fn of(tuned: &WiderLoop, wanted: &Spectrum) -> Self {
        let peaks: Vec<_> = (0..tuned.fit.logged()).map(|state| wanted.peak(state)).collect();
        let mut check =
            Self { error: 0.0, bare_error: 0.0, change: 0.0, sure_change: 0.0, unstable_poles: tuned.unstable_poles() };
        for (z, wanted) in wanted.points() {
            check.take_in(tuned, z, wanted, &peaks);
        }
        check
    }

    /// At z = 1 an integrator gives no number, which `max` passes over.
    fn take_in(&mut self, tuned: &WiderLoop, z: Pole, wanted: &[Pole], peaks: &[f64]) {
        let Some(plant) = tuned.fit.response_at(z) else { return };
        let feedback = tuned.law.at(z);
        let of_logged = &feedback.on_logged;
        let loop_gain = feedback.around(&plant.values);
        let return_difference = 1.0 - loop_gain;
        let wanted_gain = tuned.law.applied_to(wanted);

        // Where little but noise drives a loop, the fit is pulled towards the controller's inverse, and understates its
        // own deviation. So the deviation is at least that of the nearest plant on which the gain would be right.
        let suited = plant.nearest_with(of_logged, wanted_gain / (1.0 + wanted_gain) - loop_gain);
        let widening =
            tuned.fit.leverage(z, &suited).map_or(1.0, |leverage| (leverage / plant.leverage).sqrt().max(1.0));
        let deviation_of = |weights: &[Pole]| widening * plant.deviation_of(weights);
        let of_loop_gain = deviation_of(of_logged);

        for (state, peak) in peaks.iter().enumerate() {
            let miss = magnitude(plant.values[state] - wanted[state] * return_difference) / peak;
            let mut weights: Vec<_> = of_logged.iter().map(|k| k * wanted[state]).collect();
            weights[state] += 1.0;
            let least_miss = miss - DEVIATIONS * deviation_of(&weights) / peak;
            self.error = self.error.max(least_miss / (magnitude(return_difference) + DEVIATIONS * of_loop_gain));
            self.bare_error = self.bare_error.max(miss / magnitude(return_difference));
        }
        let change = magnitude(loop_gain - wanted_gain * return_difference);
        let of_change = magnitude(1.0 + wanted_gain) * of_loop_gain;
        self.change = self.change.max(change - DEVIATIONS * of_change);
        let is_near = |&pole: &Pole| (1.0 / NEAR_A_POLE..NEAR_A_POLE).contains(&(speed(z) / speed(pole)));
        // A loop that is unstable on the fit needs less: the change must only stand out from the wider deviation.
        let own = of_change / widening;
        if change > DEVIATIONS * of_change && own < VAGUE && self.unstable_poles.iter().flatten().any(is_near) {
            self.sure_change = self.sure_change.max(change - DEVIATIONS_IF_UNSTABLE * own);
        }
    }

    fn is_stable(&self) -> bool {
        self.unstable_poles.as_ref().is_some_and(Vec::is_empty)
    }

    pub(super) fn is_surely_unstable(&self) -> bool {
        self.sure_change > CHANGE_IF_UNSTABLE
    }

    /// Infinite for a loop that is surely unstable.
    pub(super) fn error(&self) -> f64 {
        if self.is_surely_unstable() { f64::INFINITY } else { self.error }
    }

    /// The error, if it counts.
    pub(super) fn error_beyond_limit(&self) -> Option<f64> {
        (self.is_surely_unstable() || is_too_far(self.error, self.change)).then(|| self.error())
    }

    /// Whether the loop is within the limit, even with nothing allowed for noise.
    pub(super) fn is_surely_fair(&self) -> bool {
        self.is_stable() && self.bare_error < LIMIT
    }

    /// Whether the loop is good enough to be advised.
    pub fn is_surely_good(&self) -> bool {
        self.is_stable() && self.bare_error < LIMIT_FOR_ADVICE
    }
}
