//! The poles of a process model, and what they make of a signal.

use nalgebra::Matrix3;

use crate::control::Pole;

/// A pair of stable poles, the roots of s² + damping·s + frequency², and perhaps a third pole before them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lags {
    pub damping: f64,
    pub frequency: f64,
    /// τ in w(t) + τ·(w(t) − w(t−1)) = u(t). At 0 there is no third pole, and below −1 it is unstable.
    pub third: f64,
}

/// The pair under a zero-order hold. Its first state is its output, whose steady gain is 1, and the second is the slope
/// of that over `frequency`.
#[derive(Clone, Copy, Debug)]
pub(super) struct SampledPair {
    a: [[f64; 2]; 2],
    b: [f64; 2],
}

impl Lags {
    /// A matrix of a fixed size keeps nalgebra off CPU-specific kernels.
    pub fn pair(self) -> SampledPair {
        let Self { damping, frequency, .. } = self;
        let held = Matrix3::new(0.0, frequency, 0.0, -frequency, -damping, frequency, 0.0, 0.0, 0.0).exp();
        SampledPair { a: [0, 1].map(|row| [held[(row, 0)], held[(row, 1)]]), b: [held[(0, 2)], held[(1, 2)]] }
    }

    /// The same lags, in a unit of time that is so many times shorter.
    pub fn stretched(self, factor: f64) -> Self {
        Self { damping: self.damping / factor, frequency: self.frequency / factor, third: self.third * factor }
    }

    /// The sum of the time constants. That of an unstable pole is negative.
    pub fn time_scale(self) -> f64 {
        self.damping / (self.frequency * self.frequency) + self.third
    }

    pub fn is_unstable(self) -> bool {
        self.third < 0.0
    }

    /// What the third pole makes of a signal. An unstable one is followed backwards from the end, where it dies out.
    /// That differs from its response from rest only by a free response.
    pub fn through_third(self, signal: &[f64]) -> Vec<f64> {
        let mut filtered = signal.to_vec();
        let mut state = 0.0;
        if self.is_unstable() {
            let share = -1.0 / self.third;
            for value in filtered.iter_mut().rev() {
                let input = std::mem::replace(value, state);
                state = (1.0 - share) * state + share * input;
            }
        } else if self.third > 0.0 {
            let share = 1.0 / (1.0 + self.third);
            for value in &mut filtered {
                state = (1.0 - share) * state + share * *value;
                *value = state;
            }
        }
        filtered
    }

    /// The free response of an unstable third pole, which ends at 1.
    pub fn growth(self, samples: usize) -> Vec<f64> {
        // The floor keeps it from subnormal numbers, on which some CPUs are very slow.
        let earlier = |later: &f64| Some((later * (1.0 + 1.0 / self.third)).max(1e-100));
        let mut growth: Vec<_> = std::iter::successors(Some(1.0), earlier).take(samples).collect();
        growth.reverse();
        growth
    }
}

impl SampledPair {
    pub fn step(&self, state: [f64; 2], input: f64) -> [f64; 2] {
        let Self { a, b } = self;
        [0, 1].map(|row| b[row] * input + a[row][0] * state[0] + a[row][1] * state[1])
    }

    /// Both states, from rest. They are zero for `wait` samples, and then answer the input.
    pub fn response(&self, input: &[f64], wait: usize) -> [Vec<f64>; 2] {
        let mut outputs = vec![0.0; input.len()];
        let mut slopes = vec![0.0; input.len()];
        let mut state = [0.0; 2];
        for ((output, slope), u) in outputs.iter_mut().zip(&mut slopes).skip(wait).zip(input) {
            state = self.step(state, *u);
            [*output, *slope] = state;
        }
        [outputs, slopes]
    }

    /// (zI − A)⁻¹B.
    pub fn response_at(&self, z: Pole) -> [Pole; 2] {
        let Self { a, b } = *self;
        let determinant = (z - a[0][0]) * (z - a[1][1]) - a[0][1] * a[1][0];
        [(z - a[1][1]) * b[0] + a[0][1] * b[1], (z - a[0][0]) * b[1] + a[1][0] * b[0]].map(|entry| entry / determinant)
    }
}
