//! The plants that fit a log.

use super::record::Record;
use crate::control::{Allowance, FitMethod, Fitted, InstrumentalFit, Pole, Signals, Smoothing};
use crate::error::Result;
use crate::review::{KnownPlant, percent};

pub(super) struct Fits {
    /// Noise does not bias this one, so it is the one that a gain is judged on.
    instrumental: Option<InstrumentalFit>,
    /// The one that the `fit` key asks for. Least squares stands in where doubles cannot find the other.
    pub chosen: Result<Fitted>,
    method: FitMethod,
    allowance: Allowance,
}

impl Fits {
    pub fn of(record: &Record, poles: &[Pole], asked: FitMethod) -> Self {
        let allowance = record.start.allowance(&record.signals);
        let instrumental = record.signals.fit_instrumental(poles, &allowance);
        let (chosen, method) = match (&instrumental, asked) {
            (Some(fit), FitMethod::Instrumental) => (Ok(fit.fitted.clone()), asked),
            _ => (record.signals.fit_least_squares(&allowance), FitMethod::LeastSquares),
        };
        Self { instrumental, chosen, method, allowance }
    }

    pub fn known_plant(&self) -> KnownPlant<'_> {
        let best = self.instrumental.as_ref().map(|fit| &fit.fitted).or(self.chosen.as_ref().ok());
        best.map_or(KnownPlant::Unknown, |fitted| KnownPlant::Fitted(&fitted.plant))
    }

    pub fn placed_gains(&self, poles: &[Pole]) -> Option<Vec<Vec<f64>>> {
        self.instrumental.as_ref().map(|fit| fit.placed_gains(poles))
    }

    /// The gain that places the poles on the instrumental fit, if the other fit was chosen.
    pub fn unbiased_gain(&self, poles: &[Pole]) -> Option<Vec<f64>> {
        let passed_over = self.instrumental.as_ref().filter(|_| self.method == FitMethod::LeastSquares)?;
        passed_over.fitted.plant.place(poles).ok()
    }

    /// The states of the chosen fit, held to the record. Left to itself, a slow plant would drift far from the log for
    /// an error that does its gain no harm.
    pub fn response(&self, signals: &Signals, poles: &[Pole]) -> Vec<Vec<f64>> {
        self.chosen.as_ref().ok().and_then(|fit| fit.held_response(signals, &self.allowance, poles)).unwrap_or_default()
    }

    pub fn note(&self, signals: &Signals, response: &[Vec<f64>], poles: &[Pole]) -> String {
        let smoothing = Smoothing::new(poles, signals.input.len());
        let distance = |(fitted, state): (&Vec<f64>, &Vec<f64>)| {
            smoothing.share(&fitted.iter().zip(state).map(|(a, b)| a - b).collect::<Vec<_>>(), state)
        };
        let furthest = response.iter().zip(&signals.states).map(distance).reduce(f64::max).unwrap_or(f64::INFINITY);
        let method = match self.method {
            FitMethod::Instrumental => "instrumental variables",
            FitMethod::LeastSquares => "least squares",
        };
        format!(
            "Fitted A and B by {method}, to place the poles on; in the wanted loop, their response differs from the \
             log by {}, noise aside.",
            percent(furthest)
        )
    }
}
