//! The part of a record that process models are fitted to, so that their cost does not grow with the record.

use std::ops::Range;

use crate::control::{Pole, Signals, fastest, mean};

const MOST_POINTS: usize = 2048;
/// Within one point, the fastest wanted pole moves by no more than so many radians.
const COARSEST_STEP: f64 = 0.05;
/// What takes longer than this share of the window is drift, and not dynamics.
const DRIFT: f64 = 1.0 / 30.0;

/// Some rows of a record. Each point of it is the mean of `stride` rows.
#[derive(Clone, PartialEq)]
pub(super) struct Window {
    rows: Range<usize>,
    pub(super) stride: usize,
}

impl Window {
    /// The whole record, unless the wanted loop is too fast for points that far apart. Then it is the liveliest stretch.
    pub fn of(record: &Signals, wanted: &[Pole]) -> Self {
        let for_the_whole = record.input.len().div_ceil(MOST_POINTS);
        let for_the_loop = (COARSEST_STEP / fastest(wanted)) as usize;
        let stride = for_the_whole.min(for_the_loop).max(1);
        Self { rows: record.liveliest(stride * MOST_POINTS), stride }
    }

    pub fn starts_with_the_record(&self) -> bool {
        self.rows.start == 0
    }

    pub(super) fn points(&self) -> usize {
        self.rows.len() / self.stride
    }

    /// An input is held from one point to the next, so its mean is over the rows between them.
    pub(super) fn of_input(&self, input: &[f64]) -> Vec<f64> {
        input[self.rows.clone()].chunks_exact(self.stride).map(mean).collect()
    }

    /// A state is read at the point, so its mean is over the rows on either side.
    pub(super) fn of_state(&self, state: &[f64]) -> Vec<f64> {
        let around = |point: usize| {
            let end = self.rows.start + point * self.stride + self.stride.div_ceil(2);
            mean(&state[end.saturating_sub(self.stride)..end])
        };
        (0..self.points()).map(around).collect()
    }
}

/// A first-order high-pass filter.
#[derive(Clone, Copy)]
pub(super) struct HighPass {
    share: f64,
}

impl HighPass {
    /// Takes the drift out of so many points.
    pub fn for_drift(points: usize) -> Self {
        Self::at(1.0 / (DRIFT * points as f64))
    }

    /// In radians a point.
    pub fn at(corner: f64) -> Self {
        Self { share: 1.0 - libm::exp(-corner) }
    }

    pub fn or_higher(self, other: Self) -> Self {
        Self { share: self.share.max(other.share) }
    }

    /// From rest.
    pub fn apply(self, mut signal: Vec<f64>) -> Vec<f64> {
        let mut drift = 0.0;
        for value in &mut signal {
            *value -= drift;
            drift += self.share * *value;
        }
        signal
    }
}
