//! A record of the input and the states.

use std::borrow::Cow;
use std::ops::Range;

use super::{Built, mean};

/// u and the logged states, sampled at t = 0..N−1.
#[derive(Clone, Debug, PartialEq)]
pub struct Signals {
    pub input: Vec<f64>,
    pub states: Vec<Vec<f64>>,
    /// The further states. They are worked out where they are used, so they follow any change to the logged ones.
    pub built: Built,
}

impl Signals {
    /// With no built states.
    pub fn new(input: Vec<f64>, states: Vec<Vec<f64>>) -> Self {
        Self { input, states, built: Built::default() }
    }

    /// n: the logged states and the built ones.
    pub fn order(&self) -> usize {
        self.states.len() + self.built.states.len()
    }

    /// x₁..xₙ: the logged states, and then the built ones.
    pub fn every_state(&self) -> Vec<Cow<'_, [f64]>> {
        let built = self.built.states.iter().map(|&state| self.built.values(state, &self.input, &self.states).into());
        self.states.iter().map(Cow::from).chain(built).collect()
    }

    /// The numbers of the states that move the plant, which are all but the integrals.
    pub fn causes(&self) -> Vec<usize> {
        let is_integral = |state: usize| {
            state.checked_sub(self.states.len()).is_some_and(|built| self.built.states[built].is_integral())
        };
        (0..self.order()).filter(|&state| !is_integral(state)).collect()
    }

    /// u, and then the logged states.
    pub fn all(&self) -> impl Iterator<Item = &Vec<f64>> {
        std::iter::once(&self.input).chain(&self.states)
    }

    /// Signal 0 is u, and signal j is xⱼ.
    pub fn signal_mut(&mut self, signal: usize) -> &mut Vec<f64> {
        match signal.checked_sub(1) {
            None => &mut self.input,
            Some(state) => &mut self.states[state],
        }
    }

    pub fn part(&self, samples: Range<usize>) -> Self {
        Self {
            input: self.input[samples.clone()].to_vec(),
            states: self.states.iter().map(|state| state[samples.clone()].to_vec()).collect(),
            built: self.built.clone(),
        }
    }

    /// The stretch of at most `length` samples in which the input varies most.
    pub fn liveliest(&self, length: usize) -> Range<usize> {
        let input = &self.input;
        let variation = |centre: usize| {
            let stretch = &input[centre.saturating_sub(length / 2)..input.len().min(centre + length / 2)];
            let mean = mean(stretch);
            stretch.iter().map(|u| (u - mean).abs()).sum::<f64>()
        };
        let centres = (0..input.len()).step_by(length / 2).map(|centre| (centre, variation(centre)));
        self.around(centres.max_by(|(_, a), (_, b)| a.total_cmp(b)).map_or(0, |(centre, _)| centre), length)
    }

    /// A stretch of at most `length` samples, with this one as near its middle as the record allows.
    pub fn around(&self, sample: usize, length: usize) -> Range<usize> {
        let end = (sample + length / 2).max(length).min(self.input.len());
        end.saturating_sub(length)..end
    }

    /// The values of u and of each state at one sample.
    pub fn row(&self, sample: usize) -> Vec<f64> {
        self.all().map(|signal| signal[sample]).collect()
    }
}
