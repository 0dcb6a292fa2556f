//! The E and W that a record gives under a reference model.

use std::borrow::Cow;

use rayon::prelude::*;

use super::start::{Start, start_effects};
use super::{Problem, ProcessLoop, Reference, Signals};
use crate::error::{Result, require};
use crate::exact::dot;

impl Signals {
    /// Stacks xⱼ − H*ⱼu into E, and H*ⱼx₁ .. H*ⱼxₙ into W, for each logged state j.
    ///
    /// A built state gets no block of its own: that would say nothing new, and a derivative's is full of noise.
    pub fn problem(&self, reference: &Reference, start: Start) -> Result<Problem> {
        let Stacked { mut e, mut w } = self.stacked(|signal| reference.response(signal))?;
        let samples = self.input.len();
        let mut states = Cow::Borrowed(&self.states);
        for state in (0..self.states.len()).filter(|_| start == Start::Unknown) {
            let effects = start_effects(state, reference, self);
            require!(
                samples >= self.samples_needed() + effects.count(),
                "too few samples: {samples} cannot give both the gain and the operating point"
            );
            let block = state * samples..(state + 1) * samples;
            w.par_iter_mut().chain([&mut e]).for_each(|column| effects.remove_from(&mut column[block.clone()]));
            effects.remove_from(&mut states.to_mut()[state]);
        }
        Stacked { e, w }.of_record(&states)
    }

    /// The same for one sensor and a record from rest, where H* is a loop around a process model.
    pub fn problem_under(&self, wanted: &ProcessLoop) -> Result<Problem> {
        self.stacked(|signal| vec![wanted.response(signal)])?.of_record(&self.states)
    }

    /// From rest x(0) = 0, and a strictly proper H* never passes on the last sample.
    fn samples_needed(&self) -> usize {
        self.order() + 2
    }

    /// `reference` applies H*₁, H*₂ and so on to a signal.
    fn stacked(&self, reference: impl Fn(&[f64]) -> Vec<Vec<f64>> + Sync) -> Result<Stacked> {
        let samples = self.input.len();
        let needed = self.samples_needed();
        require!(
            samples >= needed,
            "too few samples: {samples} cannot tell {} states apart; at least {needed} are needed",
            self.order()
        );
        let wanted = reference(&self.input);
        Ok(Stacked {
            e: self.states.iter().flatten().zip(wanted.iter().flatten()).map(|(x, y)| x - y).collect(),
            w: self.every_state().par_iter().map(|state| reference(state)[..self.states.len()].concat()).collect(),
        })
    }
}

/// E, and the columns of W.
struct Stacked {
    e: Vec<f64>,
    w: Vec<Vec<f64>>,
}

impl Stacked {
    fn of_record(self, states: &[Vec<f64>]) -> Result<Problem> {
        let square = dot(states.iter().flatten().map(|&x| (x, x)));
        Ok(Problem::from_columns(self.e, self.w)?.of_record(states[0].len(), square))
    }
}
