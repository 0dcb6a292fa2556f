//! A record of the input and the states, and the E and W that it gives.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

use super::start::{Start, StartEffects};
use super::{Problem, Reference, mean};
use crate::error::{Result, require};
use crate::exact::dot;

/// u and x₁..xₙ, sampled at t = 0..N−1.
#[derive(Clone, Debug, PartialEq)]
pub struct Signals {
    pub input: Vec<f64>,
    pub states: Vec<Vec<f64>>,
}

impl Signals {
    /// u, and then the states.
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

    /// Stacks xⱼ − H*ⱼu into E, and H*ⱼx₁ .. H*ⱼxₙ into W, for j = 1..n.
    pub fn problem(&self, reference: &Reference, start: Start) -> Result<Problem> {
        let order = self.states.len();
        let samples = self.input.len();
        // From rest x(0) = 0, and a strictly proper H* never passes on the last sample.
        let needed = order + 2;
        require!(
            samples >= needed,
            "too few samples: {samples} cannot tell {order} states apart; at least {needed} are needed"
        );
        let wanted = reference.response(&self.input);
        let mut e: Vec<_> = self.states.iter().flatten().zip(wanted.iter().flatten()).map(|(x, y)| x - y).collect();
        let mut w: Vec<_> = self.states.par_iter().map(|state| reference.response(state).concat()).collect();
        let mut states = Cow::Borrowed(&self.states);
        for state in (0..order).filter(|_| start == Start::Unknown) {
            let effects = StartEffects::on_state(state, reference, samples);
            require!(
                samples >= needed + effects.count(),
                "too few samples: {samples} cannot give both the gain and the operating point"
            );
            let block = state * samples..(state + 1) * samples;
            w.par_iter_mut().chain([&mut e]).for_each(|column| effects.remove_from(&mut column[block.clone()]));
            effects.remove_from(&mut states.to_mut()[state]);
        }
        Ok(Problem::from_columns(e, w)?.of_states(dot(states.iter().flatten().map(|&x| (x, x)))))
    }
}
