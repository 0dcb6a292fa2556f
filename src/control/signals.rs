//! A record of the input and the states, and the E and W that it gives.

use rayon::prelude::*;

use super::{Problem, Reference};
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

    pub fn part(&self, samples: std::ops::Range<usize>) -> Self {
        Self {
            input: self.input[samples.clone()].to_vec(),
            states: self.states.iter().map(|state| state[samples.clone()].to_vec()).collect(),
        }
    }

    /// Stacks xⱼ − H*ⱼu into E, and H*ⱼx₁ .. H*ⱼxₙ into W, for j = 1..n.
    pub fn problem(&self, reference: &Reference) -> Result<Problem> {
        let order = self.states.len();
        let samples = self.input.len();
        // From rest x(0) = 0, and a strictly proper H* never passes on the last sample.
        let needed = order + 2;
        require!(
            samples >= needed,
            "too few samples: {samples} cannot tell {order} states apart; at least {needed} are needed"
        );
        let wanted = reference.response(&self.input);
        let e = self.states.iter().flatten().zip(wanted.iter().flatten()).map(|(x, y)| x - y).collect();
        let problem =
            Problem::from_columns(e, self.states.par_iter().map(|state| reference.response(state).concat()).collect())?;
        Ok(problem.of_states(dot(self.states.iter().flatten().map(|&x| (x, x)))))
    }
}
