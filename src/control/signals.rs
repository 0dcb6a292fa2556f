//! A record of the input and the states, and the E and W that it gives.

use rayon::prelude::*;

use super::{Problem, Reference};
use crate::error::{Result, require};

/// u and x₁..xₙ, sampled at t = 0..N−1.
#[derive(Clone, Debug, PartialEq)]
pub struct Signals {
    pub input: Vec<f64>,
    pub states: Vec<Vec<f64>>,
}

impl Signals {
    /// Stacks xⱼ − H*ⱼu into E, and H*ⱼx₁ .. H*ⱼxₙ into W, for j = 1..n.
    pub fn problem(&self, reference: &Reference) -> Result<Problem> {
        let (order, samples) = (self.states.len(), self.input.len());
        // From rest x(0) = 0, and a strictly proper H* never passes on the last sample.
        let needed = order + 2;
        require!(
            samples >= needed,
            "too few samples: {samples} cannot tell {order} states apart; at least {needed} are needed"
        );
        let wanted = reference.response(&self.input);
        let e = self.states.iter().flatten().zip(wanted.iter().flatten()).map(|(x, y)| x - y).collect();
        Problem::from_columns(e, self.states.par_iter().map(|state| reference.response(state).concat()).collect())
    }

    /// The states whose first sample is further from zero than noise would explain.
    pub fn states_not_at_rest(&self) -> Vec<usize> {
        /// The share of a state's peak that its first sample may have.
        const AT_REST: f64 = 0.05;
        let moving = |state: &[f64]| !state.is_empty() && state.iter().all(|x| state[0].abs() > AT_REST * x.abs());
        (0..self.states.len()).filter(|&j| moving(&self.states[j])).collect()
    }
}
