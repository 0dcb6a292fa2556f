//! The process models of a log that is tuned by its `peak`, and the loops that they allow.

use std::sync::Arc;

use super::fits::start_of_models;
use super::record::Record;
use crate::control::{
    Explained, Limits, Pole, ProcessFit, ProcessLoop, ProcessModel, ProcessModels, Signals, Start, deviation,
    fastest_law, inner, reach,
};
use crate::error::{Result, input, require};
use crate::review::{Doubt, LEAST_EXPLAINED, by_peak, percent};

/// The sensor's noise may move u by this share of its range in the log.
const NOISE_ALLOWED: f64 = 0.05;
/// In samples.
const SHORTEST_TI: f64 = 0.3;
/// A model whose gain is in doubt by more than this share explains nothing.
const MOST_DOUBT: f64 = 0.25;
/// Below that, the law allows for a gain that is higher by so many times the doubt.
const ALLOWANCE: f64 = 2.0;
/// The corner of the second fit's filter, over the crossover. Below it, that fit sees the steps of the signals.
const ABOVE_CROSSOVER: f64 = 15.0;
/// A long record is first fitted in coarse steps, and then in finer ones if its loop needs them, up to so many times.
const REFITS: usize = 4;

/// A record, and its process models at a step that suits its loop.
pub(super) struct Modelled<'a> {
    record: &'a Record,
    start: Start,
    /// The record's, from a first row of zeros unless it starts at rest.
    pub signals: Signals,
    models: Arc<ProcessModels>,
    /// About as fast as the loop.
    scale: [Pole; 1],
    /// The one that was asked for.
    pub peak: f64,
}

impl<'a> Modelled<'a> {
    /// `earlier` are the models of another attempt on the same signals, which are used if they suit.
    pub fn new(record: &'a Record, peak: f64, earlier: Option<&Arc<ProcessModels>>) -> Self {
        let start = if record.unrest.is_empty() { start_of_models(record) } else { Start::Unknown };
        let mut signals = record.signals.clone();
        if start == Start::Unknown {
            signals.subtract(&signals.row(0));
        }
        let models_for = |scale: &[Pole], known: Option<&Arc<ProcessModels>>| {
            let suit = |models: &&Arc<ProcessModels>| models.suit(&record.signals, scale, start == Start::Zero);
            let known = known.into_iter().chain(earlier).find(suit).cloned();
            known.unwrap_or_else(|| Arc::new(ProcessModels::new(&record.signals, scale, start == Start::Zero)))
        };
        let mut speed = 1.0 / signals.input.len() as f64;
        let scale = [libm::exp(-speed).into()];
        let mut modelled = Self { record, start, signals, models: models_for(&scale, None), scale, peak };
        for _ in 0..REFITS {
            // With no loop yet, the plant or the input may be too fast to show at this step.
            let without_a_loop = (100.0 * speed).max(pace_of(&record.signals.input));
            speed = modelled.crossover().map_or(without_a_loop, |crossover| speed.max(crossover / 2.0)).min(1.0);
            modelled.scale = [libm::exp(-speed).into()];
            let finer = models_for(&modelled.scale, Some(&modelled.models));
            if Arc::ptr_eq(&finer, &modelled.models) {
                break;
            }
            modelled.models = finer;
        }
        modelled
    }

    /// It is an error if that explains too little.
    pub fn fit(&self) -> Result<&ProcessFit> {
        let fit = self.models.of_state(&self.record.signals, 0).ok_or_else(|| {
            input!("peak needs a log of at least a few dozen samples, in which both the input and the sensor move")
        })?;
        let needed = LEAST_EXPLAINED.max(1.0 - MOST_DOUBT / self.weight_of_the_rest(fit));
        require!(
            fit.explained >= needed,
            "no process model explains the log: the best accounts for {} of the sensor's movement, and with this input it \
             must account for {}. Check the columns, or record again: a rest, and then several steps of the input that \
             are large beside the noise and the loads, each held until the plant has answered",
            percent(fit.explained.max(0.0)),
            percent(needed)
        );
        Ok(fit)
    }

    /// A load that moves along with a lone step passes for the plant's answer, and further steps average it out. So the
    /// share that a fit leaves unexplained, times this, is how far its gain is in doubt.
    fn weight_of_the_rest(&self, fit: &ProcessFit) -> f64 {
        if fit.leaves_white_noise { 0.0 } else { steps_in(&self.signals.input).sqrt().recip() }
    }

    /// All that the record leaves open, the best first.
    ///
    /// A slow load draws a fit towards the low frequencies, but the margins lie at the crossover and above. So unless the
    /// fit leaves only noise, a second one gives those more weight, and the gain of each may be higher than it seems.
    pub fn open_models(&self, fit: &ProcessFit) -> Vec<ProcessModel> {
        if fit.leaves_white_noise {
            return models_of(fit);
        }
        let second = self.crossover().and_then(|at| self.models.above(&self.record.signals, ABOVE_CROSSOVER * at));
        let factor = 1.0 + ALLOWANCE * (1.0 - fit.explained) * self.weight_of_the_rest(fit);
        let mut models = vec![fit.best.clone()];
        models.extend(fit.rivals.iter().cloned());
        models.extend([fit].into_iter().chain(&second).flat_map(models_of).map(|model| model.stronger(factor)));
        models
    }

    fn crossover(&self) -> Option<f64> {
        let fit = self.fit().ok()?;
        Some(self.fastest_loop(&models_of(fit), self.limits(&self.explain(fit)))?.crossover())
    }

    /// It is closed around the first model.
    pub fn fastest_loop(&self, models: &[ProcessModel], limits: Limits) -> Option<ProcessLoop> {
        let Signals { input, built, .. } = &self.signals;
        let gain = fastest_law(models, built, limits, input.len())?;
        Some(ProcessLoop { model: models[0].clone(), built: built.clone(), gain })
    }

    pub fn explain(&self, fit: &ProcessFit) -> Explained {
        fit.best.explain(&self.signals.input, &self.signals.states[0], self.start == Start::Zero)
    }

    /// The steps of the residual show the sensor's noise, and next to nothing of a slow load.
    pub fn limits(&self, explained: &Explained) -> Limits {
        let Signals { input, states, .. } = &self.signals;
        let residual: Vec<_> =
            states[0].iter().zip(explained.whole()).map(|(logged, fitted)| logged - fitted).collect();
        let noise = deviation(&residual.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>()) / 2f64.sqrt();
        // The input is zero at rest, even if the log begins with its step.
        let range = input.iter().copied().fold(0.0, f64::max) - input.iter().copied().fold(0.0, f64::min);
        Limits { peak: self.peak, noise_gain: NOISE_ALLOWED * range / noise, shortest_ti: SHORTEST_TI }
    }

    /// What was taken from the record's state to give that of `signals`.
    pub fn level(&self) -> f64 {
        self.record.signals.states[0][0] - self.signals.states[0][0]
    }

    pub fn doubts(&self) -> Vec<Doubt> {
        by_peak::doubts(
            &self.record.facts(&self.scale, None),
            self.start,
            self.models.of_state(&self.record.signals, 0),
        )
    }
}

/// In radians a sample: a fifth of one in the time for which the input is usually held.
fn pace_of(input: &[f64]) -> f64 {
    let steps: Vec<_> = input.windows(2).map(|pair| pair[1] - pair[0]).collect();
    0.1 * (deviation(&steps) / deviation(input)).powi(2)
}

/// The best first.
fn models_of(fit: &ProcessFit) -> Vec<ProcessModel> {
    let latest = Some(&fit.latest).filter(|latest| latest.dead_time != fit.best.dead_time);
    [&fit.best].into_iter().chain(latest).chain(&fit.rivals).cloned().collect()
}

/// How many equal steps would move the input as it moves: 1 for a step, 2 for a bump, and fewer for steps that differ.
/// It is read at only so many instants that a brisk ramp is one step too.
fn steps_in(input: &[f64]) -> f64 {
    const INSTANTS: usize = 100;
    let size = reach(input, 0.0);
    let values = || input.iter().step_by(input.len().div_ceil(INSTANTS));
    let steps = std::iter::once(&0.0).chain(values()).zip(values()).map(|(before, now)| (now - before) / size);
    let squares: Vec<_> = steps.map(|step| step * step).collect();
    // A short pulse may fall between the instants, and then this is no number.
    (squares.iter().sum::<f64>().powi(2) / inner(&squares, &squares)).max(1.0)
}
