//! Trying a mended record against the record as it is.

use std::ops::Range;

use crate::control::{Allowance, Plant, Pole, Regression, Signals, Smoothing, Spectrum};
use crate::review::Fault;

/// A trial uses no more samples than this, so that its cost does not grow with the record.
pub const WINDOW: usize = 1 << 15;

/// A residual below this share of a state's steps counts as none. Rounding in a file stays below it.
pub const EXACT: f64 = 1e-4;

/// A fault that a trial bears out.
pub struct Finding {
    pub fault: Fault,
    /// 0 for u, and j for xⱼ.
    pub signal: usize,
    /// Where it shows, in the whole record.
    pub sample: usize,
    pub trial: Trial,
}

/// The outcome of one mending.
pub struct Trial {
    /// How many times smaller the residuals are.
    pub factor: f64,
    before: Plant,
    after: Plant,
}

impl Trial {
    pub fn mended_plant(&self) -> &Plant {
        &self.after
    }

    /// How far the tuned loop moves when it is closed around the plant of the mended record.
    pub fn change(&self, gain: &[f64], wanted: &Spectrum) -> f64 {
        let distances = wanted.of_loop(&self.after, gain).distances_to(&wanted.of_loop(&self.before, gain));
        distances.into_iter().fold(0.0, f64::max)
    }
}

/// Filters a column for each state, in place.
type Sensors<'a> = &'a dyn Fn(&mut [Vec<f64>]);

struct Fit {
    residual: f64,
    plant: Plant,
}

/// A stretch of the record, and how well a plant fits it.
pub struct Bench {
    pub signals: Signals,
    /// Where the stretch lies in the whole record.
    pub samples: Range<usize>,
    smoothing: Smoothing,
    unmended: Fit,
}

impl Bench {
    pub fn around(sample: usize, signals: &Signals, poles: &[Pole]) -> Option<Self> {
        Self::on(signals.around(sample, WINDOW), signals, poles)
    }

    /// The stretch in which the input varies most.
    pub fn at_liveliest(signals: &Signals, poles: &[Pole]) -> Option<Self> {
        Self::on(signals.liveliest(WINDOW), signals, poles)
    }

    fn on(samples: Range<usize>, signals: &Signals, poles: &[Pole]) -> Option<Self> {
        let signals = signals.part(samples.clone());
        // A filter that spans most of the stretch would leave too little of it to tell mendings apart. A slow
        // disturbance is taken out, as no mending explains it, and it would hide what one gains.
        let smoothing = Smoothing::new(poles, samples.len() / 10).without_drift(poles);
        Some(Self { unmended: fit(&signals, smoothing, &[], &|_| ())?, signals, samples, smoothing })
    }

    /// Fits a mended stretch, leaving out the `ignored` samples of it.
    pub fn trial(&self, mended: &Signals, ignored: &[usize]) -> Option<Trial> {
        self.trial_as_measured(mended, ignored, &|_| ())
    }

    /// For a mending that undoes a filter, and so reshapes the noise. The residuals pass through that filter again, or
    /// they could not be compared.
    pub fn trial_as_measured(&self, mended: &Signals, ignored: &[usize], filter: Sensors) -> Option<Trial> {
        let Fit { residual, plant } = fit(mended, self.smoothing, ignored, filter)?;
        Some(Trial { factor: self.unmended.residual / residual, before: self.unmended.plant.clone(), after: plant })
    }

    /// The same with one signal replaced.
    pub fn trial_with(&self, signal: usize, values: Vec<f64>) -> Option<Trial> {
        let mut mended = self.signals.clone();
        *mended.signal_mut(signal) = values;
        self.trial(&mended, &[])
    }
}

fn fit(signals: &Signals, smoothing: Smoothing, ignored: &[usize], filter: Sensors) -> Option<Fit> {
    let allowance = Allowance::for_any_start(signals).without_samples(ignored, signals.built.memory());
    let regression = Regression::new(signals, smoothing, &allowance);
    let coefficients = regression.least_squares()?;
    let residual = regression.unexplained(&coefficients, EXACT, filter);
    Some(Fit { residual, plant: regression.plant(&coefficients)? }).filter(|_| residual.is_finite())
}

/// The setting with the best trial, among these and then between the best one's neighbours. Settings rise.
pub fn best_setting(settings: &[f64], trial: impl Fn(f64) -> Option<Trial>) -> Option<(f64, Trial)> {
    /// A mending that gains less than this near its best setting gains little at it.
    const PROMISING: f64 = 1.15;
    const HALVINGS: usize = 7;

    let trials = (0..settings.len()).filter_map(|at| Some((at, trial(settings[at])?)));
    let (at, mut best) = trials.max_by(|(_, a), (_, b)| a.factor.total_cmp(&b.factor))?;
    let mut setting = settings[at];
    let mut low = settings[at.saturating_sub(1)];
    let mut high = settings[(at + 1).min(settings.len() - 1)];
    for _ in 0..if best.factor > PROMISING { HALVINGS } else { 0 } {
        let below = (low + setting) / 2.0;
        let above = (setting + high) / 2.0;
        let better = |other: f64| trial(other).filter(|trial| trial.factor > best.factor);
        if let Some(trial) = better(below) {
            high = setting;
            setting = below;
            best = trial;
        } else if let Some(trial) = better(above) {
            low = setting;
            setting = above;
            best = trial;
        } else {
            low = below;
            high = above;
        }
    }
    Some((setting, best))
}

/// The sample that the largest step leads to.
pub fn largest_step(signal: &[f64]) -> usize {
    let size = |&t: &usize| (signal[t] - signal[t - 1]).abs();
    (1..signal.len()).rev().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
}
