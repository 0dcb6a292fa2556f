//! The instrumental-variable fit, which sensor noise does not bias.
//!
//! Least squares makes the residual orthogonal to the measured states, whose noise is in that residual too. Here it is
//! made orthogonal to simulated states, which move as the measured ones do and have none of their noise.

use super::regression::{Coefficients, Regression, moments, solve};
use crate::control::{Plant, Pole, Signals, Smoothing, Spectrum, jackknife};

/// A third round changes little.
const ROUNDS: usize = 2;

/// A fit whose gain spreads by less than this has nothing to win from another filter.
const STEADY: f64 = 0.01;

pub struct InstrumentalFit {
    pub plant: Plant,
    /// The plants that the record gives with each tenth of it left out in turn.
    without_a_tenth: Vec<Plant>,
}

impl InstrumentalFit {
    /// The gains that place these poles, with each tenth of the record left out in turn.
    pub fn placed_gains(&self, poles: &[Pole]) -> Vec<Vec<f64>> {
        self.without_a_tenth.iter().filter_map(|plant| plant.place(poles).ok()).collect()
    }

    fn spread(&self, poles: &[Pole]) -> f64 {
        let Ok(gain) = self.plant.place(poles) else { return f64::INFINITY };
        Spectrum::around(poles, |z| self.plant.response_at(&gain, z)).spread_of(self.placed_gains(poles))
    }
}

impl Signals {
    /// `wanted` has the reference model's poles. `None` if doubles cannot tell the signals apart.
    ///
    /// Under feedback, a slow disturbance reaches the input and so biases the fit. Taking out the slow part of every
    /// signal cures that, but throws away much of a step. So both are tried, and the steadier fit is kept.
    pub fn fit_instrumental(&self, wanted: &[Pole]) -> Option<InstrumentalFit> {
        let order = self.states.len();
        if self.input.len() <= order + 1 {
            return None;
        }
        let smoothing = Smoothing::new(wanted, self.input.len());
        let whole = self.fit_through(smoothing, wanted)?;
        let poles = if wanted.len() == order { wanted.to_vec() } else { as_fast_as(wanted, order) };
        let spread = whole.spread(&poles);
        if spread < STEADY {
            return Some(whole);
        }
        match self.fit_through(smoothing.without_drift(wanted), wanted) {
            Some(fast) if fast.spread(&poles) < spread => Some(fast),
            _ => Some(whole),
        }
    }

    fn fit_through(&self, filter: Smoothing, wanted: &[Pole]) -> Option<InstrumentalFit> {
        let regression = Regression::new(self, filter);
        if !regression.is_solvable() {
            return None;
        }
        let controllable = |coefficients: &Coefficients| regression.plant(coefficients).filter(Plant::is_controllable);
        let mut coefficients = regression.least_squares()?;
        let mut instruments = Vec::new();
        for _ in 0..ROUNDS {
            instruments = regression.causes_from(self.reproduced_by(&controllable(&coefficients)?, wanted)?);
            // Solving for a correction also mends the rounding of the round before.
            let residuals = regression.residuals(&coefficients);
            coefficients +=
                solve(moments(&instruments, &regression.causes, ..), &moments(&instruments, &residuals, ..))?;
        }

        let residuals = regression.residuals(&coefficients);
        let corrections = jackknife(residuals[0].len(), |rows| {
            (moments(&instruments, &regression.causes, rows.clone()), moments(&instruments, &residuals, rows))
        })?;
        let without_a_tenth = corrections.iter().map(|correction| controllable(&(&coefficients + correction)));
        Some(InstrumentalFit {
            plant: controllable(&coefficients)?,
            without_a_tenth: without_a_tenth.flatten().collect(),
        })
    }

    /// The states x̂ of a controllable plant under this record's input.
    ///
    /// An error of the fit would build up in a plant that does not settle within the record. Such a one is held to the
    /// record by feedback on x̂ − x, which is zero if the fit is exact.
    pub fn reproduced_by(&self, plant: &Plant, wanted: &[Pole]) -> Option<Vec<Vec<f64>>> {
        if plant.has_poles_within(1.0 - 1.0 / self.input.len() as f64) {
            return Some(plant.simulate(&[], &self.input, None).states);
        }
        let gain = plant.place(wanted).or_else(|_| plant.place(&as_fast_as(wanted, plant.order()))).ok()?;
        let mut drive = self.input.clone();
        for (state, entry) in self.states.iter().zip(&gain) {
            drive.iter_mut().zip(state).for_each(|(v, x)| *v -= entry * x);
        }
        Some(plant.simulate(&gain, &drive, None).states)
    }
}

/// So many equal real poles, for a reference model that has another number of them. They have its mean decay.
fn as_fast_as(wanted: &[Pole], order: usize) -> Vec<Pole> {
    let mean = wanted.iter().map(|pole| pole.norm_sqr().sqrt()).sum::<f64>() / wanted.len().max(1) as f64;
    vec![Pole::new(mean.min(1.0 - 1e-9), 0.0); order]
}
