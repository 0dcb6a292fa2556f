//! The E and W that a record gives under a reference model.

use std::borrow::Cow;

use rayon::prelude::*;

use super::start::{Start, start_effects};
use super::{Problem, Reference, Signals};
use crate::error::{Result, require};
use crate::exact::dot;

impl Signals {
    /// Stacks xⱼ − H*ⱼu into E, and H*ⱼx₁ .. H*ⱼxₙ into W, for each logged state j.
    ///
    /// A built state gets no block of its own: that would say nothing new, and a derivative's is full of noise.
    pub fn problem(&self, reference: &Reference, start: Start) -> Result<Problem> {
        let order = self.order();
        let logged = self.states.len();
        let samples = self.input.len();
        // From rest x(0) = 0, and a strictly proper H* never passes on the last sample.
        let needed = order + 2;
        require!(
            samples >= needed,
            "too few samples: {samples} cannot tell {order} states apart; at least {needed} are needed"
        );
        let wanted = reference.response(&self.input);
        let mut e: Vec<_> = self.states.iter().flatten().zip(wanted.iter().flatten()).map(|(x, y)| x - y).collect();
        let mut w: Vec<_> =
            self.every_state().par_iter().map(|state| reference.response(state)[..logged].concat()).collect();
        let mut states = Cow::Borrowed(&self.states);
        for state in (0..logged).filter(|_| start == Start::Unknown) {
            let effects = start_effects(state, reference, self);
            require!(
                samples >= needed + effects.count(),
                "too few samples: {samples} cannot give both the gain and the operating point"
            );
            let block = state * samples..(state + 1) * samples;
            w.par_iter_mut().chain([&mut e]).for_each(|column| effects.remove_from(&mut column[block.clone()]));
            effects.remove_from(&mut states.to_mut()[state]);
        }
        Ok(Problem::from_columns(e, w)?.of_record(samples, dot(states.iter().flatten().map(|&x| (x, x)))))
    }
}
