//! The plants that fit a log.

use std::sync::Arc;

use super::record::Record;
use crate::control::{
    Allowance, Fitted, InstrumentalFit, Pole, ProcessModels, Signals, Simulated, Smoothing, Start, WiderFit,
    starts_away,
};
use crate::error::Result;
use crate::review::{KnownPlant, percent};

pub(super) struct Fits {
    /// Noise does not bias this one.
    instrumental: Option<InstrumentalFit>,
    /// The same plant, or that of least squares where doubles cannot find it.
    pub chosen: Result<Fitted>,
    allowance: Allowance,
}

/// The fits that assume nothing of the states. Attempts that change only the built states or the model share them.
pub(super) struct Stateless {
    /// `None` if the record is too short for one.
    pub wider: Option<Arc<WiderFit>>,
    pub process: Arc<ProcessModels>,
}

impl Stateless {
    /// `earlier` are those of another attempt on the same signals.
    pub fn of(record: &Record, poles: &[Pole], earlier: Option<&Self>) -> Self {
        let Record { signals, start, unrest, .. } = record;
        let wider = match earlier {
            Some(earlier) => earlier.wider.clone(),
            None => WiderFit::of(signals, *start == Start::Zero && unrest.is_empty()).map(Arc::new),
        };
        let is_from_zero = start_of_models(record) == Start::Zero;
        let process = match earlier {
            Some(earlier) if earlier.process.suit(signals, poles, is_from_zero) => earlier.process.clone(),
            _ => Arc::new(ProcessModels::new(signals, poles, is_from_zero)),
        };
        Self { wider, process }
    }
}

/// Free responses would swallow a step that comes at once, so only a state that starts elsewhere calls for them.
pub(super) fn start_of_models(Record { signals, start, .. }: &Record) -> Start {
    if signals.states.iter().any(|state| starts_away(state)) { Start::Unknown } else { *start }
}

impl Fits {
    pub fn of(record: &Record, poles: &[Pole]) -> Self {
        let allowance = record.start.allowance(&record.signals);
        let instrumental = record.signals.fit_instrumental(poles, &allowance);
        let chosen = match &instrumental {
            Some(fit) => Ok(fit.fitted.clone()),
            None => record.signals.fit_least_squares(&allowance),
        };
        Self { instrumental, chosen, allowance }
    }

    pub fn known_plant(&self) -> KnownPlant<'_> {
        self.chosen.as_ref().map_or(KnownPlant::Unknown, |fitted| KnownPlant::Fitted(&fitted.plant))
    }

    /// The states of the known plant under the record's input, from the start that the process models have.
    pub fn simulated(&self, record: &Record, poles: &[Pole]) -> Option<Simulated> {
        self.chosen.as_ref().ok()?.response_from(start_of_models(record), &record.signals, &self.allowance, poles)
    }

    pub fn placed_gains(&self, poles: &[Pole]) -> Option<Vec<Vec<f64>>> {
        self.instrumental.as_ref().map(|fit| fit.placed_gains(poles))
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
        let method = if self.instrumental.is_some() { "instrumental variables" } else { "least squares" };
        format!(
            "Fitted A and B by {method}, to place the poles on; in the wanted loop, their response differs from the \
             log by {}, noise aside.",
            percent(furthest)
        )
    }
}
