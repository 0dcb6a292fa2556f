//! The rest that a record should start from, and the operating point at which it lies.

use super::{Signals, mean, noise, reach};
use crate::error::{Result, require};

/// The share of a signal's range that counts as a move, and not as noise.
pub const MOVE: f64 = 0.05;

impl Signals {
    /// How many samples there are before the input first moves, if it ever does. It errs towards fewer.
    pub fn rest_length(&self) -> Option<usize> {
        let u = &self.input;
        let start = *u.first()?;
        let first_beyond = |band: f64| u.iter().position(|value| (value - start).abs() > band);
        let band = MOVE * reach(u, start);
        let mut steps: Vec<_> = u[..first_beyond(band)?].windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
        steps.sort_unstable_by(f64::total_cmp);
        let noise = steps.get(steps.len() / 2).unwrap_or(&0.0);
        // A ramp or a sine began before it left the band.
        let is_leaving = |t: usize| (u[t] - start).abs() > (u[t - 1] - start).abs() && u[t - 1] != start;
        (1..=first_beyond(band.min(6.0 * noise))?).rfind(|&t| !is_leaving(t))
    }

    /// The means of u and of each state before the input first moves.
    pub fn rest_levels(&self) -> Result<Vec<f64>> {
        let length = self.rest_length().unwrap_or(0);
        require!(length > 0, "the input never moves, so the log shows no rest before it; give offset = [u, x1, ...]");
        for (j, state) in self.states.iter().enumerate().filter(|_| length > 1) {
            require!(
                is_still(state, length, 3.0 * MOVE),
                "x{} moves before the input does, in the first {length} samples, so those are no rest; \
                 start the rows where the plant has settled, or give offset = [u, x1, ...]",
                j + 1
            );
        }
        Ok(std::iter::once(&self.input).chain(&self.states).map(|signal| mean(&signal[..length])).collect())
    }

    /// Whether the record plainly begins with a rest: some samples in which neither the input nor any state moves.
    pub fn has_rest(&self) -> bool {
        const SHORTEST: usize = 4;
        const CREEP: f64 = 0.002;
        let length = self.rest_length().unwrap_or(0);
        length >= SHORTEST && self.states.iter().all(|state| is_still(state, length, CREEP))
    }

    /// Takes one level for u, and one for each state.
    pub fn subtract(&mut self, levels: &[f64]) {
        for (signal, level) in std::iter::once(&mut self.input).chain(&mut self.states).zip(levels) {
            signal.iter_mut().for_each(|value| *value -= level);
        }
    }
}

/// Whether the first `length` samples move by no more than their noise, or this share of the state's range.
fn is_still(state: &[f64], length: usize, share: f64) -> bool {
    let (early, late) = state[..length].split_at(length / 2);
    let by_noise = 5.0 * noise(&state[..length]) / (early.len() as f64).sqrt();
    (mean(early) - mean(late)).abs() <= by_noise.max(share * reach(state, mean(early)))
}

/// Whether the first sample is further from zero than noise would explain.
pub fn starts_away(signal: &[f64]) -> bool {
    signal.first().is_some_and(|first| first.abs() > (MOVE * reach(signal, 0.0)).max(noise_band(signal)))
}

/// How far noise may take a sample. A signal that is brisk from sample to sample looks noisy, so there is a limit.
pub fn noise_band(signal: &[f64]) -> f64 {
    (4.5 * noise(signal)).min(0.3 * reach(signal, 0.0))
}
