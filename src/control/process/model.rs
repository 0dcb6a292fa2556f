//! One process model, and the margins of a loop around one for each logged state.

use super::lags::{Lags, SampledPair};
use super::output_error::regress;
use super::window::HighPass;
use crate::control::{Law, Margins, Nyquist, Pole};

/// The response of one logged state to u, with time in samples.
#[derive(Clone, Debug)]
pub struct ProcessModel {
    pub(super) lags: Lags,
    pub(super) pair: SampledPair,
    /// On the two states of the pair. The first is the steady gain, and the second makes the zero.
    pub(super) weights: [f64; 2],
    pub dead_time: usize,
}

/// What a model makes of a whole record.
pub struct Explained {
    /// Its answer to the input.
    pub driven: Vec<f64>,
    /// What the operating point and the initial state add.
    pub by_the_start: Vec<f64>,
}

impl Explained {
    pub fn whole(&self) -> impl Iterator<Item = f64> {
        self.driven.iter().zip(&self.by_the_start).map(|(driven, added)| driven + added)
    }
}

impl ProcessModel {
    pub(super) fn new(lags: Lags, weights: [f64; 2], dead_time: usize) -> Self {
        Self { lags, pair: lags.pair(), weights, dead_time }
    }

    pub fn steady_gain(&self) -> f64 {
        self.weights[0]
    }

    /// With so many times the gain.
    pub fn stronger(&self, factor: f64) -> Self {
        Self { weights: self.weights.map(|weight| weight * factor), ..self.clone() }
    }

    /// How fast it runs away by itself, in radians a sample, if it does.
    pub fn growth(&self) -> Option<f64> {
        self.lags.is_unstable().then(|| -1.0 / self.lags.third)
    }

    /// Unless the record `is_from_zero`, the input is to start at zero, and any initial state is allowed for.
    pub fn explain(&self, input: &[f64], state: &[f64], is_from_zero: bool) -> Explained {
        let samples = input.len();
        let [output, slope] = self.pair.response(&self.lags.through_third(input), self.dead_time + 1);
        let mut driven: Vec<_> =
            output.iter().zip(slope).map(|(a, b)| self.weights[0] * a + self.weights[1] * b).collect();

        let mut free = vec![vec![1.0; samples]];
        if !is_from_zero {
            let impulse: Vec<_> = (0..samples).map(|t| f64::from(t == 0)).collect();
            free.extend(self.pair.response(&impulse, 0));
            if self.lags.third > 0.0 {
                free.push(self.lags.through_third(&impulse));
            }
        }
        let of_the_start = free.len();
        if self.lags.is_unstable() {
            free.push(self.lags.growth(samples));
        }
        let filter = HighPass::for_drift(samples);
        let left = filter.apply(state.iter().zip(&driven).map(|(logged, driven)| logged - driven).collect());
        let causes: Vec<_> = free.iter().map(|response| filter.apply(response.clone())).collect();
        let (weights, _) = regress(&left, &causes.iter().map(Vec::as_slice).collect::<Vec<_>>());

        let mut by_the_start = vec![0.0; samples];
        for (number, (response, weight)) in free.iter().zip(weights).enumerate() {
            // An unstable pole's growth completes the answer to the input, which was followed backwards.
            let sum = if number < of_the_start { &mut by_the_start } else { &mut driven };
            sum.iter_mut().zip(response).for_each(|(sum, value)| *sum += weight * value);
        }
        Explained { driven, by_the_start }
    }

    /// At a point of the unit circle.
    pub fn response_at(&self, z: Pole) -> Pole {
        let [output, slope] = self.pair.response_at(z);
        let of_pair = output * self.weights[0] + slope * self.weights[1];
        of_pair * z.conj().powu(self.dead_time as u32) / (1.0 + self.lags.third * (1.0 - z.conj()))
    }
}

/// `models` has one for each logged state. One that is unstable is the only one.
pub fn margins_on(models: &[&ProcessModel], law: Law) -> Margins {
    let responses = |z: Pole| models.iter().map(|model| model.response_at(z)).collect();
    let resonances: Vec<_> = models.iter().map(|model| model.lags.frequency).collect();
    let dead_time = models.iter().map(|model| model.dead_time).max().unwrap_or(0);
    let unstable_poles = models.iter().filter(|model| model.lags.is_unstable()).count();
    let curve = Nyquist::trace(law, &responses, &resonances, dead_time);
    if curve.is_stable(unstable_poles) { curve.margins() } else { Margins::UNSTABLE }
}
