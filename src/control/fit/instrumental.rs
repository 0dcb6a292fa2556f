//! The instrumental-variable fit, which sensor noise does not bias.
//!
//! Least squares makes the residual orthogonal to the measured states, whose noise is in that residual too. Here it is
//! made orthogonal to simulated states, which move as the measured ones do and have none of their noise.

use super::allowance::Allowance;
use super::fitted::{Fitted, as_fast_as};
use super::regression::{Regression, moments, solve};
use crate::control::{Plant, Pole, Signals, Smoothing, Spectrum, jackknife};

/// A third round changes little.
const ROUNDS: usize = 2;

/// A fit whose gain spreads by less than this has nothing to win from another filter.
const STEADY: f64 = 0.01;

pub struct InstrumentalFit {
    pub fitted: Fitted,
    /// The plants that the record gives with each tenth of it left out in turn.
    without_a_tenth: Vec<Plant>,
}

impl InstrumentalFit {
    /// The gains that place these poles, with each tenth of the record left out in turn.
    pub fn placed_gains(&self, poles: &[Pole]) -> Vec<Vec<f64>> {
        self.without_a_tenth.iter().filter_map(|plant| plant.place(poles).ok()).collect()
    }

    /// The gain that places these poles, and the loop that it makes.
    pub fn placed(&self, poles: &[Pole]) -> Option<(Vec<f64>, Spectrum)> {
        let plant = &self.fitted.plant;
        let gain = plant.place(poles).ok()?;
        let spectrum = Spectrum::around(poles, |z| plant.response_at(&gain, z));
        Some((gain, spectrum))
    }

    fn spread(&self, poles: &[Pole]) -> f64 {
        self.placed(poles).map_or(f64::INFINITY, |(_, spectrum)| spectrum.spread_of(self.placed_gains(poles)))
    }
}

impl Signals {
    /// `wanted` has the reference model's poles. `None` if doubles cannot tell the signals apart.
    ///
    /// Under feedback, a slow disturbance reaches the input and so biases the fit. Taking out the slow part of every
    /// signal cures that, but throws away much of a step. So both are tried, and the steadier fit is kept.
    pub fn fit_instrumental(&self, wanted: &[Pole], allowance: &Allowance) -> Option<InstrumentalFit> {
        let order = self.order();
        if self.input.len() <= order + 1 + allowance.pushes.len() {
            return None;
        }
        let smoothing = Smoothing::new(wanted, self.input.len());
        let whole = self.fit_through(smoothing, wanted, allowance)?;
        let poles = if wanted.len() == order { wanted.to_vec() } else { as_fast_as(wanted, order) };
        let spread = whole.spread(&poles);
        if spread < STEADY {
            return Some(whole);
        }
        match self.fit_through(smoothing.without_drift(wanted), wanted, allowance) {
            Some(fast) if fast.spread(&poles) < spread => Some(fast),
            _ => Some(whole),
        }
    }

    fn fit_through(&self, filter: Smoothing, wanted: &[Pole], allowance: &Allowance) -> Option<InstrumentalFit> {
        let regression = Regression::new(self, filter, allowance);
        if !regression.is_solvable() {
            return None;
        }
        let mut coefficients = regression.least_squares()?;
        let mut instruments = Vec::new();
        for _ in 0..ROUNDS {
            let simulated = regression.fitted(&coefficients)?.response(self, allowance, wanted)?;
            instruments = regression.causes_from(simulated.states);
            // Solving for a correction also mends the rounding of the round before.
            let residuals = regression.residuals(&coefficients);
            coefficients +=
                solve(moments(&instruments, &regression.causes, ..), &moments(&instruments, &residuals, ..))?;
        }

        let residuals = regression.residuals(&coefficients);
        let corrections = jackknife(residuals[0].len(), |rows| {
            (moments(&instruments, &regression.causes, rows.clone()), moments(&instruments, &residuals, rows))
        })?;
        let without_a_tenth =
            corrections.iter().filter_map(|correction| regression.fitted(&(&coefficients + correction)));
        Some(InstrumentalFit {
            fitted: regression.fitted(&coefficients)?,
            without_a_tenth: without_a_tenth.map(|fitted| fitted.plant).collect(),
        })
    }
}
